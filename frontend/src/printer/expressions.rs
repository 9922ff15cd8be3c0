//! Prints expressions, with brackets wherever an operand binds less tightly than its operator.

use lamb_ir::Comparison;

use super::Printer;
use crate::dialect::{Logic, NotEqual, Quotes};
use crate::tree::{Access, Expr, ExprKind, Infix, Prefix};

// The levels of precedence, from the loosest to the tightest.
const OR: u8 = 1;
const AND: u8 = 2;
const COMPARISON: u8 = 3;
const SUM: u8 = 4;
const PRODUCT: u8 = 5;
const UNARY: u8 = 6;
const ATOM: u8 = 7;

impl Printer {
    pub(super) fn list(&self, all: &[Expr<'_>]) -> String {
        self.joined(all, ", ")
    }

    fn joined(&self, all: &[Expr<'_>], separator: &str) -> String {
        all.iter().map(|each| self.expr(each)).collect::<Vec<_>>().join(separator)
    }

    pub(super) fn access(&self, access: &Access<'_>) -> String {
        self.indexed(access.name.text, &access.indexes)
    }

    pub(super) fn indexed(&self, name: &str, indexes: &[Expr<'_>]) -> String {
        if indexes.is_empty() {
            return name.to_owned();
        }
        format!("{name}[{}]", self.joined(indexes, self.notation.index_separator))
    }

    pub(super) fn expr(&self, expr: &Expr<'_>) -> String {
        match &expr.kind {
            ExprKind::Int(digits) | ExprKind::Float(digits) => (*digits).to_owned(),
            ExprKind::Bool(value) => self.keyword(self.words.bool_literals[usize::from(!value)]),
            ExprKind::String(text) if self.dialect.quotes == Quotes::Double => {
                format!("\"{}\"", text.replace('\n', "\\n"))
            }
            ExprKind::String(text) | ExprKind::Char(text) => {
                format!("'{}'", text.replace('\n', "\\n"))
            }
            ExprKind::Access(access) => self.access(access),
            ExprKind::Group(inner) => format!("({})", self.expr(inner)),
            ExprKind::Unary(operator, operand) => {
                let operand = self.operand(operand, ATOM);
                match (operator.kind, self.dialect.logic) {
                    (Prefix::Minus, _) => format!("-{operand}"),
                    (Prefix::Plus, _) => format!("+{operand}"),
                    (Prefix::Not, Logic::Symbols) => format!("!{operand}"),
                    // The word `not` binds less tightly than a comparison.
                    (Prefix::Not, Logic::Words) => format!("({} {operand})", self.keyword("not")),
                }
            }
            ExprKind::Binary(operator, operands) => {
                // Operators group to the left, but not every language lets comparisons chain.
                let own = self.precedence(expr);
                let left = self.operand(&operands[0], own + u8::from(own == COMPARISON));
                let right = self.operand(&operands[1], own + 1);
                format!("{left} {} {right}", self.symbol(operator.kind))
            }
            ExprKind::Call(name, arguments) => format!("{}({})", name.text, self.list(arguments)),
            ExprKind::Random(bounds) => format!("random({})", self.list(&bounds[..])),
        }
    }

    fn operand(&self, expr: &Expr<'_>, min_precedence: u8) -> String {
        let text = self.expr(expr);
        if self.precedence(expr) < min_precedence { format!("({text})") } else { text }
    }

    fn precedence(&self, expr: &Expr<'_>) -> u8 {
        let ExprKind::Binary(operator, _) = &expr.kind else {
            return if matches!(expr.kind, ExprKind::Unary(..)) { UNARY } else { ATOM };
        };
        match operator.kind {
            Infix::And if self.notation.and_binds_tighter => AND,
            Infix::And | Infix::Or => OR,
            Infix::Compare(_) => COMPARISON,
            Infix::Add | Infix::Subtract => SUM,
            Infix::Multiply | Infix::Divide => PRODUCT,
        }
    }

    fn symbol(&self, operator: Infix) -> String {
        let symbol = match operator {
            Infix::Add => "+",
            Infix::Subtract => "-",
            Infix::Multiply => "*",
            Infix::Divide => "/",
            Infix::And if self.dialect.logic == Logic::Words => return self.keyword("and"),
            Infix::Or if self.dialect.logic == Logic::Words => return self.keyword("or"),
            Infix::And => self.notation.and,
            Infix::Or => self.notation.or,
            Infix::Compare(Comparison::Equal) => "==",
            Infix::Compare(Comparison::NotEqual) if self.dialect.not_equal == NotEqual::Diamond => {
                "<>"
            }
            Infix::Compare(Comparison::NotEqual) => self.notation.not_equal,
            Infix::Compare(Comparison::Less) => "<",
            Infix::Compare(Comparison::LessOrEqual) => "<=",
            Infix::Compare(Comparison::Greater) => ">",
            Infix::Compare(Comparison::GreaterOrEqual) => ">=",
        };
        symbol.to_owned()
    }
}
