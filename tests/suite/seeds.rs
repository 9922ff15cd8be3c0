//! Chooses the seeds of the tests that use random programs.
//!
//! By default each test takes a few, so that the suite answers quickly. `.ci/long` sets `LAMB_SEEDS`,
//! either to `all` or to a range such as `1000..5000`.

use std::env;
use std::ops::Range;

/// The default run takes one seed for every so many of the long run.
const SHORTENING: u64 = 20;

/// Returns the seeds for a test whose long run takes `count` of them.
pub(crate) fn seeds(count: u64) -> Range<u64> {
    match env::var("LAMB_SEEDS").as_deref() {
        Err(_) => 0..count.div_ceil(SHORTENING),
        Ok("all") => 0..count,
        Ok(range) => {
            let (start, end) = range.split_once("..").expect("LAMB_SEEDS is `all` or START..END");
            start.parse().unwrap()..end.parse().unwrap()
        }
    }
}

/// Whether there are enough seeds to require that something rare happens at least once.
pub(crate) fn is_long_run() -> bool {
    env::var("LAMB_SEEDS").is_ok()
}
