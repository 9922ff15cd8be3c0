//! Lowers unbounded ints. Small ones are handled inline, and the rest by the host.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Type, Value};
use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use super::emitter::Emitter;
use crate::request::Action;
use lamb_opt::ssa::{Operand, Ty};

impl Emitter<'_> {
    pub(super) fn big_arithmetic(
        &mut self,
        op: IntOp,
        [left, right]: [Value; 2],
        right_operand: Operand,
    ) -> Value {
        self.if_small(&[left, right], I64, Action::Big(op), |emitter, slow| {
            let (result, overflows) = match op {
                IntOp::Add => emitter.builder.ins().sadd_overflow(left, right),
                IntOp::Subtract => emitter.builder.ins().ssub_overflow(left, right),
                IntOp::Multiply => {
                    let factor = emitter.untagged(left);
                    emitter.builder.ins().smul_overflow(factor, right)
                }
                IntOp::Divide | IntOp::FloorDivide => {
                    let is_zero = emitter.builder.ins().icmp_imm_s(IntCC::Equal, right, 0);
                    emitter.leave_if(is_zero, slow);
                    let [dividend, divisor] = [left, right].map(|word| emitter.untagged(word));
                    let known = if let Operand::SmallInt(value) = right_operand {
                        Operand::Int(value)
                    } else {
                        right_operand
                    };
                    let divide =
                        if op == IntOp::Divide { Self::divide } else { Self::floor_divide };
                    let quotient = divide(emitter, dividend, divisor, known);
                    emitter.builder.ins().sadd_overflow(quotient, quotient)
                }
            };
            emitter.leave_if(overflows, slow);
            result
        })
    }

    pub(super) fn compare_big(&mut self, how: Comparison, words: &[Value]) -> Value {
        self.if_small(words, I8, Action::CompareBig(how), |emitter, _| {
            emitter.compare(how, Ty::Int, words[0], words[1])
        })
    }

    pub(super) fn big_to_float(&mut self, word: Value) -> Value {
        self.if_small(&[word], F64, Action::BigToFloat, |emitter, _| {
            let value = emitter.untagged(word);
            emitter.builder.ins().fcvt_from_sint(F64, value)
        })
    }

    /// Asks the host to change a count, unless the int is small and so has none.
    pub(super) fn count_big(&mut self, action: Action, word: Value) {
        let slow = self.cold_block(&[]);
        let done = self.block(&[]);
        let is_handle = self.any_handle(&[word]);
        self.branch_yes_first(is_handle, (slow, &[]), (done, &[]));
        self.enter(slow);
        self.ask_host(action, &[word]);
        self.jump(done, &[]);
        self.enter(done);
    }

    pub(super) fn untagged(&mut self, word: Value) -> Value {
        self.builder.ins().sshr_imm_u(word, 1)
    }

    fn any_handle(&mut self, words: &[Value]) -> Value {
        let all = words[1..].iter().fold(words[0], |all, &word| self.builder.ins().bor(all, word));
        let tag = self.builder.ins().band_imm_u(all, 1);
        self.builder.ins().icmp_imm_s(IntCC::NotEqual, tag, 0)
    }

    fn leave_if(&mut self, condition: Value, slow: Block) {
        let onward = self.block(&[]);
        self.branch_yes_first(condition, (slow, &[]), (onward, &[]));
        self.enter(onward);
    }

    /// Runs `inline` if all the words are small ints. It may still leave for the block that asks
    /// the host.
    fn if_small(
        &mut self,
        words: &[Value],
        result: Type,
        action: Action,
        inline: impl FnOnce(&mut Self, Block) -> Value,
    ) -> Value {
        let slow = self.cold_block(&[]);
        let done = self.block(&[result]);
        let has_handle = self.any_handle(words);
        self.leave_if(has_handle, slow);
        let value = inline(self, slow);
        self.jump(done, &[value]);

        self.enter(slow);
        self.ask_host(action, words);
        let answer = self.answer(result);
        self.jump(done, &[answer]);
        self.enter(done)[0]
    }
}
