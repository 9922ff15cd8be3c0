//! The text form of a function.

use std::fmt::{self, Display, Formatter};

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use super::{
    BitOp, Exit, Failure, Flag, FloatOp, Function, Module, Op, Operand, Service, Speculation, Ty,
    Value, is_placed,
};
use crate::inspect::{Line, joined};

impl Module {
    pub(crate) fn text_of(&self, function: &Function) -> String {
        joined(&self.lines_of(function))
    }

    pub(crate) fn lines_of(&self, function: &Function) -> Vec<Line> {
        let list = |operands: &[Operand]| {
            operands
                .iter()
                .map(|&operand| self.operand_text(operand))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let typed = |value: &Value| format!("v{}: {}", value.index(), function.types[*value]);
        let bracketed = |items: String| if items.is_empty() { items } else { format!("({items})") };

        let result = function.result.map(|ty| format!(" -> {ty}")).unwrap_or_default();
        let mut lines: Vec<Line> = vec![format!("fn {}{result}", function.name).into()];
        for (block, data) in function.blocks.iter_enumerated() {
            let params = data.params.iter().map(typed).collect::<Vec<_>>().join(", ");
            lines.push(format!("b{}{}:", block.index(), bracketed(params)).into());
            for inst in &data.insts {
                let result = inst.result.map(|result| typed(&result) + " = ").unwrap_or_default();
                let text = format!("    {result}{} {}", inst.op, list(&inst.args));
                lines.push(Line { text, origin: is_placed(inst.site).then_some(inst.site.span) });
            }
            let args = list(data.exit.args());
            let text = match data.exit {
                Exit::Jump(target, _) => format!("    jump b{}{}", target.index(), bracketed(args)),
                Exit::Branch { yes, no, .. } => {
                    format!("    branch {args}, b{}, b{}", yes.index(), no.index())
                }
                Exit::Return(..) => format!("    return {args}"),
                Exit::TailCall(..) => format!("    tail_call {args}"),
                Exit::Unreachable => "    unreachable".to_owned(),
            };
            lines.push(Line {
                text,
                origin: data.exit.site().filter(|&site| is_placed(site)).map(|site| site.span),
            });
        }
        lines
    }

    fn operand_text(&self, operand: Operand) -> String {
        match operand {
            Operand::Value(value) => format!("v{}", value.index()),
            Operand::Int(value) => value.to_string(),
            Operand::SmallInt(value) => format!("{value}n"),
            Operand::BigInt(constant) => format!("big{}", constant.index()),
            Operand::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Operand::Bool(value) => value.to_string(),
            Operand::Code(function) => format!("@{}", self.functions[function].name),
            Operand::Text(None) => "\"\"".to_owned(),
            Operand::Text(Some(constant)) => format!("text{}", constant.index()),
            Operand::Array(global) => format!("g{}", global.index()),
            Operand::List { cell: 0, depth } => format!("nil{depth}"),
            Operand::Flat { cell: 0, .. } => "nil1".to_owned(),
            Operand::List { cell, .. } | Operand::Flat { cell, .. } => format!("cell{cell}"),
            Operand::Packed(word, _) => format!("{word:#x}"),
        }
    }
}

impl Display for Ty {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Int => "int",
            Self::BigInt => "bigint",
            Self::Float => "float",
            Self::Bool => "bool",
            Self::Code => "code",
            Self::Text => "text",
            Self::Array => "array",
            Self::Hole => "hole",
            Self::FreeCell => "free_cell",
            Self::Row => "row",
            Self::Vector(lane) => return write!(formatter, "{}x{}", lane.ty(), lane.count()),
            Self::Record(record) => return write!(formatter, "record{}", record.index()),
            Self::Tuple(record) => return write!(formatter, "tuple{}", record.index()),
            Self::Flat(length) => return write!(formatter, "flat{length}"),
            Self::List(depth) => return write!(formatter, "list{depth}"),
            Self::Packed(width) => return write!(formatter, "packed{}", width.bits()),
        })
    }
}

