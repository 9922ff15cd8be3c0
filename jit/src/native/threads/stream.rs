//! What the owner of a stream of tasks and its scouts have in common.
//!
//! A batch of results holds, for each task, its *key* and then its result. The key is the task's
//! gate and its scalar arguments, and its lists too if the scout guesses. An owner uses a result
//! only if its own key is the same.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lamb_opt::ssa::Scout;
use lamb_runtime::Fault;

use super::parcel::Parcel;
use super::policy::Pace;
use super::shared::board::Cancelled;
use super::{Member, Signature};
use crate::layout::{Lease, LeaseKind};
use crate::native::heap::Heap;

/// An open call, as its scouts need it.
pub(super) struct Job {
    pub(super) gate: usize,
    pub(super) arguments: Parcel,
    pub(super) depth: usize,
    pub(super) scout: Scout,
    pub(super) start: Instant,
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
pub(super) struct Batch {
    size: usize,
    pub(super) start: Instant,
}

/// How far one thread has come in a stream.
pub(super) struct Cursor {
    pub(super) job: Arc<Job>,
    /// The number of the next task.
    pub(super) next: usize,
    /// The number of the task at which it must go to the board again.
    pub(super) end: usize,
    pub(super) running: Option<Batch>,
    pub(super) pace: Pace,
    pub(super) key: Parcel,
    /// How many calls its lease was for, and how many words each of them has on the tape.
    leased: (usize, usize),
}

impl From<Cancelled> for Fault {
    fn from(_: Cancelled) -> Self {
        Self::Stopped
    }
}

impl Cursor {
    pub(super) fn new(job: Arc<Job>, member: &Member<'_>) -> Self {
        let key = Parcel::new(&member.crew.budget);
        Self { job, next: 0, end: 0, running: None, pace: Pace::default(), key, leased: (0, 0) }
    }

    /// Makes the key of the task whose arguments are in the context.
    pub(super) fn make_key(&mut self, gate: &Signature, heap: &mut Heap) -> Result<(), Fault> {
        self.key.truncate(0);
        self.key.push(gate.number as u64)?;
        gate.pack_arguments(heap, self.job.scout.guesses, &mut self.key)?;
        self.pace.words += (self.key.words().len() - gate.scalar_key_words()) as u64;
        Ok(())
    }

    /// Returns how many words each call of the gate has in a batch, if it can have a lease.
    pub(super) fn tape_words(&self, gate: &Signature) -> Option<usize> {
        gate.tape_words(self.job.scout.guesses)
    }

    /// Leaves the next calls of a gate to native code. The tape has room for them all, and must not
    /// move until the lease has been ended.
    pub(super) fn lease(
        &mut self,
        gate: &Signature,
        heap: &mut Heap,
        (kind, calls): (LeaseKind, usize),
        tape: &mut [u64],
    ) {
        self.leased = (calls, tape.len() / calls.max(1));
        let tape = tape.as_mut_ptr().expose_provenance();
        heap.context().lease = Lease { left: calls, gate: gate.number, kind, tape };
    }

    /// Moves past the calls that native code has dealt with. Returns how many those were, and how many
    /// words of the tape they have.
    pub(super) fn end_lease(&mut self, heap: &mut Heap) -> (usize, usize) {
        let (calls, words_per_call) = std::mem::take(&mut self.leased);
        let used = calls - std::mem::take(&mut heap.context().lease.left);
        self.next += used;
        (used, used * words_per_call)
    }

    pub(super) fn batch_size(&self, member: &Member<'_>) -> usize {
        member.crew.policy.batch_size(&self.pace, self.next, self.job.start.elapsed())
    }

    pub(super) fn begin_batch(&mut self, end: usize) {
        self.end = end;
        self.running = Some(Batch { size: end - self.next, start: Instant::now() });
    }

    /// Moves past a task of the running batch.
    pub(super) fn run(&mut self, batch: Batch, wants_result: bool) -> Step {
        self.next += 1;
        match batch.size {
            1 => Step::RunAlone,
            _ => Step::Run { reports: wants_result || self.next == self.end },
        }
    }

    /// Returns how long the running batch took, if its last task has just ended.
    pub(super) fn end_batch(&mut self) -> Option<Duration> {
        let Batch { size, start } = self.running.take_if(|_| self.next == self.end)?;
        let time = start.elapsed();
        self.pace.record(size, time);
        Some(time)
    }
}
