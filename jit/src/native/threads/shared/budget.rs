//! The memory limit, of which each heap and each parcel holds a part.
//!
//! The grants never add up to more than the limit. The second half of it goes only to the main
//! thread, so the others cannot take more than half.

use super::sync::Arc;
use super::sync::atomic::{AtomicUsize, Ordering};

#[derive(Clone)]
pub(crate) struct Budget {
    left: Arc<AtomicUsize>,
    limit: usize,
}

/// Bytes that one holder may use. They go back when this is dropped.
pub(crate) struct Grant {
    left: Arc<AtomicUsize>,
    bytes: usize,
    /// How much it must leave to the others.
    floor: usize,
}

impl Budget {
    pub(crate) fn new(limit: usize) -> Self {
        Self { left: Arc::new(AtomicUsize::new(limit)), limit }
    }

    pub(crate) fn for_main_thread(&self) -> Grant {
        Grant { left: self.left.clone(), bytes: 0, floor: 0 }
    }

    pub(crate) fn for_sharing(&self) -> Grant {
        Grant { left: self.left.clone(), bytes: 0, floor: self.limit / 2 }
    }
}

impl Grant {
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Takes up to `wanted` bytes more, and returns how many it got.
    pub(crate) fn grow(&mut self, wanted: usize) -> usize {
        let share = |left: usize| wanted.min(left.saturating_sub(self.floor));
        let take = |left: usize| Some(left - share(left));
        let before = self.left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take);
        let taken = before.map_or(0, share);
        self.bytes += taken;
        taken
    }
}

impl Drop for Grant {
    fn drop(&mut self) {
        self.left.fetch_add(self.bytes, Ordering::Relaxed);
    }
}
