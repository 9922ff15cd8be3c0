//! Checks statements.

use lamb_ir::{Diagnostic, InputUnit, Span};

use super::expressions::Value;
use super::variables::Variable;
use super::{Checker, Header};
use crate::imperative::rules::Words;
use crate::imperative::tree::{self, ExprKind, Scalar, StmtKind};
use crate::imperative::typed::{Expr, Stmt};
use crate::mistake::Mistake;
use crate::options::Allowance;
use crate::syntax::Name;

impl<'s> Checker<'_, 's> {
    /// Checks a statement, and appends the typed statements that it becomes, if any.
    pub(super) fn statement(&mut self, statement: &tree::Stmt<'s>, checked: &mut Vec<Stmt>) {
        let span = statement.span;
        let single = match &statement.kind {
            StmtKind::Declare(declarations) => return self.declare_all(declarations, checked),
            StmtKind::Block(statements) => return self.block(statements, checked),
            StmtKind::Assign(target, equals, value) if self.names_result(target.name) => {
                let statements = self.assign_result(target.name, *equals, value);
                return checked.extend(statements.into_iter().flatten());
            }
            StmtKind::Assign(target, equals, value) => self.assignment(target, *equals, value),
            StmtKind::Evaluate(expr) if let ExprKind::Call(name, arguments) = &expr.kind => {
                self.call_as_statement(*name, arguments)
            }
            StmtKind::Evaluate(expr) => self.expr(expr).map(|value| Stmt::Evaluate(value.expr)),
            StmtKind::If(condition, yes, no) => {
                let condition = self.condition(condition, Mistake::IfCondition);
                let yes = self.body(yes);
                let no = no.as_ref().map(|no| self.body(no));
                condition.map(|condition| Stmt::If(condition, yes, no))
            }
            StmtKind::While(condition, body) => {
                let condition = self.condition(condition, Mistake::WhileCondition);
                let body = self.body(body);
                condition.map(|condition| Stmt::While(condition, body))
            }
            StmtKind::DoWhile(body, condition) => {
                let body = self.body(body);
                self.condition(condition, Mistake::WhileCondition)
                    .map(|condition| Stmt::DoWhile(body, condition))
            }
            StmtKind::Return(value) => self.returned(value.as_deref(), span),
            StmtKind::Print(items) => Some(Stmt::Print(
                items.iter().filter_map(|item| Some(self.expr(item)?.expr)).collect(),
                span,
            )),
            StmtKind::Read(target) => self.read(target, span),
            StmtKind::Fill(mode, array) => self.fill(mode, *array, span),
        };
        checked.extend(single);
    }

    fn block(&mut self, statements: &[tree::Stmt<'s>], checked: &mut Vec<Stmt>) {
        let entered = self.variables.enter_block();
        for statement in statements {
            self.statement(statement, checked);
        }
        self.variables.leave_block(entered);
    }

    /// The body of an `if` or a loop is a block, with braces or without.
    fn body(&mut self, statement: &tree::Stmt<'s>) -> Vec<Stmt> {
        let mut checked = Vec::new();
        self.block(std::slice::from_ref(statement), &mut checked);
        checked
    }

    fn read(&mut self, written: &tree::Access<'s>, span: Span) -> Option<Stmt> {
        let (target, variable) = self.access(written)?;
        if self.rules.input == InputUnit::Word && !variable.shape.scalar.is_number() {
            let Words { int, float, read, .. } = self.words;
            let message = format!("`{}` takes only an `{int}` or a `{float}`", read?);
            let error = self.with_declaration(Diagnostic::new(written.span, message), &variable);
            return self.fail(Mistake::InvalidType, error);
        }
        Some(Stmt::Read(target, span))
    }

    fn assignment(
        &mut self,
        written: &tree::Access<'s>,
        equals: Span,
        value: &tree::Expr<'s>,
    ) -> Option<Stmt> {
        let access = self.access(written);
        let value = self.expr(value);
        let (target, variable) = access?;
        Some(Stmt::Assign(target, self.assigned(value?, written.name, &variable, equals)?))
    }

    pub(super) fn assigned(
        &mut self,
        value: Value,
        name: Name<'s>,
        variable: &Variable,
        at: Span,
    ) -> Option<Expr> {
        let span = value.span;
        let wanted = variable.shape.scalar;
        self.converted(value, wanted).map(Some).unwrap_or_else(|found| {
            let [wanted_name, found_name] = [wanted, found].map(|ty| self.words.type_name(ty));
            let mut error = Diagnostic::new(
                at,
                format!("`{}` cannot hold a value of type `{found_name}`", name.text),
            )
            .secondary(span, self.has_type(found))
            .help(format!(
                "give it a value of type `{wanted_name}`, or declare it as `{}`",
                self.words.type_name(found.declarable())
            ))
            .fix(
                self.replacing(variable.shape.written_at, self.words.type_name(found.declarable())),
            );
            if (found, wanted) == (Scalar::Float, Scalar::Int) {
                error = error.note(format!("a {found_name} never becomes an {wanted_name}"));
            } else if found == Scalar::Bool && wanted.is_number() {
                error =
                    error.note("a comparison never becomes a number: test it, and assign 1 or 0");
            }
            let error = self.offering_conversion((found, span), wanted, error);
            self.fail(Mistake::AssignedType, self.with_declaration(error, variable))
        })
    }

    fn condition(&mut self, written: &tree::Expr<'s>, mistake: Mistake) -> Option<Expr> {
        let value = self.expr(written)?;
        self.truth(value).map(Some).unwrap_or_else(|found| {
            let error =
                Diagnostic::new(written.span, format!("a condition must be `{}`", self.words.bool))
                    .label(self.has_type(found))
                    .help("compare it with something, as in `x > 0`");
            let allowance = (found == Scalar::Int).then_some(Allowance::IntCondition);
            self.fail(mistake, self.offering(allowance, error))
        })
    }

    fn returned(&mut self, written: Option<&tree::Expr<'s>>, span: Span) -> Option<Stmt> {
        if self.in_main_block && !self.rules.may_return_from_main {
            return self.report.fail(|| {
                Diagnostic::new(span, format!("`{}` cannot return", self.words.main))
                    .help("it ends at its closing brace")
            });
        }
        let is_zero =
            |written: &&tree::Expr<'s>| matches!(written.ungrouped().kind, ExprKind::Int("0"));
        let is_status = self.in_main_block && self.rules.main_may_return_zero;
        let value = match written.filter(|written| !(is_status && is_zero(written))) {
            Some(written) => Some(self.expr(written)?),
            None => None,
        };
        let found = value.as_ref().map(|value| value.ty);
        let Header { name, result, .. } = self.headers[&self.current];
        let type_name = |ty: Scalar| self.words.type_name(ty);
        let complaint = match (value, result.scalar) {
            (None, None) => return Some(Stmt::Return(None, span)),
            (Some(value), Some(wanted)) => match self.converted(value, wanted) {
                Ok(value) => return Some(Stmt::Return(Some(value), span)),
                Err(found) => format!(
                    "must return `{}`, but this returns `{}`",
                    type_name(wanted),
                    type_name(found)
                ),
            },
            (None, Some(wanted)) => {
                format!("must return `{}`, but this returns nothing", type_name(wanted))
            }
            (Some(_), None) => "has no result, but this returns a value".to_owned(),
        };
        let mut error = Diagnostic::new(span, format!("`{}` {complaint}", name.text));
        if result.scalar.is_none() {
            let bare = format!("{};", self.words.returns);
            error = error.help(format!("write only `{bare}`")).fix(self.replacing(span, &bare));
        }
        if let Some((found, wanted)) = found.zip(result.scalar) {
            error = self.offering_conversion((found, span), wanted, error);
        }
        self.fail(Mistake::Return, error.secondary(result.span, "declared here"))
    }
}
