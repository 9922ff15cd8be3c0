//! The two ends of a stream of tasks: its owner's, and a scout's.
//!
//! A batch of results holds, for each task, its *key* and then its result. The key is the task's
//! gate, and also its arguments if the scout guesses. An owner uses a result only if its own key is
//! the same.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lamb_opt::ssa::Scout;
use lamb_runtime::Fault;

use super::parcel::{Parcel, unpack};
use super::policy::{self, Help, Pace};
use super::shared::board::{Cancelled, Claim, StreamId, Turn};
use super::{Member, Signature};
use crate::native::heap::Heap;

/// An open call, as its scouts need it.
pub(super) struct Job {
    pub(super) gate: usize,
    pub(super) arguments: Parcel,
    pub(super) depth: usize,
    scout: Scout,
    start: Instant,
}

/// The results of a batch, and how long the scout took for them.
pub(super) type Delivery = (Parcel, Duration);

/// What to do about a task.
pub(super) enum Step {
    /// Its result is this, or does not matter.
    Pass(u64),
    /// Run it, and say when it has ended if it is the last of its batch or its result is wanted.
    Run { reports: bool },
    /// Run it as a batch by itself, which may be opened, and say when it has ended.
    RunAlone,
    /// Run it outside the stream, which is of no more use.
    GiveUp,
}

/// The tasks that a thread has claimed and not finished.
#[derive(Clone, Copy)]
struct Batch {
    size: usize,
    start: Instant,
}

/// How far one thread has come in a stream.
struct Cursor {
    job: Arc<Job>,
    /// The number of the next task.
    next: usize,
    /// The number of the task at which it must go to the board again.
    end: usize,
    running: Option<Batch>,
    pace: Pace,
    key: Parcel,
}

impl From<Cancelled> for Fault {
    fn from(_: Cancelled) -> Self {
        Self::Stopped
    }
}

impl Cursor {
    fn new(job: Arc<Job>, member: &Member<'_>) -> Self {
        let key = Parcel::new(&member.crew.budget);
        Self { job, next: 0, end: 0, running: None, pace: Pace::default(), key }
    }

    /// Makes the key of the task whose arguments are in the context.
    #[inline]
    fn make_key(&mut self, gate: &Signature, heap: &mut Heap) -> Result<(), Fault> {
        self.key.truncate(0);
        self.key.push(gate.number as u64)?;
        if self.job.scout.guesses {
            gate.pack_arguments(heap, &mut self.key)?;
            self.pace.words += self.key.words().len().saturating_sub(gate.params.len() + 1) as u64;
        }
        Ok(())
    }

    fn batch_size(&self, member: &Member<'_>) -> usize {
        member.crew.policy.batch_size(&self.pace, self.next, self.job.start.elapsed())
    }

    fn begin_batch(&mut self, end: usize) {
        self.end = end;
        self.running = Some(Batch { size: end - self.next, start: Instant::now() });
    }

    /// Moves past a task of the running batch.
    fn run(&mut self, batch: Batch, wants_result: bool) -> Step {
        self.next += 1;
        match batch.size {
            1 => Step::RunAlone,
            _ => Step::Run { reports: wants_result || self.next == self.end },
        }
    }

    /// Returns how long the running batch took, if its last task has just ended.
    fn end_batch(&mut self) -> Option<Duration> {
        let Batch { size, start } = self.running.take_if(|_| self.next == self.end)?;
        let time = start.elapsed();
        self.pace.record(size, time);
        Some(time)
    }
}

pub(super) struct Owning {
    pub(super) id: StreamId,
    cursor: Cursor,
    /// The batch of results that it is in, and how many of its words have been used.
    results: Option<(Parcel, usize)>,
    help: Help,
}

impl Owning {
    /// Opens a stream for the call whose arguments are in the context, if there is memory for it.
    pub(super) fn open(
        gate: &Signature,
        depth: usize,
        heap: &mut Heap,
        member: &Member<'_>,
    ) -> Option<Self> {
        let (scout, start) = (gate.gate.scout?, Instant::now());
        let mut arguments = Parcel::new(&member.crew.budget);
        gate.pack_arguments(heap, &mut arguments).ok()?;
        let job = Arc::new(Job { gate: gate.number, arguments, depth, scout, start });
        let id = member.seat.open(job.clone());
        Some(Self { id, cursor: Cursor::new(job, member), results: None, help: Help::default() })
    }

    #[inline]
    pub(super) fn next_task(
        &mut self,
        gate: &Signature,
        heap: &mut Heap,
        member: &mut Member<'_>,
    ) -> Result<Step, Fault> {
        if let Some(batch) = self.cursor.running {
            return Ok(self.cursor.run(batch, false));
        }
        if self.cursor.make_key(gate, heap).is_err()
            || self.cursor.next == self.cursor.end && !self.take_turn(heap, member)?
        {
            return Ok(Step::GiveUp);
        }
        let Self { cursor, results, .. } = self;
        let rest = results.as_ref().map_or(&[][..], |(parcel, used)| &parcel.words()[*used..]);
        if rest.is_empty() {
            // The turn is the owner's, or a scout has failed here. The owner then meets the same
            // error, at the same point as on one thread.
            cursor.begin_batch(cursor.end);
            return self.next_task(gate, heap, member);
        }
        let key = cursor.key.words();
        if !rest.iter().take(key.len()).eq(key) {
            return Ok(Step::GiveUp);
        }
        let mut after_key = &rest[key.len()..];
        let result = unpack(&mut after_key, heap, gate.result)?;
        let length = rest.len() - after_key.len();
        results.iter_mut().for_each(|(_, used)| *used += length);
        cursor.next += 1;
        self.help.results += 1;
        member.results_taken += 1;
        Ok(Step::Pass(result))
    }

