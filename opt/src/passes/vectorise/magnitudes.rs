//! Vectors have no flag for overflow. So a turn tests that the ints which go into its checked
//! arithmetic are small enough for none of it to overflow. That is cheaper than a test of each result.

use lamb_runtime::arithmetic::IntOp;
use rustc_hash::FxHashMap;

use super::body::Body;
use super::roles::{Role, Variable};
use crate::ssa::{Inst, Op, Operand};

/// A sum that starts below this, and changes by less, cannot overflow.
pub(super) const LARGEST_TOTAL: i64 = 1 << 62;
/// Real data would too often be larger than this.
const MIN_BITS: u32 = 12;

pub(super) struct Magnitudes {
    pub(super) inputs: Vec<Operand>,
    /// No input may be larger than this, which is a power of two.
    pub(super) limit: i64,
}

impl Magnitudes {
    /// Finds the highest limit that is safe for this many rounds.
    pub(super) fn of(body: &Body<'_>, variables: &[Variable], rounds: i64) -> Option<Self> {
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
                    let most = if is_total(result) { LARGEST_TOTAL / rounds } else { i64::MAX };
                    let magnitude = magnitude(inst, &known);
                    known.insert(result, magnitude);
                    magnitude < most as u128
                },
            )
        };
        let limit = (MIN_BITS..62).rev().map(|bits| 1 << bits).find(is_safe)?;
        Some(Self { inputs, limit })
    }
}

/// A total counts as 0 where the round starts, so what comes from it is the change in one round.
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
