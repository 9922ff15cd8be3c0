//! Reads the locals, labels and quadruples of one function.

use rustc_hash::FxHashMap;

use super::Parsed;
use super::declarators::is_name;
use super::read::{Reader, Scope, repeated, typed_name};
use super::words::{Kind, OPERATIONS, PATTERNS, word_for};
use crate::line::{Line, is_label};
use crate::spelling::did_you_mean;
use crate::verify::{check_types, wrong_operands};
use crate::{
    Constant, Diagnostic, FunctionId, Op, Operand, Place, Quad, QuadId, SlotKind, Span, Type,
};

pub(super) fn read<'a>(
    reader: &mut Reader<'a>,
    id: FunctionId,
    scope: Scope<'a>,
    lines: Vec<Line<'a>>,
) {
    let mut body = Body { reader, id, scope, labels: FxHashMap::default(), open_lists: Vec::new() };
    let mut quads = Vec::new();
    for mut line in lines {
        let outcome = body.declarations(&mut line, QuadId::new(quads.len()));
        if outcome.is_ok() && line.peek().is_some() {
            quads.push(line);
        }
        body.reader.note(outcome);
    }
    for mut line in quads {
        if body.reader.is_full() {
            return;
        }
        if let Err(failure) = body.quad(&mut line) {
            body.reader.note(failure.map_or(Ok(()), Err));
            // Record any result that the rest of the line names, so its uses cause no errors.
            while let Some(word) = line.next() {
                if !body.reader.outer.contains_key(word.text) {
                    body.scope.entry(word.text).or_insert((None, word.span));
                }
            }
        }
    }
}

/// An error of `None` follows from one that has already been reported.
type Read<T> = Result<T, Option<Box<Diagnostic>>>;

struct Body<'a, 'r> {
    reader: &'r mut Reader<'a>,
    id: FunctionId,
    scope: Scope<'a>,
    labels: FxHashMap<&'a str, (QuadId, Span)>,
    /// The element types of the lists that earlier lines have begun and not ended.
    open_lists: Vec<Type>,
}

