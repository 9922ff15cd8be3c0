//! Checks expressions: literals and operators.
//!
//! The *semantic cube* is the table that gives an operator's result type for two operand types.

use lamb_ir::{BinaryOp, Diagnostic, Literal, Span, Type, UnaryOp};

use super::Checker;
use crate::imperative::rules::{IntDivision, Rules, TextComparison};
use crate::imperative::tree::{self, Infix, Operator, Prefix, Scalar};
use crate::imperative::typed::{Expr, ExprKind};
use crate::mistake::Mistake;
use crate::options::Allowance;

/// A checked expression, with the type and the span that it has in the source.
pub(super) struct Value {
    pub(super) expr: Expr,
    pub(super) ty: Scalar,
    pub(super) span: Span,
}

/// Looks up the semantic cube. Returns the operation, the operands' type and the result's type.
fn cube(
    rules: &Rules,
    operator: Infix,
    left: Scalar,
    right: Scalar,
) -> Option<(BinaryOp, Scalar, Scalar)> {
    let number = (left.is_number() && right.is_number()).then(|| {
        [Scalar::Float, Scalar::Quotient]
            .into_iter()
            .find(|&wide| left == wide || right == wide)
            .unwrap_or(Scalar::Int)
    });
    let op = match operator {
        Infix::Add if rules.joins_strings && [left, right] == [Scalar::String; 2] => {
            return Some((BinaryOp::Add, left, left));
        }
        Infix::Add => BinaryOp::Add,
        Infix::Subtract => BinaryOp::Subtract,
        Infix::Multiply => BinaryOp::Multiply,
        Infix::Divide if number? != Scalar::Int => BinaryOp::Divide,
        Infix::Divide => match rules.int_division {
            IntDivision::Float => return Some((BinaryOp::Divide, Scalar::Float, Scalar::Float)),
            IntDivision::Quotient => {
                return Some((BinaryOp::Divide, Scalar::Quotient, Scalar::Quotient));
            }
            IntDivision::TowardMinusInfinity => BinaryOp::FloorDivide,
            IntDivision::TowardZero | IntDivision::ByUse => BinaryOp::Divide,
        },
        Infix::Compare(comparison) => {
            let is_comparable = match (left, rules.text_comparison) {
                (Scalar::Bool, _) | (_, TextComparison::Equality) => comparison.is_equality(),
                (_, text_comparison) => text_comparison == TextComparison::Order,
            };
            let operands = number.or((is_comparable && left == right).then_some(left))?;
            return Some((BinaryOp::Compare(comparison), operands, Scalar::Bool));
        }
        Infix::And => return Some((BinaryOp::And, Scalar::Bool, Scalar::Bool)),
        Infix::Or => return Some((BinaryOp::Or, Scalar::Bool, Scalar::Bool)),
    };
    Some((op, number?, number?))
}

/// Returns the allowance under which an operator would take operands that it has refused.
fn allowance_for_operands(is_logical: bool, types: &[Scalar]) -> Option<Allowance> {
    let fits = |ty: &Scalar| match is_logical {
        true => matches!(ty, Scalar::Int | Scalar::Bool),
        false => ty.is_number() || *ty == Scalar::Bool,
    };
    let allowance = if is_logical { Allowance::IntCondition } else { Allowance::ComparisonInInt };
    types.iter().all(fits).then_some(allowance)
}

