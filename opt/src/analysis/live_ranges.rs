//! Approximate liveness, which takes linear time however many values are live. The instructions are
//! numbered, and each value gets one *live range* from its first mention to its last, as in Poletto
//! and Sarkar, "Linear Scan Register Allocation" (1999). A value may have several definitions.

use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::graph::reverse_postorder_by;
use super::{Graph, LoopForest};
use crate::ssa::{Block, Function, Operand, Value};

/// Positions count the instructions of the function, with the blocks of each loop together.
#[derive(Clone, Copy)]
pub(crate) struct LiveRange {
    pub(crate) value: Value,
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// The most loops that it enters on its way to a definition or a use.
    pub(crate) loops_entered: usize,
    /// An estimate of how often it is defined and used.
    pub(crate) weight: u64,
    /// Of the blocks that mention it, the first and the last in the order of the dominator tree.
    pub(crate) outermost_blocks: [Block; 2],
}

/// Returns the live ranges, in the order in which they start.
pub(crate) fn live_ranges(function: &Function, graph: &Graph) -> Vec<LiveRange> {
    // The smaller arm of a branch comes first, so that its values do not seem live in the other
    // arm.
    let smaller_first = |block: Block| {
        let mut successors: SmallVec<[Block; 2]> =
            function.blocks[block].exit.successors().collect();
        successors.sort_by_key(|&each| graph.dominators.subtree(each).len());
        successors.into_iter()
    };
    let loops =
        LoopForest::in_order(function, graph, &reverse_postorder_by(function, smaller_first));
    let mut block_starts = vec![0];
    for (at, &block) in loops.order.iter().enumerate() {
        block_starts.push(block_starts[at] + function.blocks[block].size());
    }

    let mut ranges: Vec<LiveRange> = Vec::new();
    let mut numbers: IndexVec<Value, Option<u32>> = index_vec![None; function.types.len()];
    // The start and end of each loop around the current block, the outermost first.
    let mut around: Vec<(usize, usize)> = Vec::new();
    for (&block, &block_start) in loops.order.iter().zip(&block_starts) {
        while around.pop_if(|&mut (_, end)| end <= block_start).is_some() {}
        around
            .extend(loops.headed_by(block).map(|each| (block_start, block_starts[each.span.end])));

        let mut mention = |value: Value, position: usize| {
            let number = *numbers[value].get_or_insert_with(|| {
                ranges.push(LiveRange {
                    value,
                    start: position,
                    end: position,
                    loops_entered: 0,
                    weight: 0,
                    outermost_blocks: [block; 2],
                });
                ranges.len() as u32 - 1
            });
            let range = &mut ranges[number as usize];
            // A value from before a loop is needed in all its iterations.
            let entered = &around[around.partition_point(|&(start, _)| start <= range.start)..];
            range.end = range.end.max(entered.first().map_or(position, |&(_, end)| end));
            range.loops_entered = range.loops_entered.max(entered.len());
            range.weight += loops.frequency(block);
            let [first, last] = range.outermost_blocks;
            let place = |&each: &Block| graph.dominator_position(each);
            range.outermost_blocks = [
                std::cmp::min_by_key(first, block, place),
                std::cmp::max_by_key(last, block, place),
            ];
        };
        let data = &function.blocks[block];
        data.params.iter().for_each(|&param| mention(param, block_start));
        let steps = data.insts.iter().map(|inst| (&inst.args[..], inst.result));
        for (position, (args, result)) in
            (block_start..).zip(steps.chain([(data.exit.args(), None)]))
        {
            let used = args.iter().copied().filter_map(Operand::value);
            used.chain(result).for_each(|value| mention(value, position));
        }
    }
    ranges
}
