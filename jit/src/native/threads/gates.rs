//! What a thread does at a gate: it takes another thread's result, or runs the call, open or closed.

use std::time::{Duration, Instant};

use lamb_runtime::Fault;

use super::owning::Owning;
use super::policy::Position;
use super::probation::{Probation, Verdict};
use super::scouting::Scouting;
use super::stream::Step;
use super::{Member, Signature};
use crate::native::heap::Heap;
use crate::native::host::Host;
use crate::request::Passage;

/// The open calls on one thread's stack.
pub(in crate::native) struct Gatekeeper<'a, 'b> {
    pub(super) member: &'b mut Member<'a>,
    /// The outermost first. That one is the entry, or a scout.
    calls: Vec<OpenCall>,
    /// Whether the next report is of a closed call. Such a call has no gate inside it.
    is_in_closed_call: bool,
}

struct OpenCall {
    depth: usize,
    start: Instant,
    role: Role,
    /// This begins when it has no stream.
    probation: Probation,
    /// Whether its recursion goes on in the open version.
    stays_open: bool,
    /// Whether some call inside it had tasks worth sharing.
    is_useful: bool,
    overlap: Overlap,
}

enum Role {
    Owner(Owning),
    Scout(Scouting),
    /// It has no stream, but the calls inside it may have.
    Alone,
}

/// How much of a call's time would be saved by as many cores as it has tasks.
#[derive(Default)]
struct Overlap {
    saved: Duration,
    /// The span of its slowest batch, which the others could run beside.
    slowest: Duration,
}

impl Overlap {
    fn add_batch(&mut self, time: Duration, saved_inside: Duration) {
        let span = time.saturating_sub(saved_inside);
        self.saved += saved_inside + span.min(self.slowest);
        self.slowest = self.slowest.max(span);
    }
}

impl OpenCall {
    fn new(depth: usize, start: Instant, role: Role) -> Self {
        let overlap = Overlap::default();
        Self {
            depth,
            start,
            role,
            probation: Probation::default(),
            stays_open: true,
            is_useful: false,
            overlap,
        }
    }

    /// Catches up with what native code has done by itself. Only the innermost call has a lease.
    fn end_lease(&mut self, heap: &mut Heap, member: &mut Member<'_>) {
        match &mut self.role {
            Role::Owner(owning) => owning.end_lease(heap, member),
            Role::Scout(scouting) => scouting.end_lease(heap),
            Role::Alone => {}
        }
    }

    /// Ends its part in its stream.
    fn leave_stream(&mut self, member: &Member<'_>) {
        match std::mem::replace(&mut self.role, Role::Alone) {
            Role::Owner(owning) => member.seat.close(owning.id),
            Role::Scout(scouting) => scouting.finish(member),
            Role::Alone => {}
        }
    }
}

impl<'a, 'b> Gatekeeper<'a, 'b> {
    pub(super) fn for_entry(member: &'b mut Member<'a>) -> Self {
        Self {
            member,
            calls: vec![OpenCall::new(0, Instant::now(), Role::Alone)],
            is_in_closed_call: false,
        }
    }

    pub(super) fn for_scout(member: &'b mut Member<'a>, depth: usize, scouting: Scouting) -> Self {
        let calls = vec![OpenCall::new(depth, Instant::now(), Role::Scout(scouting))];
        Self { member, calls, is_in_closed_call: false }
    }

    /// Decides about the call whose arguments are in the context.
    pub(in crate::native) fn enter(
        &mut self,
        gate: &Signature,
        host: &mut Host<'_>,
    ) -> Result<Passage, Fault> {
        let Self { member, calls, is_in_closed_call } = self;
        let call = calls.last_mut().expect("the outermost call stays");
        call.end_lease(&mut host.heap, member);
        let step = match &mut call.role {
            Role::Owner(owning) if gate.gate.is_task => {
                owning.next_task(gate, &mut host.heap, member)?
            }
            Role::Scout(scouting) => scouting.next_task(gate, &mut host.heap, member)?,
            Role::Owner(_) | Role::Alone => return Ok(self.enter_unshared(gate, host)),
        };
        Ok(match step {
            Step::Pass(result) => {
                for &(position, ty) in &gate.owned {
                    let argument = host.heap.context().arguments[position];
                    host.release(ty, argument);
                }
                host.heap.context().answer = result;
                Passage::Answered
            }
            Step::Run { reports } => {
                host.heap.context().opens = false;
                *is_in_closed_call = reports;
                if reports { Passage::RunAndReport } else { Passage::Run }
            }
            Step::RunAlone => self.begin_call(gate, host, true),
            Step::GiveUp => {
                call.leave_stream(member);
                self.enter_unshared(gate, host)
            }
        })
    }

