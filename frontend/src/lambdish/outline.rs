//! Prints the syntax tree of a Lambdish program, for `lamb emit`.

use super::tree::{Expr, ExprKind, Function, Program};
use crate::outline::Outline;

pub(super) fn outline(source: &str, program: &Program<'_>) -> String {
    let mut outline = Outline::new(source);
    for each in &program.functions {
        function(&mut outline, &format!("function {}", each.name.text), each);
    }
    outline.node("entry", |outline| expr(outline, &program.entry));
    outline.text
}

fn function(outline: &mut Outline<'_>, title: &str, function: &Function<'_>) {
    outline.node(format!("{title}: {}", outline.spelling(function.result.span)), |outline| {
        for parameter in &function.parameters {
            outline.leaf(format!(
                "parameter {}: {}",
                parameter.name.text,
                outline.spelling(parameter.ty.span)
            ));
        }
        expr(outline, &function.body);
    });
}

fn expr(outline: &mut Outline<'_>, node: &Expr<'_>) {
    let all = |outline: &mut Outline<'_>, nodes: &[Expr<'_>]| {
        nodes.iter().for_each(|each| expr(outline, each))
    };
    let kind = match &node.kind {
        ExprKind::Name(_) => "name",
        ExprKind::Number(_) => "number",
        ExprKind::Bool(_) => "bool",
        ExprKind::Char(_) => "char",
        ExprKind::String(_) => "string",
        ExprKind::EmptyList(_) => "empty",
        ExprKind::List(elements) => return outline.node("list", |outline| all(outline, elements)),
        ExprKind::Lambda(lambda) => return function(outline, "lambda", lambda),
        ExprKind::Call(callee, arguments) => {
            return match callee.name() {
                Some(name) => {
                    outline.node(format!("call {name}"), |outline| all(outline, arguments))
                }
                None => outline.node("call", |outline| {
                    expr(outline, callee);
                    all(outline, arguments);
                }),
            };
        }
    };
    outline.leaf(format!("{kind} {}", outline.spelling(node.span)));
}
