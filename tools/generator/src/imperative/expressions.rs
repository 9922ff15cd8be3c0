//! An expression of a wanted type, with only the brackets that it needs.

use super::Maker;
use super::loops::int_text;
use super::variables::Type;
use crate::choices::when;

const COMPARISON: u8 = 2;
const SUM: u8 = 3;
const PRODUCT: u8 = 4;
const UNARY: u8 = 5;
const ATOM: u8 = 6;

const INTS: [&str; 8] = ["1", "2", "3", "0", "5", "7", "10", "42"];
const LARGE_INTS: [&str; 5] =
    ["1000003", "3037000500", "9007199254740993", "4611686018427387904", "9223372036854775807"];
const FLOATS: [&str; 7] = ["1.5", "0.25", "2.0", "0.1", "0.0", "1000000.5", "0.00001"];
const TEXTS: [&str; 4] = ["\"ewe\"", "\"ram\"", "\"\"", "\"año\""];

#[derive(Clone)]
pub struct Expression {
    pub text: String,
    precedence: u8,
}

impl Expression {
    pub fn atom(text: impl Into<String>) -> Self {
        Self { text: text.into(), precedence: ATOM }
    }

    pub fn int(value: i64) -> Self {
        Self { text: int_text(value), precedence: if value < 0 { SUM } else { ATOM } }
    }

    fn at_least(self, precedence: u8) -> String {
        if self.precedence < precedence { format!("({})", self.text) } else { self.text }
    }

    pub fn prefixed(self, symbol: &str) -> Self {
        Self { text: format!("{symbol}{}", self.at_least(ATOM)), precedence: UNARY }
    }

    /// Comparisons do not chain in every language. All else groups to the left.
    pub fn joined(self, symbol: &str, precedence: u8, right: Self) -> Self {
        let left = self.at_least(precedence + u8::from(precedence == COMPARISON));
        Self { text: format!("{left} {symbol} {}", right.at_least(precedence + 1)), precedence }
    }

    pub fn plus(self, right: Self) -> Self {
        self.joined("+", SUM, right)
    }

    /// Arithmetic or a comparison.
    pub fn with(self, symbol: &str, right: Self) -> Self {
        let precedence = match symbol {
            "+" | "-" => SUM,
            "*" | "/" => PRODUCT,
            _ => COMPARISON,
        };
        self.joined(symbol, precedence, right)
    }
}

#[derive(Clone, Copy)]
enum Form {
    Literal,
    Variable,
    Operation,
    Call,
    Statistic,
    Random,
}

