//! Bounds a sum that a counted loop builds up.
//!
//! A counter that moves the same way in each round takes no value twice, so the width of its
//! interval bounds the rounds, and with that how far any other running sum can get.

use index_vec::IndexVec;
use lamb_runtime::arithmetic::IntOp;

use super::interval::Interval;
use crate::ssa::{Inst, Op, Operand, Value};

/// For each parameter of a loop with one back edge, all that the rounds together can add to it.
pub(super) fn total_changes(
    params: &[Value],
    passed_back: &[Operand],
    definitions: &IndexVec<Value, Option<&Inst>>,
    interval: impl Fn(Operand) -> Interval,
) -> Vec<Option<Interval>> {
    let step = |(&param, passed): (&Value, &Operand)| {
        let inst = definitions[passed.value()?]?;
        let (Op::Int(op) | Op::Checked(op), &[left, right]) = (inst.op, &inst.args[..]) else {
            return None;
        };
        match op {
            IntOp::Add | IntOp::Subtract if left == param.into() => {
                Some(Interval::exactly(0).apply(op, interval(right)))
            }
            IntOp::Add if right == param.into() => Some(interval(left)),
            _ => None,
        }
    };
    let steps: Vec<Option<Interval>> = params.iter().zip(passed_back).map(step).collect();
    let counters = params
        .iter()
        .zip(&steps)
        .filter(|(_, step)| step.is_some_and(|step| step.low > 0 || step.high < 0));
    let widths = counters
        .map(|(&counter, _)| interval(counter.into()))
        .map(|values| values.high - values.low);
    let rounds = widths
        .min()
        .map(|width| Interval { low: 0, high: width })
        .filter(|rounds| rounds.is_within(Interval::ANY));
    steps
        .into_iter()
        .map(|step| Some(rounds?.apply(IntOp::Multiply, step?).join(Interval::exactly(0))))
        .collect()
}