impl Display for Op {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str(match *self {
            Self::Copy => "copy",
            Self::Checked(op) => return write!(formatter, "checked.{}", int_name(op)),
            Self::Speculative(op, guards) => {
                let sides = [(guards.below, ".min"), (guards.above, ".max")];
                let sides: String = sides
                    .into_iter()
                    .filter_map(|(is_guarded, side)| is_guarded.then_some(side))
                    .collect();
                return write!(formatter, "guess.{}{sides}", int_name(op));
            }
            Self::Remainder => "rem",
            Self::RemainderOfNaturals => "urem",
            Self::Exact(op) => int_name(op),
            Self::Wrapping(op) => return write!(formatter, "wrapping.{}", int_name(op)),
            Self::Float(FloatOp::Add) => "fadd",
            Self::Float(FloatOp::Subtract) => "fsub",
            Self::Float(FloatOp::Multiply) => "fmul",
            Self::Float(FloatOp::Divide) => "fdiv",
            Self::Float(FloatOp::Remainder) => "frem",
            Self::Big(op) => return write!(formatter, "big.{}", int_name(op)),
            Self::CompareBig(how) => return write!(formatter, "big.{}", comparison_name(how)),
            Self::BigToFloat => "big.to_float",
            Self::BigToIndex => "big.to_index",
            Self::DivideNaturals => "udiv",
            Self::NegateFloat => "fneg",
            Self::ToFloat => "to_float",
            Self::ToInt => "to_int",
            Self::Compare(comparison) => comparison_name(comparison),
            Self::Outside => "outside",
            Self::Not => "not",
            Self::And => "and",
            Self::Or => "or",
            Self::Select => "select",
            Self::Bits(BitOp::And) => "bit_and",
            Self::Bits(BitOp::Or) => "bit_or",
            Self::Bits(BitOp::Xor) => "bit_xor",
            Self::Check(failure) => return write!(formatter, "fail_if.{}", failure_name(failure)),
            Self::IsEmpty => "is_empty",
            Self::Head => "head",
            Self::Tail => "tail",
            Self::Cons => "cons",
            Self::Append => "append",
            Self::Start(slot) => return write!(formatter, "start.{slot}"),
            Self::Push => "push",
            Self::Extend => "extend",
            Self::Finish => "finish",
            Self::Tuple => "tuple",
            Self::Flat => "flat",
            Self::Item(number) => return write!(formatter, "item.{number}"),
            Self::Load(global) => return write!(formatter, "load.g{}", global.index()),
            Self::Store(global) => return write!(formatter, "store.g{}", global.index()),
            Self::LoadElement => "load_cell",
            Self::StoreElement => "store_cell",
            Self::Splat => "splat",
            Self::Pair => "pair",
            Self::Extract(number) => return write!(formatter, "extract.{number}"),
            Self::ShiftLeft(bits) => return write!(formatter, "shift_left.{bits}"),
            Self::AnyBit => "any_bit",
            Self::LoadVector => "load_cells",
            Self::StoreVector => "store_cells",
            Self::SkipElements(_) => "skip_cells",
            Self::LoadField(field) => return write!(formatter, "load_field.{}", field.index),
            Self::StoreField(field) => return write!(formatter, "store_field.{}", field.index),
            Self::Call => "call",
            Self::Service(service) => return service.fmt(formatter),
            Self::CheckStack => "check_stack",
            Self::Deepen => "deepen",
            Self::Poll => "poll",
            Self::Safepoint => "safepoint",
            Self::Flag(Flag::Opens) => "flag.opens",
            Self::Flag(Flag::Scouts) => "flag.scouts",
            Self::Flag(Flag::StaysOpen) => "flag.stays_open",
            Self::Retain => "retain",
            Self::Release => "release",
            Self::Unlink => "unlink",
            Self::Reclaim => "reclaim",
        })
    }
}

impl Display for Service {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Join => "join".to_owned(),
            Self::CompareTexts(comparison) => format!("texts.{}", comparison_name(*comparison)),
            Self::NewArray(array) => format!("new_array.{}", array.length),
            Self::CopyArray => "copy_array".to_owned(),
            Self::NewRecord(_) => "new_record".to_owned(),
            Self::Fill(pattern) => format!("fill.{pattern:?}"),
            Self::Statistic(statistic) => format!("{statistic:?}"),
            Self::Random => "random".to_owned(),
            Self::Ratio => "ratio".to_owned(),
            Self::CompareWithFloat(how) => format!("with_float.{}", comparison_name(*how)),
            Self::Truncate => "truncate".to_owned(),
            Self::Print(_) => "print".to_owned(),
            Self::PrintWholes(_) => "print_wholes".to_owned(),
            Self::Write(_) => "write".to_owned(),
            Self::WriteWord(_) => "write_word".to_owned(),
            Self::Read(_) => "read".to_owned(),
            Self::Halt => "halt".to_owned(),
        };
        formatter.write_str(&name.to_lowercase())
    }
}

fn int_name(op: IntOp) -> &'static str {
    match op {
        IntOp::Add => "add",
        IntOp::Subtract => "sub",
        IntOp::Multiply => "mul",
        IntOp::Divide => "div",
        IntOp::FloorDivide => "floor_div",
    }
}

fn comparison_name(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "eq",
        Comparison::NotEqual => "ne",
        Comparison::Less => "lt",
        Comparison::LessOrEqual => "le",
        Comparison::Greater => "gt",
        Comparison::GreaterOrEqual => "ge",
    }
}

fn failure_name(failure: Failure) -> &'static str {
    match failure {
        Failure::Int(op) => int_name(op),
        Failure::Negation => "neg",
        Failure::Division => "fdiv",
        Failure::Remainder => "frem",
        Failure::NotAnInt => "to_int",
        Failure::Head => "head",
        Failure::Tail => "tail",
        Failure::Index => "index",
        Failure::BigIndex => "big_index",
        Failure::MissingReturn => "no_return",
        Failure::Memory => "memory",
        Failure::Stopped => "stopped",
        Failure::Speculation(Speculation::InRange) => "guess_in_range",
        Failure::Speculation(Speculation::Whole) => "guess_whole",
        Failure::Speculation(Speculation::Small) => "guess_small",
        Failure::Speculation(Speculation::NoError) => "guess_no_error",
    }
}
