//! Recognises a recursion or a loop that walks down a list, and so is sure to end.

use lamb_ir::FunctionId;

use super::{DefUse, Definition, Loop, Structure, reverse_postorder};
use crate::ssa::{Function, Op, Operand, Ty, Value};

/// Returns whether the function's direct calls of itself are sure to end.
pub(crate) fn recursion_ends(function: &Function, id: FunctionId) -> bool {
    let own_calls = function.calls().filter(|call| call[0] == id.into());
    let steps: Vec<&[Operand]> = own_calls.map(|call| &call[1..]).collect();
    if steps.is_empty() {
        return true;
    } else if !function.insts().any(|inst| inst.op == Op::Tail) {
        return false;
    }
    let def_use = DefUse::of(function, &reverse_postorder(function));
    steps_end(function, &def_use, function.params(), &steps)
}

/// Returns whether a loop is sure to end, if those inside it do.
pub(crate) fn loop_ends(function: &Function, structure: &Structure, each: &Loop) -> bool {
    let Structure { graph, def_use, .. } = structure;
    let mut steps: Vec<Vec<Operand>> = Vec::new();
    for &latch in &each.latches {
        let passed = function.blocks[latch].exit.args();
        // Where paths join before the jump back, each of them is a step of its own.
        let join_of = |&arg: &Operand| {
            let Some(Definition::Param(join, _)) = def_use.definition(arg) else { return None };
            (join != each.header && graph.dominates(each.header, join)).then_some(join)
        };
        let Some(join) = passed.iter().find_map(join_of) else {
            steps.push(passed.to_vec());
            continue;
        };
        for &from in &graph.predecessors[join] {
            let given = function.blocks[join].params.iter().zip(function.blocks[from].exit.args());
            let on_path = |&arg: &Operand| {
                given.clone().find(|&(&param, _)| arg == param.into()).map_or(arg, |(_, &it)| it)
            };
            steps.push(passed.iter().map(on_path).collect());
        }
    }
    let steps: Vec<&[Operand]> = steps.iter().map(Vec::as_slice).collect();
    steps_end(function, def_use, &function.blocks[each.header].params, &steps)
}

/// Returns whether the parameters can take these new values only so often. The steps must all
/// shorten the same list, or else each must shorten some list and lengthen none.
fn steps_end(
    function: &Function,
    def_use: &DefUse,
    params: &[Value],
    steps: &[&[Operand]],
) -> bool {
    let always_shrinks = |(position, &param): (usize, &Value)| {
        let mut passed = steps.iter().map(|arguments| arguments[position]);
        passed.all(|list| list != param.into() && is_suffix(function, def_use, list, param))
    };
    params.iter().enumerate().any(always_shrinks)
        || steps.iter().all(|arguments| walks_down_list(function, def_use, params, arguments))
}

/// Returns whether a step takes the tail of one of the lists, and passes each of the others on as
/// it is or takes its tail too.
fn walks_down_list(
    function: &Function,
    def_use: &DefUse,
    params: &[Value],
    arguments: &[Operand],
) -> bool {
    let mut shortens_any = false;
    for (&param, &argument) in params.iter().zip(arguments) {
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
