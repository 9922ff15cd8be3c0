//! The control-flow graph of a function: its basic blocks and the edges between them.

use index_vec::{IndexVec, index_vec};

use crate::{Function, QuadId};

crate::index_type! {
    /// Blocks are numbered in the order of their quadruples. Block 0 is where the function starts.
    pub BlockId
}

#[derive(Clone, Debug)]
pub struct Flow {
    starts: IndexVec<BlockId, QuadId>,
    block_of: IndexVec<QuadId, BlockId>,
    successors: IndexVec<BlockId, [Option<BlockId>; 2]>,
    predecessors: IndexVec<BlockId, Vec<BlockId>>,
    reachable: Vec<BlockId>,
}

impl Flow {
    /// Jumps must stay in the function, and its last quadruple must not fall through.
    pub(crate) fn of(function: &Function) -> Self {
        let quads = &function.quads;
        let mut is_start: IndexVec<QuadId, bool> = index_vec![false; quads.len() + 1];
        is_start[0] = true;
        for (id, quad) in quads.iter_enumerated() {
            if let Some(target) = quad.op.target() {
                is_start[target] = true;
            }
            is_start[id + 1] |= quad.op.target().is_some() || !quad.op.falls_through();
        }

        let mut starts: IndexVec<BlockId, QuadId> = IndexVec::new();
        let mut block_of: IndexVec<QuadId, BlockId> = IndexVec::with_capacity(quads.len());
        for id in quads.indices() {
            if is_start[id] {
                starts.push(id);
            }
            block_of.push(starts.last_idx());
        }

        let mut flow = Self {
            successors: IndexVec::new(),
            predecessors: index_vec![Vec::new(); starts.len()],
            reachable: Vec::new(),
            starts,
            block_of,
        };
        for block in flow.starts.indices() {
            let last = &quads[flow.last(block)].op;
            let jump = last.target().map(|target| flow.block_of[target]);
            flow.successors.push([last.falls_through().then(|| block + 1), jump]);
        }
        flow.find_reachable();
        flow
    }

    fn find_reachable(&mut self) {
        let mut seen: IndexVec<BlockId, bool> = index_vec![false; self.starts.len()];
        let mut worklist = vec![BlockId::new(0)];
        seen[0] = true;
        while let Some(block) = worklist.pop() {
            self.reachable.push(block);
            for successor in self.successors[block].into_iter().flatten().rev() {
                self.predecessors[successor].push(block);
                if !std::mem::replace(&mut seen[successor], true) {
                    worklist.push(successor);
                }
            }
        }
    }

    /// Returns the number of blocks, reachable or not.
    pub fn block_count(&self) -> usize {
        self.starts.len()
    }

    /// Returns the blocks that can run. Each but the first comes after one of its predecessors.
    pub fn reachable(&self) -> &[BlockId] {
        &self.reachable
    }

    pub fn block_of(&self, quad: QuadId) -> BlockId {
        self.block_of[quad]
    }

    pub fn first(&self, block: BlockId) -> QuadId {
        self.starts[block]
    }

    pub fn last(&self, block: BlockId) -> QuadId {
        self.starts.get(block + 1).copied().unwrap_or(self.block_of.next_idx()) - 1
    }

    pub fn quads(&self, block: BlockId) -> impl Iterator<Item = QuadId> + use<> {
        (self.first(block).index()..=self.last(block).index()).map(QuadId::new)
    }

    pub fn successors(&self, block: BlockId) -> impl Iterator<Item = BlockId> + use<> {
        self.successors[block].into_iter().flatten()
    }

    /// Returns the reachable blocks that lead to `block`.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block]
    }
}
