//! Reads a `.quads` file: first its declarations, so that any line may use any of them, and then
//! the body of each function.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::words::{ANSWERS, BOOLS, FLOATS, INPUT_UNITS, PRINTS};
use super::{Parsed, VERSION, body};
use crate::line::{Line, Word, lines};
use crate::spelling::did_you_mean;
use crate::{
    BoolNotation, Conventions, Diagnostic, FloatNotation, Function, FunctionId, Global, InputUnit,
    IntRange, Literal, Op, Operand, Prints, Program, SlotKind, Span, Type, Verified, verify,
};

const MAX_ERRORS: usize = 50;
const DEFAULTS: Conventions = Conventions {
    floats: FloatNotation::Python,
    bools: BoolNotation::Lowercase,
    input: InputUnit::Line,
    tail_calls: false,
    ints: IntRange::Bits64,
    prints: Prints::Each,
};

/// What each name stands for, and where it was declared. After an error in its declaration it maps
/// to `None`, and its uses cause no further errors.
pub(super) type Scope<'a> = FxHashMap<&'a str, (Option<Operand>, Span)>;

pub(super) struct Reader<'a> {
    pub(super) program: Program,
    pub(super) outer: Scope<'a>,
    pub(super) errors: Vec<Diagnostic>,
    entry: Option<Word<'a>>,
    /// The quadruples and declarations inside each function.
    bodies: Vec<(Option<FunctionId>, Scope<'a>, Vec<Line<'a>>)>,
}

/// Returns whether a text starts with the version line.
pub fn is_quads_file(text: &str) -> bool {
    lines(text).next().is_some_and(|mut line| line.take("quads") && line.size().is_ok())
}

pub fn read(text: &str, ints: IntRange) -> Result<Verified, Vec<Diagnostic>> {
    let mut lines = lines(text);
    let first = check_version(lines.next()).map_err(|error| vec![*error])?;
    let mut reader = Reader {
        program: Program::new(Conventions { ints, ..DEFAULTS }),
        outer: Scope::default(),
        errors: Vec::new(),
        entry: None,
        bodies: Vec::new(),
    };
    for line in lines {
        let outcome = reader.declaration(line);
        reader.note(outcome);
    }
    for (function, scope, lines) in std::mem::take(&mut reader.bodies) {
        if let Some(function) = function {
            body::read(&mut reader, function, scope, lines);
        }
    }
    let outcome = reader.find_entry(first);
    reader.note(outcome);

    reader.errors.sort_by_key(|error| error.primary.span.start());
    if reader.errors.is_empty() {
        if is_listing_of_object_file(&reader.program) {
            reader.program.conventions.prints = Prints::Last;
        }
        verify(reader.program).map_err(|error| vec![*error])
    } else {
        Err(reader.errors)
    }
}

/// Recognises a stored listing of a Lambdish object file that lacks the line `prints last`. Its
/// entry is named `entry` and starts by printing the default result, 0.
fn is_listing_of_object_file(program: &Program) -> bool {
    let entry = &program.functions[program.entry];
    let Some(Op::Print { value: Operand::Constant(first) }) =
        entry.quads.first().map(|quad| quad.op)
    else {
        return false;
    };
    entry.name == "entry"
        && entry.quads.len() > 2
        && program.constants[first].value == Literal::Float(0.0)
        && program.conventions.floats == FloatNotation::SixDecimals
}

fn check_version(first: Option<Line<'_>>) -> Parsed<Span> {
    let start = first.map_or(Span::default(), |line| line.taken);
    let missing = || {
        Diagnostic::new(start, "this file has no version line")
            .help(format!("start it with `quads {VERSION}`"))
    };
    let mut line = first.ok_or_else(missing)?;
    let version = line.take("quads").then(|| line.size().ok()).flatten().ok_or_else(missing)?;
    line.end_with_version(version, VERSION).map(|()| line.taken)
}

impl<'a> Reader<'a> {
    pub(super) fn is_full(&self) -> bool {
        self.errors.len() >= MAX_ERRORS
    }

    pub(super) fn note(&mut self, outcome: Parsed<()>) {
        if let (Err(error), false) = (outcome, self.is_full()) {
            self.errors.push(*error);
        }
    }

