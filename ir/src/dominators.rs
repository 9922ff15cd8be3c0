//! Dominator trees, for the blocks of quadruples and for those of the optimiser.
//!
//! They come from the simple form of the algorithm in Lengauer and Tarjan, "A Fast
//! Algorithm for Finding Dominators in a Flowgraph" (1979). Iterating is shorter to write, but takes
//! quadratic time on deep nests and on long ladders of jumps.
//!
//! Blocks go by their numbers in a depth-first search. The *semidominator* of a block is the lowest
//! one from which a path reaches it through higher blocks alone.

use std::ops::Range;

use index_vec::{Idx, IndexVec, index_vec};

/// A block *dominates* another if every path from block 0 to that other goes through it.
pub struct DominatorTree<Block: Idx> {
    /// The nearest other block that dominates each. Block 0 has itself.
    pub parents: IndexVec<Block, Block>,
    pub preorder: Vec<Block>,
    subtrees: IndexVec<Block, Range<u32>>,
}

impl<Block: Idx> DominatorTree<Block> {
    /// `order` has the reachable blocks, each but the first after one of its predecessors. Children
    /// come in that order too.
    pub fn of<'a, Successors: Iterator<Item = Block>>(
        count: usize,
        order: &[Block],
        successors: impl Fn(Block) -> Successors,
        predecessors: impl Fn(Block) -> &'a [Block],
    ) -> Self {
        let parents = immediate_dominators(search(count, successors), predecessors);
        // Each range first gets its length, and then its place in that of its parent.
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

    /// The positions in the preorder of the blocks that this one dominates, itself the first.
    pub fn subtree(&self, block: Block) -> Range<u32> {
        self.subtrees[block].clone()
    }

    /// A block dominates itself.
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
    /// A shortcut up the search tree, and the node of lowest semidominator that it passes over.
    ancestor: usize,
    lowest: usize,
    /// The nodes whose semidominator this is form a linked list.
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
        // A node whose semidominator can be bypassed has named another with the same dominator.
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

/// The node of lowest semidominator among `start` and those of its ancestors that are numbered
/// above `current`. It shortens the way up for the next time.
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
