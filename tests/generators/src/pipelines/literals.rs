//! Constant numbers and lists of them.

use lamb_generator::choices::when;
use lamb_generator::lambdish::code::Code;

use super::{Make, Maker, list};

const SMALL: [i64; 14] = [1, 2, 3, 0, -1, 4, 5, 7, -2, -3, 10, -8, 12, 100];
const DIVISORS: [i64; 16] = [2, 3, 1, -1, -2, 4, 5, 7, -3, 8, 10, -4, 16, -7, 97, 1000];
const WIDE_DIVISORS: [i64; 7] =
    [65536, 1_000_000_007, 1 << 31, -(1 << 32), (1 << 32) + 1, (1 << 52) - 1, 1 << 52];
const FRACTIONS: [&str; 7] = ["0.5", "-2.5", "0.1", "1.5", "-0.25", "3.75", "2251799813685248.5"];
/// The first is the largest number whose square is below 2^52, and the last squares to 2^64.
const ROOTS: [i64; 5] = [(1 << 26) - 1, 1 << 26, 94_906_267, 3_037_000_500, 1 << 32];

impl Maker<'_> {
    pub(super) fn constant(&mut self) -> Code {
        let kinds: [(u32, Make<Self>); 6] = [
            (50, |maker| maker.choices.pick(&SMALL).into()),
            (14, |maker| (maker.between(0, 999) * maker.sign()).into()),
            (1, Self::zero),
            (when(self.mood.has_fractions, 8), |maker| maker.choices.pick(&FRACTIONS).into()),
            (when(self.mood.has_large_numbers, 1), |maker| maker.near_edge().into()),
            (when(self.mood.has_large_numbers, 1), |maker| {
                (maker.choices.pick(&ROOTS) * maker.sign()).into()
            }),
        ];
        self.choices.weighted(&kinds)(self)
    }

    /// A zero of either sign.
    pub(super) fn zero(&mut self) -> Code {
        self.choices.pick(&[0.into(), "-0".into(), call!("*", 0, -3), call!("%", -4, 2)])
    }

    pub(super) fn constant_divisor(&mut self) -> Code {
        if self.mood.has_fractions && self.choices.chance(10) {
            return self.choices.pick(&FRACTIONS).into();
        }
        let divisors = self.choices.weighted(&[(12, &DIVISORS[..]), (1, &WIDE_DIVISORS[..])]);
        self.choices.pick(divisors).into()
    }

    /// A power of two at which some way of keeping a number gives out.
    pub(super) fn edge(&mut self) -> i64 {
        1 << self.choices.weighted(&[(10, 52), (9, 53), (1, 31), (1, 32), (1, 51), (1, 62)])
    }

    fn near_edge(&mut self) -> i64 {
        (self.edge() - self.choices.pick(&[1, 0, 2, -1, 5, 30, 1000])) * self.sign()
    }

    pub(super) fn constant_list(&mut self, length: i64) -> Code {
        list(Vec::from_iter((0..length).map(|_| self.part(Self::constant))))
    }

    /// Terms that climb and fall back, so that the sums from one end pass an edge and those from
    /// the other may not.
    pub(super) fn cancelling_terms(&mut self) -> Vec<Code> {
        let size = self.edge() / self.choices.pick(&[1, 2, 3]);
        let sign = self.sign();
        let ups = self.between(1, 4);
        let downs = self.between(0, 4);
        let signs = (0..ups).map(|_| sign).chain((0..downs).map(|_| -sign));
        let mut terms: Vec<i64> = signs.map(|sign| sign * (size - self.between(1, 4))).collect();
        for _ in 0..self.choices.below(5) {
            let place = self.choices.below(terms.len() + 1);
            terms.insert(place, self.choices.pick(&SMALL));
        }
        if self.choices.chance(50) {
            terms.reverse();
        }
        terms.into_iter().map(Code::from).collect()
    }

    /// Factors with a zero among them. The others may overflow an integer, or even reach infinity.
    pub(super) fn factors_with_zero(&mut self) -> Vec<Code> {
        let count = self.choices.weighted(&[(2, 2), (1, 4), (1, 19), (5, 23)]);
        let size = self.choices.weighted(&[(5, (1_i64 << 52) - 1), (2, 1 << 48), (1, 1 << 32)]);
        let mut factors: Vec<Code> = (0..count).map(|_| (size * self.sign()).into()).collect();
        let place = self.choices.pick(&[0, count, 1, count - 1, count / 2]);
        factors.insert(place, self.zero());
        factors
    }
}
