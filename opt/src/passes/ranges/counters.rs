//! Tightens the intervals of a loop's variables with what is known about its induction variables.

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use super::facts::Facts;
use crate::analysis::{Counter, Induction, Interval, TripCount};
use crate::ssa::{Operand, Value};

/// No list has more cons cells than fit in the largest memory limit.
pub(super) const MAX_LIST_LENGTH: i128 = 1 << 30;

/// Bounds a counter on one side. A counter never goes back beyond its start.
pub(super) fn bound_by_start(facts: &mut Facts<'_>, counter: Counter) {
    let start = facts.interval(counter.start);
    let onward = if counter.step > 0 {
        Interval { low: start.low, ..Interval::ANY }
    } else {
        Interval { high: start.high, ..Interval::ANY }
    };
    facts.restrict(counter.variable, onward);
}

/// Bounds a counter by the loop's test. A counter that is tested with `!=` stops at its bound, if
/// it cannot step over it. The other comparisons bound their counters as any branch does.
pub(super) fn bound_by_trip_count(facts: &mut Facts<'_>, trip: TripCount) {
    let TripCount { counter, offset, comparison: Comparison::NotEqual, bound, .. } = trip else {
        return;
    };
    let last = facts.interval(bound).apply(IntOp::Subtract, Interval::exactly(offset));
    let start = facts.interval(counter.start);
    let distance = last.apply(IntOp::Subtract, start);
    let step = i128::from(counter.step);
    let is_ahead = if step > 0 { distance.low >= 0 } else { distance.high <= 0 };
    let is_hit = step.abs() == 1 || distance.low == distance.high && distance.low % step == 0;
    if is_ahead && is_hit {
        facts.restrict(counter.variable, start.join(last));
    }
}

/// Bounds the shrinking variables. A variable that is divided again and again stays between its
/// start and zero.
pub(super) fn bound_shrinking(facts: &mut Facts<'_>, induction: &Induction) {
    for &(variable, start) in &induction.shrinking {
        facts.restrict(variable, facts.interval(start).join(Interval::exactly(0)));
    }
}

/// Bounds each running sum by the most iterations that the loop can have. A variable that always
/// moves the same way takes no value twice, so the width of its interval is such a bound. A walk
/// down a list gives one too, and so does a positive variable that is divided again and again.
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
    let Some(iterations) = widths
        .chain(induction.walks_list.then_some(MAX_LIST_LENGTH))
        .chain(halvings)
        .min()
        .map(|width| Interval { low: 0, high: width })
    else {
        return;
    };
    if !iterations.is_within(Interval::ANY) {
        return;
    }
    for (sum, step) in induction.sums.iter().zip(steps) {
        let change = iterations.apply(IntOp::Multiply, step).join(ZERO);
        facts.restrict(sum.variable, facts.interval(sum.start).apply(IntOp::Add, change));
    }
}

/// Returns a bound on the iterations: the fewest values that any of the counters can take.
pub(super) fn max_iterations(facts: &Facts<'_>, induction: &Induction) -> Option<u64> {
    let iterations = |counter: Counter| {
        let values = facts.interval(counter.variable.into());
        u64::try_from((values.high - values.low) / i128::from(counter.step).abs() + 1).ok()
    };
    induction.counters().filter_map(iterations).min()
}
