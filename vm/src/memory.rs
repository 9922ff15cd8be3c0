//! Counts the bytes that a run holds.
//!
//! A cell gives its bytes back when it is dropped, where it has nothing at hand but its thread. A
//! run never leaves its thread, so the count is kept there.

use std::cell::Cell;

use lamb_runtime::Fault;

thread_local! {
    static ROOM: Cell<usize> = const { Cell::new(0) };
}

/// What the allocator and an `Rc` add to each allocation.
pub(crate) const ALLOCATION_OVERHEAD: usize = 24;

pub(crate) fn start_run(limit: usize) {
    ROOM.set(limit);
}

pub(crate) fn room() -> usize {
    ROOM.get()
}

pub(crate) fn take(bytes: usize) -> Result<(), Fault> {
    match ROOM.get().checked_sub(bytes) {
        Some(left) => {
            ROOM.set(left);
            Ok(())
        }
        None => Err(Fault::OutOfMemory),
    }
}

pub(crate) fn give_back(bytes: usize) {
    ROOM.set(ROOM.get() + bytes);
}

/// Bytes that count against the limit for as long as this is alive.
#[derive(Debug, Default)]
pub(crate) struct Charge(usize);

impl Charge {
    pub(crate) fn new(bytes: usize) -> Result<Self, Fault> {
        take(bytes).map(|()| Self(bytes))
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        give_back(self.0);
    }
}
