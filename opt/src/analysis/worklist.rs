//! The functions that an analysis of the whole program has yet to look at, or to look at again.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;

/// A queue without duplicates. It is first in, first out, so a caller of thousands of functions is
/// visited once after all of them.
pub(crate) struct Worklist {
    queue: VecDeque<FunctionId>,
    is_waiting: IndexVec<FunctionId, bool>,
}

impl Worklist {
    pub(crate) fn new(functions: usize, first: impl IntoIterator<Item = FunctionId>) -> Self {
        let mut worklist =
            Self { queue: VecDeque::new(), is_waiting: index_vec![false; functions] };
        worklist.add(first);
        worklist
    }

    pub(crate) fn add(&mut self, functions: impl IntoIterator<Item = FunctionId>) {
        let new =
            functions.into_iter().filter(|&id| !std::mem::replace(&mut self.is_waiting[id], true));
        self.queue.extend(new);
    }

    pub(crate) fn pop(&mut self) -> Option<FunctionId> {
        let id = self.queue.pop_front()?;
        self.is_waiting[id] = false;
        Some(id)
    }
}
