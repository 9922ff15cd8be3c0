//! A scout's end of a stream. It skips the tasks that others have claimed, and runs the rest in
//! batches.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lamb_runtime::Fault;

use super::parcel::Parcel;
use super::shared::board::Claim;
use super::stream::{Cursor, Job, Step};
use super::{Member, Signature};
use crate::layout::LeaseKind;
use crate::native::heap::Heap;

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
    pub(super) fn next_task(
        &mut self,
        gate: &Signature,
        heap: &mut Heap,
        member: &Member<'_>,
    ) -> Result<Step, Fault> {
        let is_at_board = self.cursor.next == self.cursor.end;
        if is_at_board || self.cursor.running.is_some() {
            self.cursor.make_key(gate, heap)?;
        }
        if is_at_board {
            self.claim(member)?;
        }
        let Some(batch) = self.cursor.running else {
            self.cursor.next += 1;
            let calls = self.cursor.end - self.cursor.next;
            self.cursor.lease(gate, heap, (LeaseKind::Skip, calls), &mut []);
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
    pub(super) fn end_task(
        &mut self,
        gate: &Signature,
        result: u64,
        heap: &mut Heap,
        member: &Member<'_>,
    ) -> Result<(), Fault> {
        let before = self.results.words().len();
        self.results.pack(heap, gate.result, result)?;
        self.complete = self.results.words().len();
        self.cursor.pace.words += (self.complete - before - 1) as u64;
        if let Some(time) = self.cursor.end_batch() {
            self.deliver(time, member);
            self.seeking.1 = Instant::now();
        } else if let Some(words) = self.cursor.tape_words(gate) {
            // The last task comes to the host again, which delivers the batch.
            let calls = self.cursor.end - self.cursor.next - 1;
            let tape = self.results.extend(calls * words)?;
            self.cursor.lease(gate, heap, (LeaseKind::Record, calls), tape);
        }
        Ok(())
    }

    pub(super) fn end_lease(&mut self, heap: &mut Heap) {
        self.complete += self.cursor.end_lease(heap).1;
        self.results.truncate(self.complete);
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