    /// Goes to the board, and returns whether the stream goes on.
    fn take_turn(&mut self, heap: &mut Heap, member: &mut Member<'_>) -> Result<bool, Fault> {
        let Self { id, cursor, results, help } = self;
        let policy = member.crew.policy;
        if !policy.keeps_sharing(&cursor.pace) {
            return Ok(false);
        }
        let size = cursor.batch_size(member);
        member.watch_clock(heap, size == 1);
        policy.lingering(cursor.next).into_iter().for_each(|time| member.seat.linger(*id, time));
        let start = Instant::now();
        (cursor.end, *results) = match member.seat.turn(*id, size, cursor.key.words())? {
            Turn::Run(end) => (end, None),
            Turn::Take(end, (parcel, time)) => {
                help.work += time;
                help.waiting += start.elapsed();
                (end, Some((parcel, 0)))
            }
            Turn::GiveUp => return Ok(false),
        };
        Ok(true)
    }

    /// Notes that a task has ended. Returns the time of its batch, if it was the last.
    pub(super) fn end_task(&mut self) -> Option<Duration> {
        self.cursor.end_batch()
    }

    pub(super) fn was_worth_opening(&self, time: Duration) -> bool {
        policy::was_worth_opening(&self.cursor.pace, &self.help, time, self.argument_words())
    }

    pub(super) fn argument_words(&self) -> usize {
        self.cursor.job.arguments.words().len()
    }
}

pub(super) struct Scouting {
    cursor: Cursor,
    results: Parcel,
    /// How many words of the results belong to tasks that have ended.
    complete: usize,
    /// How long after the owner it began.
    lag: Duration,
    /// How long it has spent on the way to its tasks, and when it last set out.
    seeking: (Duration, Instant),
}

impl Scouting {
    pub(super) fn new(job: Arc<Job>, member: &Member<'_>) -> Self {
        Self {
            lag: job.start.elapsed(),
            cursor: Cursor::new(job, member),
            results: Parcel::new(&member.crew.budget),
            complete: 0,
            seeking: (Duration::ZERO, Instant::now()),
        }
    }

    /// An error ends the scouting, and is no error of the program.
    #[inline]
    pub(super) fn next_task(
        &mut self,
        gate: &Signature,
        heap: &mut Heap,
        member: &Member<'_>,
    ) -> Result<Step, Fault> {
        if let Some(left) = heap.context().skips.checked_sub(1) {
            heap.context().skips = left;
            return Ok(Step::Pass(0));
        }
        self.cursor.make_key(gate, heap)?;
        if self.cursor.running.is_none() {
            self.claim(member)?;
        }
        let Some(batch) = self.cursor.running else {
            heap.context().skips = self.cursor.end - self.cursor.next - 1;
            self.cursor.next = self.cursor.end;
            return Ok(Step::Pass(0));
        };
        self.cursor.key.words().iter().try_for_each(|&word| self.results.push(word))?;
        Ok(self.cursor.run(batch, true))
    }

    fn claim(&mut self, member: &Member<'_>) -> Result<(), Fault> {
        let Self { cursor, lag, seeking: (seeking, since), .. } = self;
        *seeking += since.elapsed();
        if !member.crew.policy.keeps_scouting(&cursor.pace, *seeking, *lag, member.crew.cores) {
            return Err(Fault::Stopped);
        }
        match member.seat.claim(cursor.next, cursor.batch_size(member), cursor.key.words())? {
            Claim::Run(end) => cursor.begin_batch(end),
            Claim::Skip(end) => cursor.end = end,
        }
        *since = Instant::now();
        Ok(())
    }

    /// Keeps the result of a task, and delivers the batch if that was its last.
    #[inline]
    pub(super) fn end_task(
        &mut self,
        gate: &Signature,
        result: u64,
        heap: &Heap,
        member: &Member<'_>,
    ) -> Result<(), Fault> {
        let before = self.results.words().len();
        self.results.pack(heap, gate.result, result)?;
        self.complete = self.results.words().len();
        self.cursor.pace.words += (self.complete - before - 1) as u64;
        if let Some(time) = self.cursor.end_batch() {
            self.deliver(time, member);
            self.seeking.1 = Instant::now();
        }
        Ok(())
    }

    fn deliver(&mut self, time: Duration, member: &Member<'_>) {
        let mut results = std::mem::replace(&mut self.results, Parcel::new(&member.crew.budget));
        results.truncate(std::mem::take(&mut self.complete));
        member.seat.deliver(self.cursor.end, (results, time));
    }

    /// Delivers what it has of an unfinished batch.
    pub(super) fn finish(mut self, member: &Member<'_>) {
        if let Some(batch) = self.cursor.running {
            self.deliver(batch.start.elapsed(), member);
        }
    }
}
