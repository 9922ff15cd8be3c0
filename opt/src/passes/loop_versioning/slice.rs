//! Finds the checks of a loop that can be made before it. The *slice* is those checks and all that
//! they are computed from.
//!
//! The *inputs* are the counters, and the ints that the loop does not change. If they are small in
//! the first iteration and in the last, then their sums and products have known bounds in every
//! iteration, and most cannot overflow. An index of degree 1 in the counters moves one way, so if
//! it is in bounds in the first iteration and in the last, then it is in all of them.

use lamb_runtime::arithmetic::IntOp;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{HotLoop, Linear, Point};
use crate::ssa::{Function, Inst, Op, Operand};

/// The product of two ints of this magnitude still leaves room to add to it.
pub(super) const SMALL: i64 = 1 << 31;

#[derive(Default)]
pub(super) struct Slice {
    /// The checks and the checked operations that the copy can do without.
    pub(super) removed: Vec<Point>,
    /// The inputs that must be small.
    pub(super) inputs: Vec<Operand>,
    /// The conditions under which a check fails, each with whether the last iteration tests it too.
    pub(super) conditions: Vec<(Operand, bool)>,
}

/// What is known of a value that comes from the inputs alone.
#[derive(Clone, Copy)]
struct Polynomial {
    degree: u32,
    magnitude: u128,
}

impl Slice {
    pub(super) fn of(function: &Function, hot: &HotLoop<'_>) -> Self {
        let mut reader = Reader { function, hot, known: FxHashMap::default() };
        let mut slice = Self::default();
        let mut waiting = Vec::new();
        for (point, inst) in hot.insts(function) {
            if let Some((result, found)) = inst.result.zip(reader.result_of(inst)) {
                reader.known.insert(result.into(), found);
                if let Op::Checked(_) = inst.op {
                    slice.removed.push(point);
                    waiting.push((result.into(), true));
                }
            } else if reader.is_decided_by_ends(inst)
                && hot.runs_in_complete_iterations(point.block)
            {
                slice.removed.push(point);
                slice.conditions.push((inst.args[0], hot.runs_in_all_iterations(point.block)));
                waiting.push((inst.args[0], false));
            }
        }

        // Only what goes into arithmetic can make anything overflow.
        let mut seen = FxHashSet::default();
        while let Some((operand, is_computed_with)) = waiting.pop() {
            if operand.value().is_none() || !seen.insert((operand, is_computed_with)) {
                continue;
            }
            match hot.structure.def_use.inst(function, operand) {
                Some(inst) if !hot.is_invariant(operand) => {
                    waiting.extend(inst.args.iter().map(|&arg| (arg, inst.op.int_op().is_some())));
                }
                Some(_) | None => slice.inputs.extend(is_computed_with.then_some(operand)),
            }
        }
        slice
    }
}

struct Reader<'a> {
    function: &'a Function,
    hot: &'a HotLoop<'a>,
    known: FxHashMap<Operand, Polynomial>,
}

impl Reader<'_> {
    fn polynomial(&self, operand: Operand) -> Option<Polynomial> {
        let magnitude = operand.int().unwrap_or(SMALL).unsigned_abs().into();
        let is_counter = || {
            self.hot.induction.counter(operand).is_some()
                && self.hot.stride(&Linear::just(operand)).is_some()
        };
        if self.hot.is_invariant(operand) {
            Some(Polynomial { degree: 0, magnitude })
        } else if is_counter() {
            Some(Polynomial { degree: 1, magnitude })
        } else {
            self.known.get(&operand).copied()
        }
    }

    /// Returns `None` unless the result comes from the inputs alone and cannot overflow.
    fn result_of(&self, inst: &Inst) -> Option<Polynomial> {
        if let Op::Exact(op) | Op::Wrapping(op) | Op::Checked(op) = inst.op {
            let left = self.polynomial(inst.args[0])?;
            let right = self.polynomial(inst.args[1])?;
            let (degree, magnitude) = match op {
                IntOp::Add | IntOp::Subtract => {
                    (left.degree.max(right.degree), left.magnitude + right.magnitude)
                }
                IntOp::Multiply => (left.degree + right.degree, left.magnitude * right.magnitude),
                IntOp::Divide | IntOp::FloorDivide => return None,
            };
            return (magnitude < 1 << 63).then_some(Polynomial { degree, magnitude });
        }
        let is_test = matches!(inst.op, Op::Compare(_) | Op::Outside | Op::Not | Op::And | Op::Or);
        (is_test && inst.args.iter().all(|&arg| self.degree(arg) == Some(0)))
            .then_some(Polynomial { degree: 0, magnitude: 0 })
    }

    fn degree(&self, operand: Operand) -> Option<u32> {
        self.polynomial(operand).map(|found| found.degree)
    }

    /// Returns whether this is a check that every iteration passes if the first and the last do.
    fn is_decided_by_ends(&self, inst: &Inst) -> bool {
        let index = self.hot.checked_index(self.function, inst).map(|(index, _)| index);
        matches!(inst.op, Op::Check(_))
            && (self.degree(inst.args[0]) == Some(0)
                || index.and_then(|it| self.degree(it)) == Some(1))
    }
}
