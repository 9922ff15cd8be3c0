//! Decides from measured times what is worth sharing. No result depends on it, and each thread
//! decides for itself.

use std::time::Duration;

use rustc_hash::FxHashMap;

/// A run that ends within this time starts no thread.
const START_DELAY: Duration = Duration::from_millis(1);
/// A batch should take this part of the time that its stream has lasted, within these bounds.
const BATCHES_PER_AGE: u32 = 8;
const MIN_BATCH: Duration = Duration::from_micros(100);
const MAX_BATCH: Duration = Duration::from_millis(1);
/// The branches of a tree recursion differ widely, so this many tasks are claimed one by one.
const SINGLE_TASKS: usize = 16;
/// Sharing pays if each task takes this long, and this much more for each word that is copied.
const MIN_TASK_NANOS: u64 = 40;
const MIN_WORD_NANOS: u64 = 8;
/// Nothing is judged too small before it has been watched for this long.
pub(super) const TRIAL: Duration = Duration::from_micros(300);
/// An open call that is shorter than this is over before another thread can help.
const MIN_OPEN_CALL: Duration = Duration::from_micros(300);
/// What it costs an owner to take a result, and to have scouts at all.
const NANOS_PER_RESULT: u64 = 10;
const COST_OF_SCOUTS: Duration = Duration::from_micros(50);
/// A thread spends about this part of its time on opening calls, and may save up this much.
const TIME_PER_OPENING_TIME: i64 = 100;
const MAX_SAVED_NANOS: i64 = 32_000;
/// What an open call costs, besides the copying of its arguments.
const NANOS_PER_OPENING: i64 = 1000;
/// After open calls in vain, their position stays closed for a time, which doubles this often.
const MAX_DOUBLINGS: u32 = 7;
const MAX_DEPTH: usize = 48;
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

/// What an owner has had from its scouts.
#[derive(Default)]
pub(super) struct Help {
    pub(super) results: u64,
    /// How long the scouts took for those, and how long the owner waited for them.
    pub(super) work: Duration,
    pub(super) waiting: Duration,
}

#[derive(Default)]
struct Record {
    /// How many open calls in a row have been in vain.
    failures: u32,
    /// The age of the run until which it stays closed.
    rests_until: Duration,
}

/// What one thread has seen of its open calls.
///
/// Nobody can help with a closed task, and its size is not known until it ends. So a thread opens
/// all tasks down to a *cutoff* depth, which is as deep as it can afford.
pub(super) struct History {
    records: FxHashMap<Position, Record>,
    openings: usize,
    cutoff: usize,
    /// The depth of the deepest open call since the cutoff last moved up.
    deepest: usize,
    /// The nanoseconds that it may spend on opening, and the age of the run when those were counted.
    savings: (i64, Duration),
}

impl History {
    pub(super) fn new(age: Duration) -> Self {
        let (records, savings) = (FxHashMap::default(), (MAX_SAVED_NANOS, age));
        Self { records, openings: 0, cutoff: MAX_DEPTH, deepest: 0, savings }
    }

    fn is_above_cutoff(&mut self, depth: usize, age: Duration) -> bool {
        let (saved, counted) = self.savings;
        let earned = age.saturating_sub(counted).as_nanos() as i64 / TIME_PER_OPENING_TIME;
        self.savings = (MAX_SAVED_NANOS.min(saved + earned), age);
        if depth >= self.cutoff && self.savings.0 == MAX_SAVED_NANOS {
            self.cutoff = depth + 1;
        }
        depth < self.cutoff
    }

    /// Pays for an open call with this many words of arguments.
    pub(super) fn pay(&mut self, depth: usize, words: usize) {
        self.openings += 1;
        self.deepest = self.deepest.max(depth);
        self.savings.0 -= NANOS_PER_OPENING + (words as u64 * MIN_WORD_NANOS) as i64;
        if self.savings.0 < 0 {
            self.cutoff = self.cutoff.min(std::mem::take(&mut self.deepest));
            // This lets it try the new cutoff before it gives up another level.
            self.savings.0 += MAX_SAVED_NANOS / 2;
        }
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
            record.rests_until = age + time * (1 << record.failures.min(MAX_DOUBLINGS));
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
            Self::Forced => return 1 + task % 5 / 3 * 3,
            Self::Measuring => MIN_BATCH / 4,
        };
        let fitting = target.as_nanos() as usize * tasks / (time.as_nanos() as usize).max(1);
        if task < SINGLE_TASKS { 1 } else { fitting.min(8 * tasks).min(task / 2).max(1) }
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

    /// Returns whether to run the open version of a call, which may be a task in a stream.
    pub(super) fn opens(
        self,
        history: &mut History,
        position @ (_, depth): Position,
        is_shared: bool,
        age: Duration,
    ) -> bool {
        if self == Self::Forced {
            history.openings < MAX_FORCED_OPENINGS
        } else if is_shared {
            depth < MAX_DEPTH && history.is_above_cutoff(depth, age)
        } else {
            depth < MAX_DEPTH
                && history.records.get(&position).is_none_or(|it| age >= it.rests_until)
        }
    }
}

/// Returns whether an open call with this many words of arguments gained by its scouts, or could
/// have if it had none.
pub(super) fn was_worth_opening(pace: &Pace, help: &Help, time: Duration, words: usize) -> bool {
    let copying = Duration::from_nanos(words as u64 * MIN_WORD_NANOS);
    let costs = Duration::from_nanos(help.results * NANOS_PER_RESULT) + COST_OF_SCOUTS + copying;
    let has_gained = help.results == 0 || help.work > help.waiting + costs;
    has_gained && pace.covers_costs() && time > MIN_OPEN_CALL + 2 * copying
}
