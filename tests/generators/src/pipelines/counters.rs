//! The counter `i`, which gives a recursion a known number of iterations.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::Code;

use super::Maker;
use super::hazards::{Hazard, Trap};
use super::routines::{Argument, Parameters};

#[derive(Clone, Copy)]
pub(super) struct Counter {
    first: i64,
    stride: i64,
    pub(super) iterations: i64,
    /// Whether the value at which it stops is the parameter `end`.
    has_end_parameter: bool,
}

impl Counter {
    pub(super) fn at(self, iteration: i64) -> i64 {
        self.first + self.stride * iteration
    }

    pub(super) fn parameters(self) -> Parameters {
        let end = ("end", Argument::number(self.at(self.iterations)));
        let mut parameters = vec![("i", Argument::number(self.first))];
        parameters.extend(self.has_end_parameter.then_some(end));
        parameters
    }

    pub(super) fn trap(self, hazard: Hazard, iteration: i64) -> Trap {
        Trap::on_count(hazard, "i", self.at(iteration))
    }
}

impl Maker<'_> {
    pub(super) fn counter(&mut self, iterations: i64) -> Counter {
        let stride = self.choices.weighted(&[(10, -1), (10, 1), (1, 2), (1, -2), (1, 3), (1, -7)]);
        let span = stride * iterations;
        let far = when(self.mood.has_large_numbers, 3);
        let first = match self.choices.weighted(&[(10, 0), (4, 1), (far, 2)]) {
            0 => (-span).max(0) + self.between(0, 1),
            1 => self.between(-20, 20),
            // It passes 2^52 near its end. At 2^53 it would stop moving.
            _ => stride.signum() * ((1 << 52) + self.between(-1, 3)) - span,
        };
        Counter { first, stride, iterations, has_end_parameter: self.choices.chance(45) }
    }

    /// An iteration near the last, which may be just too late to happen.
    pub(super) fn late_iteration(&mut self, iterations: i64) -> i64 {
        (iterations - self.choices.pick(&[1, 2, 0, 3, -1, 5])).max(0)
    }

    /// The value of the counter some iterations on.
    pub(super) fn advanced(&mut self, counter: Counter, iterations: i64) -> Code {
        self.plus("i", counter.stride * iterations)
    }

    pub(super) fn plus(&mut self, name: &str, amount: i64) -> Code {
        match (amount < 0) != self.choices.chance(15) {
            true => call!("-", name, -amount),
            false => self.either_way("+", name, amount),
        }
    }

    /// A test that the iterations are over. Only a counter that takes every step may use equality.
    pub(super) fn is_over(&mut self, counter: Counter, takes_every_step: bool) -> Code {
        let end = counter.at(counter.iterations);
        let is_rising = counter.stride > 0;
        let (beyond, short) = if is_rising { (">", "<") } else { ("<", ">") };
        if takes_every_step && self.choices.chance(25) {
            let end = if counter.has_end_parameter { "end".into() } else { Code::from(end) };
            return self.either_way("equal", "i", end);
        }
        if !counter.has_end_parameter {
            return self.has_reached("i", end, is_rising);
        }
        // The last two allow one more iteration, as a range that includes its end does.
        match self.choices.below(4) {
            0 => call!("!", call!(short, "i", "end")),
            1 => call!("!", call!(beyond, "end", "i")),
            2 => call!(beyond, "i", "end"),
            _ => call!(short, "end", "i"),
        }
    }
}
