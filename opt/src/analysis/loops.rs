//! Finds the natural loops of a function, and how they nest.
//!
//! A *natural loop* is a cycle with only one way in, its *header*. A *latch* jumps back to the
//! header, and the *preheader* is the only block that jumps to it from outside.
//!
//! Loops are found from the inside out, and each counts as a single block once it is found, as in
//! Tarjan, "Testing Flow Graph Reducibility" (1974). A cycle with several ways in is not a loop.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::Graph;
use crate::ssa::{Block, Function};

lamb_ir::index_type!(LoopId);

/// A loop is *shallow* if it has fewer levels of loops than this inside it. A pass over all loops
/// visits a block once for each loop around it, so passes stay linear by taking only shallow loops.
pub(crate) const MAX_SHALLOW_LEVELS: u32 = 12;

pub struct Loop {
    /// The block where each iteration starts.
    pub header: Block,
    /// The block that jumps to the header from outside, if there is only one.
    pub preheader: Option<Block>,
    /// The blocks that jump back to the header.
    pub(crate) latches: SmallVec<[Block; 2]>,
    /// 1 for a loop that is inside no other.
    pub depth: u32,
    /// 0 for a loop that has no other inside it.
    pub height: u32,
    makes_calls: bool,
    parent: Option<LoopId>,
    /// Where its blocks are in the forest's order.
    pub(super) span: Range<usize>,
}

impl Loop {
    pub(crate) fn is_shallow(&self) -> bool {
        self.height < MAX_SHALLOW_LEVELS
    }

    /// Returns whether the loop is *tight*: it is shallow and makes no call. Only such a loop has
    /// registers to spare.
    pub(crate) fn is_tight(&self) -> bool {
        self.is_shallow() && !self.makes_calls
    }
}

pub struct LoopForest {
    /// Like reverse postorder, but the blocks of each loop are together, with its header first.
    pub(super) order: Vec<Block>,
    /// Each comes before the loop around it.
    loops: IndexVec<LoopId, Loop>,
    innermost: IndexVec<Block, Option<LoopId>>,
    position: IndexVec<Block, usize>,
}

impl LoopForest {
    pub fn of(function: &Function, graph: &Graph) -> Self {
        Self::in_order(function, graph, &graph.order)
    }

    /// Finds the loops, and keeps the blocks in the given reverse postorder as far as the loops
    /// allow.
    pub(super) fn in_order(function: &Function, graph: &Graph, order: &[Block]) -> Self {
        let count = function.blocks.len();
        let mut forest = Self {
            order: graph.order.clone(),
            loops: IndexVec::new(),
            innermost: index_vec![None; count],
            position: index_vec![usize::MAX; count],
        };
        let mut collapsed_into: IndexVec<Block, Block> = function.blocks.indices().collect();
        for &header in graph.order.iter().rev().filter(|&&block| graph.has_back_edge_to(block)) {
            forest.discover(function, graph, header, &mut collapsed_into);
        }
        forest.lay_out(order);
        forest
    }

    /// Walks back from the latches to the header. The loops inside this one are known by now.
    fn discover(
        &mut self,
        function: &Function,
        graph: &Graph,
        header: Block,
        collapsed_into: &mut IndexVec<Block, Block>,
    ) {
        let (latches, ways_in): (SmallVec<[Block; 2]>, SmallVec<_>) = graph.predecessors[header]
            .iter()
            .copied()
            .partition(|&from| graph.dominates(header, from));
        if latches.is_empty() {
            return;
        }
        let calls_in = |block: Block| function.blocks[block].calls().next().is_some();
        let id = self.loops.next_idx();
        let mut waiting = latches.to_vec();
        let mut found = Loop {
            header,
            preheader: (ways_in.len() == 1).then(|| ways_in[0]),
            latches,
            depth: 1,
            height: 0,
            makes_calls: calls_in(header),
            parent: None,
            span: 0..1,
        };
        self.innermost[header] = Some(id);
        while let Some(block) = waiting.pop() {
            let block = representative(collapsed_into, block);
            if block == header {
                continue;
            }
            collapsed_into[block] = header;
            waiting.extend(&graph.predecessors[block]);
            if let Some(inner) = self.innermost[block] {
                let inner = &mut self.loops[inner];
                inner.parent = Some(id);
                found.height = found.height.max(inner.height + 1);
                found.makes_calls |= inner.makes_calls;
                found.span.end += inner.span.len();
            } else {
                self.innermost[block] = Some(id);
                found.makes_calls |= calls_in(block);
                found.span.end += 1;
            }
        }
        self.loops.push(found);
    }

