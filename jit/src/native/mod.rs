//! The run-time system of native code: its memory, its stack, and the Rust that it calls.
//!
//! ```text
//!   global arrays | scalar globals | context | empty list | constant cells | cells ...
//!                                            ^ base
//! ```
//!
//! An error does not unwind. The host records it and leaves the program's stack for good, and the
//! run's memory is dropped whole.

#![allow(unsafe_code)]

mod arrays;
mod big_ints;
mod heap;
mod host;
mod pages;
mod pool;
mod printing;
mod records;
mod scalars;
mod sweeper;
mod texts;
mod threads;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, Yielder};
use lamb_ir::{GlobalId, Site, Verified};
use lamb_opt::ssa::{Failure, MovableArray, Records, Speculation, StaticCell};
use lamb_runtime::{Environment, Fault, RunError};
use rustc_hash::FxHashMap;

use crate::Settings;
use crate::layout::{Context, Layout};
use crate::link::Entries;
use crate::request::{Action, Passage, Request};
use host::Host;
pub(crate) use pages::can_execute;
use threads::Gatekeeper;
pub(crate) use threads::Signature;
pub use threads::{Policy, Sharing};

/// Everything about a compiled program but its code.
pub(crate) struct Image<'a> {
    pub(crate) program: &'a Verified,
    pub(crate) layout: Layout,
    /// By the number of the symbol that makes them.
    pub(crate) requests: Vec<Vec<Request>>,
    pub(crate) static_cells: Vec<StaticCell>,
    pub(crate) records: Records,
    pub(crate) movable_arrays: FxHashMap<GlobalId, MovableArray>,
    /// Whether it was compiled for several threads, even if its gates have all proved dead.
    pub(crate) has_tasks: bool,
    /// By their numbers.
    pub(crate) gates: Vec<Signature>,
    pub(crate) audits: bool,
}

/// What native code passes back to [`serve`].
struct Session<'a, 'b, 'c, 'd> {
    host: &'b mut Host<'a>,
    keeper: Option<&'b mut Gatekeeper<'c, 'd>>,
    yielder: &'b Yielder<(), Interruption>,
}

type Start = extern "C" fn(usize, &mut Session<'_, '_, '_, '_>);

enum Interruption {
    Halted(Site),
    Failed(Setback),
}

/// Why a run did not succeed.
pub(crate) enum Setback {
    Error(RunError),
    FailedGuard(Speculation, Site),
}

impl From<RunError> for Setback {
    fn from(error: RunError) -> Self {
        Self::Error(error)
    }
}

pub(crate) fn run<'a, 'e: 'a>(
    image: &'a Image<'a>,
    entries: &'a Entries,
    environment: Environment<'e>,
    settings: &Settings,
) -> Result<Sharing, Setback> {
    let limits = (environment.memory, environment.stop);
    let (mut host, stack) = Host::new(image, entries.unchecked_bytes, environment)?;
    let (interruption, sharing) = if image.has_tasks {
        threads::run(&mut host, stack, entries, limits, settings)
    } else {
        (execute(&mut host, stack, entries.start, None), Sharing::default())
    };
    let (site, has_returned) = match interruption {
        Some(Interruption::Failed(setback)) => return Err(setback),
        Some(Interruption::Halted(site)) => (site, false),
        None => (host.last_site(), true),
    };
    host.print_results().map_err(|fault| RunError { fault, site })?;
    if has_returned && image.audits {
        host.audit();
    }
    Ok(sharing)
}

/// Runs native code from one of the [`Entries`] of the host's program, until it returns or is
/// interrupted.
fn execute(
    host: &mut Host<'_>,
    stack: DefaultStack,
    entry: usize,
    keeper: Option<&mut Gatekeeper<'_, '_>>,
) -> Option<Interruption> {
    let body = |yielder: &Yielder<(), Interruption>, ()| {
        let base = host.heap.base();
        host.heap.context().serve = serve as *const () as usize;
        host.heap.context().enter = enter_gate as *const () as usize;
        host.heap.context().leave = leave_gate as *const () as usize;
        let mut session = Session { host, keeper, yielder };
        let entry: *const u8 = std::ptr::with_exposed_provenance(entry);
        // SAFETY: each entry was compiled with this signature, and its code is borrowed for the whole
        // run. It was compiled from a verified program, for the layout that the heap was made with.
        unsafe { std::mem::transmute::<*const u8, Start>(entry)(base, &mut session) };
    };
    // SAFETY: the coroutine is reset and dropped below, before anything that `body` borrows is
    // used.
    let mut coroutine = unsafe { Coroutine::with_stack_unchecked(stack, body) };
    let interruption = coroutine.resume(()).as_yield();
    // SAFETY: a suspended stack holds only native frames, `body` and what suspended it, and none of
    // them owns anything that needs dropping.
    unsafe { coroutine.force_reset() };
    interruption
}

/// Serves one request. This and the two functions for gates are the only ways from native code into
/// Rust.
extern "C" fn serve(session: &mut Session<'_, '_, '_, '_>) {
    let Session { host, keeper, yielder } = session;
    let Context { request, operands, .. } = *host.heap.context();
    let Request { action, site } =
        host.image.requests[(request >> 32) as usize][request as u32 as usize];
    if let Action::Fail(Failure::Speculation(speculation)) = action {
        return yielder.suspend(Interruption::Failed(Setback::FailedGuard(speculation, site)));
    }
    // A request for cells serves as a safepoint too.
    let keeper = keeper.as_mut().filter(|_| host.heap.has_alarm());
    let attended = keeper.map_or(Ok(()), |keeper| keeper.attend(host));
    let answer = attended.and_then(|()| host.perform(action, operands));
    let interruption = match answer {
        Ok(Some(answer)) => return host.heap.context().answer = answer,
        Ok(None) => Interruption::Halted(site),
        Err(fault) => Interruption::Failed(RunError { fault, site }.into()),
    };
    yielder.suspend(interruption);
}

extern "C" fn enter_gate(session: &mut Session<'_, '_, '_, '_>, gate: usize) -> Passage {
    session.at_gate(gate, |keeper, gate, host| keeper.enter(gate, host))
}

extern "C" fn leave_gate(session: &mut Session<'_, '_, '_, '_>, gate: usize, result: u64) {
    session.at_gate(gate, |keeper, gate, host| keeper.leave(gate, result, host));
}

impl Session<'_, '_, '_, '_> {
    /// An error at a gate needs no place, since it ends a scout or starts the run again.
    fn at_gate<T>(
        &mut self,
        gate: usize,
        work: impl FnOnce(&mut Gatekeeper<'_, '_>, &Signature, &mut Host<'_>) -> Result<T, Fault>,
    ) -> T {
        let keeper = self.keeper.as_mut().expect("a program with gates has a gatekeeper");
        work(keeper, &self.host.image.gates[gate], self.host).unwrap_or_else(|fault| {
            let site = self.host.last_site();
            self.yielder.suspend(Interruption::Failed(RunError { fault, site }.into()));
            unreachable!("an interrupted run is not resumed")
        })
    }
}
