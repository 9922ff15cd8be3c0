//! Estimates which functions run often. The *heat* of a point is the number of loops and recursions
//! around it, in its own function and in the hottest chain of calls that leads there.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;

use super::{CallGraph, Effects, Graph, LoopForest};
use crate::ssa::Module;

/// Returns the heat at the start of each function.
pub(crate) fn heats(
    module: &Module,
    calls: &CallGraph,
    effects: &Effects,
) -> IndexVec<FunctionId, u32> {
    let mut heats = index_vec![0; module.functions.len()];
    for &id in calls.callees_first.iter().rev() {
        heats[id] += u32::from(effects.is_recursive(id) || calls.is_value[id]);
        if !calls.makes_calls[id] {
            continue;
        }
        let function = &module.functions[id];
        let loops = LoopForest::of(function, &Graph::of(function));
        for (block, data) in function.blocks.iter_enumerated() {
            for callee in data.calls().filter_map(|call| call[0].code()) {
                // The functions of one recursion count it once.
                let is_same_recursion = effects.may_reenter(id, callee.into());
                let heat = heats[id] + loops.depth(block) - u32::from(is_same_recursion);
                heats[callee] = heat.max(heats[callee]);
            }
        }
    }
    heats
}
