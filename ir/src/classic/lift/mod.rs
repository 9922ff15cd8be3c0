//! Lifts classic quadruples, which means translating them to typed ones for the verifier.
//!
//! The directory says where each function starts and what each address is. Lifting adds what the
//! listing leaves implicit: conversions, loads and stores through pointers, and line ends. Every
//! access to an element is checked against its own array, whatever `verify` quadruples the file
//! has.

mod calls;
mod memory;
mod operations;

use rustc_hash::FxHashMap;

use super::{Field, Object, Operator, PrintStyle, Role, Row, Scope};
use crate::{
    Builder, Conventions, Diagnostic, Function, FunctionId, IntRange, Op, Operand, Origin, Origins,
    Parsed, Program, QuadId, Span, Verified, verify,
};
use calls::{Directory, OpenCall};
use memory::Memory;

/// A step of lifting fails with a message, which is reported at the quadruple's line.
type Lifted<T = ()> = Result<T, String>;

pub fn lift(object: &Object, ints: IntRange) -> Result<(Verified, Origins), Box<Diagnostic>> {
    let mut program = Program::new(Conventions { ints, ..object.format.meaning.conventions });
    let signature = program.types.intern_signature(Vec::new(), None);
    program.functions.push(Function::new("entry", object.global.span, signature));
    let directory = Directory::declare(object, &mut program);
    let mut lifter = Lifter {
        object,
        memory: Memory::with_globals(object, &mut program),
        builder: Builder::new(program),
        directory,
        scope: &object.global,
        span: object.global.span,
        block: 0,
        calls: Vec::new(),
        line: Vec::new(),
        origin: Origin::default(),
        origins: Origins::default(),
    };
    for (position, (scope, numbers)) in object.extents().enumerate() {
        lifter.builder.current = FunctionId::new(position);
        lifter.scope = scope;
        lifter.lift_scope(numbers)?;
    }
    Ok((verify(lifter.builder.program)?, lifter.origins))
}

struct Lifter<'a> {
    object: &'a Object,
    builder: Builder,
    directory: Directory<'a>,
    memory: Memory,
    scope: &'a Scope,
    /// The line being lifted.
    span: Span,
    /// The number of the first quadruple of the current basic block.
    block: usize,
    calls: Vec<OpenCall<'a>>,
    /// The items of an unfinished line of output. None of them is written if a later one fails.
    line: Vec<Operand>,
    origin: Origin,
    origins: Origins,
}

