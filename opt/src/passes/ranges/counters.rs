//! What a loop's induction variables add to their plain intervals.

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use super::facts::Facts;
use super::interval::Interval;
use crate::analysis::{Counter, Induction, TripCount};
use crate::ssa::{Operand, Value};

/// No list has more cells than fit in the largest memory limit.
pub(super) const LONGEST_LIST: i128 = 1 << 30;

/// A counter never goes back beyond its start.
pub(super) fn bound_by_start(facts: &mut Facts<'_>, counter: Counter) {
    let start = facts.interval(counter.start);
    let onward = if counter.step > 0 {
        Interval { low: start.low, ..Interval::ANY }
    } else {
        Interval { high: start.high, ..Interval::ANY }
    };
    facts.restrict(counter.variable, onward);
}

/// A counter that is tested with `!=` stops at its bound, if it cannot step over it. The other
/// comparisons bound their counters as any branch does.
pub(super) fn bound_by_trip_count(facts: &mut Facts<'_>, trip: TripCount) {
    let TripCount { counter, offset, comparison: Comparison::NotEqual, bound, .. } = trip else {
        return;
    };
    let last = facts.interval(bound).apply(IntOp::Subtract, Interval::exactly(offset));
    let start = facts.interval(counter.start);
    let (distance, step) = (last.apply(IntOp::Subtract, start), i128::from(counter.step));
    let is_ahead = if step > 0 { distance.low >= 0 } else { distance.high <= 0 };
    let is_hit = step.abs() == 1 || distance.low == distance.high && distance.low % step == 0;
    if is_ahead && is_hit {
        facts.restrict(counter.variable, start.join(last));
    }
}

/// A variable that is divided again and again stays between its start and zero.
pub(super) fn bound_shrinking(facts: &mut Facts<'_>, induction: &Induction) {
    for &(variable, start) in &induction.shrinking {
        facts.restrict(variable, facts.interval(start).join(Interval::exactly(0)));
    }
}

/// A variable that moves the same way in each round takes no value twice, so the width of its
/// interval bounds the rounds, and with that how far any other running sum can get. So does a
/// walk down a list, and a positive variable that is divided again and again.
pub(super) fn bound_sums(facts: &mut Facts<'_>, induction: &Induction) {
    const ZERO: Interval = Interval { low: 0, high: 0 };
    let steps: Vec<Interval> =
        induction.sums.iter().map(|sum| ZERO.apply(sum.op, facts.interval(sum.term))).collect();
    let steady =
        induction.sums.iter().zip(&steps).filter(|(_, step)| step.low > 0 || step.high < 0);
    let widths = steady
        .map(|(sum, _)| facts.interval(Operand::from(sum.variable)))
        .map(|values| values.high - values.low);
    let is_positive = |&(variable, _): &(Value, Operand)| facts.interval(variable.into()).low > 0;
    let halvings = induction.shrinking.iter().any(is_positive).then_some(i64::BITS.into());
    let Some(rounds) = widths
        .chain(induction.walks_list.then_some(LONGEST_LIST))
        .chain(halvings)
        .min()
        .map(|width| Interval { low: 0, high: width })
    else {
        return;
    };
    if !rounds.is_within(Interval::ANY) {
        return;
    }
    for (sum, step) in induction.sums.iter().zip(steps) {
        let change = rounds.apply(IntOp::Multiply, step).join(ZERO);
        facts.restrict(sum.variable, facts.interval(sum.start).apply(IntOp::Add, change));
    }
}

/// The number of values that its narrowest counter can take.
pub(super) fn most_rounds(facts: &Facts<'_>, induction: &Induction) -> Option<u64> {
    let rounds = |counter: Counter| {
        let values = facts.interval(counter.variable.into());
        u64::try_from((values.high - values.low) / i128::from(counter.step).abs() + 1).ok()
    };
    induction.counters().filter_map(rounds).min()
}
