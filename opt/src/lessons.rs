//! What runs that had to start again have shown about a program.
//!
//! A program whose only effect is its result can be compiled on a guess. If the guess fails, nothing
//! has been seen of the run, so it is compiled without that guess and run from its start. No frame
//! needs translating. An error is treated the same way, so guessed code need not keep errors in
//! their order. It only must not succeed where the program fails, nor go on where the program ends.

use lamb_ir::{FloatNotation, Site, Verified};
use rustc_hash::FxHashMap;

use crate::ssa::{Function, Guess, Inst, Module, Op, Service};

#[derive(Clone, Debug, Default)]
pub struct Lessons {
    failed: FxHashMap<Site, Guess>,
    shuns_packing: bool,
}

impl Lessons {
    /// Says whether there is anything to learn from this failure.
    pub fn learn(&mut self, site: Site, guess: Guess) -> bool {
        guess != Guess::NoError && self.failed.insert(site, guess) != Some(guess)
    }

    pub(crate) fn failed_at(&self, site: Site) -> Option<Guess> {
        self.failed.get(&site).copied()
    }

    /// Keeps every other guess.
    pub fn stop_packing(&mut self) {
        self.shuns_packing = true;
    }

    pub(crate) fn trusts_packing(&self) -> bool {
        !self.shuns_packing
    }

    /// After two inexact divisions it is a program about fractions.
    pub(crate) fn trusts_divisions(&self) -> bool {
        self.failed.values().filter(|&&guess| guess == Guess::Whole).count() < 2
    }
}

/// An int has no negative zero, so the program must also be unable to show one.
pub(crate) fn can_start_again(program: &Verified, module: &Module) -> bool {
    let is_seen = |inst: &Inst| {
        inst.op.effect().interacts
            && !matches!(inst.op, Op::Call | Op::Service(Service::Print(_) | Service::Halt))
    };
    program.conventions.floats == FloatNotation::SixDecimals
        && !module.functions.iter().flat_map(Function::insts).any(is_seen)
}
