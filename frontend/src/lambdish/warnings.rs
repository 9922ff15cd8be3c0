//! Warns of parameters that are never used. The tree must have no errors.

use lamb_ir::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::tree::{Expr, ExprKind, Program};
use crate::analysis::Link;
use crate::report::never_used;

/// Lambdas, and functions that are passed as values, get no warning. They must fit a type, and so
/// may need a parameter that they do not use.
pub(super) fn find(program: &Program<'_>, links: &[Link]) -> Vec<Diagnostic> {
    let mut callees = FxHashSet::default();
    let bodies = program.functions.iter().map(|function| &function.body);
    bodies.chain([&program.entry]).for_each(|body| collect_callees(body, &mut callees));
    let as_values = links.iter().filter(|link| !callees.contains(&link.usage));
    let values: FxHashSet<Span> = as_values.map(|link| link.definition).collect();
    let used: FxHashSet<Span> = links.iter().map(|link| link.definition).collect();

    let only_called =
        program.functions.iter().filter(|function| !values.contains(&function.name.span));
    let parameters =
        only_called.flat_map(|function| &function.parameters).map(|parameter| parameter.name);
    parameters
        .filter(|name| !used.contains(&name.span))
        .filter_map(|name| never_used("parameter", name))
        .collect()
}

fn collect_callees(expr: &Expr<'_>, callees: &mut FxHashSet<Span>) {
    if let ExprKind::Call(callee, _) = &expr.kind {
        callees.insert(callee.span);
    }
    expr.kind.parts().for_each(|part| collect_callees(part, callees));
}
