//! Vectors have no overflow flag. So the vector loop tests that the inputs of its checked
//! arithmetic are small enough for none of it to overflow. That is cheaper than a test of each
//! result.

use lamb_runtime::arithmetic::IntOp;
use rustc_hash::FxHashMap;

use super::body::Body;
use super::roles::{Role, Variable};
use crate::ssa::{Inst, Op, Operand};

/// A sum that starts below this, and changes by less, cannot overflow.
pub(super) const MAX_TOTAL: i64 = 1 << 62;
/// With a limit of fewer bits, real data would fail the test too often.
const MIN_BITS: u32 = 12;

pub(super) struct Magnitudes {
    pub(super) inputs: Vec<Operand>,
    /// No input may be larger than this, which is a power of two.
    pub(super) limit: i64,
}

impl Magnitudes {
    /// Finds the highest limit that is safe for this many iterations.
    pub(super) fn of(body: &Body<'_>, variables: &[Variable], iterations: i64) -> Option<Self> {
        let is_checked = |inst: &&Inst| matches!(inst.op, Op::Checked(_));
        let results = body.insts.iter().filter(is_checked).filter_map(|inst| inst.result);
        let checked: Vec<Operand> = results.map(Operand::from).collect();
        // Each step of a checked sum adds to what its checks see.
        let sums = variables.iter().filter(|each| each.role == Role::Sum);
        let sums: Vec<&Variable> =
            sums.filter(|sum| checked.iter().any(|&it| sum.feeds(it))).collect();
        let is_total = |operand: Operand| sums.iter().any(|sum| sum.feeds(operand));
        let is_computed =
            |inst: &&Inst| is_checked(inst) || inst.result.is_some_and(|it| is_total(it.into()));
        let computed: Vec<&Inst> = body.insts.iter().filter(is_computed).collect();

        let mut inputs = Vec::new();
        for &arg in computed.iter().flat_map(|inst| &inst.args[inst.args.len() - 2..]) {
            if arg.value().is_some()
                && !checked.contains(&arg)
                && !is_total(arg)
                && !inputs.contains(&arg)
            {
                inputs.push(arg);
            }
        }
        let is_safe = |&limit: &i64| {
            let mut known: FxHashMap<Operand, u128> =
                inputs.iter().map(|&input| (input, limit as u128)).collect();
            computed.iter().filter_map(|inst| Some((inst, inst.result?.into()))).all(
                |(inst, result)| {
                    let max = if is_total(result) { MAX_TOTAL / iterations } else { i64::MAX };
                    let magnitude = magnitude(inst, &known);
                    known.insert(result, magnitude);
                    magnitude < max as u128
                },
            )
        };
        let limit = (MIN_BITS..62).rev().map(|bits| 1 << bits).find(is_safe)?;
        Some(Self { inputs, limit })
    }
}

/// Returns a bound on the result's magnitude. A total counts as 0 at the start of an iteration, so
/// the bound for a total is that of its change in one iteration.
fn magnitude(inst: &Inst, known: &FxHashMap<Operand, u128>) -> u128 {
    let of = |arg: &Operand| {
        arg.int()
            .map_or_else(|| known.get(arg).copied().unwrap_or(0), |it| it.unsigned_abs().into())
    };
    let [left, right] = [2, 1].map(|from_end| of(&inst.args[inst.args.len() - from_end]));
    match inst.op.int_op() {
        Some(IntOp::Multiply) => left * right,
        Some(IntOp::Add | IntOp::Subtract) => left + right,
        Some(IntOp::Divide | IntOp::FloorDivide) | None => left.max(right),
    }
}
