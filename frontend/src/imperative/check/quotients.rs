//! The rule that a quotient which is used as a float keeps its fraction.
//!
//! An expression is typed from its leaves up, so `9 / 5` is an int at first. When an int expression
//! turns out to be wanted as a float, its divisions are changed to divide floats.

use lamb_ir::{BinaryOp, Type, UnaryOp};

use super::Checker;
use super::expressions::Value;
use crate::imperative::rules::IntDivision;
use crate::imperative::tree::Scalar;
use crate::imperative::typed::{Expr, ExprKind};

impl Checker<'_, '_> {
    /// Adjusts a value for use as type `wanted`. The result may still need an implicit conversion.
    pub(super) fn used_as(&self, value: Value, wanted: Scalar) -> Value {
        let is_widened = value.ty == Scalar::Int && wanted == Scalar::Float;
        if !is_widened || self.rules.int_division != IntDivision::ByUse {
            return value;
        }
        let expr = self.keeping_fractions(value.expr);
        let ty = if expr.ty == Type::Float { Scalar::Float } else { Scalar::Int };
        Value { expr, ty, span: value.span }
    }

    /// Makes each division in an int expression a float division, along with the arithmetic that
    /// uses its result. A subexpression with no division stays an int.
    fn keeping_fractions(&self, expr: Expr) -> Expr {
        use BinaryOp::{Add, Divide, Multiply, Subtract};
        let span = expr.span;
        match expr.kind {
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                let operand = self.keeping_fractions(*operand);
                let ty = operand.ty;
                Expr::unary(UnaryOp::Negate, operand, ty, span)
            }
            ExprKind::Binary(op @ (Add | Subtract | Multiply | Divide), operands) => {
                let operands = operands.map(|operand| self.keeping_fractions(operand));
                if op == Divide || operands.iter().any(|operand| operand.ty == Type::Float) {
                    Expr::binary(
                        op,
                        operands.map(|each| self.float_operand(each)),
                        Type::Float,
                        span,
                    )
                } else {
                    Expr::binary(op, operands, Type::Int, span)
                }
            }
            ExprKind::Literal(..)
            | ExprKind::Length(_)
            | ExprKind::Truth(_)
            | ExprKind::OneOrZero(_)
            | ExprKind::Load(_)
            | ExprKind::AsFloats(_)
            | ExprKind::Unary(..)
            | ExprKind::Binary(..)
            | ExprKind::Call(_) => expr,
        }
    }

    /// Converts an int operand to a float. The emitter does that for an unbounded int, if needed.
    fn float_operand(&self, operand: Expr) -> Expr {
        if operand.ty == Type::Float || self.skeleton.has_big_ints() {
            return operand;
        }
        let span = operand.span;
        Expr::unary(UnaryOp::ToFloat, operand, Type::Float, span)
    }
}
