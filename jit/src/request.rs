//! What native code asks of the host: the agreement between lowering and the run time.

use lamb_ir::{Comparison, Site};
use lamb_opt::ssa::{Failure, Service, Ty};
use lamb_runtime::arithmetic::IntOp;

/// One place where native code calls the host. It leaves its number and its operands in the
/// context.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) action: Action,
    pub(crate) site: Site,
}

impl Request {
    pub(crate) fn number(symbol: u32, position: usize) -> i64 {
        i64::from(symbol) << 32 | position as i64
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Fail(Failure),
    Serve(Service),
    /// Finds the next cons cells to use, or the next flat records of this many cells.
    Refill(u8),
    Remainder,
    /// The operations on unbounded ints, for when an operand or the result is not small.
    Big(IntOp),
    CompareBig(Comparison),
    BigToFloat,
    Retain(Ty),
    Release(Ty),
    Safepoint,
}

/// How a call passes a gate.
#[derive(Clone, Copy)]
#[repr(u64)]
pub(crate) enum Passage {
    /// It is not made. The host has left its result as the answer.
    Answered,
    Run,
    RunAndReport,
}
