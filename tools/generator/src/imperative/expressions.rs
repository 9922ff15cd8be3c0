//! Random expressions of a wanted type.

use lamb_frontend::tree::ExprKind;

use super::Maker;
use super::nodes::*;
use super::variables::Type;
use crate::choices::when;

const INTS: [i64; 8] = [1, 2, 3, 0, 5, 7, 10, 42];
const LARGE_INTS: [i64; 5] = [1_000_003, 3_037_000_500, (1 << 53) + 1, 1 << 62, i64::MAX];
/// A core program uses only the positive ones.
const FACTORS: [i64; 6] = [2, 3, 4, 7, -2, -1];
const FLOATS: [&str; 7] = ["1.5", "0.25", "2.0", "0.1", "0.0", "1000000.5", "0.00001"];
const TEXTS: [&str; 4] = ["ewe", "ram", "", "año"];
/// Every language has the first three.
const COMPARISONS: [Infix; 6] = [LESS, GREATER, NOT_EQUAL, EQUAL, LESS_OR_EQUAL, GREATER_OR_EQUAL];
const CONNECTIVES: [Infix; 2] = [Infix::Or, Infix::And];

#[derive(Clone, Copy)]
enum Form {
    Literal,
    Variable,
    Operation,
    Call,
    Statistic,
    Random,
}

#[derive(Clone, Copy)]
enum Test {
    Numbers,
    Connective,
    Not,
    Bools,
    Texts,
}