impl Maker<'_> {
    pub fn expression(&mut self, ty: Type, depth: usize) -> Expression {
        let start = self.choices.position();
        let known = self.visible(|each| each.ty == ty);
        let statistics = self.statistics(ty);
        let form = self.choices.weighted(&[
            (
                if ty == Type::Bool && depth > 0 { when(self.dialect.stores_bools, 1) } else { 10 },
                Form::Literal,
            ),
            (when(!known.is_empty(), 20), Form::Variable),
            (
                when(depth > 0 && (ty != Type::Text || self.dialect.joins_texts), 45),
                Form::Operation,
            ),
            (when(depth > 0 && self.can_call(Some(ty)), 9), Form::Call),
            (when(!statistics.is_empty(), 3), Form::Statistic),
            (
                when(
                    ty == Type::Int && self.dialect.has_random && self.options.has_input_and_random,
                    1,
                ),
                Form::Random,
            ),
        ]);
        let expression = match form {
            Form::Literal => self.literal(ty),
            Form::Variable => {
                let variable = self.choices.pick(&known);
                Expression::atom(self.place(&variable, depth))
            }
            Form::Operation => match ty {
                Type::Int | Type::Float => self.arithmetic(ty, depth - 1),
                Type::Bool => self.test(depth - 1),
                // With one variable in a sum, a loop cannot double a text.
                Type::Text => self.expression(ty, depth - 1).plus(self.literal(ty)),
            },
            Form::Call => Expression::atom(self.call(Some(ty), depth - 1)),
            Form::Statistic => Expression::atom(self.choices.pick(&statistics)),
            Form::Random => {
                Expression::atom(format!("random({}, 50)", self.expression(ty, 0).text))
            }
        };
        self.choices.end_part(start);
        expression
    }

    /// An expression of type `ty`, for a place that converts it to `wanted`.
    pub fn converted(&mut self, ty: Type, wanted: Type, depth: usize) -> Expression {
        let outer = self.is_used_as_float;
        self.is_used_as_float |= ty == Type::Int && wanted == Type::Float;
        let expression = self.expression(ty, depth);
        self.is_used_as_float = outer;
        expression
    }

    fn statistics(&self, ty: Type) -> Vec<String> {
        let mut calls = Vec::new();
        for array in self.built_in_operands() {
            let of_cells = array.ty == ty
                && if self.options.is_core { ty == Type::Float } else { ty != Type::Bool };
            let of_numbers = ty == Type::Float && matches!(array.ty, Type::Int | Type::Float);
            let names = [
                ("len", ty == Type::Int),
                ("min", of_cells),
                ("max", of_cells),
                ("mean", of_numbers),
                ("std", of_numbers),
            ];
            calls.extend(
                names
                    .iter()
                    .filter(|(_, fits)| *fits)
                    .map(|(name, _)| format!("{name}({})", array.name)),
            );
        }
        calls
    }

    fn literal(&mut self, ty: Type) -> Expression {
        Expression::atom(match ty {
            Type::Int if !self.options.is_core && self.choices.chance(3) => {
                self.choices.pick(&LARGE_INTS)
            }
            Type::Int => self.choices.pick(&INTS),
            Type::Float => self.choices.pick(&FLOATS),
            Type::Bool => self.choices.pick(&self.dialect.bools),
            Type::Text => self.choices.pick(&TEXTS),
        })
    }

    fn number_type(&mut self) -> Type {
        self.choices.weighted(&[(3, Type::Int), (1, Type::Float)])
    }

    fn arithmetic(&mut self, ty: Type, depth: usize) -> Expression {
        let is_disputed = self.is_used_as_float && self.dialect.disputes_float_quotients;
        let divides = ty == Type::Float || self.dialect.divides_ints_to_int && !is_disputed;
        let (symbol, precedence) = self.choices.weighted(&[
            (8, ("+", SUM)),
            (8, ("-", SUM)),
            (4, ("*", PRODUCT)),
            (when(divides, 3), ("/", PRODUCT)),
            (when(!self.options.is_core, 1), ("-", UNARY)),
        ]);
        let left = self.expression(ty, depth);
        if precedence == UNARY {
            return left.prefixed(symbol);
        }
        let right_type = if ty == Type::Float && self.choices.chance(40) { Type::Int } else { ty };
        let right = match precedence == PRODUCT
            && !self.choices.chance(if symbol == "/" { 12 } else { 35 })
        {
            true => Expression::atom(self.choices.pick(
                &["2", "3", "4", "7", "(-2)", "(-1)"][..if self.options.is_core { 4 } else { 6 }],
            )),
            false => self.converted(right_type, ty, depth),
        };
        left.joined(symbol, precedence, right)
    }

    fn test(&mut self, depth: usize) -> Expression {
        let (dialect, is_core) = (self.dialect, self.options.is_core);
        let form = self.choices.weighted(&[
            (20, Test::Numbers),
            (when(!dialect.connectives.is_empty() && depth > 0, 10), Test::Connective),
            (when(dialect.not.is_some() && !is_core, 2), Test::Not),
            (when(!is_core, 1), Test::Bools),
            (when(!dialect.text_comparisons.is_empty(), 2), Test::Texts),
        ]);
        let (types, (symbol, precedence)) = match form {
            Test::Numbers => (
                [self.number_type(), self.number_type()],
                (
                    self.choices.pick(
                        &["<", ">", dialect.not_equal, "==", "<=", ">="]
                            [..if dialect.has_all_comparisons { 6 } else { 3 }],
                    ),
                    COMPARISON,
                ),
            ),
            // Not every original takes a chain of them.
            Test::Connective if is_core => {
                let operands =
                    [(); 2].map(|()| self.expression(Type::Bool, depth).at_least(COMPARISON));
                let (symbol, precedence) = self.choices.pick(dialect.connectives);
                return Expression { text: operands.join(&format!(" {symbol} ")), precedence };
            }
            Test::Connective => ([Type::Bool; 2], self.choices.pick(dialect.connectives)),
            Test::Not => {
                return self
                    .expression(Type::Bool, depth)
                    .prefixed(dialect.not.unwrap_or_default());
            }
            Test::Bools => {
                ([Type::Bool; 2], (self.choices.pick(&["==", dialect.not_equal]), COMPARISON))
            }
            Test::Texts => {
                ([Type::Text; 2], (self.choices.pick(dialect.text_comparisons), COMPARISON))
            }
        };
        let left = self.converted(types[0], types[1], depth);
        left.joined(symbol, precedence, self.converted(types[1], types[0], depth))
    }
}

#[derive(Clone, Copy)]
enum Test {
    Numbers,
    Connective,
    Not,
    Bools,
    Texts,
}
