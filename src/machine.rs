//! How much memory this machine and this process allow a run.

use lamb_driver::Limits;
use lamb_runtime::MemoryLimit;
use rustix::process::{Resource, getrlimit};

pub(crate) fn default_limits() -> Limits {
    Limits { memory: memory_limit(MemoryLimit::DEFAULT_BYTES), ..Limits::default() }
}

/// The limit asked for, lowered so that lamb meets it before the operating system steps in.
pub(crate) fn memory_limit(requested: u64) -> MemoryLimit {
    // Stack, cells and everything else each need address space for the whole limit, since any
    // of them may be the one that grows. The fourth quarter is lamb's own.
    let quarters =
        [Resource::As, Resource::Data].map(|each| getrlimit(each).current.map(|bytes| bytes / 4));
    let allowed = quarters.into_iter().chain([physical_memory()]).flatten();
    allowed.fold(MemoryLimit::new(requested), MemoryLimit::lowered_by_machine)
}

#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
fn physical_memory() -> Option<u64> {
    let machine = rustix::system::sysinfo();
    Some(machine.totalram.saturating_mul(machine.mem_unit.into()) / 4 * 3)
}

#[cfg(not(all(target_os = "linux", target_pointer_width = "64")))]
fn physical_memory() -> Option<u64> {
    None
}
