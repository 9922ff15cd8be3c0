//! Marks the *hot* loops: those that run often enough to be worth a faster copy.
//!
//! Copies of a loop take time to compile. They pay only if the loop may run for about as long as
//! the whole program takes to compile, so its iterations are estimated and compared with the
//! program's size. The estimate is an upper bound wherever `ranges` has found one.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;

use crate::analysis::{CallGraph, Effects, Graph, LoopForest};
use crate::ssa::{Block, Function, Module, Op};

/// About this many iterations can run in the time that one instruction takes to compile.
const ITERATIONS_PER_INST: u64 = 50;
/// The estimate for a loop with no known bound, and for the calls of a recursive function.
const UNKNOWN: u64 = 1 << 16;

/// Sets `is_hot` on the header of each loop that reaches the threshold.
pub(super) fn mark_hot_loops(
    module: &mut Module,
    calls: &CallGraph,
    effects: &Effects,
    treats_all_loops_as_hot: bool,
) {
    let live = || calls.callees_first.iter().map(|&id| &module.functions[id]);
    let can_gain = |op: Op| op.is_array_access() || matches!(op, Op::Checked(_));
    if !live().flat_map(Function::insts).any(|inst| can_gain(inst.op)) {
        return;
    }
    let size: usize = live().map(Function::size).sum();
    let threshold = if treats_all_loops_as_hot { 0 } else { size as u64 * ITERATIONS_PER_INST };

    let mut runs: IndexVec<FunctionId, u64> = index_vec![0; module.functions.len()];
    for &id in calls.callees_first.iter().rev() {
        let function = &mut module.functions[id];
        let factor = if effects.is_recursive(id) || calls.is_value[id] { UNKNOWN } else { 1 };
        let own = runs[id].max(1).saturating_mul(factor);
        let graph = Graph::of(function);
        let loops = LoopForest::of(function, &graph);

        // The iterations of each loop in the whole run, by its header.
        let mut totals: IndexVec<Block, u64> = index_vec![0; function.blocks.len()];
        for each in loops.iter().rev() {
            let entries = loops.parent(each).map_or(own, |outer| totals[outer.header]);
            let usage = &mut function.blocks[each.header].usage;
            let iterations =
                usage.max_iterations.filter(|&iterations| iterations < 1 << 32).unwrap_or(UNKNOWN);
            totals[each.header] = entries.saturating_mul(iterations);
            usage.is_hot = totals[each.header] >= threshold;
        }
        for &block in &graph.order {
            let times = loops.innermost(block).map_or(own, |each| totals[each.header]);
            for callee in function.blocks[block].calls().filter_map(|call| call[0].code()) {
                runs[callee] = runs[callee].saturating_add(times);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::effects_of;
    use crate::ssa::parse::parse;

    #[test]
    fn a_short_loop_is_hot_only_if_it_is_entered_often() {
        let is_hot = |calls_of_it: Option<u64>| {
            let mut module = parse(
                "fn f\nb0:\njump b1\nb1:\ncall @g\njump b1
                fn g\nb0:\njump b1\nb1:\nstore_cell g0, 0, 0\njump b1",
            );
            module.functions[0].blocks[1].usage.max_iterations = calls_of_it;
            module.functions[1].blocks[1].usage.max_iterations = Some(10);
            let calls = CallGraph::of(&module);
            let effects = effects_of(&module);
            mark_hot_loops(&mut module, &calls, &effects, false);
            module.functions[1].blocks[1].usage.is_hot
        };
        assert_eq!([Some(2), Some(1000), None].map(is_hot), [false, true, true]);
    }
}
