//! Lambdish has no integer division and no rounding. This recognises the idioms that use `%` for
//! them.

use crate::analysis::DefUse;
use crate::ssa::{FloatOp, Function, Inst, Op, Operand};

/// Returns `a` and `b` if this is `-(a, %(a, b))`, which iterations `a` towards zero to a multiple
/// of `b`.
pub(super) fn as_multiple(
    function: &Function,
    def_use: &DefUse,
    inst: &Inst,
) -> Option<[Operand; 2]> {
    if inst.op != Op::Float(FloatOp::Subtract) {
        return None;
    }
    let remainder = def_use.inst(function, inst.args[1])?;
    (remainder.op == Op::Float(FloatOp::Remainder) && remainder.args[0] == inst.args[0])
        .then(|| [inst.args[0], remainder.args[1]])
}

/// Returns `a` and `b` if this is `/(-(a, %(a, b)), b)`, their quotient rounded towards zero.
pub(super) fn as_quotient(
    function: &Function,
    def_use: &DefUse,
    inst: &Inst,
) -> Option<[Operand; 2]> {
    let divisor = inst.float_divisor()?;
    as_multiple(function, def_use, def_use.inst(function, inst.args[0])?)
        .filter(|&[_, of]| of == divisor)
}
