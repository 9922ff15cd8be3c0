//! Checks array sizes, indexing, and the built-ins that take a whole array.

use lamb_ir::{Diagnostic, FillPattern, Span, Statistic, Type, UnaryOp, counted};

use super::Checker;
use super::expressions::Value;
use super::variables::{Shape, Variable};
use crate::imperative::rules::IntDivision;
use crate::imperative::tree::{self, Access, Declaration, ExprKind, Infix, Prefix, Scalar};
use crate::imperative::typed::{self, Expr, Stmt, Target};
use crate::mistake::Mistake;
use crate::syntax::Name;
use lamb_ir::spelling::excerpt;

pub(in crate::imperative) struct ArrayBuiltin {
    pub(in crate::imperative) name: &'static str,
    /// `None` for `len`, whose result is known at compile time.
    pub(super) statistic: Option<Statistic>,
    /// The type of its result, in words.
    pub(in crate::imperative) result: &'static str,
    pub(in crate::imperative) description: &'static str,
}

const fn builtin(
    name: &'static str,
    statistic: Option<Statistic>,
    result: &'static str,
    description: &'static str,
) -> ArrayBuiltin {
    ArrayBuiltin { name, statistic, result, description }
}

pub(in crate::imperative) static ARRAY_BUILTINS: [ArrayBuiltin; 5] = [
    builtin("len", None, "int", "The number of cells, over all dimensions."),
    builtin("min", Some(Statistic::Min), "cell", "The least cell."),
    builtin("max", Some(Statistic::Max), "cell", "The greatest cell."),
    builtin("mean", Some(Statistic::Mean), "float", "The average of the cells."),
    builtin("std", Some(Statistic::Std), "float", "The standard deviation of the cells."),
];

