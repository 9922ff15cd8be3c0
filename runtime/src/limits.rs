//! How much memory a run may take.

use rustix::process::{Resource, getrlimit};

/// A bound on the stack, lists, texts and arrays of a run, together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryLimit {
    pub bytes: usize,
    /// Whether the machine allows less than was asked for.
    pub set_by_machine: bool,
}

impl MemoryLimit {
    pub const DEFAULT_BYTES: u64 = 2 << 30;
    /// Up to here a list cell cannot be referred to more often than its 32-bit count can tell.
    pub const MOST_BYTES: u64 = 16 << 30;

    /// The limit asked for, lowered so that lamb meets it before the operating system steps in.
    pub fn new(requested: u64) -> Self {
        // Stack, cells and everything else each need address space for the whole limit, since any
        // of them may be the one that grows. The fourth quarter is lamb's own.
        let quarters = [Resource::As, Resource::Data]
            .map(|each| getrlimit(each).current.map(|bytes| bytes / 4));
        let wanted = requested.min(Self::MOST_BYTES);
        let bytes =
            quarters.into_iter().chain([physical_memory()]).flatten().fold(wanted, u64::min);
        Self { bytes: usize::try_from(bytes).unwrap_or(usize::MAX), set_by_machine: bytes < wanted }
    }
}

impl Default for MemoryLimit {
    fn default() -> Self {
        Self::new(Self::DEFAULT_BYTES)
    }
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
