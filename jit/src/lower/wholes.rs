//! Lowers the ints that stand for whole floats: their guards and their remainders.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use lamb_opt::ssa::{Failure, Guards, MAX_WHOLE, Operand, Speculation};
use lamb_runtime::arithmetic::IntOp;

use super::emitter::Emitter;

const OUT_OF_RANGE: Failure = Failure::Speculation(Speculation::InRange);

impl Emitter<'_> {
    pub(super) fn speculative(
        &mut self,
        op: IntOp,
        guards: Guards,
        [left, right]: [Value; 2],
        right_operand: Operand,
    ) -> Value {
        let result = if guards.overflow {
            let (product, overflows) = self.builder.ins().smul_overflow(left, right);
            self.guard(overflows, OUT_OF_RANGE, |_| Vec::new());
            product
        } else {
            self.int_arithmetic(op, [left, right], right_operand)
        };
        let fails = match (guards.below, guards.above) {
            (true, true) => {
                let shifted = self.builder.ins().iadd_imm_s(result, MAX_WHOLE);
                self.builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, shifted, 2 * MAX_WHOLE)
            }
            (true, false) => {
                self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, result, -MAX_WHOLE)
            }
            (false, _) => {
                self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, result, MAX_WHOLE)
            }
        };
        self.guard(fails, OUT_OF_RANGE, |_| Vec::new());
        result
    }

    pub(super) fn int_remainder(
        &mut self,
        [dividend, divisor]: [Value; 2],
        divisor_operand: Operand,
    ) -> Value {
        let Operand::Int(1..) = divisor_operand else {
            return self.builder.ins().srem(dividend, divisor);
        };
        let quotient = self.divide(dividend, divisor, divisor_operand);
        self.left_over(dividend, divisor, quotient)
    }

    pub(super) fn remainder_of_naturals(
        &mut self,
        [dividend, divisor]: [Value; 2],
        divisor_operand: Operand,
    ) -> Value {
        let Operand::Int(constant @ 1..) = divisor_operand else {
            return self.builder.ins().urem(dividend, divisor);
        };
        if constant.count_ones() == 1 {
            return self.builder.ins().band_imm_u(dividend, constant - 1);
        }
        let quotient = self.divide_naturals(dividend, divisor, divisor_operand);
        self.left_over(dividend, divisor, quotient)
    }

    fn left_over(&mut self, dividend: Value, divisor: Value, quotient: Value) -> Value {
        let multiple = self.builder.ins().imul(quotient, divisor);
        self.builder.ins().isub(dividend, multiple)
    }
}
