//! The order, predecessors and dominators of a function's reachable blocks.

use index_vec::{IndexVec, index_vec};
use lamb_ir::DominatorTree;
use smallvec::SmallVec;

use crate::ssa::{Block, ENTRY, Function, Operand};

type Predecessors = IndexVec<Block, SmallVec<[Block; 2]>>;

pub struct Graph {
    /// Reverse postorder: a block comes after its predecessors, except those that loop back to it.
    pub order: Vec<Block>,
    /// In this tree's preorder, too, a block comes after all its predecessors that do not loop
    /// back.
    pub(crate) dominators: DominatorTree<Block>,
    /// The predecessors of each block, sorted as in `order`.
    pub(crate) predecessors: Predecessors,
    position: IndexVec<Block, u32>,
}

impl Graph {
    pub fn of(function: &Function) -> Self {
        let count = function.blocks.len();
        let order = reverse_postorder(function);
        let mut predecessors: Predecessors = index_vec![SmallVec::new(); count];
        let mut position = index_vec![u32::MAX; count];
        for (&block, number) in order.iter().zip(0..) {
            position[block] = number;
            for successor in function.blocks[block].exit.successors() {
                predecessors[successor].push(block);
            }
        }
        let successors = |block: Block| function.blocks[block].exit.successors();
        let dominators = DominatorTree::of(count, &order, successors, |block| &predecessors[block]);
        Self { order, dominators, predecessors, position }
    }

    pub fn only_predecessor(&self, block: Block) -> Option<Block> {
        if let [only] = self.predecessors[block][..] { Some(only) } else { None }
    }

    /// Returns what each predecessor passes for one parameter of a block.
    pub(crate) fn passed_to(
        &self,
        function: &Function,
        block: Block,
        position: usize,
    ) -> impl Iterator<Item = Operand> {
        self.predecessors[block]
            .iter()
            .map(move |&from| function.blocks[from].exit.args()[position])
    }

    /// Returns whether every path to `block` goes through `dominator`, which may be the block
    /// itself.
    pub(crate) fn dominates(&self, dominator: Block, block: Block) -> bool {
        self.dominators.dominates(dominator, block)
    }

    /// Returns where a block comes in the preorder of the dominator tree.
    pub(crate) fn dominator_position(&self, block: Block) -> u32 {
        self.dominators.subtree(block).start
    }

    /// Returns the nearest block that dominates both.
    pub(crate) fn common_dominator(&self, mut one: Block, other: Block) -> Block {
        while !self.dominates(one, other) {
            one = self.dominators.parents[one];
        }
        one
    }

    /// Returns, for each block, how many instructions are sure to run before it.
    pub fn distances(&self, function: &Function) -> IndexVec<Block, usize> {
        let mut distances = index_vec![function.distance; function.blocks.len()];
        for &block in &self.order[1..] {
            let parent = self.dominators.parents[block];
            distances[block] = distances[parent] + function.blocks[parent].size();
        }
        distances
    }

    /// Returns whether the edge goes backward in `order`. Every cycle has such an edge.
    pub(crate) fn is_back_edge(&self, from: Block, to: Block) -> bool {
        self.position[to] <= self.position[from]
    }

    /// Returns whether a cycle starts here. It is a loop only if it has no other way in.
    pub(crate) fn has_back_edge_to(&self, block: Block) -> bool {
        self.predecessors[block].last().is_some_and(|&from| self.is_back_edge(from, block))
    }

    /// Returns whether a cycle that starts here can also be entered elsewhere.
    pub(crate) fn is_irreducible_at(&self, block: Block) -> bool {
        let is_stray =
            |&from: &Block| self.is_back_edge(from, block) && !self.dominates(block, from);
        self.predecessors[block].iter().any(is_stray)
    }
}

pub(crate) fn reverse_postorder(function: &Function) -> Vec<Block> {
    reverse_postorder_by(function, |block| function.blocks[block].exit.successors())
}

/// Returns a reverse postorder that, where it has a choice, keeps a block's successors in the order
/// in which `successors_of` lists them.
pub(super) fn reverse_postorder_by<Successors: DoubleEndedIterator<Item = Block>>(
    function: &Function,
    successors_of: impl Fn(Block) -> Successors,
) -> Vec<Block> {
    let mut seen: IndexVec<Block, bool> = index_vec![false; function.blocks.len()];
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut path = Vec::with_capacity(function.blocks.len());
    path.push((ENTRY, successors_of(ENTRY)));
    while let Some((block, successors)) = path.last_mut() {
        match successors.next_back() {
            Some(next) if std::mem::replace(&mut seen[next], true) => {}
            Some(next) => path.push((next, successors_of(next))),
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ssa::parse::parse;
    use crate::ssa::{BlockData, Exit};

    /// Tries every graph of four blocks with up to two successors each, irreducible ones included.
    #[test]
    fn a_block_dominates_exactly_those_that_cannot_be_reached_without_it() {
        let mut function = parse("fn f\nb0:\nreturn").functions.remove(0.into());
        let site = function.site;
        for code in 0..4usize.pow(8) {
            let mut digits = (0..8).map(|place| code / 4usize.pow(place) % 4);
            let mut next = || Block::new(1 + digits.next().unwrap());
            let mut branch =
                || Exit::Branch { condition: Operand::Bool(true), yes: next(), no: next(), site };
            function.blocks = (0..4).map(|_| BlockData::ending_in(branch())).collect();
            function.add_block(Exit::Unreachable);
            let graph = Graph::of(&function);
            for &removed in &graph.order {
                let mut cut = function.clone();
                cut.blocks[removed].exit = Exit::Unreachable;
                let reached = reverse_postorder(&cut);
                for &block in &graph.order {
                    let expected = block == removed || !reached.contains(&block);
                    assert_eq!(graph.dominates(removed, block), expected, "{function:?}");
                }
            }
        }
    }
}
