//! Recognises a recursion that walks down a list, and so is sure to end.

use super::DefUse;
use crate::ssa::{Function, Op, Operand, Ty, Value};

/// Whether a call of `function` with these arguments takes the tail of one of its lists, and passes
/// each of the others on as it is or takes its tail too.
pub(crate) fn walks_down_list(
    function: &Function,
    def_use: &DefUse,
    arguments: &[Operand],
) -> bool {
    let mut shortens_any = false;
    for (&param, &argument) in function.params().iter().zip(arguments) {
        if !matches!(function.types[param], Ty::List(_)) || argument == param.into() {
            continue;
        }
        if !is_suffix(function, def_use, argument, param) {
            return false;
        }
        shortens_any = true;
    }
    shortens_any
}

/// Whether `suffix` comes from `list` by taking its tail, any number of times.
pub(super) fn is_suffix(
    function: &Function,
    def_use: &DefUse,
    suffix: Operand,
    list: Value,
) -> bool {
    let whole = |&part: &Operand| {
        def_use.inst(function, part).filter(|inst| inst.op == Op::Tail).map(|inst| inst.args[0])
    };
    std::iter::successors(Some(suffix), whole).any(|each| each == list.into())
}
