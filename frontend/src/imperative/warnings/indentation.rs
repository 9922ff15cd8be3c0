//! Warns where the indentation shows several statements under an `if` or a loop that has no braces.

use lamb_ir::{Diagnostic, Span};

use crate::imperative::tree::{Stmt, StmtKind};
use crate::syntax::indentation_at;

/// `next` is the statement that follows `statement` in its block.
pub(super) fn misleading(
    source: &str,
    statement: &Stmt<'_>,
    next: &Stmt<'_>,
) -> Option<Diagnostic> {
    let body = bare_body(statement)?;
    let starts_line = |span: Span| {
        let before = source[..span.start()].trim_end_matches([' ', '\t']);
        before.ends_with('\n')
    };
    if !starts_line(next.span) || matches!(next.kind, StmtKind::Declare(_)) {
        return None;
    }
    let [header, inner, following] =
        [statement, body, next].map(|each| indentation_at(source, each.span.start()));
    let looks_inside = following > header && (following >= inner || !starts_line(body.span));
    looks_inside.then(|| {
        Diagnostic::warning(
            next.span,
            "this is indented as part of the body above, but is not in it",
        )
        .label("this does not depend on the condition")
        .secondary(body.span, "without braces, the body is only this statement")
        .help("put braces around the statements that belong together")
    })
}

/// Returns the last body of an `if` or a loop, if it has no braces.
fn bare_body<'a, 's>(statement: &'a Stmt<'s>) -> Option<&'a Stmt<'s>> {
    if !matches!(statement.kind, StmtKind::If(..) | StmtKind::While(..)) {
        return None;
    }
    let body = statement.kind.inner_statements().last()?;
    if matches!(body.kind, StmtKind::If(..) | StmtKind::While(..)) {
        return bare_body(body);
    }
    // A lone `;` is an empty block, and has a warning of its own.
    (!matches!(body.kind, StmtKind::Block(_))).then_some(body)
}
