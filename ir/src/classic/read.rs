//! Reads an object file, and checks each line and the directory. Lifting checks the rest.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Address, Class, Entry, Field, Format, Object, Operator, Pointers, PrintStyle, Role, Scope,
    Segment, VERSION, Variable,
};
use crate::line::{self, Line, Word, is_label, lines};
use crate::{Diagnostic, IntRange, Literal, Parsed, SlotKind, Span, refuse};

/// Returns the language that a text's first line names, if that line is a word and a version.
pub fn language_of(text: &str) -> Option<(&str, Span)> {
    let mut line = lines(text).next()?;
    let language = line.next().filter(|word| word.text.chars().all(char::is_alphabetic))?;
    line.size().and_then(|_| line.end()).ok().map(|()| (language.text, language.span))
}

#[derive(Clone, Copy)]
enum Keyword {
    Program,
    Global,
    Function,
    Variable(SlotKind),
    Constant,
    SameLine,
}

const KEYWORDS: &[(&str, Keyword)] = &[
    ("program", Keyword::Program),
    ("global", Keyword::Global),
    ("function", Keyword::Function),
    ("param", Keyword::Variable(SlotKind::Parameter)),
    ("local", Keyword::Variable(SlotKind::Local)),
    ("constant", Keyword::Constant),
    ("sameline", Keyword::SameLine),
];

pub fn read(text: &str, format: &'static Format) -> Result<Object, Box<Diagnostic>> {
    let mut lines = lines(text).peekable();
    let mut object = Object::new(format);
    if let Some(mut first) = lines.next() {
        object.global.span = first.remainder().span;
        first.next();
        let version = first.size()?;
        first.end_with_version(version, VERSION)?;
    }
    let is_row =
        |line: &Line<'_>| line.peek().is_some_and(|word| word.text.starts_with(char::is_numeric));
    while let Some(line) = lines.next_if(is_row) {
        object.rows.push(format.read_row(line.remainder(), &object.rows)?);
    }
    for mut line in lines {
        object.read_declaration(&mut line)?;
        line.end()?;
    }
    object.functions.sort_by_key(|function| function.start);
    object.check_directory()?;
    object.add_temporaries();
    Ok(object)
}

fn name<'a>(line: &mut Line<'a>) -> Parsed<Word<'a>> {
    let starts_well =
        |text: &str| text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
    line.convert("a name", |word| {
        (starts_well(word.text) && (word.text == "_" || is_label(word.text))).then_some(word)
    })
}

fn number<T: std::str::FromStr>(line: &mut Line<'_>, wanted: &str) -> Parsed<T> {
    line.convert(wanted, |word| word.text.parse().ok())
}

impl Object {
    fn read_declaration(&mut self, line: &mut Line<'_>) -> Parsed<()> {
        match line.one_of("a line of the directory", KEYWORDS)? {
            Keyword::Program => self.global.name = name(line)?.text.to_owned(),
            Keyword::Global => {
                let variable = self.read_variable(line, Segment::Global, SlotKind::Local)?;
                self.global.variables.push(variable);
            }
            Keyword::Function => self.functions.push(self.read_function(line)?),
            Keyword::Variable(kind) => {
                let variable = self.read_variable(line, Segment::Local, kind)?;
                let Some(function) = self.functions.last_mut() else {
                    return refuse(line.taken, "this variable has no `function` line before it");
                };
                function.variables.push(variable);
            }
            Keyword::Constant => self.read_constant(line)?,
            Keyword::SameLine => {
                let number: usize = number(line, "the number of a quadruple")?;
                let row =
                    number.checked_sub(self.format.first_number).and_then(|at| self.rows.get(at));
                let prints_item = row.is_some_and(|row| row.form.operator == Operator::Print);
                if !prints_item || self.format.meaning.print != PrintStyle::Line {
                    return refuse(line.taken, format!("quadruple {number} does not print a line"));
                }
                self.same_line.insert(number);
            }
        }
        Ok(())
    }

    fn read_class(&self, line: &mut Line<'_>) -> Parsed<Class> {
        let globals = self.format.ranges.iter().filter(|range| range.segment == Segment::Global);
        let classes: Vec<_> =
            globals.map(|range| (self.format.class_name(range.class), range.class)).collect();
        line.one_of("a type", &classes)
    }

    fn read_variable(
        &self,
        line: &mut Line<'_>,
        segment: Segment,
        kind: SlotKind,
    ) -> Parsed<Variable> {
        let name = name(line)?.text.to_owned();
        let class = self.read_class(line)?;
        let has_arrays = self.format.pointers != Pointers::None;
        let sizes =
            if has_arrays && line.take("[") { line.list("]", Line::size)? } else { Vec::new() };
        let address: Address = number(line, "an address")?;
        let variable = Variable { name, kind, class, address, sizes, span: line.taken };

        let range = self.format.range(segment, class).expect("a type has a range in each scope");
        let end = variable.elements().max(1).saturating_add(address.into());
        if address < range.first || end > u64::from(range.last) + 1 {
            let message = format!(
                "`{}` does not lie within {}..={}, the addresses of {} {}s",
                variable.name,
                range.first,
                range.last,
                segment.name(),
                self.format.class_name(class)
            );
            return refuse(line.taken, message);
        }
        Ok(variable)
    }

