//! Recognises the idioms with which programs write a division or a remainder that their language
//! lacks.
//!
//! With no `%` they write `a - a / b * b`. Japtor divides ints as floats and then drops the
//! fraction, which gives the quotient of the ints if the dividend is within [`Interval::WHOLE`].

use lamb_runtime::arithmetic::IntOp;

use super::facts::Facts;
use crate::analysis::Interval;
use crate::ssa::{Inst, MAX_WHOLE, Op, Operand};

#[derive(Clone, Copy)]
pub(super) struct Division {
    pub(super) op: IntOp,
    pub(super) dividend: Operand,
    pub(super) divisor: Operand,
}

impl Facts<'_> {
    /// Returns the division of ints that gives the same as this instruction.
    pub(super) fn as_division(&self, inst: &Inst) -> Option<Division> {
        if inst.op == Op::ToInt {
            return self.as_float_division(inst.args[0]);
        }
        let op = if inst.op == Op::DivideNaturals {
            Some(IntOp::Divide)
        } else {
            inst.op.exact_int_op()
        };
        let op = op.filter(|op| matches!(op, IntOp::Divide | IntOp::FloorDivide))?;
        Some(Division { op, dividend: inst.args[0], divisor: inst.args[1] })
    }

    /// Returns the division of ints that gives this float without its fraction.
    pub(super) fn as_float_division(&self, float: Operand) -> Option<Division> {
        let inst = self.definition(float)?;
        let divisor = inst.float_divisor()?;
        let as_int = |float: Operand| {
            let Operand::Float(bits) = float else {
                return Some(self.definition(float).filter(|inst| inst.op == Op::ToFloat)?.args[0]);
            };
            let value = f64::from_bits(bits);
            (value.fract() == 0.0 && value.abs() <= MAX_WHOLE as f64)
                .then_some(Operand::Int(value as i64))
        };
        let dividend = as_int(inst.args[0])?;
        let divisor = as_int(divisor)?;
        let is_exact = self.interval(dividend).is_within(Interval::WHOLE);
        is_exact.then_some(Division { op: IntOp::Divide, dividend, divisor })
    }

    /// Returns the division in `a / b * b`, if the instruction is that product.
    pub(super) fn as_multiple(&self, inst: &Inst) -> Option<Division> {
        let (Some(IntOp::Multiply), &[left, right]) = (inst.op.exact_int_op(), &inst.args[..])
        else {
            return None;
        };
        [[left, right], [right, left]].into_iter().find_map(|[quotient, factor]| {
            self.as_division(self.definition(quotient)?)
                .filter(|division| division.divisor == factor)
        })
    }

    /// Returns the division in `a - a / b * b`, if the instruction is that difference.
    pub(super) fn as_remainder(&self, inst: &Inst) -> Option<Division> {
        let multiple = (inst.op.exact_int_op() == Some(IntOp::Subtract)).then(|| inst.args[1])?;
        self.as_multiple(self.definition(multiple)?)
            .filter(|division| division.dividend == inst.args[0])
    }

    pub(super) fn quotient(&self, division: Division) -> Interval {
        self.interval(division.dividend).apply(division.op, self.interval(division.divisor))
    }

    /// Returns the interval of `a / b * b`. It lies between zero and the dividend, unless the
    /// quotient was rounded away from zero.
    pub(super) fn multiple(&self, division: Division) -> Option<Interval> {
        (division.op == IntOp::Divide || self.is_natural(division))
            .then(|| self.interval(division.dividend).join(Interval::exactly(0)))
    }

    pub(super) fn remainder(&self, division: Division) -> Interval {
        let dividend = self.interval(division.dividend);
        let divisor = self.interval(division.divisor);
        if division.op == IntOp::Divide || self.is_natural(division) {
            dividend.remainder(divisor)
        } else {
            // Rounding down gives it the sign of the divisor.
            Interval { low: (divisor.low + 1).min(0), high: (divisor.high - 1).max(0) }
        }
    }

    /// Returns one instruction that does the same as the idiom that ends in `inst`.
    pub(super) fn plain_division(&self, inst: &Inst) -> Option<Inst> {
        let of = |op: Op, division: Division| {
            Inst::new(op, &[division.dividend, division.divisor], inst.result, inst.site)
        };
        if inst.op == Op::ToInt {
            let division = self.as_division(inst)?;
            let op = if self.is_natural(division) {
                Op::DivideNaturals
            } else {
                Op::Exact(IntOp::Divide)
            };
            return Some(of(op, division));
        } else if let (Op::Compare(how), &[quotient, Operand::Float(bits)]) =
            (inst.op, &inst.args[..])
        {
            // This tests that the quotient fits an int. The bound is so large that 0 gives the same
            // answer.
            let bound =
                Some(f64::from_bits(bits)).filter(|bound| bound.abs() > MAX_WHOLE as f64)?;
            let holds =
                self.as_float_division(quotient).map(|_| Operand::Bool(how.holds(&0.0, &bound)))?;
            return Some(Inst::new(Op::Copy, &[holds], inst.result, inst.site));
        }
        // A program that also wants the quotient should not divide twice.
        let division = self.as_remainder(inst).filter(|&division| self.is_natural(division))?;
        let multiple = self.definition(inst.args[1])?;
        let is_private =
            |&operand: &Operand| operand == division.divisor || self.has_one_use(operand);
        (self.has_one_use(inst.args[1]) && multiple.args.iter().all(is_private))
            .then(|| of(Op::RemainderOfNaturals, division))
    }

    fn is_natural(&self, division: Division) -> bool {
        self.interval(division.dividend).low >= 0 && self.interval(division.divisor).low > 0
    }
}
