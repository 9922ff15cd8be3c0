//! Unary and binary operations, each with the checks that go before it.

use lamb_ir::{BinaryOp, Comparison, Type, UnaryOp};
use lamb_runtime::arithmetic::{INT_RANGE, IntOp};

use super::Builder;
use crate::edit::append_check;
use crate::ssa::{Failure, FloatOp, Op, Operand, Service, Ty};

impl Builder<'_, '_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: Operand, ty: Ty) -> Operand {
        let op = match op {
            UnaryOp::Not => Op::Not,
            UnaryOp::Negate if ty == Ty::Float => Op::NegateFloat,
            UnaryOp::Negate if ty == Ty::BigInt => {
                return self.value(Op::Big(IntOp::Subtract), &[Operand::SmallInt(0), operand], ty);
            }
            UnaryOp::ToFloat if self.program.has_big_ints() => Op::BigToFloat,
            UnaryOp::ToInt if ty == Ty::BigInt => Op::Service(Service::Truncate),
            UnaryOp::Negate => {
                let fails = self.equals(operand, Operand::Int(i64::MIN));
                self.effect(Op::Check(Failure::Negation), &[fails]);
                return self.value(Op::Exact(IntOp::Subtract), &[Operand::Int(0), operand], ty);
            }
            UnaryOp::ToFloat => Op::ToFloat,
            UnaryOp::ToInt => {
                for (comparison, bound) in [
                    (Comparison::GreaterOrEqual, INT_RANGE.start),
                    (Comparison::Less, INT_RANGE.end),
                ] {
                    let fits = self.value(
                        Op::Compare(comparison),
                        &[operand, Operand::float(bound)],
                        Ty::Bool,
                    );
                    let fails = self.value(Op::Not, &[fits], Ty::Bool);
                    self.effect(Op::Check(Failure::NotAnInt), &[fails, operand]);
                }
                Op::ToInt
            }
            UnaryOp::Empty => Op::IsEmpty,
            UnaryOp::Head => Op::Head,
            UnaryOp::Tail => Op::Tail,
            UnaryOp::Statistic(statistic) => Op::Service(Service::Statistic(statistic)),
        };
        self.checked_value(op, &[operand], ty)
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        left_type: Type,
        mut args: [Operand; 2],
        ty: Ty,
    ) -> Operand {
        let is_big = self.function.type_of(args[0]) == Ty::BigInt;
        let op = match (op, left_type) {
            (BinaryOp::Add, _) if is_big => Op::Big(IntOp::Add),
            (BinaryOp::Subtract, _) if is_big => Op::Big(IntOp::Subtract),
            (BinaryOp::Multiply, _) if is_big => Op::Big(IntOp::Multiply),
            (BinaryOp::Divide, _) if is_big => Op::Big(IntOp::Divide),
            (BinaryOp::FloorDivide, _) if is_big => Op::Big(IntOp::FloorDivide),
            (BinaryOp::Compare(comparison), _) if is_big => Op::CompareBig(comparison),
            (BinaryOp::Ratio, _) => Op::Service(Service::Ratio),
            (BinaryOp::CompareWithFloat(comparison), _) => {
                Op::Service(Service::CompareWithFloat(comparison))
            }
            (BinaryOp::Add, Type::Text) => Op::Service(Service::Join),
            (BinaryOp::Add, Type::Int) => Op::Checked(IntOp::Add),
            (BinaryOp::Subtract, Type::Int) => Op::Checked(IntOp::Subtract),
            (BinaryOp::Multiply, Type::Int) => Op::Checked(IntOp::Multiply),
            (BinaryOp::Divide, Type::Int) => self.int_division(IntOp::Divide, args),
            (BinaryOp::FloorDivide, _) => self.int_division(IntOp::FloorDivide, args),
            (BinaryOp::Add, _) => Op::Float(FloatOp::Add),
            (BinaryOp::Subtract, _) => Op::Float(FloatOp::Subtract),
            (BinaryOp::Multiply, _) => Op::Float(FloatOp::Multiply),
            (BinaryOp::Divide, _) => Op::Float(FloatOp::Divide),
            (BinaryOp::Remainder, _) => Op::Float(FloatOp::Remainder),
            (BinaryOp::Compare(comparison), Type::Text) => {
                Op::Service(Service::CompareTexts(comparison))
            }
            (BinaryOp::Compare(comparison), _) => Op::Compare(comparison),
            (BinaryOp::And, _) => Op::And,
            (BinaryOp::Or, _) => Op::Or,
            (BinaryOp::Insert, _) => Op::Cons,
            (BinaryOp::Append, _) => Op::Append,
            (BinaryOp::Cell, _) => {
                args[1] = self.checked_element_index(left_type, args[1]);
                Op::LoadElement
            }
            (BinaryOp::Random, _) => Op::Service(Service::Random),
        };
        self.checked_value(op, &args, ty)
    }

    pub(super) fn checked_element_index(&mut self, array: Type, index: Operand) -> Operand {
        self.checked_index(index, self.program.types.array(array).map_or(0, |array| array.length))
    }

    /// Checks an index, and returns it as a plain int.
    pub(super) fn checked_index(&mut self, index: Operand, size: u64) -> Operand {
        let size = Operand::Int(size.min(1 << 63).cast_signed());
        let (plain, failure) = match self.function.type_of(index) == Ty::BigInt {
            true => (self.value(Op::BigToIndex, &[index], Ty::Int), Failure::BigIndex),
            false => (index, Failure::Index),
        };
        let fails = self.value(Op::Outside, &[plain, size], Ty::Bool);
        self.effect(Op::Check(failure), &[fails, index, size]);
        plain
    }

    fn equals(&mut self, left: Operand, right: Operand) -> Operand {
        self.value(Op::Compare(Comparison::Equal), &[left, right], Ty::Bool)
    }

    fn checked_value(&mut self, op: Op, args: &[Operand], ty: Ty) -> Operand {
        append_check(&mut self.function, self.block, op, args, self.site);
        self.value(op, args, ty)
    }

    fn int_division(&mut self, op: IntOp, [dividend, divisor]: [Operand; 2]) -> Op {
        let by_zero = self.equals(divisor, Operand::Int(0));
        self.effect(Op::Check(Failure::Int(op)), &[by_zero, dividend, divisor]);
        let both =
            [self.equals(dividend, Operand::Int(i64::MIN)), self.equals(divisor, Operand::Int(-1))];
        let overflows = self.value(Op::And, &both, Ty::Bool);
        self.effect(Op::Check(Failure::Int(op)), &[overflows, dividend, divisor]);
        Op::Exact(op)
    }
}
