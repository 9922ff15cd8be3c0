//! The intervals at one point of a walk down the dominator tree, and what each instruction does to
//! them. A branch or a passed check narrows its operands in all that it dominates.

use index_vec::{IndexVec, index_vec};
use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;
use smallvec::{SmallVec, smallvec};

use super::counters::MAX_LIST_LENGTH;
use super::summary::{Channel, Summary};
use crate::analysis::{DefUse, Interval, Location, negated};
use crate::ssa::{BitOp, Block, Function, Guards, Inst, Op, Operand, Ty, Value};

pub(super) struct Facts<'a> {
    function: &'a Function,
    def_use: &'a DefUse,
    summary: &'a Summary,
    intervals: IndexVec<Value, Interval>,
    /// The block where each narrowing was made, and the interval to restore when it ends.
    narrowings: Vec<(Block, Value, Interval)>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(function: &'a Function, def_use: &'a DefUse, summary: &'a Summary) -> Self {
        let intervals = index_vec![Interval::EMPTY; function.types.len()];
        Self { function, def_use, summary, intervals, narrowings: Vec::new() }
    }

    pub(super) fn interval(&self, operand: Operand) -> Interval {
        if let Some(value) = operand.value().filter(|&value| self.function.types[value] == Ty::Int)
        {
            return self.intervals[value];
        }
        operand.int().map_or(Interval::ANY, Interval::exactly)
    }

    pub(super) fn definition(&self, operand: Operand) -> Option<&'a Inst> {
        self.def_use.inst(self.function, operand)
    }

    pub(super) fn has_one_use(&self, operand: Operand) -> bool {
        operand.value().is_some_and(|value| self.def_use.uses(value).len() == 1)
    }

    fn is_only_tested_for_zero(&self, inst: &Inst) -> bool {
        let is_test = |user: &Inst| {
            matches!(user.op, Op::Compare(Comparison::Equal | Comparison::NotEqual))
                && user.args[1] == Operand::Int(0)
        };
        let mut uses = inst.result.into_iter().flat_map(|result| self.def_use.uses(result));
        uses.all(|point| point.inst(self.function).is_some_and(is_test))
    }

    pub(super) fn define(&mut self, value: Value, interval: Interval) {
        self.intervals[value] = interval;
    }

    /// Narrows a value's interval everywhere, and not only in what the current block dominates.
    pub(super) fn restrict(&mut self, value: Value, interval: Interval) {
        self.intervals[value] = self.intervals[value].meet(interval);
    }

    /// Undoes the latest narrowings, for as long as they were made in a block that `has_ended`.
    pub(super) fn leave(&mut self, has_ended: impl Fn(Block) -> bool) {
        while let Some((_, value, before)) = self.narrowings.pop_if(|(block, ..)| has_ended(*block))
        {
            self.intervals[value] = before;
        }
    }

    pub(super) fn assume(&mut self, block: Block, condition: Operand, holds: bool) {
        const MAX_PARTS: usize = 16;
        let mut waiting: SmallVec<[(Operand, bool); 4]> = smallvec![(condition, holds)];
        for _ in 0..MAX_PARTS {
            let Some((condition, holds)) = waiting.pop() else { return };
            let Some(inst) = self.def_use.inst(self.function, condition) else { continue };
            if inst.op == Op::Not {
                waiting.push((inst.args[0], !holds));
            } else if inst.op == if holds { Op::And } else { Op::Or } {
                waiting.extend(inst.args.iter().rev().map(|&part| (part, holds)));
            } else {
                self.assume_test(block, inst, holds);
            }
        }
    }

    fn assume_test(&mut self, block: Block, inst: &Inst, holds: bool) {
        let &[left, right] = &inst.args[..] else { return };
        if let Op::Compare(comparison) = inst.op
            && self.function.type_of(left) == Ty::Int
        {
            let comparison = if holds { comparison } else { negated(comparison) };
            self.narrow(
                block,
                left,
                self.interval(left).satisfying(comparison, self.interval(right)),
            );
            self.narrow(
                block,
                right,
                self.interval(right).satisfying(comparison.mirrored(), self.interval(left)),
            );
        } else if let (Op::Outside, Operand::Int(size), false) = (inst.op, right, holds) {
            self.narrow(block, left, self.interval(left).meet(Interval::below(size)));
        }
    }

    fn narrow(&mut self, block: Block, operand: Operand, interval: Interval) {
        if let Operand::Value(value) = operand {
            let before = std::mem::replace(&mut self.intervals[value], interval);
            self.narrowings.push((block, value, before));
        }
    }

    pub(super) fn step(&mut self, block: Block, inst: &Inst) {
        if let Op::Check(_) = inst.op {
            self.assume(block, inst.args[0], false);
        }
        if let Some(result) = inst.result.filter(|&result| self.function.types[result] == Ty::Int) {
            let allowed =
                if let Op::Speculative(..) = inst.op { Interval::WHOLE } else { Interval::ANY };
            self.intervals[result] = self.result_of(inst).meet(allowed);
        }
    }

    /// Returns the interval of the result, before any check for overflow.
    fn result_of(&self, inst: &Inst) -> Interval {
        let applied =
            |op: IntOp| self.interval(inst.args[0]).apply(op, self.interval(inst.args[1]));
        if let Op::Checked(op) | Op::Exact(op) = inst.op {
            let remainder = || self.as_remainder(inst).map(|division| self.remainder(division));
            let multiple = || self.multiple(self.as_multiple(inst)?);
            remainder().or_else(multiple).map_or(applied(op), |known| known.meet(applied(op)))
        } else if let Op::Wrapping(op) = inst.op {
            // A result that wraps can land anywhere.
            Some(applied(op)).filter(|all| all.is_within(Interval::ANY)).unwrap_or(Interval::ANY)
        } else if let Some(division) = self.as_division(inst) {
            self.quotient(division)
        } else if let Op::Speculative(op, _) = inst.op {
            let [left, right] = [0, 1].map(|at| self.interval(inst.args[at]).meet(Interval::WHOLE));
            left.apply(op, right)
        } else if matches!(inst.op, Op::Remainder | Op::RemainderOfNaturals) {
            self.interval(inst.args[0]).remainder(self.interval(inst.args[1]))
        } else if inst.op == Op::Deepen {
            self.interval(inst.args[0]).apply(IntOp::Add, Interval::exactly(1))
        } else if matches!(inst.op, Op::Head | Op::Item(_)) {
            self.summary.get(Channel::Elements)
        } else if inst.op == Op::Call {
            self.result_of_call(inst.args[0])
        } else {
            let global = Location::loaded_by(inst).and_then(Location::global);
            global.map_or(Interval::ANY, |global| self.summary.get(Channel::Global(global)))
        }
    }

    pub(super) fn result_of_call(&self, callee: Operand) -> Interval {
        callee.code().map_or(Interval::ANY, |callee| self.summary.get(Channel::Result(callee)))
    }

    /// Returns a cheaper instruction that does the same here.
    pub(super) fn improvement(&self, inst: &Inst) -> Option<Inst> {
        // The depth is counted only so that an endless recursion fails, and this one ends soon
        // enough.
        if inst.op == Op::Deepen && self.interval(inst.args[0]).high <= MAX_LIST_LENGTH {
            return Some(Inst::new(
                Op::Exact(IntOp::Add),
                &[inst.args[0], Operand::Int(1)],
                inst.result,
                inst.site,
            ));
        }
        if let Some(better) = self.plain_division(inst) {
            return Some(better);
        }
        let &[left, right] = &inst.args[..] else { return None };
        let size = right.int();
        let left = self.interval(left);
        let right = self.interval(right);
        let with_op = |op: Op| Some(Inst { op, ..inst.clone() });
        let decided = |holds: bool| {
            Some(Inst::new(Op::Copy, &[Operand::Bool(holds)], inst.result, inst.site))
        };
        match (inst.op, size) {
            (Op::Checked(op), _) if self.result_of(inst).is_within(Interval::ANY) => {
                with_op(Op::Exact(op))
            }
            (Op::Exact(IntOp::Divide | IntOp::FloorDivide), _)
                if left.low >= 0 && right.low > 0 =>
            {
                with_op(Op::DivideNaturals)
            }
            (Op::Speculative(op, before), _) => {
                let results = self.result_of(inst);
                let guards = Guards {
                    below: before.below && results.low < Interval::WHOLE.low,
                    above: before.above && results.high > Interval::WHOLE.high,
                    overflow: before.overflow && !results.is_within(Interval::ANY),
                };
                let better = if guards.below || guards.above {
                    Op::Speculative(op, guards)
                } else {
                    Op::Exact(op)
                };
                with_op(better).filter(|_| guards != before)
            }
            (Op::Remainder, _) if left.low >= 0 && right.low > 0 => {
                with_op(Op::RemainderOfNaturals)
            }
            // Whether the low bits are all zero does not depend on the sign.
            (Op::Remainder, Some(divisor @ 2..))
                if divisor.count_ones() == 1 && self.is_only_tested_for_zero(inst) =>
            {
                let args = [inst.args[0], Operand::Int(divisor - 1)];
                Some(Inst::new(Op::Bits(BitOp::And), &args, inst.result, inst.site))
            }
            (Op::Outside, Some(size)) if left.is_within(Interval::below(size)) => decided(false),
            (Op::Compare(how), _) => decided(left.decide(how, right)?),
            _ => None,
        }
    }
}