    fn declaration(&mut self, whole: Line<'a>) -> Parsed<()> {
        let mut line = whole;
        let conventions = &mut self.program.conventions;
        let first = line.next().map_or("", |word| word.text);
        match if line.peek().is_some_and(|word| word.text == ":") { "a label" } else { first } {
            "floats" => {
                conventions.floats = line.one_of("a notation", FLOATS)?;
                if let Some(precision) = conventions.floats.precision() {
                    let count = line.peek().and_then(|word| word.text.parse().ok());
                    *precision = count.ok_or_else(|| line.expected("a number from 0 to 255"))?;
                    line.next();
                }
            }
            "bools" => conventions.bools = line.one_of("a notation", BOOLS)?,
            "input" => conventions.input = line.one_of("`lines` or `words`", INPUT_UNITS)?,
            "tailcalls" => conventions.tail_calls = line.one_of("`yes` or `no`", ANSWERS)?,
            "prints" => conventions.prints = line.one_of("`each` or `last`", PRINTS)?,
            "entry" => self.entry = Some(line.name("a function's name")?),
            "global" => {
                let (name, ty) = typed_name(&mut line, &mut self.outer, &mut self.program)?;
                let global = self.program.globals.push(Global {
                    name: name.text.to_owned(),
                    ty,
                    span: name.span,
                });
                self.outer.insert(name.text, (Some(Operand::Global(global)), name.span));
            }
            "func" => self.function_header(&mut line)?,
            _ => {
                let keywords =
                    ["func", "global", "entry", "floats", "bools", "input", "tailcalls", "prints"];
                let help = did_you_mean(first, keywords)
                    .unwrap_or("start a function first, as in `func main()`".to_owned());
                let outside =
                    || Diagnostic::new(whole.taken, "this line is outside any function").help(help);
                self.bodies.last_mut().ok_or_else(outside)?.2.push(whole);
                return Ok(());
            }
        }
        line.end()
    }

    fn function_header(&mut self, line: &mut Line<'a>) -> Parsed<()> {
        self.bodies.push((None, Scope::default(), Vec::new()));
        let name = line.name("a function's name")?;
        declare(&mut self.outer, name)?;
        let mut scope = Scope::default();
        line.expect("(")?;
        let parameters = line.list(")", |line| typed_name(line, &mut scope, &mut self.program))?;
        let result = if line.take(":") { line.result(&mut self.program.types, 0)? } else { None };
        line.end().map_err(|error| {
            error.help("a function starts like this: `func square(n: int): int`")
        })?;

        let signature = self
            .program
            .types
            .intern_signature(parameters.iter().map(|&(_, ty)| ty).collect(), result);
        let mut function = Function::new(name.text, name.span, signature);
        for (name, ty) in parameters {
            let slot = function.add_slot(SlotKind::Parameter, name.text, ty, name.span);
            scope.insert(name.text, (Some(Operand::Slot(slot)), name.span));
        }
        let id = self.program.functions.push(function);
        self.outer.insert(name.text, (Some(Operand::Function(id)), name.span));
        self.bodies.pop();
        self.bodies.push((Some(id), scope, Vec::new()));
        Ok(())
    }

    fn find_entry(&mut self, first_line: Span) -> Parsed<()> {
        let Word { text, span } = self.entry.unwrap_or(Word { text: "main", span: first_line });
        match self.outer.get(text) {
            Some(&(Some(Operand::Function(entry)), _)) => self.program.entry = entry,
            Some((None, _)) => {}
            Some((Some(Operand::Slot(_) | Operand::Global(_) | Operand::Constant(_)), _))
            | None => {
                return Err(Diagnostic::new(
                    span,
                    format!("there is no function `{text}` to start at"),
                )
                .help("write `func main()`, or name another function with `entry NAME`")
                .into());
            }
        }
        Ok(())
    }
}

/// Reads `NAME: TYPE`, and reserves the name for the caller to give it a meaning.
pub(super) fn typed_name<'a>(
    line: &mut Line<'a>,
    scope: &mut Scope<'a>,
    program: &mut Program,
) -> Parsed<(Word<'a>, Type)> {
    let name = line.name("a name")?;
    declare(scope, name)?;
    line.expect(":")?;
    Ok((name, line.ty(&mut program.types)?))
}

fn declare<'a>(scope: &mut Scope<'a>, name: Word<'a>) -> Parsed<()> {
    match scope.entry(name.text) {
        Entry::Vacant(vacant) => _ = vacant.insert((None, name.span)),
        Entry::Occupied(earlier) => return Err(repeated("name", name, earlier.get().1)),
    }
    Ok(())
}

pub(super) fn repeated(kind: &str, second: Word<'_>, first: Span) -> Box<Diagnostic> {
    Diagnostic::declared_twice(kind, second.text, second.span, first).into()
}
