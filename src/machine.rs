//! How much memory this machine and this process allow a run.

use lamb_driver::Limits;
use lamb_runtime::MemoryLimit;

pub(crate) fn default_limits() -> Limits {
    Limits { memory: memory_limit(MemoryLimit::DEFAULT_BYTES), ..Limits::default() }
}

/// The limit asked for, lowered so that lamb meets it before the operating system steps in.
pub(crate) fn memory_limit(requested: u64) -> MemoryLimit {
    let limit = MemoryLimit::new(requested);
    lamb_system::allowed_memory().map_or(limit, |allowed| limit.lowered_by_machine(allowed))
}
