//! Lowers quotients of ints and remainders of floats. A constant divisor needs no division
//! instruction: the code multiplies by its reciprocal.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use lamb_opt::ssa::Operand;

use super::emitter::Emitter;
use crate::request::Action;

impl Emitter<'_> {
    /// Divides an int that is not negative, and may be as large as 2^63, by a positive one.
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
        let reciprocal = self.reciprocal(constant, log);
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
        let Operand::Int(constant @ 2..) = divisor_operand else {
            return self.builder.ins().sdiv(dividend, divisor);
        };
        let log = constant.cast_unsigned().next_power_of_two().ilog2();
        let sign = self.builder.ins().sshr_imm_u(dividend, 63);
        if constant.count_ones() == 1 {
            // A shift rounds down, so a negative dividend is first raised by almost the divisor.
            let bias = self.builder.ins().ushr_imm_u(sign, i64::from(i64::BITS - log));
            let raised = self.builder.ins().iadd(dividend, bias);
            return self.builder.ins().sshr_imm_u(raised, i64::from(log));
        }
        // The reciprocal's top bit is set, so a signed product lacks the dividend once. See Granlund
        // and Montgomery, "Division by Invariant Integers using Multiplication" (1994).
        let reciprocal = self.reciprocal(constant, log);
        let high = self.builder.ins().smulhi(dividend, reciprocal);
        let whole = self.builder.ins().iadd(high, dividend);
        let floor = self.builder.ins().sshr_imm_u(whole, i64::from(log - 1));
        self.builder.ins().isub(floor, sign)
    }

    /// Returns 2^(63 + `log`) over a divisor that lies between 2^(`log` - 1) and 2^`log`. Rounding
    /// it up adds less than 2^-`log` to a quotient, so less than 1 over the divisor.
    fn reciprocal(&mut self, divisor: i64, log: u32) -> Value {
        self.int((1u128 << (63 + log)).div_ceil(divisor as u128) as i64)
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
        let natural = self.block(&[]);
        let signed = self.cold_block(&[]);
        let done = self.block(&[I64]);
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

    /// Computes C's `fmod` inline. It estimates the whole quotient `q`, and a fused multiply-add
    /// gives `|x| - q * |y|` with one rounding. If that lies in `0..|y|` the estimate was right,
    /// and the result is exact. Anything else, NaN included, goes to the host.
    pub(super) fn remainder(
        &mut self,
        dividend: Value,
        divisor: Value,
        divisor_operand: Operand,
    ) -> Value {
        if !self.target.has_fused_multiply_add {
            self.ask_host(Action::Remainder, &[dividend, divisor]);
            return self.answer(F64);
        }
        let magnitude = self.builder.ins().fabs(dividend);
        let (quotient, negated_modulus, bound) = if let Operand::Float(bits) = divisor_operand {
            let modulus = f64::from_bits(bits).abs();
            // The reciprocal is rounded up, so that the estimate for an exact multiple is never one
            // short.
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
        let estimate = self.builder.ins().fma(whole, negated_modulus, magnitude);
        let estimate_bits = self.bits(estimate);
        let is_right = self.builder.ins().icmp(IntCC::UnsignedLessThan, estimate_bits, bound);
        let done = self.block(&[F64]);
        let slow = self.cold_block(&[]);
        self.branch(is_right, (done, &[estimate]), (slow, &[]));

        self.enter(slow);
        self.ask_host(Action::Remainder, &[magnitude, divisor]);
        let answer = self.answer(F64);
        self.jump(done, &[answer]);

        let unsigned = self.enter(done)[0];
        let sign = self.builder.ins().bxor(dividend, magnitude);
        self.builder.ins().bor(unsigned, sign)
    }
}
