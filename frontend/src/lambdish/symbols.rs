//! Lists what a Lambdish program declares and what the language provides, for an editor.

use lamb_ir::Types;

use super::builtin::BUILTINS;
use super::tree::{Annotation, AnnotationKind, Expr, ExprKind, Function, Parameter, Program};
use crate::analysis::{Builtin, Declarations, Scope, Signature, Symbol, SymbolKind};

pub(super) fn builtins() -> Vec<Builtin> {
    let described = BUILTINS.iter().map(|builtin| {
        let (parameters, result) = builtin.signature.split_once(" => ").unwrap_or_default();
        let before = format!("{} :: ", builtin.name);
        let after = format!(" => {result}");
        let signature = Signature::of_function(&before, parameters.split(", "), &after);
        Builtin { name: builtin.name.to_owned(), signature, description: builtin.description }
    });
    described.collect()
}

pub(super) fn declarations(source: &str, program: &Program<'_>) -> Declarations {
    let mut found = Declarations::default();
    for function in &program.functions {
        let before = format!("func {} :: ", function.name.text);
        let parameters = function.parameters.iter().map(|each| parameter(each).signature.text);
        let after = format!(" => {}", type_name(&function.result));
        found.globals.push(Symbol {
            kind: SymbolKind::Function,
            name: function.name.span,
            extent: function.span,
            signature: Signature::of_function(&before, parameters, &after),
        });
        add_scopes(source, function, &mut found.scopes);
    }
    add_lambdas(source, &program.entry, &mut found.scopes);
    found
}

fn add_scopes(source: &str, function: &Function<'_>, scopes: &mut Vec<Scope>) {
    let locals = function.parameters.iter().map(parameter).collect();
    scopes.push(Scope::new(source, function.span, function.closing_bracket, locals));
    add_lambdas(source, &function.body, scopes);
}

fn add_lambdas(source: &str, expr: &Expr<'_>, scopes: &mut Vec<Scope>) {
    if let ExprKind::Lambda(lambda) = &expr.kind {
        return add_scopes(source, lambda, scopes);
    }
    expr.kind.parts().for_each(|part| add_lambdas(source, part, scopes));
}

fn parameter(Parameter { ty, name }: &Parameter<'_>) -> Symbol {
    let signature = if let AnnotationKind::Function(parameters, result) = &ty.kind {
        let after = format!(" => {}) {}", type_name(result), name.text);
        Signature::of_function("(", parameters.iter().map(type_name), &after)
    } else {
        Signature::of_value(format!("{} {}", type_name(ty), name.text))
    };
    let extent = ty.span.to(name.span);
    Symbol { kind: SymbolKind::Parameter, name: name.span, extent, signature }
}

fn type_name(annotation: &Annotation) -> String {
    let mut types = Types::default();
    let ty = annotation.intern(&mut types);
    types.full_name(ty, "num").unwrap_or_else(|start| start + "...")
}
