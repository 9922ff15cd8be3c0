//! Fits the limits of a run to what this machine allows.

use std::num::NonZeroUsize;

use lamb_driver::Limits;
use lamb_runtime::MemoryLimit;

pub(crate) fn default_limits() -> Limits {
    Limits { memory: memory_limit(MemoryLimit::DEFAULT_BYTES), ..Limits::default() }
}

/// Lowers the requested limit if need be, so that lamb reports a lack of memory before the
/// operating system kills it.
pub(crate) fn memory_limit(requested: u64) -> MemoryLimit {
    let limit = MemoryLimit::new(requested);
    lamb_system::allowed_memory().map_or(limit, |allowed| limit.lowered_by_machine(allowed))
}

/// Returns how many threads a run keeps busy: one for each core that this process may use, up to the
/// limit.
pub(crate) fn threads(limit: Option<NonZeroUsize>) -> usize {
    let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    limit.map_or(cores, |limit| limit.min(cores)).get()
}
