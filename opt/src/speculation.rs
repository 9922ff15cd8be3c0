//! Speculation: when it is allowed, and the log of the speculations that have failed.
//!
//! A *speculation* is an assumption that the optimiser cannot prove, and its *guard* is the check
//! that tests it at run time. A program may speculate if its only effect is its result. When a
//! guard fails, nothing of the run has been seen, so the program is compiled without that
//! speculation and run again from its start. Unlike deoptimisation in most JITs, this translates no
//! stack frame.
//!
//! A run-time error also starts the run again, so speculative code need not keep errors in order.
//! It only must not succeed where the program fails, nor run on where the program ends.

use lamb_ir::{FloatNotation, Site, Verified};
use rustc_hash::FxHashMap;

use crate::ssa::{Function, Inst, Module, Op, Service, Speculation};

/// The speculations that failed in earlier runs, by the place of their guards.
#[derive(Clone, Debug, Default)]
pub struct SpeculationLog {
    failed: FxHashMap<Site, Speculation>,
    is_packing_off: bool,
}

impl SpeculationLog {
    /// Records a failed guard, and returns whether that changes what the next compilation will do.
    pub fn record_failure(&mut self, site: Site, speculation: Speculation) -> bool {
        speculation != Speculation::NoError
            && self.failed.insert(site, speculation) != Some(speculation)
    }

    pub(crate) fn failed_at(&self, site: Site) -> Option<Speculation> {
        self.failed.get(&site).copied()
    }

    /// Turns off `packing`, and keeps every other speculation.
    pub fn stop_packing(&mut self) {
        self.is_packing_off = true;
    }

    pub(crate) fn trusts_packing(&self) -> bool {
        !self.is_packing_off
    }

    /// Returns whether to speculate that divisions are exact. After two failures, the program
    /// probably computes with fractions.
    pub(crate) fn trusts_divisions(&self) -> bool {
        self.failed.values().filter(|&&speculation| speculation == Speculation::Whole).count() < 2
    }
}

/// Returns whether the program can run twice unnoticed, and so may speculate. An int has no
/// negative zero, so the program must also be unable to print one.
pub(crate) fn can_start_again(program: &Verified, module: &Module) -> bool {
    let is_seen = |inst: &Inst| {
        inst.op.effect().interacts
            && !matches!(inst.op, Op::Call | Op::Service(Service::Print(_) | Service::Halt))
    };
    program.conventions.floats == FloatNotation::SixDecimals
        && !module.functions.iter().flat_map(Function::insts).any(is_seen)
}
