//! Warns of a function that must return a value, but can reach its end without doing so.
//!
//! Learners often test each case with an `if` of its own, as in `if (n < 0) { return 1; }` followed
//! by `if (n >= 0) { return 2; }`. To accept that, each path records the outcomes of the tests
//! along it, and a path that contradicts itself is dropped.

use lamb_ir::{Comparison, Diagnostic, Span};

use crate::analysis::Link;
use crate::imperative::rules::Words;
use crate::imperative::tree::{Expr, ExprKind, Function, Infix, Prefix, Stmt, StmtKind};

/// The outcomes of a comparison, as bits of a set. Any other condition is treated as a comparison
/// with itself, which is `EQUAL` when the condition is true.
const LESS: u8 = 1;
const EQUAL: u8 = 2;
const GREATER: u8 = 4;
const ANY: u8 = LESS | EQUAL | GREATER;
/// A path remembers only this many tests, so that a long chain of them takes linear time.
const MAX_FACTS: usize = 16;

/// The texts of two operands, and the outcomes of comparing them that are still possible.
type Fact<'s> = ([&'s str; 2], u8);
/// The facts that hold at a point in the function, or `None` if no path reaches it.
type Path<'s> = Option<Vec<Fact<'s>>>;

pub(super) fn missing_return(
    source: &str,
    function: &Function<'_>,
    words: Words<'_>,
    links: &[Link],
) -> Option<Diagnostic> {
    let Function { name, result, body, .. } = function;
    let ty = words.type_name(result.scalar?);
    Walk { source, function: name.span, links }.after_all(&body.statements, Some(Vec::new()))?;
    let message = format!("`{}` can reach its end without returning a value", name.text);
    let mut warning = Diagnostic::warning(body.closing_brace, message)
        .label("a call that gets here is a run-time error")
        .secondary(result.span, format!("its result is declared as `{ty}` here"))
        .help(format!("end every path with `{}`", words.returns));
    if matches!(body.statements.last(), Some(Stmt { kind: StmtKind::Assign(..), .. })) {
        warning = warning.note("a function's last assignment is not its result");
    }
    Some(warning)
}

/// Follows the paths through one function that have not yet given a result.
struct Walk<'a, 's> {
    source: &'s str,
    /// The name in the function's header.
    function: Span,
    links: &'a [Link],
}

impl<'s> Walk<'_, 's> {
    /// Returns whether an assignment to a name gives the function its result.
    fn is_result(&self, usage: Span) -> bool {
        self.links.binary_search(&Link { usage, definition: self.function }).is_ok()
    }

    fn after_all(&self, statements: &[Stmt<'_>], path: Path<'s>) -> Path<'s> {
        statements.iter().fold(path, |path, statement| self.after(statement, path))
    }

    fn after(&self, statement: &Stmt<'_>, path: Path<'s>) -> Path<'s> {
        let facts = path?;
        let unknown = || Some(Vec::new());
        match &statement.kind {
            StmtKind::Return(_) => None,
            StmtKind::Assign(target, ..) if self.is_result(target.name.span) => None,
            StmtKind::Block(statements) => self.after_all(statements, Some(facts)),
            StmtKind::If(condition, yes, no) => {
                let yes = self.after(yes, assume(self.source, condition, true, facts.clone()));
                let otherwise = assume(self.source, condition, false, facts);
                let no = no.iter().fold(otherwise, |path, no| self.after(no, path));
                if yes.is_some() && no.is_some() { unknown() } else { yes.or(no) }
            }
            StmtKind::While(condition, _) => assume(self.source, condition, false, Vec::new()),
            StmtKind::DoWhile(body, condition) => {
                assume(self.source, condition, false, self.after(body, unknown())?)
            }
            StmtKind::Print(items) if !items.iter().any(Expr::has_effect) => Some(facts),
            StmtKind::Declare(_)
            | StmtKind::Assign(..)
            | StmtKind::Evaluate(_)
            | StmtKind::Print(_)
            | StmtKind::Read(_)
            | StmtKind::Fill(..) => unknown(),
        }
    }
}

/// Adds the fact that `condition` had this outcome. Returns `None` if that is impossible.
fn assume<'s>(
    source: &'s str,
    condition: &Expr<'_>,
    outcome: bool,
    mut facts: Vec<Fact<'s>>,
) -> Path<'s> {
    let text = |expr: &Expr<'_>| &source[expr.ungrouped().span.range()];
    let condition = condition.ungrouped();
    let (operands, if_true) = match &condition.kind {
        ExprKind::Bool(value) => return (*value == outcome).then_some(facts),
        ExprKind::Int(digits) => {
            return (digits.contains(|digit| digit != '0') == outcome).then_some(facts);
        }
        ExprKind::Unary(operator, operand) if operator.kind == Prefix::Not => {
            return assume(source, operand, !outcome, facts);
        }
        ExprKind::Binary(operator, operands) if let Infix::Compare(comparison) = operator.kind => {
            if let [Some(left), Some(right)] =
                operands.each_ref().map(|each| text(each).parse::<i64>().ok())
            {
                let order =
                    [LESS, EQUAL, GREATER][usize::from(left >= right) + usize::from(left > right)];
                return ((outcomes(comparison) & order != 0) == outcome).then_some(facts);
            }
            (operands.each_ref().map(text), outcomes(comparison))
        }
        ExprKind::Float(_)
        | ExprKind::String(_)
        | ExprKind::Char(_)
        | ExprKind::Access(_)
        | ExprKind::Group(_)
        | ExprKind::Unary(..)
        | ExprKind::Binary(..)
        | ExprKind::Call(..)
        | ExprKind::Random(_) => ([text(condition); 2], EQUAL),
    };
    let mut possible = if outcome { if_true } else { ANY & !if_true };
    for &([left, right], known) in &facts {
        if [left, right] == operands {
            possible &= known;
        } else if [right, left] == operands {
            possible &= mirrored(known);
        }
    }
    if facts.len() == MAX_FACTS {
        facts.remove(0);
    }
    facts.push((operands, possible));
    (possible != 0).then_some(facts)
}

fn outcomes(comparison: Comparison) -> u8 {
    match comparison {
        Comparison::Less => LESS,
        Comparison::LessOrEqual => LESS | EQUAL,
        Comparison::Equal => EQUAL,
        Comparison::NotEqual => LESS | GREATER,
        Comparison::GreaterOrEqual => GREATER | EQUAL,
        Comparison::Greater => GREATER,
    }
}

/// Returns the outcomes of the same comparison with its operands swapped.
fn mirrored(outcomes: u8) -> u8 {
    let swapped = |from: u8, to: u8| if outcomes & from == 0 { 0 } else { to };
    outcomes & EQUAL | swapped(LESS, GREATER) | swapped(GREATER, LESS)
}
