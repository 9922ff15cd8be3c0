//! Constant folding and algebraic identities, for one instruction at a time. An instruction that
//! would fail is never folded: it may be on a path that is not taken, and if it is taken, earlier
//! output must come first.

use lamb_runtime::arithmetic::{self, IntOp};

use crate::ssa::Operand::{Bool, Float, Int, Packed};
use crate::ssa::{BitOp, EMPTY_PACKED, FloatOp, Inst, MAX_WHOLE, Op, Operand};

/// Returns an operand equal to the result, if there is one. Otherwise it may make the instruction
/// cheaper. The operands are in canonical order, and `first` is the instruction that defines the
/// first of them.
pub(in crate::passes) fn fold(inst: &mut Inst, first: Option<&Inst>) -> Option<Operand> {
    let known = on_constants(inst.op, &inst.args)
        .or_else(|| identity(inst.op, &inst.args))
        .or_else(|| inverse(inst.op, first?));
    if known.is_none()
        && let Some((op, args)) = cheaper(inst.op, &inst.args, first)
    {
        inst.op = op;
        inst.args = args[..].into();
        return identity(inst.op, &inst.args);
    }
    if let Some(not) = first.filter(|first| (inst.op, first.op) == (Op::Select, Op::Not)) {
        inst.args[0] = not.args[0];
        inst.args.swap(1, 2);
    }
    known
}

fn on_constants(op: Op, args: &[Operand]) -> Option<Operand> {
    let float = f64::from_bits;
    Some(match (op, args) {
        (Op::Checked(op) | Op::Exact(op), &[Int(left), Int(right)]) => {
            Int(op.apply(left, right).ok()?)
        }
        (Op::Wrapping(IntOp::Add), &[Int(left), Int(right)]) => Int(left.wrapping_add(right)),
        (Op::Wrapping(IntOp::Subtract), &[Int(left), Int(right)]) => Int(left.wrapping_sub(right)),
        (Op::Wrapping(IntOp::Multiply), &[Int(left), Int(right)]) => Int(left.wrapping_mul(right)),
        (Op::Speculative(op, _), &[Int(left), Int(right)]) => Int(op
            .apply(left, right)
            .ok()
            .filter(|result| (-MAX_WHOLE..=MAX_WHOLE).contains(result))?),
        (Op::Remainder | Op::RemainderOfNaturals, &[Int(left), Int(right)]) => {
            Int(left.checked_rem(right)?)
        }
        (Op::Bits(BitOp::Or), &[Int(left), Int(right)]) => Int(left | right),
        (Op::Bits(BitOp::And), &[Int(left), Int(right)]) => Int(left & right),
        (Op::DivideNaturals, &[Int(left), Int(right)]) => Int(left.checked_div(right)?),
        (Op::Float(op), &[Float(left), Float(right)]) => Operand::float(match op {
            FloatOp::Add => float(left) + float(right),
            FloatOp::Subtract => float(left) - float(right),
            FloatOp::Multiply => float(left) * float(right),
            FloatOp::Divide => arithmetic::divide(float(left), float(right)).ok()?,
            FloatOp::Remainder => arithmetic::remainder(float(left), float(right)).ok()?,
        }),
        (Op::BigToFloat, &[Operand::SmallInt(value)]) => Operand::float(value as f64),
        (Op::BigToIndex, &[Operand::SmallInt(value)]) => Int(value),
        (Op::NegateFloat, &[Float(value)]) => Operand::float(-float(value)),
        (Op::ToFloat, &[Int(value)]) => Operand::float(value as f64),
        (Op::ToInt, &[Float(value)]) => Int(arithmetic::truncate(float(value)).ok()?),
        (Op::Compare(how), [Int(left), Int(right)]) => Bool(how.holds(left, right)),
        (Op::Compare(how), [Bool(left), Bool(right)]) => Bool(how.holds(left, right)),
        (Op::Compare(how), &[Float(left), Float(right)]) => {
            Bool(how.holds(&float(left), &float(right)))
        }
        (Op::Outside, &[Int(index), Int(size)]) => {
            Bool(index.cast_unsigned() >= size.cast_unsigned())
        }
        (Op::Not, [Bool(value)]) => Bool(!value),
        (Op::IsEmpty, &[Operand::List { cell, .. } | Operand::Flat { cell, .. }]) => {
            Bool(cell == 0)
        }
        (Op::IsEmpty, &[Packed(word, _)]) => Bool(word == EMPTY_PACKED),
        (Op::Head, &[Packed(word, width)]) => Int(width.head(word)),
        (Op::Tail, &[Packed(word, width)]) => Packed(width.tail(word), width),
        _ => return None,
    })
}

