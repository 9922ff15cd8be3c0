//! Lowers arithmetic, comparisons and selects.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, F64X2};
use cranelift_codegen::ir::{InstBuilder, InstructionData, MemFlagsData, Value};
use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use super::emitter::Emitter;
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
        if ty.scalar_type() == Ty::Float {
            self.builder.ins().fcmp(on_floats, left, right)
        } else {
            self.builder.ins().icmp(on_ints, left, right)
        }
    }

    /// Selects one of two scalars. On x86-64, Cranelift turns a select between floats into a
    /// branch, unless it is a minimum or a maximum, so this uses masks there. AArch64 has an
    /// instruction for the select, and none for the masks.
    pub(super) fn select(&mut self, condition: Value, one: Value, other: Value) -> Value {
        let dfg = &self.builder.func.dfg;
        let test = dfg.value_def(condition).inst().map(|inst| dfg.insts[inst]);
        let (true, F64, Some(InstructionData::FloatCompare { cond, args, .. })) =
            (cfg!(target_arch = "x86_64"), dfg.value_type(one), test)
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
        let left = args[0];
        let right = args[1];
        let (result, overflows) = match (op, inst.args[1].int()) {
            // With a constant operand, a comparison detects the overflow. It fuses with its branch,
            // which Cranelift's overflow flag does not.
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
                let lowest = i64::MIN / factor;
                let highest = i64::MAX / factor;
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
        // The error path recomputes the left operand, so the operation is free to overwrite it.
        self.guard(fails, Failure::Int(op), |emitter| {
            // A constant is made here, so that the hot path needs no register for it.
            let right = inst.args[1].int().map_or(right, |constant| emitter.int(constant));
            let left = match op {
                IntOp::Add => emitter.builder.ins().isub(result, right),
                IntOp::Subtract => emitter.builder.ins().iadd(result, right),
                IntOp::Multiply | IntOp::Divide | IntOp::FloorDivide => left,
            };
            if inst.is_swapped { vec![right, left] } else { vec![left, right] }
        });
        result
    }

    /// Multiplies two ints. A shift, or a shift and an addition in one instruction, is quicker than
    /// a multiplication.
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
