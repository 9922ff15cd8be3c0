//! Puts the operands of a commutative operation or a comparison in one order: a constant last, and
//! of two values the one defined later first. So `1 + i` and `i + 1` are the same instruction, as
//! are `n > i` and `i < n`, and no other pass has to know both.

use lamb_runtime::arithmetic::IntOp;

use crate::analysis::{DefUse, Definition, Graph};
use crate::ssa::{FloatOp, Inst, Op, Operand};

pub(super) fn order_operands(inst: &mut Inst, graph: &Graph, def_use: &DefUse) {
    let &[left, right] = &inst.args[..] else { return };
    // Both definitions dominate the instruction, so one of them comes before the other.
    let rank = |operand: Operand| {
        def_use.definition(operand).map(|definition| match definition {
            Definition::Param(block, position) => (graph.dominator_position(block), 0, position),
            Definition::Inst(point) => {
                (graph.dominator_position(point.block), point.index() + 1, 0)
            }
        })
    };
    if let Some(op) = with_operands_exchanged(inst.op, left)
        && rank(right) > rank(left)
    {
        inst.args.reverse();
        inst.op = op;
        inst.is_swapped = !inst.is_swapped;
    }
}

fn with_operands_exchanged(op: Op, left: Operand) -> Option<Op> {
    if let Op::Compare(comparison) = op {
        return Some(Op::Compare(comparison.mirrored()));
    } else if let Op::CompareBig(comparison) = op {
        return Some(Op::CompareBig(comparison.mirrored()));
    }
    let on_ints = matches!(op.int_op(), Some(IntOp::Add | IntOp::Multiply))
        || matches!(op, Op::Big(IntOp::Add | IntOp::Multiply));
    // Of two NaNs the machine keeps the first, so floats change places only if one is a number.
    let on_floats = matches!(op, Op::Float(FloatOp::Add | FloatOp::Multiply))
        && matches!(left, Operand::Float(bits) if !f64::from_bits(bits).is_nan());
    // Which operand of these is tested first is the programmer's choice.
    let on_bools = matches!(op, Op::And | Op::Or) && left.value().is_none();
    (on_ints || matches!(op, Op::Bits(_)) && left.value().is_none() || on_floats || on_bools)
        .then_some(op)
}
