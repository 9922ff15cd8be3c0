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
use lamb_runtime::{Environment, RunError};
use rustc_hash::FxHashMap;

use crate::layout::{self, Layout};
use crate::link::Entries;
use crate::request::{Action, Request};
use host::Host;
pub(crate) use pages::can_execute;
use threads::Gatekeeper;
pub(crate) use threads::Signature;
pub use threads::{Policy, Sharing, Threads};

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
    threads: Threads,
) -> Result<Sharing, Setback> {
    let limits = (environment.memory, environment.stop);
    let (mut host, stack) = Host::new(image, entries.unchecked_bytes, environment)?;
    let (interruption, sharing) = if image.has_tasks {
        threads::run(&mut host, stack, entries, limits, threads)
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
    // SAFETY: a suspended stack holds only native frames, `body` and `serve`, and none of them owns
    // anything that needs dropping.
    unsafe { coroutine.force_reset() };
    interruption
}

/// Serves one request. This is the only way from native code into Rust.
extern "C" fn serve(session: &mut Session<'_, '_, '_, '_>) {
    let Session { host, keeper, yielder } = session;
    let layout::Context { request, operands, .. } = *host.heap.context();
    let image = host.image;
    let Request { action, site } = image.requests[(request >> 32) as usize][request as u32 as usize];
    let answer = match (action, keeper) {
        (Action::Fail(Failure::Speculation(speculation)), _) => {
            return yielder.suspend(Interruption::Failed(Setback::FailedGuard(speculation, site)));
        }
        (Action::Enter(gate), Some(keeper)) => {
            keeper.enter(&image.gates[gate], host).map(|passage| Some(passage as u64))
        }
        (Action::Leave(gate), Some(keeper)) => keeper.leave(&image.gates[gate], host).map(|()| Some(0)),
        (Action::Safepoint, Some(keeper)) => keeper.attend(host).map(|()| Some(0)),
        (other, None | Some(_)) => host.perform(other, operands),
    };
    let interruption = match answer {
        Ok(Some(answer)) => return host.heap.context().answer = answer,
        Ok(None) => Interruption::Halted(site),
        Err(fault) => Interruption::Failed(RunError { fault, site }.into()),
    };
    yielder.suspend(interruption);
}