/// Returns the operand that the operation leaves unchanged, as in `x + 0`.
fn identity(op: Op, args: &[Operand]) -> Option<Operand> {
    const ONE: u64 = 1f64.to_bits();
    // An operation that gives an operand back cannot overflow.
    let op = op.int_op().map_or(op, Op::Exact);
    match (op, args) {
        (Op::Copy, &[same])
        | (Op::Exact(IntOp::Add | IntOp::Subtract), &[same, Int(0)])
        | (Op::Exact(IntOp::Multiply | IntOp::Divide | IntOp::FloorDivide), &[same, Int(1)])
        | (Op::Exact(IntOp::Multiply), &[_, same @ Int(0)])
        | (Op::DivideNaturals, &[same, Int(1)])
        | (Op::Bits(BitOp::Or | BitOp::Xor), &[same, Int(0)])
        | (Op::Select, &[Bool(true), same, _] | &[Bool(false), _, same])
        | (Op::Select, &[same, Bool(true), Bool(false)])
        | (Op::Float(FloatOp::Multiply | FloatOp::Divide), &[same, Float(ONE)])
        | (Op::Float(FloatOp::Subtract), &[same, Float(0)])
        | (Op::And, &[same, Bool(true)] | &[_, same @ Bool(false)] | &[same @ Bool(false), _])
        | (Op::Or, &[same, Bool(false)] | &[_, same @ Bool(true)] | &[same @ Bool(true), _]) => {
            Some(same)
        }
        (Op::Append | Op::Extend, &[empty, same]) | (Op::Append, &[same, empty])
            if empty.is_empty_list() =>
        {
            Some(same)
        }
        (Op::Select, &[_, one, other]) if one == other => Some(one),
        (Op::Finish, &[tail, hole, first_hole]) if hole == first_hole => Some(tail),
        _ => None,
    }
}

/// Returns the result of an operation that undoes `first`, as in `not (not x)`.
fn inverse(op: Op, first: &Inst) -> Option<Operand> {
    match (op, first.op) {
        (Op::Not, Op::Not) | (Op::Head, Op::Cons) => Some(first.args[0]),
        (Op::Tail, Op::Cons) => Some(first.args[1]),
        (Op::Item(number), Op::Flat) => Some(first.args[usize::from(number)]),
        (Op::IsEmpty, Op::Cons | Op::Flat) => Some(Bool(false)),
        _ => None,
    }
}

fn cheaper(op: Op, args: &[Operand], first: Option<&Inst>) -> Option<(Op, [Operand; 2])> {
    const TWO: u64 = 2f64.to_bits();
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    match (op, args) {
        (Op::Exact(second) | Op::Wrapping(second), &[_, Int(constant)])
            if matches!(second, IntOp::Add | IntOp::Subtract) =>
        {
            let first = first.filter(|first| first.op.unchecked_int_op().is_some())?;
            let (base, earlier) = first.as_offset()?;
            let change = if second == IntOp::Add { constant } else { constant.checked_neg()? };
            let total = earlier.checked_add(change)?;
            let joined = if total < 0 { IntOp::Subtract } else { IntOp::Add };
            let is_exact = matches!((first.op, op), (Op::Exact(_), Op::Exact(_)));
            let op = if is_exact { Op::Exact(joined) } else { Op::Wrapping(joined) };
            Some((op, [base, Int(total.checked_abs()?)]))
        }
        (Op::Compare(_), &[_, Float(0)]) => {
            first.filter(|first| first.op == Op::ToFloat).map(|first| (op, [first.args[0], Int(0)]))
        }
        (Op::Float(FloatOp::Multiply), &[value, Float(TWO)]) => {
            Some((Op::Float(FloatOp::Add), [value, value]))
        }
        (Op::Append, &[_, back]) => first
            .filter(|front| front.op == Op::Cons && front.args[1].is_empty_list())
            .map(|single| (Op::Cons, [single.args[0], back])),
        // Only a power of two has an exact reciprocal.
        (Op::Float(FloatOp::Divide), &[value, Float(bits)])
            if bits.trailing_zeros() >= FRACTION_BITS =>
        {
            let reciprocal = f64::from_bits(bits).recip();
            reciprocal
                .is_normal()
                .then_some((Op::Float(FloatOp::Multiply), [value, Operand::float(reciprocal)]))
        }
        _ => None,
    }
}
