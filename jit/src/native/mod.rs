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

use corosensei::{Coroutine, Yielder};
use lamb_ir::{GlobalId, Site, Verified};
use lamb_opt::ssa::{Failure, MovableArray, Records, Speculation, StaticCell};
use lamb_runtime::{Environment, RunError};
use rustc_hash::FxHashMap;

use crate::layout::{self, Layout};
use crate::link::Code;
use crate::request::{Action, Request};
use host::Host;
pub(crate) use pages::can_execute;

/// Everything about a compiled program but its code.
pub(crate) struct Image<'a> {
    pub(crate) program: &'a Verified,
    pub(crate) layout: Layout,
    /// By the number of the symbol that makes them.
    pub(crate) requests: Vec<Vec<Request>>,
    pub(crate) static_cells: Vec<StaticCell>,
    pub(crate) records: Records,
    pub(crate) movable_arrays: FxHashMap<GlobalId, MovableArray>,
    pub(crate) audits: bool,
}

/// What native code passes back to [`serve`].
struct Session<'a, 'b> {
    host: &'b mut Host<'a>,
    yielder: &'b Yielder<(), Interruption>,
}

type Start = extern "C" fn(usize, &mut Session<'_, '_>);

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
    code: &Code,
    environment: Environment<'e>,
) -> Result<(), Setback> {
    let (mut host, stack) = Host::new(image, code.unchecked_bytes, environment)?;
    let body = |yielder: &Yielder<(), Interruption>, ()| {
        let base = host.heap.base();
        host.heap.context().serve = serve as *const () as usize;
        let mut session = Session { host: &mut host, yielder };
        // SAFETY: `start` was compiled with this signature, and `code` is borrowed until it
        // returns. It was compiled from a verified program, for the layout that the heap was made
        // with.
        unsafe { std::mem::transmute::<*const u8, Start>(code.start)(base, &mut session) };
    };
    // SAFETY: the coroutine is reset and dropped below, before anything that `body` borrows is
    // used.
    let mut coroutine = unsafe { Coroutine::with_stack_unchecked(stack, body) };
    let interruption = coroutine.resume(()).as_yield();
    // SAFETY: a suspended stack holds only native frames, `body` and `serve`, and none of them owns
    // anything that needs dropping.
    unsafe { coroutine.force_reset() };
    drop(coroutine);

    let (site, has_returned) = match interruption {
        Some(Interruption::Failed(setback)) => return Err(setback),
        Some(Interruption::Halted(site)) => (site, false),
        None => (host.last_site(), true),
    };
    host.print_results().map_err(|fault| RunError { fault, site })?;
    if has_returned && image.audits {
        host.audit();
    }
    Ok(())
}

/// Serves one request. This is the only way from native code into Rust.
extern "C" fn serve(session: &mut Session<'_, '_>) {
    let layout::Context { request, operands, .. } = *session.host.heap.context();
    let request = session.host.image.requests[(request >> 32) as usize][request as u32 as usize];
    if let Action::Fail(Failure::Speculation(speculation)) = request.action {
        return session
            .yielder
            .suspend(Interruption::Failed(Setback::FailedGuard(speculation, request.site)));
    }
    let interruption = match session.host.perform(request.action, operands) {
        Ok(Some(answer)) => return session.host.heap.context().answer = answer,
        Ok(None) => Interruption::Halted(request.site),
        Err(fault) => Interruption::Failed(RunError { fault, site: request.site }.into()),
    };
    session.yielder.suspend(interruption);
}