    /// Enters a call that is in no stream.
    fn enter_unshared(&mut self, gate: &Signature, host: &mut Host<'_>) -> Passage {
        let call = self.calls.last_mut().expect("the outermost call stays");
        let verdict = match call.role {
            _ if !call.stays_open => Verdict::Close,
            Role::Alone => call.probation.next_gate(self.member.crew.policy, call.is_useful),
            Role::Owner(_) | Role::Scout(_) => Verdict::Open,
        };
        call.stays_open = verdict != Verdict::Close;
        host.heap.context().stays_open = call.stays_open;
        host.heap.context().opens = false;
        if verdict == Verdict::Open && gate.gate.opens {
            self.begin_call(gate, host, false)
        } else {
            Passage::Run
        }
    }

    fn position(&self, gate: &Signature) -> Position {
        (gate.number, self.calls.last().map_or(0, |call| call.depth))
    }

    /// Starts a call that may be opened.
    fn begin_call(&mut self, gate: &Signature, host: &mut Host<'_>, is_shared: bool) -> Passage {
        let position @ (_, depth) = self.position(gate);
        let Member { crew, history, .. } = &mut *self.member;
        let start = Instant::now();
        let opens =
            gate.gate.opens && crew.policy.opens(history, position, is_shared, start - crew.start);
        if opens {
            let owning = Owning::open(gate, depth + 1, &mut host.heap, self.member);
            self.member.history.pay(depth, owning.as_ref().map_or(0, Owning::argument_words));
            if owning.is_some() {
                self.member.watch_clock(&mut host.heap, true);
            }
            self.calls.push(OpenCall::new(
                depth + 1,
                start,
                owning.map_or(Role::Alone, Role::Owner),
            ));
            host.heap.context().stays_open = true;
        }
        self.is_in_closed_call = !opens;
        host.heap.context().opens = opens;
        host.heap.context().scouts = false;
        Passage::RunAndReport
    }

    /// Notes that a call has ended.
    pub(in crate::native) fn leave(
        &mut self,
        gate: &Signature,
        result: u64,
        host: &mut Host<'_>,
    ) -> Result<(), Fault> {
        let was_closed = std::mem::take(&mut self.is_in_closed_call);
        let saved = if was_closed { Duration::ZERO } else { self.end_open_call(gate, host) };
        let call = self.calls.last_mut().expect("the outermost call stays");
        match &mut call.role {
            Role::Scout(scouting) => {
                scouting.end_task(gate, result, &mut host.heap, self.member)?
            }
            Role::Owner(owning) if gate.gate.is_task => {
                owning.end_task().into_iter().for_each(|time| call.overlap.add_batch(time, saved));
            }
            Role::Owner(_) | Role::Alone => call.overlap.saved += saved,
        }
        Ok(())
    }

    /// Returns how much of the call's time more cores could save.
    fn end_open_call(&mut self, gate: &Signature, host: &mut Host<'_>) -> Duration {
        let mut ended = self.calls.pop().expect("a call that was reported is open or closed");
        ended.end_lease(&mut host.heap, self.member);
        let time = ended.start.elapsed();
        let was_useful =
            ended.is_useful || matches!(&ended.role, Role::Owner(it) if it.was_worth_opening(time));
        ended.leave_stream(self.member);

        let position = self.position(gate);
        let Member { crew, history, .. } = &mut *self.member;
        history.record_opening(position, time, was_useful, crew.start.elapsed());
        let has_stream = self.calls.iter().any(|call| matches!(call.role, Role::Owner(_)));
        self.member.watch_clock(&mut host.heap, has_stream);
        let caller = self.calls.last_mut().expect("the outermost call stays");
        caller.is_useful |= was_useful;
        host.heap.context().stays_open = caller.stays_open;
        ended.overlap.saved
    }

    /// Answers an alarm.
    pub(in crate::native) fn attend(&mut self, host: &mut Host<'_>) -> Result<(), Fault> {
        let has_stream = self.calls.iter().any(|call| matches!(call.role, Role::Owner(_)));
        self.member.watch_clock(&mut host.heap, has_stream);
        Ok(self.member.seat.check()?)
    }

    /// Leaves every stream, once the native code has ended in whatever way. Returns how much of the
    /// time more cores could have saved.
    pub(super) fn finish(mut self, heap: &mut Heap) -> Duration {
        self.calls.last_mut().into_iter().for_each(|call| call.end_lease(heap, self.member));
        self.calls.iter_mut().rev().for_each(|call| call.leave_stream(self.member));
        self.calls[0].overlap.saved
    }
}
