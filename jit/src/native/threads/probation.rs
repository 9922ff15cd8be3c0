//! Decides whether a recursion that has no stream should stay open, for the sake of the calls inside
//! it. A simulation is one: its steps come one after another, but each may have tasks.
//!
//! Starting scouts again for each short step may cost more than it gains. So after a warm-up some
//! steps are timed open and as many closed, and the faster way is kept.

use std::time::{Duration, Instant};

use super::policy::{Policy, TRIAL};

/// The number of gates in each of the three phases. It is a whole number of steps, if a step has up
/// to three gates.
const PHASE: u32 = 6;
/// Steps that take longer than this need no comparison.
const LONG_STEP: Duration = Duration::from_millis(5);
/// Steps that are shorter than this lose more by waking threads than they gain.
const SHORT_STEP: Duration = Duration::from_millis(1);
/// Open steps must take less than this many tenths of the time of closed ones.
const MAX_TENTHS: u32 = 9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Open,
    /// This call runs closed.
    Closed,
    /// The rest of the recursion runs closed.
    Close,
}

#[derive(Default)]
pub(super) struct Probation {
    start: Option<Instant>,
    gates: u32,
    /// Its age at the end of each phase.
    marks: [Duration; 3],
}

impl Probation {
    /// `is_useful` says whether any call so far has been worth opening.
    pub(super) fn next_gate(&mut self, policy: Policy, is_useful: bool) -> Verdict {
        let age = self.start.get_or_insert_with(Instant::now).elapsed();
        let verdict = self.verdict(age, is_useful);
        match policy {
            Policy::Measuring if is_useful => Verdict::Open,
            Policy::Thrifty | Policy::Measuring => verdict,
            // Small tests reach each verdict.
            Policy::Forced => match self.gates {
                ..=3 => Verdict::Open,
                4 => Verdict::Closed,
                5.. => Verdict::Close,
            },
        }
    }

    fn verdict(&mut self, age: Duration, is_useful: bool) -> Verdict {
        let passed = self.gates;
        self.gates = passed.saturating_add(1);
        if let (phase @ 1..=3, 0) = (passed / PHASE, passed % PHASE) {
            self.marks[phase as usize - 1] = age;
        }
        let [warm, open, closed] = self.marks;
        if age < TRIAL || passed < PHASE {
            Verdict::Open
        } else if !is_useful || age < SHORT_STEP * passed {
            Verdict::Close
        } else if passed < 2 * PHASE || open - warm > LONG_STEP * PHASE {
            Verdict::Open
        } else if passed < 3 * PHASE {
            Verdict::Closed
        } else if (open - warm) * 10 < (closed - open) * MAX_TENTHS {
            Verdict::Open
        } else {
            Verdict::Close
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the last verdict on steps that take these microseconds, and how many ran closed.
    fn outcome(open: u64, closed: u64, is_useful: bool) -> (Verdict, usize) {
        let (mut probation, mut age, mut closed_steps) = (Probation::default(), Duration::ZERO, 0);
        for _ in 0..1000 {
            let verdict = probation.verdict(age, is_useful);
            if verdict == Verdict::Close {
                return (verdict, closed_steps);
            }
            closed_steps += usize::from(verdict == Verdict::Closed);
            age += Duration::from_micros(if verdict == Verdict::Open { open } else { closed });
        }
        (Verdict::Open, closed_steps)
    }

    #[test]
    fn the_faster_way_is_kept_and_long_steps_are_never_run_closed() {
        assert_eq!(outcome(2000, 3000, true), (Verdict::Open, 6));
        assert_eq!(outcome(2900, 3000, true), (Verdict::Close, 6));
        assert_eq!(outcome(60_000, 100_000, true), (Verdict::Open, 0));
        assert_eq!(outcome(2000, 3000, false), (Verdict::Close, 0));
        assert_eq!(outcome(600, 1000, true), (Verdict::Close, 0));
    }
}
