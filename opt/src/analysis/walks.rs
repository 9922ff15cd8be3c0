//! Recognises a recursion that walks down a list, and so is sure to end.

use lamb_ir::FunctionId;

use super::{DefUse, reverse_postorder};
use crate::ssa::{Function, Op, Operand, Ty, Value};

/// Returns whether the function's direct calls of itself are sure to end. They must all shorten the
/// same list, or else each must shorten some list and lengthen none.
pub(crate) fn recursion_ends(function: &Function, id: FunctionId) -> bool {
    let own_calls = || function.calls().filter(|call| call[0] == id.into()).map(|call| &call[1..]);
    if own_calls().next().is_none() {
        return true;
    } else if !function.insts().any(|inst| inst.op == Op::Tail) {
        return false;
    }
    let def_use = DefUse::of(function, &reverse_postorder(function));
    let always_shrinks = |(position, &param): (usize, &Value)| {
        let mut passed = own_calls().map(|arguments| arguments[position]);
        passed.all(|list| list != param.into() && is_suffix(function, &def_use, list, param))
    };
    function.params().iter().enumerate().any(always_shrinks)
        || own_calls().all(|arguments| walks_down_list(function, &def_use, arguments))
}

/// Returns whether a call of `function` with these arguments takes the tail of one of its lists,
/// and passes each of the others on as it is or takes its tail too.
fn walks_down_list(function: &Function, def_use: &DefUse, arguments: &[Operand]) -> bool {
    let mut shortens_any = false;
    for (&param, &argument) in function.params().iter().zip(arguments) {
        if !matches!(function.types[param], Ty::List(_) | Ty::Packed(_)) || argument == param.into()
        {
            continue;
        }
        if !is_suffix(function, def_use, argument, param) {
            return false;
        }
        shortens_any = true;
    }
    shortens_any
}

/// Returns whether `suffix` comes from `list` by taking its tail, any number of times.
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
