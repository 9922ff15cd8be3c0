//! Counts the bytes that a run holds against its memory limit.

use lamb_runtime::Fault;

/// Free cons cells cannot be returned to the system one by one. So up to this many tenths of the
/// limit in free cells are not counted, and a list that is gone leaves room for other data.
const UNCOUNTED_TENTHS: usize = 3;

pub(crate) struct Memory {
    limit: usize,
    held: usize,
    /// The part of `held` that is in free cons cells.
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

    /// Returns whether the run fits only because its free cells do not count.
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