impl<'a> Body<'a, '_> {
    /// Takes a line's labels, or the variable that it declares.
    fn declarations(&mut self, line: &mut Line<'a>, next_quad: QuadId) -> Parsed<()> {
        let mut ahead = *line;
        while let Some(label) = ahead.next().filter(|label| is_label(label.text) && ahead.take(":"))
        {
            *line = ahead;
            if let Some((_, first)) = self.labels.insert(label.text, (next_quad, label.span)) {
                return Err(repeated("label", label, first));
            }
        }
        let kinds = [("local", SlotKind::Local), ("temp", SlotKind::Temporary)];
        let Some((_, kind)) = kinds.into_iter().find(|(word, _)| line.take(word)) else {
            return Ok(());
        };
        let (name, ty) = typed_name(line, &mut self.scope, &mut self.reader.program)?;
        let slot = self.reader.program.functions[self.id].add_slot(kind, name.text, ty, name.span);
        self.scope.insert(name.text, (Some(Operand::Slot(slot)), name.span));
        line.end()
    }

    fn quad(&mut self, line: &mut Line<'a>) -> Read<()> {
        line.taken = line.peek().map_or(line.taken, |word| word.span);
        let kind = line.one_of("an operation", OPERATIONS)?;
        let with_form = |error: Box<Diagnostic>| match error.help {
            Some(_) => error,
            None => error
                .help(format!("write it as `{} {}`", word_for(OPERATIONS, kind), kind.fields()))
                .into(),
        };
        let op = self.operation(kind, line).map_err(|error| error.map(with_form))?;
        skip_unused(line).end().map_err(with_form)?;
        let program = &mut self.reader.program;
        let quad = Quad { op, span: line.taken };
        check_types(program, &program.functions[self.id], &quad)?;
        program.functions[self.id].quads.push(quad);
        Ok(())
    }

    fn operation(&mut self, kind: Kind, line: &mut Line<'a>) -> Read<Op> {
        Ok(match kind {
            Kind::Assign => {
                let value = self.operand(line)?;
                Op::Assign { value, result: self.place(line, Some(self.type_of(value)))? }
            }
            Kind::Unary(op) => {
                let operand = self.operand(line)?;
                let ty = op.result_type(self.type_of(operand), &self.reader.program.types);
                let ty = ty.ok_or_else(|| self.misfit(line, &[operand]))?;
                Op::Unary { op, operand, result: self.place(line, Some(ty))? }
            }
            Kind::Binary(op) => {
                let left = self.operand(line)?;
                let right = self.operand(line)?;
                let ty = op.result_type(
                    self.type_of(left),
                    self.type_of(right),
                    &self.reader.program.types,
                );
                let ty = ty.ok_or_else(|| self.misfit(line, &[left, right]))?;
                Op::Binary { op, left, right, result: self.place(line, Some(ty))? }
            }
            Kind::Goto => Op::Goto { target: self.label(line)? },
            Kind::GotoIf(when) => {
                Op::GotoIf { condition: self.operand(line)?, when, target: self.label(line)? }
            }
            Kind::Era => Op::Era,
            Kind::Param => Op::Param { value: self.operand(line)? },
            Kind::Call => {
                let callee = self.operand(line)?;
                let signature = self.reader.program.types.callable(self.type_of(callee));
                let ty = signature.ok_or_else(|| self.misfit(line, &[callee]))?.result;
                Op::Call { callee, result: ty.map(|ty| self.place(line, Some(ty))).transpose()? }
            }
            Kind::Return => Op::Return {
                value: skip_unused(line).peek().map(|_| self.operand(line)).transpose()?,
            },
            Kind::MissingReturn => Op::MissingReturn,
            Kind::Halt => Op::Halt,
            Kind::ListStart => {
                let element = skip_unused(line).ty(&mut self.reader.program.types)?;
                self.open_lists.push(element);
                Op::ListStart { element }
            }
            Kind::ListItem => Op::ListItem { value: self.operand(line)? },
            Kind::ListEnd => {
                let ty =
                    self.open_lists.pop().map(|element| self.reader.program.types.list_of(element));
                Op::ListEnd { result: self.place(line, ty)? }
            }
            Kind::Verify => {
                Op::Verify { index: self.operand(line)?, size: skip_unused(line).size()? }
            }
            Kind::Store => Op::Store {
                value: self.operand(line)?,
                index: self.operand(line)?,
                array: self.place(line, None)?,
            },
            Kind::Fill => Op::Fill {
                pattern: skip_unused(line).one_of("a pattern", PATTERNS)?,
                array: self.place(line, None)?,
            },
            Kind::Print => Op::Print { value: self.operand(line)? },
            Kind::Write => Op::Write { value: self.operand(line)? },
            Kind::WriteWord => Op::WriteWord { value: self.operand(line)? },
            Kind::Read => Op::Read { result: self.place(line, None)? },
        })
    }

    fn type_of(&self, operand: Operand) -> Type {
        let program = &self.reader.program;
        program.type_of(&program.functions[self.id], operand)
    }

    fn misfit(&self, line: &Line<'_>, operands: &[Operand]) -> Box<Diagnostic> {
        wrong_operands(
            line.taken,
            operands.iter().map(|&operand| self.type_of(operand)),
            &self.reader.program.types,
        )
    }

    fn lookup(&self, name: &str) -> Option<Option<Operand>> {
        self.scope.get(name).or(self.reader.outer.get(name)).map(|&(meaning, _)| meaning)
    }

    fn operand(&mut self, line: &mut Line<'a>) -> Read<Operand> {
        if !skip_unused(line).peek().is_some_and(|word| is_name(word.text)) {
            let value = line.literal(self.reader.program.conventions.ints)?;
            return Ok(Operand::Constant(
                self.reader.program.constants.push(Constant { value, spelling: None }),
            ));
        }
        let name = line.name("a name")?;
        let Some(meaning) = self.lookup(name.text) else {
            let guess =
                did_you_mean(name.text, self.scope.keys().chain(self.reader.outer.keys()).copied());
            self.scope.insert(name.text, (None, name.span));
            let error = Diagnostic::new(name.span, format!("`{}` is not declared", name.text))
                .help(format!(
                    "declare it, as in `local {}: int`, or make it the result of an earlier line",
                    name.text
                ));
            return Err(Some(error.maybe_help(guess).into()));
        };
        meaning.ok_or(None)
    }

    /// Reads a destination. A new name is declared as a temporary, if its type `ty` is known.
    fn place(&mut self, line: &mut Line<'a>, ty: Option<Type>) -> Read<Place> {
        let name = skip_unused(&mut line.clone()).name("the name of a variable")?;
        if let (None, Some(ty)) = (self.lookup(name.text), ty) {
            let slot = self.reader.program.functions[self.id].add_slot(
                SlotKind::Temporary,
                name.text,
                ty,
                name.span,
            );
            self.scope.insert(name.text, (Some(Operand::Slot(slot)), name.span));
        }
        match self.operand(line)? {
            Operand::Slot(slot) => Ok(Place::Slot(slot)),
            Operand::Global(global) => Ok(Place::Global(global)),
            Operand::Constant(_) | Operand::Function(_) => Err(Some(
                Diagnostic::new(
                    name.span,
                    format!("`{}` is a function, so it cannot be written to", name.text),
                )
                .into(),
            )),
        }
    }

    fn label(&self, line: &mut Line<'a>) -> Parsed<QuadId> {
        let label =
            skip_unused(line).convert("a label", |word| is_label(word.text).then_some(word))?;
        self.labels.get(label.text).map(|&(quad, _)| quad).ok_or_else(|| {
            Diagnostic::new(label.span, format!("this function has no label `{}`", label.text))
                .help(format!("put `{}:` before the quadruple to jump to", label.text))
                .maybe_help(did_you_mean(label.text, self.labels.keys().copied()))
                .into()
        })
    }
}

fn skip_unused<'a, 'l>(line: &'l mut Line<'a>) -> &'l mut Line<'a> {
    while line.take("_") {}
    line
}
