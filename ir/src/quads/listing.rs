//! Gives everything in a program a name, and writes each quadruple with those names.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Parsed;
use super::words::{Kind, OPERATIONS, PATTERNS, RESERVED, literal_text, word_for};
use crate::{
    BinaryOp, FunctionId, GlobalId, Op, Operand, Program, QuadId, SlotId, Span, Type, refuse,
};

/// The names of a program's functions and variables. Unlike in a source, none shadows another.
pub struct Listing<'a> {
    pub program: &'a Program,
    pub functions: IndexVec<FunctionId, String>,
    pub globals: IndexVec<GlobalId, String>,
    pub slots: IndexVec<FunctionId, IndexVec<SlotId, String>>,
}

/// Returns the names in order, with `.2`, `.3` and so on after any that is a repeat or in `outer`.
pub fn unique_names<'a>(
    names: impl Iterator<Item = &'a str>,
    outer: &FxHashSet<&str>,
) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let mut repeats = FxHashMap::<&str, usize>::default();
    let unique = names.map(|wanted| {
        let plain = if wanted.starts_with(|first: char| first.is_ascii_digit()) {
            format!("v{wanted}")
        } else {
            wanted.to_owned()
        };
        let mut name = plain.clone();
        while RESERVED.contains(&name.as_str())
            || outer.contains(name.as_str())
            || !taken.insert(name.clone())
        {
            name = format!(
                "{plain}.{}",
                repeats.entry(wanted).and_modify(|count| *count += 1).or_insert(2)
            );
        }
        name
    });
    unique.collect()
}

impl<'a> Listing<'a> {
    pub fn of(program: &'a Program) -> Self {
        let names = program
            .functions
            .iter()
            .map(|function| &function.name)
            .chain(program.globals.iter().map(|global| &global.name));
        let mut functions = unique_names(names.map(String::as_str), &FxHashSet::default());
        let outer = functions.iter().map(String::as_str).collect();
        let slots = program.functions.iter().map(|function| {
            let mut numbers = 1..;
            let wanted = function.slots.iter().map(|slot| match slot.name.as_str() {
                "" => format!("t{}", numbers.next().unwrap_or(0)),
                name => name.to_owned(),
            });
            unique_names(wanted.collect::<Vec<_>>().iter().map(String::as_str), &outer).into()
        });
        let slots = slots.collect();
        let globals = functions.split_off(program.functions.len()).into();
        Self { program, functions: functions.into(), globals, slots }
    }

    pub fn operand(&self, function: FunctionId, operand: impl Into<Operand>) -> String {
        match operand.into() {
            Operand::Slot(slot) => self.slots[function][slot].clone(),
            Operand::Global(global) => self.globals[global].clone(),
            Operand::Constant(constant) => literal_text(&self.program.constants[constant].value),
            Operand::Function(function) => self.functions[function].clone(),
        }
    }

    /// Returns the quadruple's number, operation and three fields, in columns.
    pub fn line(&self, function: FunctionId, quad: QuadId) -> String {
        let op = self.program.functions[function].quads[quad].op;
        let mut fields: Vec<String> =
            op.operands().map(|operand| self.operand(function, operand)).collect();
        let mut last = op
            .result()
            .map(|result| self.operand(function, result))
            .or(op.target().map(|target| target.index().to_string()));
        match op {
            Op::ListStart { element } => fields.push(
                self.type_text(element, Span::default())
                    .unwrap_or_else(|_| self.program.types.name(element)),
            ),
            Op::Verify { size, .. } => fields.push(size.to_string()),
            Op::Store { .. } => fields.reverse(),
            Op::Fill { pattern, .. } => {
                last =
                    Some(std::mem::replace(&mut fields[0], word_for(PATTERNS, pattern).to_owned()))
            }
            Op::Assign { .. }
            | Op::Unary { .. }
            | Op::Binary { .. }
            | Op::Goto { .. }
            | Op::GotoIf { .. }
            | Op::Era
            | Op::Param { .. }
            | Op::Call { .. }
            | Op::Return { .. }
            | Op::MissingReturn
            | Op::Halt
            | Op::ListItem { .. }
            | Op::ListEnd { .. }
            | Op::Print { .. }
            | Op::Write { .. }
            | Op::WriteWord { .. }
            | Op::Read { .. } => {}
        }
        let field = |at: usize| fields.get(at).map_or("_", String::as_str);
        let number = quad.index();
        let word = word_for(OPERATIONS, kind(op));
        format!(
            "{number:>4}: {word:<9} {:<10} {:<10} {}",
            field(0),
            field(1),
            last.as_deref().unwrap_or(field(2))
        )
    }

    pub(super) fn type_text(&self, ty: Type, span: Span) -> Parsed<String> {
        let name = self.program.types.full_name(ty, "float");
        name.or_else(|_| refuse(span, "this has a type that is too large to write out"))
    }
}

fn kind(op: Op) -> Kind {
    match op {
        Op::Assign { .. } => Kind::Assign,
        Op::Unary { op, .. } => Kind::Unary(op),
        // The two operations on unbounded ints are shown as the operators that they stand for.
        Op::Binary { op: BinaryOp::Ratio, .. } => Kind::Binary(BinaryOp::Divide),
        Op::Binary { op: BinaryOp::CompareWithFloat(how), .. } => {
            Kind::Binary(BinaryOp::Compare(how))
        }
        Op::Binary { op, .. } => Kind::Binary(op),
        Op::Goto { .. } => Kind::Goto,
        Op::GotoIf { when, .. } => Kind::GotoIf(when),
        Op::Era => Kind::Era,
        Op::Param { .. } => Kind::Param,
        Op::Call { .. } => Kind::Call,
        Op::Return { .. } => Kind::Return,
        Op::MissingReturn => Kind::MissingReturn,
        Op::Halt => Kind::Halt,
        Op::ListStart { .. } => Kind::ListStart,
        Op::ListItem { .. } => Kind::ListItem,
        Op::ListEnd { .. } => Kind::ListEnd,
        Op::Verify { .. } => Kind::Verify,
        Op::Store { .. } => Kind::Store,
        Op::Fill { .. } => Kind::Fill,
        Op::Print { .. } => Kind::Print,
        Op::Write { .. } => Kind::Write,
        Op::WriteWord { .. } => Kind::WriteWord,
        Op::Read { .. } => Kind::Read,
    }
}
