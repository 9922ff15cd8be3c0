//! Decides from measured times what is worth sharing. No result depends on it, and each thread
//! decides for itself.

use std::time::Duration;

use rustc_hash::FxHashMap;

/// A run that ends within this time starts no thread.
const START_DELAY: Duration = Duration::from_millis(1);
/// A batch should take this part of the time that its stream has lasted, within these bounds.
const BATCHES_PER_AGE: u32 = 16;
const MIN_BATCH: Duration = Duration::from_micros(20);
const MAX_BATCH: Duration = Duration::from_millis(1);
/// A batch has at most this part of the tasks before it, so a short stream is shared task by task.
const TASKS_PER_BATCH_TASK: usize = 8;
/// Sharing pays if each task takes this long, and this much more for each word that is copied.
const MIN_TASK_NANOS: u64 = 50;
const MIN_WORD_NANOS: u64 = 8;
/// Nothing is judged too small before it has been watched for this long.
const TRIAL: Duration = Duration::from_micros(300);
/// An open call that is shorter than this is over before another thread can help.
const MIN_OPEN_CALL: Duration = Duration::from_micros(200);
/// A recursion that shares nothing stays open only if its gates come this far apart.
const MIN_NANOS_PER_GATE: u64 = 5000;
/// A task is opened if tasks in its position have taken this part of the run so far.
const TASKS_PER_AGE: u32 = 8;
/// Tasks in a new position are opened until two have ended, and they have taken this long.
const MIN_EXPLORED: Duration = Duration::from_micros(10);
/// After an open call in vain, its position stays closed for this many times as long.
const REST_FACTOR: u32 = 100;
const MAX_DEPTH: usize = 48;
/// The number of cores for which [`Policy::Measuring`] makes tasks small enough.
const MEASURED_CORES: u32 = 64;
/// Each thread opens at most this many calls under [`Policy::Forced`].
const MAX_FORCED_OPENINGS: usize = 24;

/// How a run shares its tasks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Policy {
    /// Where that makes it faster.
    #[default]
    Thrifty,
    /// However small they are, and even if the owner must wait for a scout. This is for tests.
    Forced,
    /// Not at all, but it times the tasks to find the run's span.
    Measuring,
}

/// A gate, and the number of open calls around it.
pub(super) type Position = (usize, usize);

/// What one thread has seen of the tasks of one stream.
#[derive(Default)]
pub(super) struct Pace {
    tasks: u64,
    pub(super) time: Duration,
    /// How many words it has copied for them.
    pub(super) words: u64,
    last_batch: (usize, Duration),
}

impl Pace {
    pub(super) fn record(&mut self, tasks: usize, time: Duration) {
        self.tasks += tasks as u64;
        self.time += time;
        self.last_batch = (tasks, time);
    }

    fn covers_costs(&self) -> bool {
        self.time >= Duration::from_nanos(self.tasks * MIN_TASK_NANOS + self.words * MIN_WORD_NANOS)
    }
}

#[derive(Default)]
struct Record {
    calls: u32,
    total: Duration,
    longest: Duration,
    /// How many open calls in a row have been in vain.
    failures: u32,
    /// The age of the run until which it stays closed.
    rests_until: Duration,
}

/// What one thread has seen of the calls in each position.
#[derive(Default)]
pub(super) struct History {
    records: FxHashMap<Position, Record>,
    openings: usize,
}

impl History {
    pub(super) fn record_call(&mut self, position: Position, time: Duration) {
        let record = self.records.entry(position).or_default();
        record.calls = record.calls.saturating_add(1);
        record.total += time;
        record.longest = record.longest.max(time);
    }

    pub(super) fn record_opening(
        &mut self,
        position: Position,
        time: Duration,
        was_useful: bool,
        age: Duration,
    ) {
        let record = self.records.entry(position).or_default();
        record.failures = if was_useful { 0 } else { record.failures.saturating_add(1) };
        if record.failures > 1 {
            record.rests_until = age + time * REST_FACTOR;
        }
    }
}

impl Policy {
    pub(super) fn start_delay(self) -> Duration {
        match self {
            Self::Thrifty => START_DELAY,
            Self::Forced => Duration::ZERO,
            Self::Measuring => Duration::MAX,
        }
    }

    /// Returns how many tasks to claim from this one on, in a stream of this age.
    pub(super) fn batch_size(self, pace: &Pace, task: usize, age: Duration) -> usize {
        let (tasks, time) = pace.last_batch;
        let target = match self {
            Self::Thrifty => (age / BATCHES_PER_AGE).clamp(MIN_BATCH, MAX_BATCH),
            Self::Forced => return 1 + task % 5 / 3 * 2,
            Self::Measuring => MIN_BATCH,
        };
        let fitting = target.as_nanos() as usize * tasks / (time.as_nanos() as usize).max(1);
        fitting.min(2 * tasks).min(task / TASKS_PER_BATCH_TASK + 1).max(1)
    }

    /// Returns how long an owner leaves this task to the scouts before it claims it.
    pub(super) fn lingering(self, task: usize) -> Option<Duration> {
        (self == Self::Forced && task % 3 == 1).then_some(MAX_BATCH)
    }

    /// Returns whether tasks at this pace may be worth sharing.
    pub(super) fn keeps_sharing(self, pace: &Pace) -> bool {
        self == Self::Forced || pace.time < TRIAL || pace.covers_costs()
    }

    /// Returns whether a scout should go on, after this long between its batches. It began with a
    /// lag behind the owner, and passes the tasks of all the other cores.
    pub(super) fn keeps_scouting(
        self,
        pace: &Pace,
        seeking: Duration,
        lag: Duration,
        cores: usize,
    ) -> bool {
        let allowed = pace.time * cores as u32 + 2 * lag + START_DELAY;
        self.keeps_sharing(pace) && (self == Self::Forced || seeking < allowed)
    }

    /// Returns whether a recursion that has no stream should stay open.
    pub(super) fn keeps_open(self, gates: u64, age: Duration) -> bool {
        self == Self::Forced || age < TRIAL || age > Duration::from_nanos(gates * MIN_NANOS_PER_GATE)
    }

    /// Returns whether to run the open version of a call. A task that is already shared is opened
    /// only if it may be so large that other threads would wait for it.
    pub(super) fn opens(
        self,
        history: &mut History,
        position: Position,
        is_shared: bool,
        age: Duration,
    ) -> bool {
        let large = match self {
            Self::Thrifty => age / TASKS_PER_AGE,
            Self::Measuring => age / (TASKS_PER_AGE * MEASURED_CORES),
            Self::Forced => {
                history.openings += 1;
                return history.openings <= MAX_FORCED_OPENINGS;
            }
        };
        let is_promising = |record: &Record| {
            let is_explored = record.calls > 1 && record.total > MIN_EXPLORED;
            age >= record.rests_until && !(is_shared && is_explored && record.longest < large)
        };
        position.1 < MAX_DEPTH && history.records.get(&position).is_none_or(is_promising)
    }
}

/// Returns whether an open call had tasks that other threads could have helped with, given the
/// words of its arguments.
pub(super) fn was_shareable(pace: &Pace, time: Duration, words: usize) -> bool {
    let copying = Duration::from_nanos(words as u64 * MIN_WORD_NANOS);
    pace.covers_costs() && time > MIN_OPEN_CALL + 2 * copying
}
