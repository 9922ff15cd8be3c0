//! Guesses how many rounds a recursion has, from the constants that its tests compare. One with many
//! has tasks enough, so no compile time is spent on finding more inside them.

use super::recursion::Recursion;
use crate::ssa::{Function, Op, Operand};

/// For each parameter of a function, the size of the constant that it is given, or else 0.
#[derive(Default)]
pub(super) struct Constants(Vec<f64>);

impl Constants {
    /// Returns what a call passes, in a body that has been given these.
    pub(super) fn passed_by(&self, body: &Function, call: &[Operand]) -> Self {
        Self(call[1..].iter().map(|&argument| self.size_of(body, argument)).collect())
    }

    fn size_of(&self, body: &Function, operand: Operand) -> f64 {
        if let Operand::Float(bits) = operand {
            return f64::from_bits(bits).abs();
        }
        let mut given = body.params().iter().zip(&self.0);
        given.find(|&(&param, _)| operand == param.into()).map_or(0.0, |(_, &size)| size)
    }

    /// Returns the guess for a recursion that starts in this body. In a tree recursion a number is a
    /// depth and not a count, so it gives 0.
    pub(super) fn rounds(&self, recursion: &Recursion, body: &Function) -> f64 {
        if !recursion.has_spine || recursion.forks {
            return 0.0;
        }
        let conditions = recursion.conditions(body);
        let tests = body.insts().filter(|inst| {
            matches!(inst.op, Op::Compare(_))
                && inst.result.is_some_and(|result| conditions.contains(&result.into()))
        });
        let sizes = tests.flat_map(|test| &test.args).map(|&side| self.size_of(body, side));
        sizes.fold(0.0, f64::max)
    }
}
