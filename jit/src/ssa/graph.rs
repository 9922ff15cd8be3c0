//! The order, predecessors, dominators and loops of a function's reachable blocks.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::{Block, ENTRY, Function};

pub(crate) struct Graph {
    /// Reverse postorder: a block comes after its predecessors, but for those that loop back.
    pub(crate) order: Vec<Block>,
    /// Preorder of the dominator tree, with the same property.
    pub(crate) dominator_order: Vec<Block>,
    pub(crate) predecessors: IndexVec<Block, SmallVec<[Block; 2]>>,
    position: IndexVec<Block, usize>,
    /// The positions in `dominator_order` of the blocks that each block dominates.
    dominated: IndexVec<Block, Range<usize>>,
}

impl Graph {
    pub(crate) fn of(function: &Function) -> Self {
        let count = function.blocks.len();
        let mut graph = Self {
            order: reverse_postorder(function),
            dominator_order: Vec::new(),
            predecessors: index_vec![SmallVec::new(); count],
            position: index_vec![usize::MAX; count],
            dominated: index_vec![0..0; count],
        };
        for (position, &block) in graph.order.iter().enumerate() {
            graph.position[block] = position;
            for successor in function.blocks[block].exit.successors() {
                graph.predecessors[successor].push(block);
            }
        }
        graph.number_dominator_tree(&graph.immediate_dominators());
        graph
    }

    /// The iteration of Cooper, Harvey and Kennedy, over positions in `order`.
    fn immediate_dominators(&self) -> Vec<usize> {
        const UNKNOWN: usize = usize::MAX;
        let mut parents = vec![UNKNOWN; self.order.len()];
        parents[0] = 0;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (position, &block) in self.order.iter().enumerate().skip(1) {
                let known = self.predecessors[block].iter().rev().map(|&each| self.position[each]);
                let common =
                    known.filter(|&each| parents[each] != UNKNOWN).reduce(|mut left, mut right| {
                        while left != right {
                            (left, right) = (left.min(right), parents[left.max(right)]);
                        }
                        left
                    });
                let common = common.unwrap_or(UNKNOWN);
                changed |= std::mem::replace(&mut parents[position], common) != common;
            }
        }
        parents
    }

    fn number_dominator_tree(&mut self, parents: &[usize]) {
        let mut sizes = vec![1; parents.len()];
        for position in (1..parents.len()).rev() {
            sizes[parents[position]] += sizes[position];
        }
        let mut next_child = vec![0; parents.len()];
        self.dominator_order = vec![ENTRY; parents.len()];
        for (position, &block) in self.order.iter().enumerate() {
            let start = next_child[parents[position]];
            next_child[parents[position]] += sizes[position];
            next_child[position] = start + 1;
            self.dominated[block] = start..start + sizes[position];
            self.dominator_order[start] = block;
        }
    }

    /// Whether every path to `block` goes through `dominator`, which may be the block itself.
    pub(crate) fn dominates(&self, dominator: Block, block: Block) -> bool {
        self.dominated[dominator].contains(&self.dominated[block].start)
    }

    /// Every cycle has such an edge.
    pub(crate) fn is_back_edge(&self, from: Block, to: Block) -> bool {
        self.position[to] <= self.position[from]
    }

    pub(crate) fn is_loop_header(&self, block: Block) -> bool {
        self.predecessors[block].iter().any(|&from| self.is_back_edge(from, block))
    }

    /// The blocks of the loop that `header` begins, the header first. Empty if it begins none.
    pub(crate) fn loop_blocks(&self, header: Block) -> Vec<Block> {
        let latches =
            self.predecessors[header].iter().filter(|&&from| self.dominates(header, from));
        let mut waiting: Vec<Block> = latches.copied().collect();
        let mut found = rustc_hash::FxHashSet::default();
        while let Some(block) = waiting.pop() {
            if found.insert(block) && block != header {
                waiting.extend(&self.predecessors[block]);
            }
        }
        let mut blocks: Vec<Block> = found.into_iter().collect();
        blocks.sort_unstable_by_key(|&block| self.position[block]);
        blocks
    }

    /// The loops that make no call and have one way in, the outer ones first. Each comes as the
    /// block that jumps into it, and its own blocks.
    pub(crate) fn loops_without_calls(&self, function: &Function) -> Vec<(Block, Vec<Block>)> {
        let as_loop = |&header: &Block| {
            let mut outside =
                self.predecessors[header].iter().filter(|&&from| !self.dominates(header, from));
            let (way_in, blocks) =
                (outside.next().filter(|_| outside.next().is_none())?, self.loop_blocks(header));
            let makes_calls =
                blocks.iter().any(|&block| function.blocks[block].calls().next().is_some());
            (!blocks.is_empty() && !makes_calls).then_some((*way_in, blocks))
        };
        self.order.iter().filter_map(as_loop).collect()
    }

    /// How many loops each block is in.
    pub(crate) fn loop_depths(&self) -> IndexVec<Block, u32> {
        let mut depths = index_vec![0; self.position.len()];
        for block in self.order.iter().flat_map(|&header| self.loop_blocks(header)) {
            depths[block] += 1;
        }
        depths
    }
}

pub(crate) fn reverse_postorder(function: &Function) -> Vec<Block> {
    let mut seen: IndexVec<Block, bool> = index_vec![false; function.blocks.len()];
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut path = vec![(ENTRY, function.blocks[ENTRY].exit.successors())];
    while let Some((block, successors)) = path.last_mut() {
        match successors.next_back() {
            Some(next) if std::mem::replace(&mut seen[next], true) => {}
            Some(next) => path.push((next, function.blocks[next].exit.successors())),
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