impl Maker<'_> {
    pub(super) fn expression(&mut self, ty: Type, depth: usize) -> Expr {
        let start = self.choices.position();
        let features = self.features;
        let known = self.visible(|each| each.ty == ty);
        let statistics = self.statistics(ty);
        let literal =
            if ty == Type::Bool && depth > 0 { when(features.stores_bools, 1) } else { 10 };
        let may_draw = ty == Type::Int && features.has_random && self.options.has_input_and_random;
        let form = self.choices.weighted(&[
            (literal, Form::Literal),
            (when(!known.is_empty(), 20), Form::Variable),
            (when(depth > 0 && (ty != Type::Text || features.joins_texts), 45), Form::Operation),
            (when(depth > 0 && self.can_call(Some(ty)), 9), Form::Call),
            (when(!statistics.is_empty(), 3), Form::Statistic),
            (when(may_draw, 1), Form::Random),
        ]);
        let expression = match form {
            Form::Literal => self.literal(ty),
            Form::Variable => {
                let variable = self.choices.pick(&known);
                self.place(&variable, depth)
            }
            Form::Operation => match ty {
                Type::Int | Type::Float => self.arithmetic(ty, depth - 1),
                Type::Bool => self.test(depth - 1),
                // The right operand is a literal, so that no loop can double a text.
                Type::Text => self.expression(ty, depth - 1).plus(self.literal(ty)),
            },
            Form::Call => self.random_call(Some(ty), depth - 1),
            Form::Statistic => self.choices.pick(&statistics),
            Form::Random => ExprKind::Random(Box::new([self.expression(ty, 0), int(50)])).into(),
        };
        self.choices.end_part(start);
        expression
    }

    /// An expression of type `ty`, for a place that converts it to `wanted`.
    pub(super) fn converted(&mut self, ty: Type, wanted: Type, depth: usize) -> Expr {
        let outer = self.is_used_as_float;
        self.is_used_as_float |= ty == Type::Int && wanted == Type::Float;
        let expression = self.expression(ty, depth);
        self.is_used_as_float = outer;
        expression
    }

    /// Every call of a built-in function on an array that gives a value of this type.
    fn statistics(&self, ty: Type) -> Vec<Expr> {
        let has_extremes = if self.options.is_core { ty == Type::Float } else { ty != Type::Bool };
        let mut calls = Vec::new();
        for array in self.built_in_operands() {
            let gives_element = array.ty == ty && has_extremes;
            let gives_float = ty == Type::Float && matches!(array.ty, Type::Int | Type::Float);
            let built_ins = [
                ("len", ty == Type::Int),
                ("min", gives_element),
                ("max", gives_element),
                ("mean", gives_float),
                ("std", gives_float),
            ];
            let fitting = built_ins.into_iter().filter(|(_, fits)| *fits);
            calls.extend(fitting.map(|(name, _)| call(name, vec![named(array.name)])));
        }
        calls
    }

    fn literal(&mut self, ty: Type) -> Expr {
        match ty {
            Type::Int if !self.options.is_core && self.choices.chance(3) => {
                int(self.choices.pick(&LARGE_INTS))
            }
            Type::Int => int(self.choices.pick(&INTS)),
            Type::Float => float(self.choices.pick(&FLOATS)),
            Type::Bool => boolean(self.choices.pick(&[true, false])),
            Type::Text => string(self.choices.pick(&TEXTS)),
        }
    }

    fn number_type(&mut self) -> Type {
        self.choices.weighted(&[(3, Type::Int), (1, Type::Float)])
    }

    fn arithmetic(&mut self, ty: Type, depth: usize) -> Expr {
        let is_disputed = self.is_used_as_float && self.features.disputes_float_quotients;
        let divides = ty == Type::Float || self.features.divides_ints_to_int && !is_disputed;
        let operator = self.choices.weighted(&[
            (8, Some(Infix::Add)),
            (8, Some(Infix::Subtract)),
            (4, Some(Infix::Multiply)),
            (when(divides, 3), Some(Infix::Divide)),
            (when(!self.options.is_core, 1), None),
        ]);
        let left = self.expression(ty, depth);
        let Some(operator) = operator else { return left.prefixed(Prefix::Minus) };
        let right_type = if ty == Type::Float && self.choices.chance(40) { Type::Int } else { ty };
        // A small literal keeps most products from overflowing, and most divisors from being zero.
        let is_literal = operator == Infix::Multiply && !self.choices.chance(35)
            || operator == Infix::Divide && !self.choices.chance(12);
        let right = if is_literal { self.factor() } else { self.converted(right_type, ty, depth) };
        left.with(operator, right)
    }

    fn factor(&mut self) -> Expr {
        match self.choices.pick(if self.options.is_core { &FACTORS[..4] } else { &FACTORS }) {
            factor @ 0.. => int(factor),
            factor => int(-factor).prefixed(Prefix::Minus).grouped(),
        }
    }

    fn test(&mut self, depth: usize) -> Expr {
        let features = self.features;
        let form = self.choices.weighted(&[
            (20, Test::Numbers),
            (when(features.has_connectives && depth > 0, 10), Test::Connective),
            (when(features.has_not, 2), Test::Not),
            (when(!self.options.is_core, 1), Test::Bools),
            (when(!features.text_comparisons.is_empty(), 2), Test::Texts),
        ]);
        let comparisons =
            if features.has_all_comparisons { &COMPARISONS } else { &COMPARISONS[..3] };
        let ([left, right], operators) = match form {
            Test::Numbers => ([self.number_type(), self.number_type()], comparisons),
            Test::Connective if self.options.is_core => {
                let left = unchained(self.expression(Type::Bool, depth));
                let right = unchained(self.expression(Type::Bool, depth));
                return left.with(self.choices.pick(&CONNECTIVES), right);
            }
            Test::Connective => ([Type::Bool; 2], &CONNECTIVES[..]),
            Test::Not => return self.expression(Type::Bool, depth).prefixed(Prefix::Not),
            Test::Bools => ([Type::Bool; 2], &[EQUAL, NOT_EQUAL][..]),
            Test::Texts => ([Type::Text; 2], features.text_comparisons),
        };
        let operator = self.choices.pick(operators);
        self.converted(left, right, depth).with(operator, self.converted(right, left, depth))
    }
}

/// Puts an `and` or an `or` in brackets, since not every original implementation takes a chain.
fn unchained(operand: Expr) -> Expr {
    let is_connective = matches!(operand.kind, ExprKind::Binary(operator, _) if CONNECTIVES.contains(&operator.kind));
    if is_connective { operand.grouped() } else { operand }
}
