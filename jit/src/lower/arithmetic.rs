//! Numbers, comparisons and bools.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, F64X2, I64};
use cranelift_codegen::ir::{InstBuilder, InstructionData, MemFlagsData, Value};
use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use super::emitter::Emitter;
use crate::request::Action;
use lamb_opt::ssa::{Failure, FloatOp, Inst, Operand, Ty};

impl Emitter<'_> {
    pub(super) fn int_arithmetic(
        &mut self,
        op: IntOp,
        [left, right]: [Value; 2],
        right_operand: Operand,
    ) -> Value {
        match op {
            IntOp::Add => self.builder.ins().iadd(left, right),
            // An addition can leave its operand as it is, which saves a move.
            IntOp::Subtract => match right_operand.int() {
                Some(constant) => self.builder.ins().iadd_imm_s(left, constant.wrapping_neg()),
                None => self.builder.ins().isub(left, right),
            },
            IntOp::Multiply => self.multiply(left, right, right_operand),
            IntOp::Divide => self.divide(left, right, right_operand),
            IntOp::FloorDivide => self.floor_divide(left, right, right_operand),
        }
    }

    pub(super) fn float_arithmetic(
        &mut self,
        op: FloatOp,
        [left, right]: [Value; 2],
        right_operand: Operand,
    ) -> Value {
        match op {
            FloatOp::Add => self.builder.ins().fadd(left, right),
            FloatOp::Subtract => self.builder.ins().fsub(left, right),
            FloatOp::Multiply => self.builder.ins().fmul(left, right),
            FloatOp::Divide => self.builder.ins().fdiv(left, right),
            FloatOp::Remainder => self.remainder(left, right, right_operand),
        }
    }

    pub(super) fn compare(&mut self, how: Comparison, ty: Ty, left: Value, right: Value) -> Value {
        let (on_ints, on_floats) = conditions(how);
        if ty.of_cells() == Ty::Float {
            self.builder.ins().fcmp(on_floats, left, right)
        } else {
            self.builder.ins().icmp(on_ints, left, right)
        }
    }

    /// Cranelift makes a branch of a select between floats, unless it is a minimum or a maximum.
    pub(super) fn select(&mut self, condition: Value, one: Value, other: Value) -> Value {
        let dfg = &self.builder.func.dfg;
        let test = dfg.value_def(condition).inst().map(|inst| dfg.insts[inst]);
        let (F64, Some(InstructionData::FloatCompare { cond, args, .. })) =
            (dfg.value_type(one), test)
        else {
            return self.builder.ins().select(condition, one, other);
        };
        let (how, [left, right]) = match cond == FloatCC::GreaterThan {
            true => (FloatCC::LessThan, [args[1], args[0]]),
            false => (cond, args),
        };
        if how == FloatCC::LessThan && [[one, other], [other, one]].contains(&[left, right]) {
            let is_less = self.builder.ins().fcmp(how, left, right);
            return self.builder.ins().select(is_less, one, other);
        }
        let [left, right] = [left, right].map(|each| self.builder.ins().splat(F64X2, each));
        let masks = self.builder.ins().fcmp(how, left, right);
        let masks = self.builder.ins().bitcast(F64X2, MemFlagsData::new(), masks);
        let mask = self.builder.ins().extractlane(masks, 0);
        self.builder.ins().bitselect(mask, one, other)
    }

    pub(super) fn checked(&mut self, op: IntOp, args: &[Value], inst: &Inst) -> Value {
        let (left, right) = (args[0], args[1]);
        let (result, overflows) = match (op, inst.args[1].int()) {
            // With a constant, a comparison says as much. It fuses with its branch, which Cranelift's
            // overflow flag does not.
            (IntOp::Add | IntOp::Subtract, Some(step)) if step != 0 && step != i64::MIN => {
                let step = if op == IntOp::Add { step } else { -step };
                let result = self.builder.ins().iadd_imm_s(left, step);
                let (wrapped, limit) = match step > 0 {
                    true => (IntCC::SignedLessThan, i64::MIN + step),
                    false => (IntCC::SignedGreaterThan, i64::MAX + step),
                };
                (result, self.builder.ins().icmp_imm_s(wrapped, result, limit))
            }
            (IntOp::Multiply, Some(factor @ 2..)) => {
                let (lowest, highest) = (i64::MIN / factor, i64::MAX / factor);
                let above_lowest = self.builder.ins().iadd_imm_s(left, -lowest);
                let overflows = self.builder.ins().icmp_imm_s(
                    IntCC::UnsignedGreaterThan,
                    above_lowest,
                    highest - lowest,
                );
                (self.multiply(left, right, inst.args[1]), overflows)
            }
            (IntOp::Add, _) => self.builder.ins().sadd_overflow(left, right),
            (IntOp::Subtract, _) => self.builder.ins().ssub_overflow(left, right),
            (IntOp::Multiply, _) => self.builder.ins().smul_overflow(left, right),
            (IntOp::Divide | IntOp::FloorDivide, _) => {
                unreachable!("a division has its checks before it")
            }
        };
        let fails =
            args.get(2).map_or(overflows, |&counts| self.builder.ins().band(counts, overflows));
        // Undoing the operation for the message lets it overwrite its left operand.
        self.guard(fails, Failure::Int(op), |emitter| {
            let left = match op {
                IntOp::Add => emitter.builder.ins().isub(result, right),
                IntOp::Subtract => emitter.builder.ins().iadd(result, right),
                IntOp::Multiply | IntOp::Divide | IntOp::FloorDivide => left,
            };
            if inst.is_swapped { vec![right, left] } else { vec![left, right] }
        });
        result
    }

    /// A shift, or a shift and an addition in one instruction, is quicker than a multiplication.
    pub(super) fn multiply(&mut self, left: Value, right: Value, right_operand: Operand) -> Value {
        match right_operand.int() {
            Some(factor @ 2..) if factor.count_ones() == 1 => {
                self.builder.ins().ishl_imm_u(left, i64::from(factor.ilog2()))
            }
            Some(factor @ (3 | 5 | 9)) => {
                let shifted = self.builder.ins().ishl_imm_u(left, i64::from(factor.ilog2()));
                self.builder.ins().iadd(left, shifted)
            }
            Some(_) | None => self.builder.ins().imul(left, right),
        }
    }

    /// The dividend may be as large as 2^63.
    pub(super) fn divide_naturals(
        &mut self,
        dividend: Value,
        divisor: Value,
        divisor_operand: Operand,
    ) -> Value {
        let Operand::Int(constant @ 1..) = divisor_operand else {
            return self.builder.ins().udiv(dividend, divisor);
        };
        let log = constant.cast_unsigned().next_power_of_two().ilog2();
        if constant.count_ones() == 1 {
            return self.builder.ins().ushr_imm_u(dividend, i64::from(log));
        }
        if let Some((operands, quotient)) = self.last_quotient
            && operands == (dividend, constant)
        {
            return quotient;
        }
        // Rounding the reciprocal up adds less than 2^-log to the quotient, so less than 1 / divisor.
        let reciprocal = self.int((1u128 << (63 + log)).div_ceil(constant as u128) as i64);
        let high = self.builder.ins().umulhi(dividend, reciprocal);
        let quotient = self.builder.ins().ushr_imm_u(high, i64::from(log - 1));
        self.last_quotient = Some(((dividend, constant), quotient));
        quotient
    }

    pub(super) fn divide(
        &mut self,
        dividend: Value,
        divisor: Value,
        divisor_operand: Operand,
    ) -> Value {
        let Operand::Int(1..) = divisor_operand else {
            return self.builder.ins().sdiv(dividend, divisor);
        };
        let sign = self.builder.ins().sshr_imm_u(dividend, 63);
        let with_sign = |emitter: &mut Self, value: Value| {
            let flipped = emitter.builder.ins().bxor(value, sign);
            emitter.builder.ins().isub(flipped, sign)
        };
        let magnitude = with_sign(self, dividend);
        let quotient = self.divide_naturals(magnitude, divisor, divisor_operand);
        with_sign(self, quotient)
    }

    pub(super) fn floor_divide(
        &mut self,
        dividend: Value,
        divisor: Value,
        divisor_operand: Operand,
    ) -> Value {
        if let Operand::Int(constant @ 1..) = divisor_operand {
            if constant.count_ones() == 1 {
                return self
                    .builder
                    .ins()
                    .sshr_imm_u(dividend, i64::from(constant.trailing_zeros()));
            }
            // The floor of a negative `x / c` is the complement of `!x / c`.
            let sign = self.builder.ins().sshr_imm_u(dividend, 63);
            let magnitude = self.builder.ins().bxor(dividend, sign);
            let quotient = self.divide_naturals(magnitude, divisor, divisor_operand);
            return self.builder.ins().bxor(quotient, sign);
        }
        // Most divisions have no negative operand, and then need no correction.
        let (natural, signed, done) = (self.block(&[]), self.cold_block(&[]), self.block(&[I64]));
        let either = self.builder.ins().bor(dividend, divisor);
        let has_sign = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, either, 0);
        self.branch_yes_first(has_sign, (signed, &[]), (natural, &[]));
        self.enter(signed);
        let quotient = self.floor_of_signed(dividend, divisor);
        self.jump(done, &[quotient]);
        self.enter(natural);
        let quotient = self.builder.ins().udiv(dividend, divisor);
        self.jump(done, &[quotient]);
        self.enter(done)[0]
    }

    fn floor_of_signed(&mut self, dividend: Value, divisor: Value) -> Value {
        let quotient = self.builder.ins().sdiv(dividend, divisor);
        let multiple = self.builder.ins().imul(quotient, divisor);
        let is_inexact = self.builder.ins().icmp(IntCC::NotEqual, multiple, dividend);
        let signs = self.builder.ins().bxor(dividend, divisor);
        let is_negative = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, signs, 0);
        let was_rounded_up = self.builder.ins().band(is_inexact, is_negative);
        let correction = self.bits(was_rounded_up);
        self.builder.ins().isub(quotient, correction)
    }

    /// C's `fmod`, inline. It guesses the whole quotient `q`, and a fused multiply-add gives
    /// `|x| - q * |y|` with one rounding. If that lies in `0..|y|` the guess was right, and then the
    /// result is exact. Anything else, NaN included, goes to the host.
    fn remainder(&mut self, dividend: Value, divisor: Value, divisor_operand: Operand) -> Value {
        if !self.target.has_fused_multiply_add {
            self.ask_host(Action::Remainder, &[dividend, divisor]);
            return self.answer(F64);
        }
        let magnitude = self.builder.ins().fabs(dividend);
        let (quotient, negated_modulus, bound) = if let Operand::Float(bits) = divisor_operand {
            let modulus = f64::from_bits(bits).abs();
            // Rounded up, so that the guess for an exact multiple is never one short.
            let is_short = modulus.recip().mul_add(modulus, -1.0) < 0.0;
            let reciprocal = self.builder.ins().f64const(if is_short {
                modulus.recip().next_up()
            } else {
                modulus.recip()
            });
            let quotient = self.builder.ins().fmul(magnitude, reciprocal);
            (
                quotient,
                self.builder.ins().f64const(-modulus),
                self.int(modulus.to_bits().cast_signed()),
            )
        } else {
            let modulus = self.builder.ins().fabs(divisor);
            (
                self.builder.ins().fdiv(magnitude, modulus),
                self.builder.ins().fneg(modulus),
                self.bits(modulus),
            )
        };
        let whole = self.builder.ins().trunc(quotient);
        let guess = self.builder.ins().fma(whole, negated_modulus, magnitude);
        let guess_bits = self.bits(guess);
        let is_right = self.builder.ins().icmp(IntCC::UnsignedLessThan, guess_bits, bound);
        let (done, slow) = (self.block(&[F64]), self.cold_block(&[]));
        self.branch(is_right, (done, &[guess]), (slow, &[]));

        self.enter(slow);
        self.ask_host(Action::Remainder, &[magnitude, divisor]);
        let answer = self.answer(F64);
        self.jump(done, &[answer]);

        let unsigned = self.enter(done)[0];
        let sign = self.builder.ins().bxor(dividend, magnitude);
        self.builder.ins().bor(unsigned, sign)
    }
}

fn conditions(comparison: Comparison) -> (IntCC, FloatCC) {
    match comparison {
        Comparison::Equal => (IntCC::Equal, FloatCC::Equal),
        Comparison::NotEqual => (IntCC::NotEqual, FloatCC::NotEqual),
        Comparison::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
        Comparison::LessOrEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Comparison::Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        Comparison::GreaterOrEqual => {
            (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual)
        }
    }
}