impl Lifter<'_> {
    fn is_entry(&self) -> bool {
        self.builder.current == self.builder.program.entry
    }

    fn emit(&mut self, op: Op) {
        self.builder.emit(op, self.span);
    }

    fn at_line(&self, message: String) -> Box<Diagnostic> {
        Diagnostic::new(self.span, message).into()
    }

    fn lift_scope(&mut self, numbers: std::ops::Range<usize>) -> Parsed<()> {
        self.enter_scope();
        let rows = || numbers.clone().map(|number| (number, self.object.row(number)));
        let mut landings: FxHashMap<usize, Option<QuadId>> =
            rows().filter_map(|(_, row)| Some((target(row)?, None))).collect();
        let mut jumps = Vec::new();
        self.span = self.scope.span;
        self.block = numbers.start;

        for (number, row) in rows() {
            let landing = landings.get_mut(&number);
            if landing.is_some() || ends_block(row) {
                self.interrupt_line();
            }
            let first = self.builder.function().quads.next_idx();
            if let Some(landing) = landing {
                *landing = Some(first);
                self.block = number;
            }
            self.span = row.span;
            self.lift_row(number, row).map_err(|message| self.at_line(message))?;
            let origin = Origin { span: row.span, ..std::mem::take(&mut self.origin) };
            self.origins.record(self.builder.current, self.builder.function(), first, origin);
            jumps.extend(
                target(row).map(|target| (self.builder.function().quads.last_idx(), target)),
            );
        }

        self.interrupt_line();
        self.check_no_open_call().map_err(|message| self.at_line(message))?;
        let last = rows().next_back().map(|(_, row)| row);
        if self.builder.function().quads.last().is_none_or(|quad| quad.op.falls_through()) {
            self.run_off_end(last, numbers.end).map_err(|message| self.at_line(message))?;
        }
        for (jump, target) in jumps {
            let landing = match landings[&target] {
                Some(landing) => landing,
                None => {
                    self.span = self.builder.function().quads[jump].span;
                    let landing = self.builder.function().quads.next_idx();
                    self.leave_for(target, numbers.end).map_err(|message| self.at_line(message))?;
                    landings.insert(target, Some(landing));
                    landing
                }
            };
            self.builder.function().set_target(jump, landing);
        }
        self.check_reads_across_blocks()
    }

    fn run_off_end(&mut self, last: Option<&Row>, end: usize) -> Lifted {
        let calls_last = last.is_some_and(|row| row.form.operator == Operator::Gosub);
        if self.is_entry() && calls_last {
            return self.return_nothing();
        }
        self.leave_for(end, end).map_err(|_| {
            format!(
                "`{}` runs on into the function that starts at quadruple {end}",
                self.scope.name
            )
        })
    }

    /// Lifts a jump out of the scope. It may only go to `main`, or to the end of the listing.
    fn leave_for(&mut self, target: usize, end: usize) -> Lifted {
        if self.is_entry() && self.directory.main_start() == Some(target) {
            self.call_main();
            self.return_nothing()
        } else if target == end && end == self.object.next_number() {
            self.return_nothing()
        } else {
            Err(format!(
                "quadruple {target} is outside `{}`, so this cannot jump there",
                self.scope.name
            ))
        }
    }

    fn lift_row(&mut self, number: usize, row: &Row) -> Lifted {
        // A placeholder. Jumps are backpatched once the whole scope has been lifted.
        let target = QuadId::new(0);
        match row.form.operator {
            Operator::Binary(op) => self.binary(op, row)?,
            Operator::Not => self.not(row)?,
            Operator::Assign => self.assign(row)?,
            Operator::Goto => self.emit(Op::Goto { target }),
            Operator::GotoIf(when) => {
                let condition = self.condition(row.field(Role::Left))?;
                self.emit(Op::GotoIf { condition, when, target });
            }
            Operator::Era => self.era(row)?,
            Operator::Param => self.param(row)?,
            Operator::Gosub => self.gosub(row)?,
            Operator::Return => self.return_from(row)?,
            Operator::EndFunction => self.return_nothing()?,
            Operator::End => self.emit(Op::Halt),
            Operator::Verify => self.verify_index(row)?,
            Operator::Point => self.point(row.field(Role::Base), row)?,
            Operator::Print => self.print(number, row.field(Role::Left))?,
            Operator::Read => self.read(row.field(Role::Result))?,
            Operator::Length => self.length(row)?,
            Operator::Statistic(statistic) => self.statistic(statistic, row)?,
            Operator::Fill => self.fill(row)?,
        }
        Ok(())
    }

    fn print(&mut self, number: usize, item: &Field) -> Lifted {
        let style = self.object.format.meaning.print;
        if style == PrintStyle::Line && *item == Field::Unused {
            self.end_line("\n");
            return Ok(());
        }
        let value = self.value(item)?.operand;
        match style {
            PrintStyle::Joined => self.emit(Op::Write { value }),
            PrintStyle::Words => self.emit(Op::WriteWord { value }),
            PrintStyle::Line => {
                let copy = self.builder.copy(value, self.span);
                self.line.push(copy);
                if !self.object.same_line.contains(&number) {
                    self.end_line("\n");
                }
            }
        }
        Ok(())
    }

    fn end_line(&mut self, ending: &str) {
        self.builder.write_line(&std::mem::take(&mut self.line), ending, self.span);
    }

    /// Writes the items of an unfinished line, since they cannot be kept across a jump.
    fn interrupt_line(&mut self) {
        if !self.line.is_empty() {
            self.end_line(" ");
        }
    }
}

fn number_in(row: &Row, role: Role) -> Option<i64> {
    let Field::Number(number) = *row.field(role) else { return None };
    Some(number)
}

fn target(row: &Row) -> Option<usize> {
    number_in(row, Role::Target)?.try_into().ok()
}

fn ends_block(row: &Row) -> bool {
    target(row).is_some()
        || matches!(row.form.operator, Operator::Return | Operator::EndFunction | Operator::End)
}
