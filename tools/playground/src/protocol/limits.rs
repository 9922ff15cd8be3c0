//! The limits on a run in the playground. The user cannot change them.

use std::num::NonZeroUsize;
use std::time::Duration;

use lamb_driver::Limits;
use lamb_runtime::MemoryLimit;

/// The time that a program spends waiting for input does not count.
pub const MAX_TIME: Duration = Duration::from_secs(30);
pub const MAX_MEMORY: u64 = 512 << 20;
pub(super) const MAX_OUTPUT: usize = 1 << 20;
/// How many steps of a run the stepper records.
pub(super) const MAX_STEPS: usize = 10_000;

/// `memory` is [`MAX_MEMORY`], or less on a machine that does not have that much.
pub fn of_run(memory: MemoryLimit) -> Limits {
    // The server runs programs side by side.
    let threads = Some(NonZeroUsize::MIN);
    Limits { memory, threads, time: Some(MAX_TIME), are_fixed: true, ..Limits::default() }
}
