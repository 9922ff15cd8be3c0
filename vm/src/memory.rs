//! Counts the bytes that a run holds.

use lamb_runtime::Fault;

/// Freed list cells cannot be handed back one by one. Up to this many tenths of the limit in them
/// do not count, so that a list that is gone does not crowd out what comes after it.
const UNCOUNTED_TENTHS: usize = 3;

pub(crate) struct Memory {
    limit: usize,
    held: usize,
    /// The part of `held` that is in free list cells.
    pub(crate) spare: usize,
}

impl Memory {
    pub(crate) fn new(limit: usize) -> Self {
        Self { limit, held: 0, spare: 0 }
    }

    pub(crate) fn room(&self) -> usize {
        let forgiven = self.spare.min(self.limit / 10 * UNCOUNTED_TENTHS);
        self.limit.saturating_sub(self.held - forgiven)
    }

    /// Whether the run fits only because its free cells do not count.
    pub(crate) fn is_overdrawn(&self) -> bool {
        self.held > self.limit
    }

    pub(crate) fn take(&mut self, bytes: usize) -> Result<(), Fault> {
        if bytes > self.room() {
            return Err(Fault::OutOfMemory);
        }
        self.held = self.held.checked_add(bytes).ok_or(Fault::OutOfMemory)?;
        Ok(())
    }

    pub(crate) fn give_back(&mut self, bytes: usize) {
        self.held -= bytes;
    }
}
