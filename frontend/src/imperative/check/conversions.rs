//! Implicit conversions: those that the language has, and those that a `lamb.toml` allows.

use lamb_ir::{BinaryOp, Comparison, Diagnostic, Literal, Span, Type, UnaryOp};

use super::Checker;
use super::expressions::Value;
use crate::imperative::rules::IntDivision;
use crate::imperative::tree::Scalar;
use crate::imperative::typed::{Expr, ExprKind};
use crate::options::Allowance;

/// Returns the allowance that lets a value of one type stand where another is wanted.
fn allowance_for(found: Scalar, wanted: Scalar) -> Option<Allowance> {
    if (found, wanted) == (Scalar::Float, Scalar::Int) {
        Some(Allowance::FloatInInt)
    } else {
        (found == Scalar::Bool && wanted.is_number()).then_some(Allowance::ComparisonInInt)
    }
}

impl Checker<'_, '_> {
    pub(super) fn allows(&self, allowance: Allowance) -> bool {
        self.rules.allowances.contains(&allowance) && self.options.allows.contains(&allowance)
    }

    /// Adds to an error's help the line of `lamb.toml` that would allow what it refuses.
    pub(super) fn offering(&self, allowance: Option<Allowance>, error: Diagnostic) -> Diagnostic {
        match allowance.filter(|each| self.rules.allowances.contains(each) && !self.allows(*each)) {
            Some(allowance) => error.further_help(&allowance.advice()),
            None => error,
        }
    }

    /// Adds to an error's help how the value at `span` could get the type that is wanted.
    pub(super) fn offering_conversion(
        &self,
        (found, span): (Scalar, Span),
        wanted: Scalar,
        mut error: Diagnostic,
    ) -> Diagnostic {
        let divides = self.rules.int_division == IntDivision::Float
            && self.source[span.range()].contains('/');
        if divides && (found, wanted) == (Scalar::Float, Scalar::Int) {
            error = error.note("`/` always gives a float, even for two ints").further_help(
                "for the whole part of `a / b`, count: `q = 0; while ((q + 1) * b <= a) { q = q + 1; }`",
            );
        }
        self.offering(allowance_for(found, wanted), error)
    }

    /// Converts a value to type `wanted`. If that is not allowed, the error is its own type.
    pub(super) fn converted(&self, value: Value, wanted: Scalar) -> Result<Expr, Scalar> {
        let value = if wanted.is_number() { self.as_number(value) } else { value };
        let value = self.used_as(value, wanted);
        let op = match (value.ty, wanted) {
            (found, wanted) if found == wanted => return Ok(value.expr),
            (Scalar::Quotient, Scalar::Float) => return Ok(value.expr),
            (Scalar::Int, Scalar::Float | Scalar::Quotient) => UnaryOp::ToFloat,
            (Scalar::Quotient, Scalar::Int) => UnaryOp::ToInt,
            (Scalar::Float, Scalar::Int) if self.allows(Allowance::FloatInInt) => UnaryOp::ToInt,
            (found, _) => return Err(found),
        };
        Ok(Expr::unary(op, value.expr, wanted.representation(), value.span))
    }

    /// Makes a bool 1 or 0, if that is allowed. Any other value stays as it is.
    pub(super) fn as_number(&self, value: Value) -> Value {
        if value.ty != Scalar::Bool || !self.allows(Allowance::ComparisonInInt) {
            return value;
        }
        let expr = Expr::new(ExprKind::OneOrZero(Box::new(value.expr)), Type::Int, value.span);
        Value { expr, ty: Scalar::Int, ..value }
    }

    /// Converts a value to a bool. If that is not allowed, the error is its own type.
    pub(super) fn truth(&self, Value { expr, ty, span }: Value) -> Result<Expr, Scalar> {
        if ty == Scalar::Bool {
            Ok(expr)
        } else if self.rules.has_truth_values {
            Ok(Expr::new(ExprKind::Truth(Box::new(expr)), Type::Bool, span))
        } else if ty == Scalar::Int && self.allows(Allowance::IntCondition) {
            let operands = [expr, Expr::implied(Literal::Int(0), ty, span)];
            Ok(Expr::binary(BinaryOp::Compare(Comparison::NotEqual), operands, Type::Bool, span))
        } else {
            Err(ty)
        }
    }
}
