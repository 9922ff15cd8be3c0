//! The owner's end of a stream. It comes to each task in the program's order, and takes the result
//! that a scout has for it, or else runs it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lamb_runtime::Fault;

use super::parcel::{Parcel, unpack};
use super::policy::{self, Help};
use super::shared::board::{StreamId, Turn};
use super::stream::{Cursor, Job, Step};
use super::{Member, Signature};
use crate::layout::LeaseKind;
use crate::native::heap::Heap;

pub(super) struct Owning {
    pub(super) id: StreamId,
    cursor: Cursor,
    /// The batch of results that it is in, and how many of its words have been used.
    results: Parcel,
    used: usize,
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
        gate.pack_arguments(heap, true, &mut arguments).ok()?;
        let job = Arc::new(Job { gate: gate.number, arguments, depth, scout, start });
        let id = member.seat.open(job.clone());
        let results = Parcel::new(&member.crew.budget);
        Some(Self { id, cursor: Cursor::new(job, member), results, used: 0, help: Help::default() })
    }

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
        let (key, rest) = (self.cursor.key.words(), &self.results.words()[self.used..]);
        if rest.is_empty() {
            // The turn is the owner's, or a scout has failed here. The owner then meets the same
            // error, at the same point as on one thread.
            self.cursor.begin_batch(self.cursor.end);
            return self.next_task(gate, heap, member);
        }
        let Some(mut after_key) = rest.strip_prefix(key) else { return Ok(Step::GiveUp) };
        let result = unpack(&mut after_key, heap, gate.result)?;
        self.used += rest.len() - after_key.len();
        self.cursor.next += 1;
        self.help.results += 1;
        member.results_taken += 1;

        if let Some(words) = self.cursor.tape_words(gate) {
            let rest = &mut self.results.words_mut()[self.used..];
            let calls = rest.len() / words;
            self.cursor.lease(gate, heap, (LeaseKind::Replay, calls), &mut rest[..calls * words]);
        }
        Ok(Step::Pass(result))
    }

    pub(super) fn end_lease(&mut self, heap: &mut Heap, member: &mut Member<'_>) {
        let (calls, words) = self.cursor.end_lease(heap);
        self.used += words;
        self.help.results += calls as u64;
        member.results_taken += calls;
    }

    /// Goes to the board, and returns whether the stream goes on.
    fn take_turn(&mut self, heap: &mut Heap, member: &mut Member<'_>) -> Result<bool, Fault> {
        let Self { id, cursor, results, used, help } = self;
        let policy = member.crew.policy;
        if !policy.keeps_sharing(&cursor.pace) {
            return Ok(false);
        }
        let size = cursor.batch_size(member);
        member.watch_clock(heap, size == 1);
        policy.lingering(cursor.next).into_iter().for_each(|time| member.seat.linger(*id, time));
        let start = Instant::now();
        cursor.end = match member.seat.turn(*id, size, cursor.key.words())? {
            Turn::Run(end) => end,
            Turn::Take(end, (parcel, time)) => {
                help.work += time;
                help.waiting += start.elapsed();
                (*results, *used) = (parcel, 0);
                end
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
