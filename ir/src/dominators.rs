//! Dominator trees, for the basic blocks of quadruples and for those of the optimiser.
//!
//! This is the simple form of the algorithm in Lengauer and Tarjan, "A Fast Algorithm for Finding
//! Dominators in a Flowgraph" (1979). The iterative algorithm is shorter, but takes quadratic time
//! on deeply nested loops and on long chains of jumps.
//!
//! Blocks are numbered in depth-first order. The *semidominator* of a block is the lowest-numbered
//! block with a path to it on which all blocks in between have higher numbers than it has.

use std::ops::Range;

use index_vec::{Idx, IndexVec, index_vec};

/// A block *dominates* another if every path from block 0 to that other goes through it.
pub struct DominatorTree<Block: Idx> {
    /// The immediate dominator of each block. That of block 0 is block 0.
    pub parents: IndexVec<Block, Block>,
    pub preorder: Vec<Block>,
    subtrees: IndexVec<Block, Range<u32>>,
}

impl<Block: Idx> DominatorTree<Block> {
    /// Builds the tree. `order` lists the reachable blocks, each but the first after one of its
    /// predecessors. The children of each node keep that order.
    pub fn of<'a, Successors: Iterator<Item = Block>>(
        count: usize,
        order: &[Block],
        successors: impl Fn(Block) -> Successors,
        predecessors: impl Fn(Block) -> &'a [Block],
    ) -> Self {
        let parents = immediate_dominators(search(count, successors), predecessors);
        // First compute the size of each subtree, and then its position inside its parent's range.
        let mut subtrees: IndexVec<Block, Range<u32>> = index_vec![0..1; count];
        for &block in order[1..].iter().rev() {
            subtrees[parents[block]].end += subtrees[block].end;
        }
        let mut preorder = order.to_vec();
        let mut next_child: IndexVec<Block, u32> = index_vec![1; count];
        for &block in &order[1..] {
            let start = next_child[parents[block]];
            let length = subtrees[block].end;
            next_child[parents[block]] += length;
            next_child[block] = start + 1;
            subtrees[block] = start..start + length;
            preorder[start as usize] = block;
        }
        Self { parents, preorder, subtrees }
    }

    /// Returns the preorder positions of the blocks that this one dominates, itself first.
    pub fn subtree(&self, block: Block) -> Range<u32> {
        self.subtrees[block].clone()
    }

    /// Returns whether `dominator` dominates `block`. Every block dominates itself.
    pub fn dominates(&self, dominator: Block, block: Block) -> bool {
        self.subtrees[dominator].contains(&self.subtrees[block].start)
    }
}

/// The nodes in the order of a depth-first search, and the number of each block among them.
type Search<Block> = (Vec<Node<Block>>, IndexVec<Block, usize>);

struct Node<Block> {
    block: Block,
    parent: usize,
    semidominator: usize,
    dominator: usize,
    /// An ancestor after path compression, and the node of lowest semidominator on the way to it.
    ancestor: usize,
    lowest: usize,
    /// The bucket of nodes that have this node as their semidominator, as a linked list.
    first_waiting: Option<usize>,
    next_waiting: Option<usize>,
}

fn immediate_dominators<'a, Block: Idx>(
    (mut nodes, numbers): Search<Block>,
    predecessors: impl Fn(Block) -> &'a [Block],
) -> IndexVec<Block, Block> {
    let mut path = Vec::new();
    for current in (0..nodes.len()).rev() {
        let mut waiting = nodes[current].first_waiting;
        while let Some(node) = waiting {
            let lowest = lowest_above(&mut nodes, node, current, &mut path);
            let is_bypassed = nodes[lowest].semidominator < current;
            nodes[node].dominator = if is_bypassed { lowest } else { current };
            waiting = nodes[node].next_waiting;
        }
        let mut semidominator = nodes[current].parent;
        for &from in predecessors(nodes[current].block) {
            let lowest = lowest_above(&mut nodes, numbers[from], current, &mut path);
            semidominator = semidominator.min(nodes[lowest].semidominator);
        }
        nodes[current].semidominator = semidominator;
        nodes[current].next_waiting = nodes[semidominator].first_waiting.replace(current);
    }

    let mut dominators = index_vec![nodes[0].block; numbers.len()];
    for node in &nodes[1..] {
        let named = nodes[node.dominator].block;
        // If its semidominator can be bypassed, the node recorded another with the same dominator.
        dominators[node.block] =
            if node.dominator == node.semidominator { named } else { dominators[named] };
    }
    dominators
}

fn search<Block: Idx, Successors: Iterator<Item = Block>>(
    count: usize,
    successors: impl Fn(Block) -> Successors,
) -> Search<Block> {
    const UNSEEN: usize = usize::MAX;
    let mut numbers = index_vec![UNSEEN; count];
    let mut nodes = Vec::with_capacity(count);
    let mut waiting = vec![(Block::from_usize(0), 0)];
    while let Some((block, parent)) = waiting.pop() {
        if numbers[block] != UNSEEN {
            continue;
        }
        let number = nodes.len();
        numbers[block] = number;
        nodes.push(Node {
            block,
            parent,
            semidominator: number,
            dominator: parent,
            ancestor: parent,
            lowest: number,
            first_waiting: None,
            next_waiting: None,
        });
        waiting.extend(successors(block).map(|next| (next, number)));
    }
    (nodes, numbers)
}

/// Returns the node of lowest semidominator among `start` and those of its ancestors that are
/// numbered above `current`. It shortens the way up for the next time.
fn lowest_above<Block>(
    nodes: &mut [Node<Block>],
    start: usize,
    current: usize,
    path: &mut Vec<usize>,
) -> usize {
    let mut node = start;
    while nodes[node].ancestor > current {
        path.push(node);
        node = nodes[node].ancestor;
    }
    while let Some(node) = path.pop() {
        let Node { ancestor, lowest, .. } = nodes[nodes[node].ancestor];
        if nodes[lowest].semidominator < nodes[nodes[node].lowest].semidominator {
            nodes[node].lowest = lowest;
        }
        nodes[node].ancestor = ancestor;
    }
    nodes[start].lowest
}
