//! Arithmetic on what is in scope.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::Code;

use super::values::Signature;
use super::{Make, Maker};

#[derive(Clone, Copy)]
enum Form {
    Same,
    Operation(&'static str),
    Negate,
    Remainder,
    Quotient,
    Floor,
    Halve,
    ExactDivision,
    AnyDivision,
    If,
    Apply,
}

impl Maker<'_> {
    /// The number that an iteration contributes. It takes the waiting trap, if there is one.
    pub(super) fn element(&mut self) -> Code {
        let trap = self.scope.trap.take();
        let code = match self.function_in_scope(Signature::Unary) {
            Some(function) => call!(function, self.varying()),
            None => {
                let depth = self.choices.weighted(&[(4, 0), (5, 1), (2, 2)]);
                self.number(depth)
            }
        };
        match trap {
            Some(trap) => self.trapped_number(&trap, code),
            None => code,
        }
    }

    /// A number that changes from iteration to iteration, where there is one.
    pub(super) fn varying(&mut self) -> Code {
        match self.scope.elements.is_empty() {
            true => self.constant(),
            false => self.choices.pick(&self.scope.elements),
        }
    }

    pub(super) fn invariant(&mut self) -> Code {
        match !self.scope.invariants.is_empty() && self.choices.chance(75) {
            true => self.choices.pick(&self.scope.invariants),
            false => self.constant(),
        }
    }

    pub(super) fn operand(&mut self) -> Code {
        if self.choices.chance(35) { self.varying() } else { self.invariant() }
    }

    pub(super) fn number(&mut self, depth: usize) -> Code {
        if depth == 0 {
            return self.varying();
        }
        self.part(|maker| {
            let value = maker.number(depth - 1);
            maker.changed(value)
        })
    }

    /// One operation on `value`.
    pub(super) fn changed(&mut self, value: Code) -> Code {
        // The idioms write their operand more than once, which a long one is not worth.
        let is_short = value.to_string().len() < 30;
        let divides = if self.scope.divisors.is_empty() { 1 } else { 4 };
        let form = self.choices.weighted(&[
            (1, Form::Same),
            (10, Form::Operation("+")),
            (6, Form::Operation("-")),
            (8, Form::Operation("*")),
            (1, Form::Negate),
            (7 * divides, Form::Remainder),
            (when(is_short, 3 * divides), Form::Quotient),
            (when(is_short, if self.mood.has_fractions { 8 } else { 1 }), Form::Floor),
            (when(is_short, 3), Form::Halve),
            (2, Form::ExactDivision),
            (when(self.mood.has_inexact_division, 3 * divides), Form::AnyDivision),
            (when(is_short, 3), Form::If),
            (when(self.nesting < 3, 5), Form::Apply),
        ]);
        match form {
            Form::Same => value,
            Form::Operation(name) => {
                let other = self.operand();
                self.either_way(name, value, other)
            }
            Form::Negate => call!("-", value),
            Form::Remainder => call!("%", value, self.divisor()),
            Form::Quotient => self.quotient(&value),
            Form::Floor => call!("-", &value, call!("%", &value, 1)),
            Form::Halve => self.halved(&value),
            Form::ExactDivision => {
                let divisor = self.divisor();
                call!("/", self.either_way("*", value, &divisor), divisor)
            }
            Form::AnyDivision => call!("/", value, self.divisor()),
            Form::If => {
                let test = self.comparison(&value);
                let other = self.operand();
                self.branch(test, value, other)
            }
            Form::Apply => call!(self.function_value(Signature::Unary, None), value),
        }
    }

    /// Joins two numbers as a fold does.
    pub(super) fn combined(&mut self, total: Code, item: Code) -> Code {
        if let Some(function) = self.function_in_scope(Signature::Binary) {
            return self.either_way(&function.to_string(), total, item);
        }
        match self.choices.weighted(&[(10, "+"), (4, "-"), (2, "*"), (4, "hash"), (2, "then")]) {
            "hash" => {
                let factor = self.choices.pick(&[31, 2, -3, 10]);
                let scaled = self.either_way("*", total, factor);
                let sum = self.either_way("+", scaled, item);
                call!("%", sum, self.choices.pick(&[1_000_003, 97, -65536, 1_i64 << 32]))
            }
            "then" => {
                let sum = self.either_way("+", total, item);
                self.changed(sum)
            }
            name => self.either_way(name, total, item),
        }
    }

    /// A divisor of either sign, which is zero only in a program with errors.
    pub(super) fn divisor(&mut self) -> Code {
        let kinds: [(u32, Make<Self>); 4] = [
            (12, Self::constant_divisor),
            (when(!self.scope.divisors.is_empty(), 50), |maker| {
                maker.choices.pick(&maker.scope.divisors)
            }),
            (3, |maker| {
                let value = maker.varying();
                match maker.choices.below(3) {
                    0 => call!("+", call!("%", value, 5), 6 * maker.sign()),
                    1 => call!("if", call!("equal", &value, 0), maker.sign(), value),
                    _ => call!("-", call!("*", 4, call!("%", value, 7)), 3),
                }
            }),
            (when(self.mood.has_errors, 1), Self::varying),
        ];
        self.choices.weighted(&kinds)(self)
    }

    /// Division that truncates towards zero, or a near miss of that idiom.
    pub(super) fn quotient(&mut self, value: &Code) -> Code {
        let divisor = self.divisor();
        let remainder = call!("%", value, &divisor);
        if !self.mood.has_inexact_division || !self.choices.chance(40) {
            return call!("/", call!("-", value, remainder), divisor);
        }
        match self.choices.below(4) {
            0 => call!("/", call!("+", value, remainder), divisor),
            1 => call!("/", call!("-", value, remainder), self.divisor()),
            2 => call!("/", call!("-", self.operand(), remainder), divisor),
            _ => {
                let exact = call!("/", value, divisor);
                call!("-", &exact, call!("%", &exact, 1))
            }
        }
    }

    /// Divides a number after a test that it can be. Some tests let a negative odd number through.
    pub(super) fn halved(&mut self, value: &Code) -> Code {
        let by = self.choices.weighted(&[(10, 2_i64), (1, -2), (1, 3), (1, 4)]);
        let remainder = call!("%", value, by);
        let half = call!("/", value, by);
        let other = match self.choices.below(3) {
            0 => value.clone(),
            1 => call!("+", self.either_way("*", 3, value), 1),
            _ => call!("-", value, 1),
        };
        if self.mood.has_inexact_division && self.choices.chance(40) {
            let is_odd = self.either_way("equal", remainder, 1);
            return self.branch(is_odd, other, half);
        }
        let is_even = self.either_way("equal", remainder, 0);
        self.branch(is_even, half, other)
    }
}
