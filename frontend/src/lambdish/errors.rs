//! The wording of Lambdish's name and type errors.

use std::fmt;

use lamb_ir::{Diagnostic, Fix, Span, Type, Types};

use super::builtin::{Builtin, Operation};
use super::{tree, typed};
use crate::report;
use crate::syntax::Name;

/// A piece of the source and its type. It displays as the name of the type.
#[derive(Clone, Copy)]
pub(super) struct Found<'a> {
    types: &'a Types,
    ty: Type,
    span: Span,
}

impl<'a> Found<'a> {
    pub(super) fn new(types: &'a Types, ty: Type, span: Span) -> Self {
        Self { types, ty, span }
    }

    pub(super) fn of(types: &'a Types, expr: &typed::Expr<'_>) -> Self {
        Self::new(types, expr.ty, expr.span)
    }

    fn shown_in(self, error: Diagnostic) -> Diagnostic {
        let error = error.secondary(self.span, format!("this has type {self}"));
        match self.types.callable(self.ty).filter(|signature| signature.parameters.is_empty()) {
            Some(_) => error
                .note("a function without parameters is still called with brackets: add `()` after it")
                .fix(Fix::replacing(self.span.after(), "", "()")),
            None => error,
        }
    }
}

impl fmt::Display for Found<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "`{}`", self.types.name_with(self.ty, "num"))
    }
}

pub(super) fn builtin_declared(name: Name<'_>, kind: &str) -> Diagnostic {
    Diagnostic::new(name.span, format!("`{}` is built in, so it cannot name a {kind}", name.text))
        .help("choose another name")
}

pub(super) fn builtin_as_value(name: Name<'_>) -> Diagnostic {
    Diagnostic::new(name.span, format!("the built-in `{}` is not a value", name.text))
        .label("it must be followed by its arguments")
        .help("to pass it, wrap it in a lambda, as in `(# [num] xs => num (head(xs)))`")
}

pub(super) fn undeclared(name: Name<'_>) -> Diagnostic {
    Diagnostic::new(name.span, format!("`{}` is not declared", name.text))
        .label("no parameter or function has this name")
}

pub(super) fn captured(name: Name<'_>, declared_at: Span) -> Diagnostic {
    Diagnostic::new(
        name.span,
        format!("lambdas cannot capture, so the parameter `{}` cannot be used here", name.text),
    )
    .label("used inside a lambda")
    .secondary(declared_at, "declared outside it")
    .help(format!(
        "give the lambda a parameter of its own, and pass `{}` where it is called",
        name.text
    ))
}

pub(super) fn result_type(name: Name<'_>, declared: Found<'_>, body: Found<'_>) -> Diagnostic {
    let subject =
        if name.text == "#" { "this lambda".to_owned() } else { format!("`{}`", name.text) };
    let error = Diagnostic::new(
        name.span,
        format!("{subject} must return {declared}, but its body has type {body}"),
    )
    .secondary(declared.span, "the result is declared here");
    let [old, new] = [declared, body].map(|each| each.types.name_with(each.ty, "num"));
    let error = body.shown_in(error).fix(Fix::replacing(declared.span, &old, &new));
    error.help(format!("change the body, or declare the result as {body}"))
}

pub(super) fn mixed_list(list: Span, first: Found<'_>, other: Found<'_>) -> Diagnostic {
    let error = Diagnostic::new(
        Span::new(list.start(), list.start() + 1),
        format!("this list mixes {first} and {other}"),
    );
    other.shown_in(first.shown_in(error)).help("all elements of a list have one type")
}

pub(super) fn operand_count(builtin: &Builtin, at: Span, found: usize) -> Diagnostic {
    report::argument_count(&format!("`{}`", builtin.name), at, builtin.arity(), found)
        .help(format!("`{}` takes {}", builtin.name, builtin.takes))
}

pub(super) fn operand_types(builtin: &Builtin, at: Span, operands: &[Found<'_>]) -> Diagnostic {
    match (builtin.operation, operands) {
        (Operation::If, [condition, ..]) if condition.ty != Type::Bool => condition
            .shown_in(Diagnostic::new(
                at,
                format!("the condition of `if` must be `bool`, but is {condition}"),
            ))
            .help("test it with `equal`, `<`, `>` or `empty`"),
        (Operation::If, [_, yes, no]) => {
            let error = Diagnostic::new(
                at,
                format!("one branch of this `if` is {yes}, but the other is {no}"),
            );
            no.shown_in(yes.shown_in(error)).help("both branches must have the same type")
        }
        _ => {
            let found: Vec<_> = operands.iter().map(Found::to_string).collect();
            let error = Diagnostic::new(
                at,
                format!("`{}` does not work on {}", builtin.name, found.join(" and ")),
            );
            let error = operands.iter().fold(error, |error, operand| operand.shown_in(error));
            error.help(format!("`{}` takes {}", builtin.name, builtin.takes))
        }
    }
}

pub(super) fn not_a_function(callee: Found<'_>) -> Diagnostic {
    Diagnostic::new(callee.span, "this is called, but it is not a function")
        .label(format!("this has type {callee}"))
}

/// The parts of a call that its errors mention.
pub(super) struct Call<'a> {
    pub(super) name: Option<&'a str>,
    pub(super) callee: Found<'a>,
    pub(super) declaration: Option<&'a tree::Function<'a>>,
}

impl Call<'_> {
    fn subject(&self) -> String {
        self.name.map_or("this function".to_owned(), |name| format!("`{name}`"))
    }

    pub(super) fn argument_count(&self, wanted: usize, found: usize) -> Diagnostic {
        let error = report::argument_count(&self.subject(), self.callee.span, wanted, found)
            .note(format!("its type is {}", self.callee));
        match self.declaration {
            Some(function) => error.secondary(function.name.span, "declared here"),
            None => error,
        }
    }

    pub(super) fn argument_type(
        &self,
        position: usize,
        wanted: Found<'_>,
        found: Found<'_>,
    ) -> Diagnostic {
        let message = format!(
            "argument {} of {} must be {wanted}, but is {found}",
            position + 1,
            self.subject()
        );
        let error = found.shown_in(Diagnostic::new(self.callee.span, message));
        match self.declaration.map(|function| &function.parameters[position]) {
            Some(parameter) => error.secondary(
                parameter.ty.span.to(parameter.name.span),
                "the parameter is declared here",
            ),
            None => error.label(format!("this has type {}", self.callee)),
        }
    }
}
