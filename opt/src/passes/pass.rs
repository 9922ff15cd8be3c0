//! What the entries of [`super::table`] are: passes, and the steps and stages that run them.

use lamb_ir::FunctionId;

use super::context::Context;
use super::table::PASSES;

/// Steps that run on one function after another, callees first.
pub(super) struct Stage {
    /// Whether it runs only if the program [may be guessed at](crate::lessons).
    pub(super) is_for_guessing: bool,
    /// Works out what the steps need to know of the whole program. The call graph is up to date.
    pub(super) prepare: fn(&mut Context),
    pub(super) steps: &'static [Step],
    /// For the functions that the steps add.
    pub(super) for_new: &'static [Step],
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Always(&'static Pass),
    If(Condition, &'static Pass),
    /// Once, for a pass that changes all functions together.
    OnProgram(&'static Pass),
}

/// What must hold of a function for a step to run on it.
#[derive(Clone, Copy)]
pub(super) enum Condition {
    /// It calls itself by name.
    IsRecursive,
    /// It has a copy left in it, or a call of which more may be known by now.
    MayBeSimpler,
    HasCells,
    HasNoCells,
    HasHotLoop,
}

pub struct Pass {
    pub name: &'static str,
    pub summary: &'static str,
    /// Whether a program still compiles, and in linear time, without it.
    pub is_optional: bool,
    /// Says whether it changed the function.
    pub(super) run: fn(&mut Context, FunctionId) -> bool,
    pub(super) then: Then,
}

/// What follows when a pass has changed a function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Then {
    Nothing,
    Simplify,
    SimplifyAndRepeat,
}

impl Pass {
    pub fn named(name: &str) -> Option<&'static Self> {
        PASSES.iter().copied().find(|pass| pass.name == name)
    }
}

/// Optional passes, with one bit for each of [`PASSES`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PassSet(u64);

impl PassSet {
    /// Leaves out those that are not optional.
    pub fn of<'a>(passes: impl IntoIterator<Item = &'a Pass>) -> Self {
        Self(
            passes
                .into_iter()
                .filter(|pass| pass.is_optional)
                .fold(0, |bits, pass| bits | bit(pass)),
        )
    }

    pub(super) fn contains(self, pass: &Pass) -> bool {
        self.0 != 0 && self.0 & bit(pass) != 0
    }
}

fn bit(pass: &Pass) -> u64 {
    PASSES.iter().position(|listed| listed.name == pass.name).map_or(0, |position| 1 << position)
}
