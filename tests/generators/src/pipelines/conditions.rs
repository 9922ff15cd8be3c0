//! Tests, and the ways to branch on them.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::Code;

use super::Maker;
use super::values::Signature;

impl Maker<'_> {
    /// A test of this iteration's element.
    pub(super) fn test(&mut self) -> Code {
        self.part(|maker| {
            if let Some(function) = maker.function_in_scope(Signature::Test) {
                return call!(function, maker.varying());
            }
            let value = if maker.choices.chance(25) { maker.element() } else { maker.varying() };
            let test = maker.comparison(&value);
            let helps = when(maker.nesting < 3, 1);
            match maker.choices.weighted(&[(14, ""), (1, "and"), (1, "or"), (helps, "call")]) {
                "" => test,
                "call" => call!(maker.function_value(Signature::Test, None), value),
                name => {
                    let other = maker.varying();
                    call!(name, test, maker.comparison(&other))
                }
            }
        })
    }

    pub(super) fn comparison(&mut self, value: &Code) -> Code {
        match self.choices.weighted(&[(4, "<"), (4, ">"), (1, "equal"), (7, "%")]) {
            "%" => {
                let divisor = match self.choices.chance(35) {
                    true => self.divisor(),
                    false => self.between(2, 5).into(),
                };
                let name = self.choices.weighted(&[(6, "equal"), (1, "<"), (1, ">")]);
                let wanted = self.choices.weighted(&[(6, 0), (3, 1), (1, -1)]);
                self.either_way(name, call!("%", value, divisor), wanted)
            }
            name => {
                let mut other = self.operand();
                if other.to_string() == value.to_string() {
                    other = self.invariant();
                }
                call!(name, value, other)
            }
        }
    }

    /// An `if`, which may negate its test and swap its branches.
    pub(super) fn branch(&mut self, test: Code, then: Code, otherwise: Code) -> Code {
        match self.choices.chance(22) {
            true => call!("if", call!("!", test), otherwise, then),
            false => call!("if", test, then, otherwise),
        }
    }

    /// A test that the whole number `value` is at least `bound`, or at most if it is falling.
    pub(super) fn has_reached(&mut self, value: &str, bound: i64, is_rising: bool) -> Code {
        let (beyond, short, before) =
            if is_rising { (">", "<", bound - 1) } else { ("<", ">", bound + 1) };
        match self.choices.below(4) {
            0 => call!(beyond, value, before),
            1 => call!(short, before, value),
            2 => call!("!", call!(short, value, bound)),
            _ => call!("or", call!(beyond, value, bound), call!("equal", value, bound)),
        }
    }
}
