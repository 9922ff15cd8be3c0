//! Dead code elimination: removes the values and block parameters that no effect depends on.

use index_vec::{IndexVec, index_vec};

use crate::analysis::{DefUse, Definition, Effects, Graph};
use crate::ssa::{ENTRY, Exit, Function, Inst, Op, Operand, Value};

pub(in crate::passes) fn remove(
    function: &mut Function,
    graph: &Graph,
    def_use: &DefUse,
    effects: &Effects,
) {
    let needed = needed_values(function, graph, def_use, effects);
    for block in function.blocks.indices() {
        if let Exit::Jump(target, ref args) = function.blocks[block].exit
            && !function.blocks[target].params.iter().all(|&param| needed[param])
        {
            let pairs = function.blocks[target].params.iter().zip(args);
            let args = pairs.filter(|&(&param, _)| needed[param]).map(|(_, &arg)| arg).collect();
            function.blocks[block].exit = Exit::Jump(target, args);
        }
    }
    for (block, data) in function.blocks.iter_mut_enumerated() {
        data.params.retain(|&param| block == ENTRY || needed[param]);
        data.insts.retain(|inst| {
            is_root(inst, effects) || inst.result.is_some_and(|result| needed[result])
        });
    }
}

/// Returns whether the instruction must run even if its result is unused. A `Cons` need not, since
/// its cell would be freed at once.
fn is_root(inst: &Inst, effects: &Effects) -> bool {
    !matches!(inst.op, Op::Cons | Op::Flat) && !effects.is_removable(inst)
}

/// Marks what effects and exits use, and then all that those values come from.
fn needed_values(
    function: &Function,
    graph: &Graph,
    def_use: &DefUse,
    effects: &Effects,
) -> IndexVec<Value, bool> {
    let mut waiting: Vec<Operand> = Vec::with_capacity(function.types.len());
    for data in &function.blocks {
        for inst in data.insts.iter().filter(|inst| is_root(inst, effects)) {
            waiting.extend_from_slice(&inst.args);
        }
        // A loop that only lengthens a list must still run out of memory.
        let is_kept = |&&arg: &&Operand| {
            !matches!(data.exit, Exit::Jump(..))
                || def_use.inst(function, arg).is_some_and(|inst| inst.op == Op::Cons)
        };
        waiting.extend(data.exit.args().iter().filter(is_kept));
    }

    let mut needed = index_vec![false; function.types.len()];
    while let Some(operand) = waiting.pop() {
        if operand.value().is_none_or(|value| std::mem::replace(&mut needed[value], true)) {
            continue;
        }
        match def_use.definition(operand) {
            Some(Definition::Param(block, position)) => {
                waiting.extend(graph.passed_to(function, block, position as usize))
            }
            Some(Definition::Inst(point)) => {
                waiting.extend(point.inst(function).iter().flat_map(|inst| &inst.args))
            }
            None => {}
        }
    }
    needed
}

pub(super) fn renumber_values(function: &mut Function) {
    let new_types = IndexVec::with_capacity(function.types.len());
    let old_types = std::mem::replace(&mut function.types, new_types);
    let mut numbers: IndexVec<Value, Value> = old_types.indices().collect();
    for data in &mut function.blocks {
        for value in data.definitions_mut() {
            numbers[*value] = function.types.push(old_types[*value]);
            *value = numbers[*value];
        }
        for operand in data.operands_mut() {
            *operand = operand.value().map_or(*operand, |value| numbers[value].into());
        }
    }
}
