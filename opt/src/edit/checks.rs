//! The checks that the operations on lists and floats assume.

use lamb_ir::{Comparison, Site};

use crate::ssa::{Block, Failure, FloatOp, Function, Inst, Op, Operand, Ty};

/// Appends the check that must come before `head`, `tail` or a division of floats. For any other
/// operation it does nothing.
pub(crate) fn append_check(
    function: &mut Function,
    block: Block,
    op: Op,
    args: &[Operand],
    site: Site,
) {
    let mut check = |test: Op, tested: &[Operand], failure: Failure, shown: &[Operand]| {
        let fails = function.append(block, test, tested, Ty::Bool, site);
        let args = [&[fails], shown].concat();
        function.blocks[block].insts.push(Inst::new(Op::Check(failure), &args, None, site));
    };
    if matches!(op, Op::Head | Op::Tail) {
        let failure = if op == Op::Head { Failure::Head } else { Failure::Tail };
        check(Op::IsEmpty, args, failure, &[]);
    } else if let Op::Float(op @ (FloatOp::Divide | FloatOp::Remainder)) = op {
        let failure = if op == FloatOp::Divide { Failure::Division } else { Failure::Remainder };
        let tested = [args[1], Operand::float(0.0)];
        check(Op::Compare(Comparison::Equal), &tested, failure, &args[..1]);
    }
}
