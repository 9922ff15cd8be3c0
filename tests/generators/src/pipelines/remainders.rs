//! Loops that take remainders by a divisor that they do not change, and that is not a constant.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::{Code, Type};

use super::routines::{Argument, Routine};
use super::{Maker, list};

const LARGEST_WHOLE: i64 = 1 << 52;

impl Maker<'_> {
    /// Runs one loop for each of some divisors. Each has a list of dividends that suit it.
    pub(super) fn remainders(&mut self) -> (Code, Type) {
        let tests_divisor = self.choices.chance(85);
        let inner = self.part(|maker| maker.remainder_loop(tests_divisor));
        let may_be_zero = tests_divisor || self.mood.has_errors;
        let rows = (0..self.between(1, 5)).map(|_| self.part(|maker| maker.division(may_be_zero)));
        let rows = list(Vec::from_iter(rows));
        let ty = Type::Num.list().list();
        let parameters = vec![("l", Argument::Fixed(ty.clone(), rows))];
        let routine = self.routine("each", parameters, &ty, |maker, mut iteration| {
            iteration.changes.push(("l", call!("tail", "l")));
            let row = call!("head", "l");
            let given = [("m", call!("head", &row)), ("l", call!("tail", row))];
            let step = call!("insert", maker.start(&inner, &given, None), iteration.again());
            maker.branch(call!("empty", "l"), Code::word(&ty), step)
        });
        (self.start(&routine, &[], None), ty)
    }

    /// A divisor, and then dividends near its multiples, where a reciprocal would be off by one.
    fn division(&mut self, may_be_zero: bool) -> Code {
        let size = match self.choices.weighted(&[(4, 0), (6, 1), (2, 2), (1, 3)]) {
            0 => self.between(2, 1000),
            1 => (1 << self.between(2, 51)) + self.between(-3, 3),
            2 => 1,
            _ => LARGEST_WHOLE - self.between(0, 2),
        };
        let mut row =
            vec![size * self.choices.weighted(&[(12, 1), (2, -1), (when(may_be_zero, 1), 0)])];
        for _ in 0..self.between(1, 6) {
            let multiple = (LARGEST_WHOLE >> self.choices.pick(&[0, 1, 20, 21, 40])) / size * size;
            let dividend = (multiple + self.between(-2, 1)).min(LARGEST_WHOLE);
            row.push(dividend * self.choices.weighted(&[(9, 1), (1, -1)]));
        }
        list(Vec::from_iter(row.into_iter().map(Code::from)))
    }

    /// The tests of signs are what lets the compiler divide without them.
    fn remainder_loop(&mut self, tests_divisor: bool) -> Routine {
        let ty = Type::Num.list();
        let parameters = vec![
            ("m", Argument::Given(Type::Num)),
            ("l", Argument::Given(ty.clone())),
            ("a", Argument::Fixed(ty.clone(), list([]))),
        ];
        self.routine("reduce", parameters, &ty, |maker, mut iteration| {
            iteration.changes.push(("l", call!("tail", "l")));
            let first = call!("head", "l");
            let remainder = call!("%", &first, "m");
            let side = match maker.choices.below(4) {
                0 | 1 => remainder.clone(),
                2 => call!("/", call!("-", &first, &remainder), "m"),
                _ => call!("%", call!("+", &remainder, maker.between(1, 9)), "m"),
            };
            // A test that lets one number too many through must not be taken for the right one.
            let least = maker.choices.weighted(&[(12, 0), (2, 1), (1, -1)]);
            let mut item = call!("if", call!("<", &first, least), call!("-", remainder, 1), side);
            if tests_divisor {
                let least =
                    maker.choices.weighted(&[(12, 1), (2, 2), (when(maker.mood.has_errors, 4), 0)]);
                item = maker.branch(call!("<", "m", least), first, item);
            }
            let step = match maker.choices.chance(50) {
                true => iteration.again_with("a", call!("insert", item, "a")),
                false => call!("insert", item, iteration.again()),
            };
            maker.branch(call!("empty", "l"), "a".into(), step)
        })
    }
}
