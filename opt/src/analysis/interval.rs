//! Closed intervals of ints, wide enough to hold a result that overflows.

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use super::negated;
use crate::ssa::MAX_WHOLE;

/// An interval is empty if `low > high`. It then describes a value that is never computed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) low: i128,
    pub(crate) high: i128,
}

impl Interval {
    pub(crate) const ANY: Self = Self { low: i64::MIN as i128, high: i64::MAX as i128 };
    /// The interval of an int that stands for a whole float.
    pub(crate) const WHOLE: Self = Self { low: -MAX_WHOLE as i128, high: MAX_WHOLE as i128 };
    pub(crate) const EMPTY: Self = Self { low: Self::ANY.high, high: Self::ANY.low };

    pub(crate) fn exactly(value: i64) -> Self {
        Self { low: value.into(), high: value.into() }
    }

    /// Returns the valid indexes for a size, which is read as unsigned.
    pub(crate) fn below(size: i64) -> Self {
        Self { low: 0, high: i128::from(size.cast_unsigned()) - 1 }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        self.is_empty() || other.low <= self.low && self.high <= other.high
    }

    pub(crate) fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub(crate) fn meet(self, other: Self) -> Self {
        let both = Self { low: self.low.max(other.low), high: self.high.min(other.high) };
        if both.is_empty() { Self::EMPTY } else { both }
    }

    /// Takes each bound that has moved on to the next threshold, or else all the way, so that the
    /// analysis of a loop ends. The thresholds are in ascending order.
    pub(crate) fn widen(self, next: Self, thresholds: &[i128]) -> Self {
        if self.is_empty() {
            return next;
        }
        let below = thresholds[..thresholds.partition_point(|&each| each <= next.low)].last();
        let above = thresholds.get(thresholds.partition_point(|&each| each < next.high));
        let below = *below.unwrap_or(&Self::ANY.low);
        let above = *above.unwrap_or(&Self::ANY.high);
        let low = if next.low < self.low { below } else { self.low };
        Self { low, high: if next.high > self.high { above } else { self.high } }.meet(Self::ANY)
    }

    /// Returns the interval of the results, before any check for overflow.
    pub(crate) fn apply(self, op: IntOp, other: Self) -> Self {
        let over_corners = |apply: fn(i128, i128) -> i128| {
            let corners = [self.low, self.high]
                .map(|left| [other.low, other.high].map(|right| apply(left, right)));
            let corners =
                corners.into_iter().flatten().map(|value| Self { low: value, high: value });
            corners.reduce(Self::join).unwrap_or(Self::ANY)
        };
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        match op {
            IntOp::Add => over_corners(|left, right| left + right),
            IntOp::Subtract => over_corners(|left, right| left - right),
            IntOp::Multiply => over_corners(|left, right| left * right),
            IntOp::Divide if other.low > 0 => over_corners(|left, right| left / right),
            IntOp::FloorDivide if other.low > 0 => over_corners(i128::div_euclid),
            IntOp::Divide | IntOp::FloorDivide => Self::ANY,
        }
    }

    /// Returns the interval of the remainders. A remainder lies between zero and the dividend, and
    /// is smaller than the divisor.
    pub(crate) fn remainder(self, divisor: Self) -> Self {
        if self.is_empty() || divisor.is_empty() {
            return Self::EMPTY;
        }
        let largest = (divisor.low.abs().max(divisor.high.abs()) - 1).max(0);
        self.join(Self::exactly(0)).meet(Self { low: -largest, high: largest })
    }

    /// Returns the outcome of a comparison, if it is the same for all values of the two.
    pub(crate) fn decide(self, comparison: Comparison, other: Self) -> Option<bool> {
        if self.satisfying(comparison, other).is_empty() {
            return Some(false);
        }
        self.satisfying(negated(comparison), other).is_empty().then_some(true)
    }

    /// Returns the part of this interval for which the comparison holds with some value of `other`.
    pub(crate) fn satisfying(self, comparison: Comparison, other: Self) -> Self {
        if other.is_empty() {
            return Self::EMPTY;
        }
        let (low, high) = match comparison {
            Comparison::Equal => (other.low, other.high),
            Comparison::NotEqual if other.low < other.high => return self,
            Comparison::NotEqual => (
                self.low + i128::from(self.low == other.low),
                self.high - i128::from(self.high == other.low),
            ),
            Comparison::Less => (self.low, other.high - 1),
            Comparison::LessOrEqual => (self.low, other.high),
            Comparison::Greater => (other.low + 1, self.high),
            Comparison::GreaterOrEqual => (other.low, self.high),
        };
        self.meet(Self { low, high })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::negated;

    #[test]
    fn every_result_lies_in_the_interval_computed_for_it() {
        let intervals =
            || (-3..=3).flat_map(|low| (low..=3).map(move |high| Interval { low, high }));
        let members = |interval: Interval| interval.low as i64..=interval.high as i64;
        for (left, right) in
            intervals().flat_map(|left| intervals().map(move |right| (left, right)))
        {
            for (x, y) in members(left).flat_map(|x| members(right).map(move |y| (x, y))) {
                for op in [
                    IntOp::Add,
                    IntOp::Subtract,
                    IntOp::Multiply,
                    IntOp::Divide,
                    IntOp::FloorDivide,
                ] {
                    assert!(
                        op.apply(x, y)
                            .ok()
                            .is_none_or(|z| Interval::exactly(z).is_within(left.apply(op, right)))
                    );
                }
                assert!(
                    x.checked_rem(y)
                        .is_none_or(|z| Interval::exactly(z).is_within(left.remainder(right)))
                );
                for how in [Comparison::Equal, Comparison::Less, Comparison::Greater] {
                    let how = if how.holds(&x, &y) { how } else { negated(how) };
                    assert!(Interval::exactly(x).is_within(left.satisfying(how, right)));
                    assert!(Interval::exactly(y).is_within(right.satisfying(how.mirrored(), left)));
                }
            }
        }
    }
}
