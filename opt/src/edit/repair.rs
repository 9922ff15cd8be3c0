//! Restores single assignment to a function in which some values have several definitions.
//!
//! This lets the builder, and the passes that copy code, treat values as variables. A variable
//! becomes a parameter of each join where it is live and may have changed since the join's
//! immediate dominator. That adds a few more parameters than are needed, and `simplify` removes
//! them. The work is in proportion to the live variables at each block, which [`super::spill`] has
//! bounded.

use index_vec::{IndexVec, index_vec};

use crate::analysis::{Graph, LiveIn, live_in};
use crate::ssa::{Block, Function, Operand, Value};

pub(crate) fn repair(function: &mut Function) {
    let graph = Graph::of(function);
    let mut definitions: IndexVec<Value, u32> = index_vec![0; function.types.len()];
    for value in graph.order.iter().flat_map(|&block| function.blocks[block].definitions()) {
        definitions[value] += 1;
    }
    let is_variable = |value: Value| definitions[value] > 1;
    let live = live_in(function, &graph, is_variable);
    let new_params = new_params(function, &graph, &live, is_variable);

    let Function { blocks, types, .. } = function;
    let mut current: IndexVec<Value, Value> = types.indices().collect();
    let mut inherited: IndexVec<Block, Vec<Value>> = index_vec![Vec::new(); blocks.len()];
    let mut define = |value: &mut Value, current: &mut IndexVec<Value, Value>| {
        if is_variable(*value) {
            current[*value] = types.push(types[*value]);
            *value = current[*value];
        }
    };
    let rename = |operands: &mut [Operand], current: &IndexVec<Value, Value>| {
        for operand in operands {
            *operand = operand.value().map_or(*operand, |value| current[value].into());
        }
    };

    for &block in &graph.order {
        let data = &mut blocks[block];
        data.params.extend(&new_params[block]);
        for (&variable, value) in live[block].iter().zip(std::mem::take(&mut inherited[block])) {
            current[variable] = value;
        }
        data.params.iter_mut().for_each(|param| define(param, &mut current));
        for inst in &mut data.insts {
            rename(&mut inst.args, &current);
            inst.result.iter_mut().for_each(|result| define(result, &mut current));
        }
        rename(data.exit.args_mut(), &current);
        for successor in data.exit.successors() {
            new_params[successor]
                .iter()
                .for_each(|&variable| data.exit.pass(current[variable].into()));
            if graph.predecessors[successor][0] == block {
                inherited[successor] =
                    live[successor].iter().map(|&variable| current[variable]).collect();
            }
        }
    }
}

fn new_params(
    function: &Function,
    graph: &Graph,
    live: &LiveIn,
    is_variable: impl Fn(Value) -> bool,
) -> LiveIn {
    let mut assignments: Vec<(Value, u32)> = Vec::new();
    for (&block, position) in graph.dominators.preorder.iter().zip(0..) {
        let assigned = function.blocks[block].definitions().filter(|&value| is_variable(value));
        assignments.extend(assigned.map(|variable| (variable, position)));
    }
    assignments.sort_unstable();

    let mut params: LiveIn = index_vec![Vec::new(); function.blocks.len()];
    for &join in graph.order.iter().filter(|&&block| graph.predecessors[block].len() > 1) {
        // Only blocks that its immediate dominator dominates lie between the two.
        let between = graph.dominators.subtree(graph.dominators.parents[join]);
        let may_have_changed = |&variable: &Value| {
            let next = assignments
                .get(assignments.partition_point(|&each| each <= (variable, between.start)));
            next.is_some_and(|&each| each < (variable, between.end))
        };
        params[join] = live[join].iter().copied().filter(may_have_changed).collect();
    }
    params
}