impl<'s> Checker<'_, 's> {
    pub(super) fn shape(&mut self, declaration: &Declaration<'s>) -> Option<Shape> {
        let name = declaration.name;
        if self.report.is_doubtful(name.span) || self.report.is_doubtful(declaration.ty.span) {
            return None;
        }
        let Some(scalar) = declaration.ty.scalar else {
            let void = self.words.void;
            let message = format!("the variable `{}` cannot be {void}", name.text);
            let error = Diagnostic::new(declaration.ty.span, message)
                .help(format!("only a function's result can be {void}"));
            return self.fail(Mistake::InvalidType, error);
        };
        let dimensions: Vec<_> = declaration
            .dimensions
            .iter()
            .map(|size| self.dimension(size))
            .collect::<Option<_>>()?;
        let elements =
            dimensions.iter().fold(1, |elements: u64, &size| elements.saturating_mul(size));
        if elements > self.rules.max_elements {
            let error =
                Diagnostic::new(name.span, format!("the array `{}` has too many cells", name.text));
            return self
                .report
                .fail(|| error.label(format!("the limit is {}", self.rules.max_elements)));
        }
        self.report
            .arrays
            .extend((!dimensions.is_empty()).then(|| (name.span, dimensions.clone())));
        let element = scalar.representation();
        let ty = if dimensions.is_empty() {
            element
        } else {
            self.skeleton.types.array_of(element, elements)
        };
        Some(Shape { scalar, dimensions, ty, written_at: declaration.ty.span })
    }

    fn dimension(&mut self, written: &tree::Expr<'s>) -> Option<u64> {
        let size = self.constant_int(written)?;
        let smallest = self.rules.min_dimension;
        if size < smallest {
            let message =
                format!("the size of an array must be at least {smallest}, but this is {size}");
            return self.report.fail(|| Diagnostic::new(written.span, message));
        }
        size.try_into().ok()
    }

    fn constant_int(&mut self, expr: &tree::Expr<'s>) -> Option<i64> {
        let (value, at) = match &expr.kind {
            ExprKind::Int(digits) => (digits.parse().unwrap_or(i128::MAX), expr.span),
            ExprKind::Group(inner) => return self.constant_int(inner),
            ExprKind::Unary(minus, operand) if minus.kind == Prefix::Minus => {
                match self.is_smallest_int(operand) {
                    true => return Some(i64::MIN),
                    false => (-i128::from(self.constant_int(operand)?), minus.span),
                }
            }
            ExprKind::Binary(operator, operands) if operator.kind.is_arithmetic() => {
                let left = i128::from(self.constant_int(&operands[0])?);
                let right = i128::from(self.constant_int(&operands[1])?);
                let rounds_down = self.rules.int_division == IntDivision::TowardMinusInfinity;
                let value = match operator.kind {
                    Infix::Add => left + right,
                    Infix::Subtract => left - right,
                    Infix::Multiply => left * right,
                    Infix::Divide if right == 0 => {
                        let error = || Diagnostic::new(operator.span, "this size divides by zero");
                        return self.report.fail(error);
                    }
                    Infix::Divide if rounds_down => (left * right.signum()).div_euclid(right.abs()),
                    Infix::Divide => left / right,
                    Infix::Compare(_) | Infix::And | Infix::Or => unreachable!("it is arithmetic"),
                };
                (value, operator.span)
            }
            ExprKind::Float(_)
            | ExprKind::Bool(_)
            | ExprKind::String(_)
            | ExprKind::Char(_)
            | ExprKind::Access(_)
            | ExprKind::Unary(..)
            | ExprKind::Binary(..)
            | ExprKind::Call(..)
            | ExprKind::Random(_) => {
                return self.report.fail(|| {
                    Diagnostic::new(expr.span, "the size of an array must be a constant")
                        .help("use only whole numbers, `+`, `-`, `*`, `/` and brackets")
                });
            }
        };
        value.try_into().ok().or_else(|| {
            self.report.fail(|| Diagnostic::new(at, "this size does not fit in an int"))
        })
    }

    pub(super) fn shape_name(&self, shape: &Shape) -> String {
        let sizes: String = shape.dimensions.iter().map(|size| format!("[{size}]")).collect();
        format!("{}{sizes}", self.words.type_name(shape.scalar))
    }

    /// Checks a use of a scalar variable, or of one element of an array.
    pub(super) fn access(&mut self, access: &Access<'s>) -> Option<(Target, Variable)> {
        let variable = self.variable(access.name);
        let indexes: Vec<_> = access.indexes.iter().filter_map(|index| self.index(index)).collect();
        let variable = variable?;
        let name = access.name.text;
        let wanted = variable.shape.dimensions.len();
        let found = access.indexes.len();
        if found != wanted {
            let message = match (wanted, found) {
                (0, _) => format!("`{name}` is not an array, so it takes no index"),
                (_, 0) => format!("the array `{name}` cannot be used as a whole here"),
                _ => format!("`{name}` takes {}, but gets {found}", counted(wanted, "index")),
            };
            let error =
                self.with_declaration(Diagnostic::new(access.span, message), &variable).maybe_help(
                    (wanted > 0)
                        .then(|| "name one cell, with one index for each dimension".to_owned()),
                );
            return self.fail(Mistake::IndexCount, error);
        }
        let indexes: Vec<_> =
            indexes.into_iter().zip(variable.shape.dimensions.iter().copied()).collect();
        let ty = variable.shape.scalar.representation();
        (indexes.len() == wanted).then_some((
            Target { variable: variable.place, indexes, ty, span: access.span },
            variable,
        ))
    }

    pub(super) fn with_declaration(&self, error: Diagnostic, variable: &Variable) -> Diagnostic {
        error.secondary(
            variable.declared_at,
            format!("declared as `{}` here", self.shape_name(&variable.shape)),
        )
    }

    fn index(&mut self, written: &tree::Expr<'s>) -> Option<Expr> {
        let value = self.expr(written)?;
        match self.converted(value, Scalar::Int) {
            Ok(index) => Some(index),
            Err(found) => {
                let error = Diagnostic::new(
                    written.span,
                    format!("an index must be an `{}`", self.words.int),
                )
                .label(self.has_type(found));
                let error = self.offering_conversion((found, written.span), Scalar::Int, error);
                self.fail(Mistake::IndexType, error)
            }
        }
    }

    /// Returns the only argument's name if it may be an array, so that this is a call of a
    /// built-in. An undeclared name counts too, unless the program has a function of the built-in's
    /// name (`has_rival`). The error is then about the argument and not about the call.
    pub(super) fn lone_array(
        &self,
        arguments: &[tree::Expr<'s>],
        has_rival: bool,
    ) -> Option<Name<'s>> {
        let [only] = arguments else { return None };
        let name = only.bare_name()?;
        let is_array = match self.variables.get(name.text) {
            Some(variable) => !variable.shape.dimensions.is_empty(),
            None => !has_rival || self.variables.is_declared(name.text),
        };
        is_array.then_some(name)
    }

    pub(super) fn array_builtin(
        &mut self,
        name: Name<'s>,
        statistic: Option<Statistic>,
        array: &Variable,
        span: Span,
    ) -> Option<Value> {
        let types = &self.skeleton.types;
        let element = array.shape.scalar;
        let Some(statistic) = statistic else {
            let expr = Expr::new(typed::ExprKind::Length(array.place), Type::Int, span);
            return Some(Value { expr, ty: Scalar::Int, span });
        };
        let op = UnaryOp::Statistic(statistic);
        let Some(result) = op.result_type(array.shape.ty, types) else {
            let message = format!(
                "`{}` does not work on cells of type `{}`",
                name.text,
                self.words.type_name(element)
            );
            let error = self.with_declaration(Diagnostic::new(span, message), array);
            return self.fail(Mistake::InvalidType, error);
        };
        let expr = Expr::unary(op, Expr::whole(array.place, array.shape.ty, span), result, span);
        Some(Value {
            expr,
            ty: if result == element.representation() { element } else { Scalar::Float },
            span,
        })
    }

    pub(super) fn fill(
        &mut self,
        mode: &tree::Expr<'s>,
        name: Name<'s>,
        span: Span,
    ) -> Option<Stmt> {
        let ExprKind::String(text) = &mode.kind else { return None };
        let pattern = FillPattern::from_mode(text).or_else(|| {
            self.report.fail(|| {
                Diagnostic::new(mode.span, format!("`fill` has no mode \"{}\"", excerpt(text)))
                    .help(r#"the modes are "zeros", "ones", "arange" and "random""#)
            })
        });
        let array = self.variable(name)?;
        if array.shape.scalar != Scalar::Int || array.shape.dimensions.is_empty() {
            let error = self.with_declaration(
                Diagnostic::new(name.span, "`fill` needs an array of ints"),
                &array,
            );
            return self.fail(Mistake::InvalidType, error);
        }
        Some(Stmt::Fill(array.place, pattern?, text.clone(), span))
    }
}
