//! Checks that a temporary is written before it is read, in time that does not grow with the amount
//! of code between the two.
//!
//! The search goes backwards from a read, and skips up the dominator tree. This is safe because a
//! path from a block to one that it dominates passes only through blocks that it dominates. If none
//! of those writes the temporary, the search can continue from the upper block at once.

use index_vec::{IndexVec, index_vec};

use crate::{BlockId, DominatorTree, Flow, QuadId, SlotId};

pub(crate) struct LongLived<'a> {
    flow: &'a Flow,
    tree: DominatorTree<BlockId>,
    /// An ancestor of each block, chosen so that any ancestor is a logarithmic number of steps
    /// away. See Myers, "An Applicative Random-Access Stack" (1983).
    jump_pointers: IndexVec<BlockId, BlockId>,
    /// The last slot for which each block was searched.
    searched: IndexVec<BlockId, Option<SlotId>>,
}

impl<'a> LongLived<'a> {
    pub(crate) fn new(flow: &'a Flow) -> Self {
        let count = flow.block_count();
        let tree = DominatorTree::of(
            count,
            flow.reachable(),
            |block| flow.successors(block),
            |block| flow.predecessors(block),
        );
        let mut jump_pointers = tree.parents.clone();
        let mut depths: IndexVec<BlockId, u32> = index_vec![0; count];
        for &block in &tree.preorder[1..] {
            let parent = tree.parents[block];
            let near = jump_pointers[parent];
            let far = jump_pointers[jump_pointers[parent]];
            depths[block] = depths[parent] + 1;
            if depths[parent] - depths[near] == depths[near] - depths[far] {
                jump_pointers[block] = far;
            }
        }
        Self { flow, tree, jump_pointers, searched: index_vec![None; count] }
    }

    /// Returns the first read that some path reaches without a write. Reads must be upward-exposed.
    pub(crate) fn read_before_write(
        &mut self,
        slot: SlotId,
        written: impl Iterator<Item = BlockId>,
        mut reads: impl Iterator<Item = QuadId>,
    ) -> Option<QuadId> {
        let mut writes: Vec<u32> = written.map(|block| self.tree.subtree(block).start).collect();
        writes.sort_unstable();
        reads.find(|&read| self.reaches_start(slot, self.flow.block_of(read), &writes))
    }

    /// Returns whether a path from the entry to `from` avoids `writes` (preorder positions).
    fn reaches_start(&mut self, slot: SlotId, from: BlockId, writes: &[u32]) -> bool {
        let mut worklist = vec![from];
        while let Some(block) = worklist.pop() {
            let top = self.highest_with_same_writes(block, writes);
            if top == 0 {
                return true;
            }
            if self.searched[top].replace(slot) != Some(slot) {
                let is_writer =
                    |block: BlockId| writes.binary_search(&self.tree.subtree(block).start).is_ok();
                let ways_in = self
                    .flow
                    .predecessors(top)
                    .iter()
                    .filter(|&&each| !self.tree.dominates(top, each));
                worklist.extend(ways_in.filter(|&&each| !is_writer(each)));
            }
        }
        false
    }

    /// Returns the highest dominator of `block` that dominates no more writes than `block` does.
    fn highest_with_same_writes(&self, mut block: BlockId, writes: &[u32]) -> BlockId {
        let writes_under = |block: BlockId| {
            let subtree = self.tree.subtree(block);
            writes.partition_point(|&each| each < subtree.end)
                - writes.partition_point(|&each| each < subtree.start)
        };
        let count = writes_under(block);
        while block != 0
            && let Some(higher) = [self.jump_pointers[block], self.tree.parents[block]]
                .into_iter()
                .find(|&each| writes_under(each) == count)
        {
            block = higher;
        }
        block
    }
}

#[cfg(test)]
mod tests {
    use crate::{IntRange, quads};

    /// Each `;` stands for so many branches that following a temporary through them is given up.
    fn check(body: &str) -> Result<(), String> {
        let mut labels = 0..;
        let mut branches = || -> String {
            labels.by_ref().take(300).map(|n| format!("gotof c F{n}\nwrite 1\nF{n}:\n")).collect()
        };
        let body: String = body
            .split(';')
            .map(|part| format!("{}\n{}", part.replace(", ", "\n"), branches()))
            .collect();
        let text = format!("quads 1\nfunc main()\n< 1 2 c\n{body}return\n");
        quads::read(&text, IntRange::Bits64).map(drop).map_err(|error| format!("{error:?}"))
    }

    #[test]
    fn a_write_on_every_path_is_enough_however_far_away() {
        assert_eq!(check("= 1 t; gotof c A, = 2 t, A:; write t"), Ok(()));
        assert_eq!(
            check("gotof c A, = 1 t; goto B, A:; = 2 t, B:; write t; = 3 t, gotot c B"),
            Ok(())
        );
    }

    #[test]
    fn a_path_with_no_write_is_found_however_long() {
        for body in [
            "gotof c A, = 1 t, A:; write t",
            "goto B, A:, = 1 t, B:; write t; gotot c A",
            "gotof c A, = 1 t; B:; write t, return, A:; goto B",
        ] {
            assert!(check(body).unwrap_err().contains("before"), "{body}");
        }
    }
}
