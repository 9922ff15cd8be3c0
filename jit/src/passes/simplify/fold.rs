//! The rules for one instruction. One that would fail is never folded: it may be on a path that is
//! not taken, and if it is taken, earlier output must come first.

use index_vec::{IndexVec, index_vec};
use lamb_runtime::arithmetic::{self, IntOp};

use crate::ssa::Operand::{Bool, Float, Int};
use crate::ssa::{FloatOp, Inst, Op, Operand, Value};

/// The operation and first two operands of each value seen so far.
pub(super) struct Definitions(IndexVec<Value, Option<(Op, [Operand; 2])>>);

impl Definitions {
    pub(super) fn new(values: usize) -> Self {
        Self(index_vec![None; values])
    }

    pub(super) fn record(&mut self, result: Value, inst: &Inst) {
        self.0[result] =
            inst.args.first().map(|&first| (inst.op, [first, *inst.args.get(1).unwrap_or(&first)]));
    }

    pub(super) fn of(&self, operand: Operand) -> Option<(Op, [Operand; 2])> {
        self.0[operand.value()?]
    }
}

/// Gives an operand equal to the result if there is one. Else it may make the instruction cheaper.
pub(super) fn fold(inst: &mut Inst, definitions: &Definitions) -> Option<Operand> {
    on_constants(inst.op, &inst.args)
        .or_else(|| identity(inst.op, &inst.args, definitions))
        .or_else(|| {
            if let Some((op, args)) = cheaper(inst.op, &inst.args) {
                (inst.op, inst.args) = (op, args[..].into());
            }
            None
        })
}

fn on_constants(op: Op, args: &[Operand]) -> Option<Operand> {
    let float = f64::from_bits;
    Some(match (op, args) {
        (Op::Checked(op) | Op::Int(op), &[Int(left), Int(right)]) => {
            Int(op.apply(left, right).ok()?)
        }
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
        (Op::IsEmpty, &[Operand::List { cell, .. }]) => Bool(cell == 0),
        _ => return None,
    })
}

fn identity(op: Op, args: &[Operand], definitions: &Definitions) -> Option<Operand> {
    const ONE: u64 = 1f64.to_bits();
    let first = args.first().and_then(|&first| definitions.of(first));
    Some(match (op, args, first) {
        (Op::Checked(op) | Op::Int(op), _, _) => match (op, args) {
            (IntOp::Add | IntOp::Subtract, &[same, Int(0)])
            | (IntOp::Add, &[Int(0), same])
            | (IntOp::Multiply | IntOp::Divide | IntOp::FloorDivide, &[same, Int(1)])
            | (IntOp::Multiply, &[Int(1), same] | &[same @ Int(0), _] | &[_, same @ Int(0)]) => {
                same
            }
            _ => return None,
        },
        (Op::Copy, &[same], _)
        | (Op::Float(FloatOp::Multiply), &[same, Float(ONE)] | &[Float(ONE), same], _)
        | (Op::Float(FloatOp::Divide), &[same, Float(ONE)], _)
        | (Op::Float(FloatOp::Subtract), &[same, Float(0)], _)
        | (
            Op::And,
            &[same, Bool(true)]
            | &[Bool(true), same]
            | &[same @ Bool(false), _]
            | &[_, same @ Bool(false)],
            _,
        )
        | (
            Op::Or,
            &[same, Bool(false)]
            | &[Bool(false), same]
            | &[same @ Bool(true), _]
            | &[_, same @ Bool(true)],
            _,
        )
        | (
            Op::Append,
            &[Operand::List { cell: 0, .. }, same] | &[same, Operand::List { cell: 0, .. }],
            _,
        )
        | (Op::Extend, &[Operand::List { cell: 0, .. }, same], _)
        | (Op::Not, _, Some((Op::Not, [same, _])))
        | (Op::Head, _, Some((Op::Cons, [same, _])))
        | (Op::Tail, _, Some((Op::Cons, [_, same]))) => same,
        (Op::IsEmpty, _, Some((Op::Cons, _))) => Bool(false),
        (Op::Finish, &[tail, hole, first_hole], _) if hole == first_hole => tail,
        _ => return None,
    })
}

fn cheaper(op: Op, args: &[Operand]) -> Option<(Op, [Operand; 2])> {
    const TWO: u64 = 2f64.to_bits();
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    match (op, args) {
        (Op::Float(FloatOp::Multiply), &[value, Float(TWO)] | &[Float(TWO), value]) => {
            Some((Op::Float(FloatOp::Add), [value, value]))
        }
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