    fn read_function(&self, line: &mut Line<'_>) -> Parsed<Scope> {
        let name = name(line)?.text;
        let result = if line.take("void") { None } else { Some(self.read_class(line)?) };
        line.expect("start")?;
        let start: usize = number(line, "the number of a quadruple")?;
        let index = if line.take("index") { Some(number(line, "an index")?) } else { None };
        let result_slot =
            if line.take("result") { Some(number(line, "an address")?) } else { None };
        if !(self.format.first_number..=self.next_number()).contains(&start) {
            return refuse(
                line.taken,
                format!("there is no quadruple {start} for `{name}` to start at"),
            );
        }
        Ok(Scope { index, result, result_slot, ..Scope::new(name, start, line.taken) })
    }

    fn read_constant(&mut self, line: &mut Line<'_>) -> Parsed<()> {
        let (address, class) = line.convert("the address of a constant", |word| {
            let address = word.text.parse().ok()?;
            let range =
                self.format.range_of(address).filter(|range| range.segment == Segment::Constant)?;
            Some((address, range.class))
        })?;
        let wanted = format!("a constant of type {}", self.format.class_name(class));
        let entry = line.convert(&wanted, |word| {
            Some(Entry { value: constant(word.text, class)?, spelling: word.text.into() })
        })?;
        match self.constants.insert(address, entry) {
            Some(_) => refuse(line.taken, format!("constant {address} is defined twice")),
            None => Ok(()),
        }
    }

    fn check_directory(&self) -> Parsed<()> {
        self.scopes().try_for_each(check_no_overlap)?;
        let globals: FxHashMap<Address, Class> = (self.global.variables.iter())
            .filter(|global| !global.is_array())
            .map(|global| (global.address, global.class))
            .collect();
        let gosub = self.format.form(Operator::Gosub).expect("every format has calls");
        let has_result_slots = !gosub.roles.contains(&Role::Result);
        let mut seen = FxHashSet::default();
        for function in &self.functions {
            let Scope { name, start, index, span, .. } = function;
            let traits = [format!("the name `{name}`"), format!("the start {start}")];
            for shared in traits.into_iter().chain(index.map(|index| format!("the index {index}")))
            {
                if !seen.insert(shared.clone()) {
                    return refuse(*span, format!("two functions have {shared}"));
                }
            }
            let wanted = function.result.filter(|_| has_result_slots);
            if function.result_slot.map(|slot| globals.get(&slot).copied()) != wanted.map(Some) {
                let message = match wanted.map(|class| self.format.class_name(class)) {
                    Some(class) => {
                        format!("`{name}` needs `result` and the address of a global {class}")
                    }
                    None => format!("`{name}` leaves no result in a global"),
                };
                return refuse(*span, message);
            }
            if name == Scope::MAIN && function.result.is_some() {
                return refuse(*span, "`main` must be void");
            }
        }
        Ok(())
    }

    /// Adds to each scope the temporaries that its quadruples mention, since none is declared.
    fn add_temporaries(&mut self) {
        let found: Vec<Vec<Variable>> = (self.extents().enumerate())
            .map(|(position, (scope, numbers))| {
                let own = if position == 0 { Segment::Global } else { Segment::Local };
                let home =
                    if self.format.has_temporary_ranges() { Segment::Temporary } else { own };
                self.undeclared(scope, numbers, home)
            })
            .collect();
        let scopes = std::iter::once(&mut self.global).chain(&mut self.functions);
        scopes.zip(found).for_each(|(scope, temporaries)| scope.variables.extend(temporaries));
    }

    fn undeclared(
        &self,
        scope: &Scope,
        numbers: std::ops::Range<usize>,
        home: Segment,
    ) -> Vec<Variable> {
        let mut known: FxHashSet<Address> = scope.variables.iter().flat_map(addresses).collect();
        let mut temporaries = Vec::new();
        for row in numbers.map(|number| self.row(number)) {
            let fields = [Role::Left, Role::Right, Role::Result].map(|role| row.field(role));
            for address in fields.into_iter().filter_map(Field::address) {
                if let Some(range) =
                    self.format.range_of(address).filter(|range| range.segment == home)
                    && known.insert(address)
                {
                    temporaries.push(Variable::temporary(range.class, address, row.span));
                }
            }
        }
        temporaries
    }
}

/// Returns a variable's addresses. They were checked against its range, so nothing overflows.
fn addresses(variable: &Variable) -> std::ops::Range<Address> {
    variable.address..variable.address + variable.elements() as Address
}

fn check_no_overlap(scope: &Scope) -> Parsed<()> {
    let mut sorted: Vec<&Variable> =
        scope.variables.iter().filter(|each| each.elements() > 0).collect();
    sorted.sort_by_key(|variable| variable.address);
    match sorted.windows(2).find(|pair| addresses(pair[0]).contains(&pair[1].address)) {
        Some(&[first, second]) => {
            let message = format!(
                "`{}` and `{}` both have the address {}",
                first.name, second.name, second.address
            );
            Err(Diagnostic::new(second.span, message)
                .secondary(first.span, "the other is declared here")
                .into())
        }
        _ => Ok(()),
    }
}

fn constant(text: &str, class: Class) -> Option<Literal> {
    match class {
        Class::Int => Literal::parse_int(text, IntRange::Unbounded),
        Class::Float => text.parse().ok().map(Literal::Float),
        Class::Bool => text.to_lowercase().parse().ok().map(Literal::Bool),
        Class::String | Class::Char => {
            let quoted = |quote: char| text.strip_prefix(quote)?.strip_suffix(quote);
            line::unescape(quoted('"').or(quoted('\''))?).map(Literal::Text)
        }
        Class::Pointer => None,
    }
}