impl<'s> Checker<'_, 's> {
    pub(super) fn expr(&mut self, written: &tree::Expr<'s>) -> Option<Value> {
        let span = written.span;
        let literal = |value: Literal, ty: Scalar| {
            (Expr::new(ExprKind::Literal(value, ty), ty.representation(), span), ty)
        };
        let (expr, ty) = match &written.kind {
            tree::ExprKind::Int(digits) => literal(self.int_literal(digits, span)?, Scalar::Int),
            tree::ExprKind::Float(text) => literal(
                Literal::Float(text.parse().expect("the lexer matched a float")),
                Scalar::Float,
            ),
            tree::ExprKind::Bool(value) => literal(Literal::Bool(*value), Scalar::Bool),
            tree::ExprKind::String(text) => {
                literal(Literal::Text(text.to_string()), Scalar::String)
            }
            tree::ExprKind::Char(text) => literal(Literal::Text(text.to_string()), Scalar::Char),
            tree::ExprKind::Access(access) => {
                let (target, variable) = self.access(access)?;
                let ty = variable.shape.scalar;
                (Expr::new(ExprKind::Load(Box::new(target)), ty.representation(), span), ty)
            }
            tree::ExprKind::Group(inner) => {
                return self.expr(inner).map(|value| Value { span, ..value });
            }
            tree::ExprKind::Unary(operator, operand)
                if operator.kind == Prefix::Minus && self.is_smallest_int(operand) =>
            {
                literal(Literal::Int(i64::MIN), Scalar::Int)
            }
            tree::ExprKind::Unary(operator, operand) => self.unary(*operator, operand)?,
            tree::ExprKind::Binary(operator, operands) => self.binary(*operator, operands)?,
            tree::ExprKind::Call(name, arguments) => {
                return self.call_for_value(*name, arguments, span);
            }
            tree::ExprKind::Random(bounds) => {
                let [low, high] = bounds.each_ref().map(|bound| self.random_bound(bound));
                (Expr::binary(BinaryOp::Random, [low?, high?], Type::Int, span), Scalar::Int)
            }
        };
        Some(Value { expr, ty, span })
    }

    fn int_literal(&mut self, digits: &str, span: Span) -> Option<Literal> {
        Literal::parse_int(digits, self.skeleton.conventions.ints).or_else(|| {
            self.report.fail(|| {
                let int = self.words.int;
                Diagnostic::new(span, format!("this number is too large for an {int}")).help(
                    format!(
                        "the largest {int} is {}; `lamb run --big-ints` lifts that limit",
                        i64::MAX
                    ),
                )
            })
        })
    }

    /// Returns whether this is the literal 2^63, which is a valid int only after a minus.
    pub(super) fn is_smallest_int(&self, negated: &tree::Expr<'s>) -> bool {
        self.rules.can_write_smallest_int
            && matches!(negated.kind, tree::ExprKind::Int(digits) if digits.parse() == Ok(i64::MIN.unsigned_abs()))
    }

    pub(super) fn has_type(&self, ty: Scalar) -> String {
        format!("this has type `{}`", self.words.type_name(ty))
    }

    fn unary(
        &mut self,
        operator: Operator<Prefix>,
        operand: &tree::Expr<'s>,
    ) -> Option<(Expr, Scalar)> {
        let value = self.expr(operand)?;
        let value = if operator.kind == Prefix::Not { value } else { self.as_number(value) };
        let ty = value.ty;
        let at = operator.span;
        let mistake = match operator.kind {
            Prefix::Plus if ty.is_number() => return Some((value.expr, ty)),
            Prefix::Minus if ty.is_number() => {
                return Some((
                    Expr::unary(UnaryOp::Negate, value.expr, ty.representation(), at),
                    ty,
                ));
            }
            Prefix::Plus | Prefix::Minus => Mistake::InvalidType,
            Prefix::Not => match self.truth(value) {
                Ok(truth) => {
                    return Some((Expr::unary(UnaryOp::Not, truth, Type::Bool, at), Scalar::Bool));
                }
                Err(_) => Mistake::LogicalOperands,
            },
        };
        let error = self.operand_types(at, &[(ty, operand.span)]);
        let allowance = allowance_for_operands(operator.kind == Prefix::Not, &[ty]);
        self.fail(mistake, self.offering(allowance, error))
    }

    fn binary(
        &mut self,
        operator: Operator<Infix>,
        [left, right]: &[tree::Expr<'s>; 2],
    ) -> Option<(Expr, Scalar)> {
        let left = self.expr(left);
        let right = self.expr(right);
        let mut operands = [left?, right?];
        let is_logical = matches!(operator.kind, Infix::And | Infix::Or);
        let types = operands.each_ref().map(|operand| operand.ty);
        if cube(self.rules, operator.kind, types[0], types[1]).is_none() {
            operands = operands.map(|operand| self.as_number(operand));
        }
        let [left, right] = operands;
        let rules = self.rules;
        let found = [(left.ty, left.span), (right.ty, right.span)];
        let has_big_ints = self.skeleton.has_big_ints();
        let checked =
            cube(rules, operator.kind, left.ty, right.ty).and_then(|(op, operands, result)| {
                let convert = |value: Value| {
                    if is_logical {
                        self.truth(value)
                    } else if value.ty == Scalar::Int && has_big_ints {
                        // The emitter compares and divides an unbounded int exactly.
                        Ok(self.used_as(value, operands).expr)
                    } else {
                        self.converted(value, operands)
                    }
                };
                let operands = [convert(left).ok()?, convert(right).ok()?];
                Some((Expr::binary(op, operands, result.representation(), operator.span), result))
            });
        checked.or_else(|| {
            let mistake = if operator.kind.is_arithmetic() {
                Mistake::InvalidType
            } else {
                Mistake::LogicalOperands
            };
            let error = self.operand_types(operator.span, &found);
            let error = error.maybe_help(self.advice(operator.kind, found));
            self.fail(mistake, self.offering(allowance_for_operands(is_logical, &types), error))
        })
    }

    fn operand_types(&self, operator: Span, operands: &[(Scalar, Span)]) -> Diagnostic {
        let names: Vec<_> =
            operands.iter().map(|&(ty, _)| format!("`{}`", self.words.type_name(ty))).collect();
        let message = format!(
            "`{}` does not work on {}",
            &self.source[operator.range()],
            names.join(" and ")
        );
        operands.iter().fold(Diagnostic::new(operator, message), |error, &(ty, span)| {
            error.secondary(span, self.has_type(ty))
        })
    }

    fn advice(
        &self,
        operator: Infix,
        [(left, _), (right, _)]: [(Scalar, Span); 2],
    ) -> Option<String> {
        let has_text = [left, right].iter().any(|ty| ty.representation() == Type::Text);
        let advice = match operator {
            Infix::Add if has_text && self.rules.joins_strings => {
                "`+` adds two numbers or joins two strings; write the parts one by one"
            }
            Infix::Add if has_text => "`+` cannot join text; write the parts one by one",
            Infix::Compare(_) if left == Scalar::Bool && right.is_number() => {
                "comparisons do not chain: make each one on its own"
            }
            Infix::Compare(_) if has_text && self.rules.text_comparison == TextComparison::None => {
                "strings cannot be compared"
            }
            Infix::And | Infix::Or => "put a comparison on each side",
            Infix::Add | Infix::Subtract | Infix::Multiply | Infix::Divide | Infix::Compare(_) => {
                return None;
            }
        };
        Some(advice.to_owned())
    }

    fn random_bound(&mut self, bound: &tree::Expr<'s>) -> Option<Expr> {
        let value = self.expr(bound)?;
        self.converted(value, Scalar::Int).map(Some).unwrap_or_else(|found| {
            let error = Diagnostic::new(bound.span, "the bounds of `random` must be ints")
                .label(self.has_type(found));
            self.fail(Mistake::InvalidType, error)
        })
    }
}