    /// Gives each block and each loop the next free places in the loop around it.
    fn lay_out(&mut self, order: &[Block]) {
        let mut next_in_loop: IndexVec<LoopId, usize> = index_vec![0; self.loops.len()];
        let mut next_outside = 0;
        for &block in order {
            let headed = self.innermost[block].filter(|&id| self.loops[id].header == block);
            let (around, length) = match headed {
                Some(id) => (self.loops[id].parent, self.loops[id].span.len()),
                None => (self.innermost[block], 1),
            };
            let next = around.map_or(&mut next_outside, |id| &mut next_in_loop[id]);
            let position = std::mem::replace(next, *next + length);
            self.position[block] = position;
            self.order[position] = block;
            if let Some(id) = headed {
                next_in_loop[id] = position + 1;
                self.loops[id].span = position..position + length;
                self.loops[id].depth += around.map_or(0, |outer| self.loops[outer].depth);
            }
        }
    }

    /// Returns all the loops, each before the loop around it.
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &Loop> {
        self.loops.iter()
    }

    /// Returns the [tight](Loop::is_tight) loops with their preheaders, each before the loop around
    /// it.
    pub fn tight_loops(&self) -> impl DoubleEndedIterator<Item = (Block, &Loop)> {
        let tight = self.iter().filter(|each| each.is_tight());
        tight.filter_map(|each| Some((each.preheader?, each)))
    }

    pub(crate) fn innermost(&self, block: Block) -> Option<&Loop> {
        Some(&self.loops[self.innermost[block]?])
    }

    pub(crate) fn parent(&self, of: &Loop) -> Option<&Loop> {
        Some(&self.loops[of.parent?])
    }

    pub(crate) fn headed_by(&self, block: Block) -> Option<&Loop> {
        self.innermost(block).filter(|each| each.header == block)
    }

    /// Returns how many loops a block is in.
    pub fn depth(&self, block: Block) -> u32 {
        self.innermost(block).map_or(0, |each| each.depth)
    }

    /// Returns an estimate of how often a block runs in one call of its function.
    pub(crate) fn frequency(&self, block: Block) -> u64 {
        8u64.pow(self.depth(block).min(8))
    }

    /// Returns the blocks of a loop, with the header first. Those of inner loops are included.
    pub fn blocks(&self, of: &Loop) -> &[Block] {
        &self.order[of.span.clone()]
    }

    /// Returns whether the block is in the loop. A block that was added after the analysis is in
    /// none.
    pub(crate) fn contains(&self, outer: &Loop, block: Block) -> bool {
        self.position.get(block).is_some_and(|position| outer.span.contains(position))
    }

    /// Returns where the branch that ends `block` goes when it leaves the loop, if it can.
    pub(crate) fn exit_from(&self, function: &Function, of: &Loop, block: Block) -> Option<Block> {
        function.blocks[block].exit.successors().find(|&next| !self.contains(of, next))
    }
}

/// Returns the header of the outermost loop found so far around a block, or else the block itself.
/// This is the *find* of union-find, with path halving.
fn representative(collapsed_into: &mut IndexVec<Block, Block>, mut block: Block) -> Block {
    while collapsed_into[block] != block {
        collapsed_into[block] = collapsed_into[collapsed_into[block]];
        block = collapsed_into[block];
    }
    block
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ssa::parse::parse;

    /// Returns the depth, height, preheader and blocks of each loop.
    fn check(body: &str) -> Vec<String> {
        let function =
            &parse(&format!("fn f\nb0(v0: bool):\n{}", body.replace(';', "\n"))).functions[0];
        let forest = LoopForest::of(function, &Graph::of(function));
        let describe = |each: &Loop| {
            format!("{} {} {:?} {:?}", each.depth, each.height, each.preheader, forest.blocks(each))
        };
        forest.iter().map(describe).collect()
    }

    #[test]
    fn an_inner_loop_is_part_of_the_outer_one() {
        let body = "jump b1; b1:; branch v0, b2, b3; b2:; return; b3:; jump b4; b4:; branch v0, b5, b6; b5:; jump b1; b6:; jump b4";
        assert_eq!(check(body), ["2 0 Some(3) [4, 6]", "1 1 Some(0) [1, 3, 4, 6, 5]"]);
    }

    #[test]
    fn a_cycle_with_two_ways_in_is_no_loop() {
        let body = "branch v0, b1, b2; b1:; jump b3; b2:; jump b4; b3:; jump b4; b4:; jump b3";
        assert_eq!(check(body), [""; 0]);
    }
}
