//! Runs a program's tasks on several threads. The optimiser's `parallelise` pass defines tasks,
//! gates, open versions and scouts.
//!
//! The main thread runs the program. At [`gates`] it opens calls, and each open call with tasks is a
//! [`stream`]. An idle thread copies the call's arguments to a heap of its own, and runs its scout.
//! It passes the tasks that others have claimed, runs the next ones, and sends their results back in
//! a [`parcel`]. It may open those tasks in turn. The [`policy`] keeps this to where it pays, and
//! only what is [`shared`] needs a lock.
//!
//! A scout that meets an error just leaves. The owner then runs that task itself, if it gets so far.

mod gates;
mod owning;
mod parcel;
mod policy;
mod probation;
mod scouting;
mod shared;
mod signature;
mod stream;

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use corosensei::stack::DefaultStack;
use lamb_runtime::{Environment, Fault, MemoryLimit, Results};

use super::heap::{Heap, HeapAlarm};
use super::host::Host;
use super::{Image, Interruption, execute};
use crate::Settings;
use crate::link::Entries;
pub(super) use gates::Gatekeeper;
use parcel::unpack;
use policy::History;
pub use policy::Policy;
use scouting::Scouting;
pub(super) use shared::board::Alarm;
use shared::board::{Board, Seat};
use shared::budget::Budget;
pub(super) use shared::budget::Grant;
pub(crate) use signature::Signature;
use stream::{Delivery, Job};

/// Before other threads start, the main one looks at the clock after this many safepoints.
const SAFEPOINTS_PER_LOOK: u64 = 4096;
/// Each heap begins with this part of a core's share of the memory, and asks for more as it grows.
const FIRST_GRANTS_PER_SHARE: usize = 32;

/// What a run did with its tasks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sharing {
    /// How many threads it started.
    pub helpers: usize,
    /// How many results the main thread took from them.
    pub results_taken: usize,
    /// Under [`Policy::Measuring`], how much sooner it would end on as many cores as it has tasks.
    pub overlap: Duration,
}

/// What all the threads of a run know.
struct Crew<'a> {
    image: &'a Image<'a>,
    entries: &'a Entries,
    memory: MemoryLimit,
    stop: &'a AtomicBool,
    cores: usize,
    policy: Policy,
    start: Instant,
    board: Board<Arc<Job>, Delivery, HeapAlarm>,
    budget: Budget,
}

/// What one of them keeps from call to call.
struct Member<'a> {
    crew: &'a Crew<'a>,
    seat: Seat<'a, Arc<Job>, Delivery, HeapAlarm>,
    history: History,
    /// Whether other threads have been allowed to start.
    has_started: bool,
    results_taken: usize,
}

/// Runs the program on the main thread, with help if it lasts.
pub(super) fn run<'a>(
    host: &mut Host<'a>,
    stack: DefaultStack,
    entries: &'a Entries,
    (memory, stop): (MemoryLimit, &'a AtomicBool),
    settings: &Settings,
) -> (Option<Interruption>, Sharing) {
    let (cores, policy) = (settings.optimiser.helpers + 1, settings.policy);
    let (image, start) = (host.image, Instant::now());
    let (board, budget) = (Board::new(cores), Budget::new(memory.bytes));
    let crew = &Crew { image, entries, memory, stop, cores, policy, start, board, budget };
    host.heap.ration(crew.budget.for_main_thread(), crew.first_grant()).expect("it has the limit");
    host.heap.context().stays_open = true;
    thread::scope(|scope| {
        let hire = |number: usize| crew.hire(scope, number);
        let mut member = Member::new(crew, 0, &hire);
        let mut keeper = Gatekeeper::for_entry(&mut member);
        let interruption = execute(host, stack, entries.start, Some(&mut keeper));
        let overlap = keeper.finish(&mut host.heap);
        let helpers = member.seat.dismiss();
        (interruption, Sharing { helpers, results_taken: member.results_taken, overlap })
    })
}

impl Crew<'_> {
    fn first_grant(&self) -> usize {
        self.memory.bytes / self.cores / FIRST_GRANTS_PER_SHARE
    }

    /// Starts a helper, and returns whether the system allowed that.
    fn hire<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>, number: usize) -> bool {
        let help = move || {
            let hire = |number: usize| self.hire(scope, number);
            let mut member = Member::new(self, number, &hire);
            while let Some(job) = member.seat.next_job() {
                member.scout(job);
            }
        };
        thread::Builder::new().spawn_scoped(scope, help).is_ok()
    }
}

impl Drop for Member<'_> {
    /// Without this, a panic on the main thread would wait for the helpers for ever.
    fn drop(&mut self) {
        if self.seat.number == 0 {
            self.seat.dismiss();
        }
    }
}

impl<'a> Member<'a> {
    fn new(crew: &'a Crew<'a>, number: usize, hire: &'a dyn Fn(usize) -> bool) -> Self {
        let seat = Seat { board: &crew.board, number, hire };
        Self {
            crew,
            seat,
            history: History::new(crew.start.elapsed()),
            has_started: number > 0,
            results_taken: 0,
        }
    }

    /// Scouts a stream in a new heap, which is dropped whole however the scout ends.
    fn scout(&mut self, job: Arc<Job>) {
        let Crew { image, entries, memory, stop, .. } = *self.crew;
        let (input, output) = (&mut io::empty(), &mut io::sink());
        let environment =
            Environment { input, output, results: Results::default(), seed: 0, memory, stop };
        let Ok((mut host, stack)) = Host::new(image, entries.unchecked_bytes, environment) else {
            return self.seat.leave();
        };
        if self.prepare(&job, &mut host.heap).is_ok() {
            let (entry, depth) = (entries.scouts[&job.gate], job.depth);
            let scouting = Scouting::new(job, self);
            let mut keeper = Gatekeeper::for_scout(self, depth, scouting);
            execute(&mut host, stack, entry, Some(&mut keeper));
            keeper.finish(&mut host.heap);
        }
        self.seat.leave();
    }

    fn prepare(&self, job: &Job, heap: &mut Heap) -> Result<(), Fault> {
        heap.ration(self.crew.budget.for_sharing(), self.crew.first_grant())?;
        // SAFETY: `scout` leaves the board, which drops the alarm, before it drops the heap.
        self.seat.set_alarm(unsafe { heap.alarm() })?;
        let mut words = job.arguments.words();
        for (position, &ty) in self.crew.image.gates[job.gate].params.iter().enumerate() {
            let argument = unpack(&mut words, heap, ty)?;
            heap.context().arguments[position] = argument;
        }
        heap.context().opens = true;
        heap.context().scouts = true;
        Ok(())
    }

    /// Lets other threads start once the run has proved long. Until then, a thread that `is_blind`
    /// may not come to a gate for a long time, so it sets its own alarm and counts safepoints.
    fn watch_clock(&mut self, heap: &mut Heap, is_blind: bool) {
        if self.has_started {
            return;
        }
        let age = self.crew.start.elapsed();
        if age >= self.crew.policy.start_delay() {
            self.has_started = true;
            self.seat.start();
        }
        let counts = is_blind && !self.has_started && self.crew.policy != Policy::Measuring;
        heap.count_safepoints(counts.then_some(SAFEPOINTS_PER_LOOK));
    }
}
