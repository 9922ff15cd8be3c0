//! Checks calls and their arguments.

use lamb_ir::{Diagnostic, FunctionId, Span};

use super::arrays::{ARRAY_BUILTINS, ArrayBuiltin};
use super::expressions::Value;
use super::variables::Shape;
use super::{Checker, Header};
use crate::dialect::Role;
use crate::imperative::rules::Words;
use crate::imperative::tree::{self, Scalar};
use crate::imperative::typed::{Call, Expr, ExprKind, Stmt};
use crate::mistake::Mistake;
use crate::report;
use crate::syntax::Name;

/// An argument that does not fit its parameter.
struct Mismatch {
    mistake: Mistake,
    /// The name of its type.
    found: String,
    /// That type, if both it and the parameter's are scalars.
    scalar: Option<tree::Scalar>,
}

impl<'s> Checker<'_, 's> {
    pub(super) fn call_for_value(
        &mut self,
        name: Name<'s>,
        arguments: &[tree::Expr<'s>],
        span: Span,
    ) -> Option<Value> {
        if let Some(builtin) = self.array_builtins().find(|builtin| builtin.name == name.text)
            && let Some(array) = self.lone_array(arguments, self.functions.contains_key(name.text))
        {
            let array = self.variable(array)?;
            return self.array_builtin(name, builtin.statistic, &array, span);
        }
        let call = self.call(name, arguments, false)?;
        let result = self.headers[&call.function].result;
        let Some(ty) = result.scalar else {
            let error = Diagnostic::new(
                name.span,
                format!("`{}` gives no value, so it cannot be part of an expression", name.text),
            )
            .secondary(result.span, format!("it is declared {} here", self.words.void))
            .help("call it as a statement of its own");
            return self.fail(Mistake::InvalidType, error);
        };
        Some(Value {
            expr: Expr::new(ExprKind::Call(call), ty.representation(), name.span),
            ty,
            span,
        })
    }

    pub(super) fn call_as_statement(
        &mut self,
        name: Name<'s>,
        arguments: &[tree::Expr<'s>],
    ) -> Option<Stmt> {
        let call = self.call(name, arguments, true)?;
        let result = self.headers[&call.function].result;
        match result.scalar {
            None => Some(Stmt::Call(call)),
            Some(ty) if self.rules.may_drop_results => Some(Stmt::Evaluate(Expr::new(
                ExprKind::Call(call),
                ty.representation(),
                name.span,
            ))),
            Some(_) => self.report.fail(|| {
                Diagnostic::new(name.span, format!("the result of `{}` is not used", name.text))
                    .secondary(result.span, "the result is declared here")
                    .help(format!(
                        "assign it to a variable, or make the function {}",
                        self.words.void
                    ))
            }),
        }
    }

    fn array_builtins(&self) -> impl Iterator<Item = &'static ArrayBuiltin> + use<> {
        ARRAY_BUILTINS.iter().take(if self.rules.has_array_statistics { usize::MAX } else { 0 })
    }

    fn call(
        &mut self,
        name: Name<'s>,
        arguments: &[tree::Expr<'s>],
        is_statement: bool,
    ) -> Option<Call> {
        let function = self
            .function(name, is_statement)
            .filter(|&function| self.check_argument_count(name, function, arguments.len()));
        let Some(function) = function else {
            // Still check the arguments for errors of their own. A bare name may be a whole array.
            for argument in arguments {
                match argument.bare_name() {
                    Some(name) => _ = self.variable(name),
                    None => _ = self.expr(argument),
                }
            }
            return None;
        };
        let checked: Vec<_> = (arguments.iter().enumerate())
            .filter_map(|(position, argument)| self.argument(function, position, argument))
            .collect();
        (checked.len() == arguments.len()).then_some(Call {
            function,
            arguments: checked,
            span: name.span,
        })
    }

    fn function(&mut self, name: Name<'s>, is_statement: bool) -> Option<FunctionId> {
        if let Some(&(declared_at, function)) = self.functions.get(name.text) {
            self.report.link(name.span, declared_at);
            return function;
        }
        if !self.undeclared_functions.insert(name.text) {
            return None;
        }
        let builtins = self.array_builtins().map(|builtin| builtin.name);
        let error = if self.array_builtins().any(|builtin| builtin.name == name.text) {
            Diagnostic::new(
                name.span,
                format!("`{}` takes the name of one array, and gives a value", name.text),
            )
            .help(format!("use it in an expression, as in `x = {}(cells);`", name.text))
        } else {
            let Words { print, read, returns, .. } = self.words;
            let known =
                self.functions.keys().copied().chain(builtins).chain([print, returns]).chain(read);
            let message = format!("the function `{}` is not declared", name.text);
            let vocabulary = self.report.vocabulary();
            let role = Some(Role::Print).filter(|&role| is_statement && vocabulary.lacks(role));
            let plain = vocabulary.offering(role, name.text, Diagnostic::new(name.span, message));
            self.report.undeclared(name, true, known, plain)?
        };
        self.fail(Mistake::Undeclared, error)
    }

    fn check_argument_count(&mut self, name: Name<'s>, function: FunctionId, found: usize) -> bool {
        let header = &self.headers[&function];
        let wanted = header.parameters.len();
        if found != wanted {
            let error =
                report::argument_count(&format!("`{}`", name.text), name.span, wanted, found)
                    .secondary(header.name.span, "declared here");
            self.fail::<()>(
                if found < wanted { Mistake::TooFewArguments } else { Mistake::WrongArguments },
                error,
            );
        }
        found == wanted
    }

    fn argument(
        &mut self,
        function: FunctionId,
        position: usize,
        written: &tree::Expr<'s>,
    ) -> Option<Expr> {
        let Header { name: callee, ref parameters, .. } = self.headers[&function];
        let parameter = parameters[position].0;
        let wanted = parameters[position].1.clone()?;
        let Mismatch { mistake, found, scalar } = match self.passed(written, &wanted)? {
            Ok(argument) => return Some(argument),
            Err(mismatch) => mismatch,
        };
        let message = format!(
            "argument {} of `{}` must be `{}`, but is `{found}`",
            position + 1,
            callee.text,
            self.shape_name(&wanted)
        );
        let error = Diagnostic::new(written.span, message)
            .label(format!("this has type `{found}`"))
            .secondary(parameter.span, "the parameter is declared here");
        let error = match scalar {
            Some(found) => self.offering_conversion((found, written.span), wanted.scalar, error),
            None => error,
        };
        self.fail(mistake, error)
    }

    fn passed(
        &mut self,
        written: &tree::Expr<'s>,
        wanted: &Shape,
    ) -> Option<Result<Expr, Mismatch>> {
        let Some(name) = written.bare_name().filter(|_| !wanted.dimensions.is_empty()) else {
            let value = self.expr(written)?;
            let scalar = Some(value.ty);
            let found = self.words.type_name(value.ty).to_owned();
            return Some(match wanted.dimensions[..] {
                [] => self.converted(value, wanted.scalar).or(Err(Mismatch {
                    mistake: Mistake::InvalidType,
                    found,
                    scalar,
                })),
                _ => Err(Mismatch { mistake: Mistake::WrongArguments, found, scalar: None }),
            });
        };
        let array = self.variable(name)?;
        let mismatch =
            |mistake| Mismatch { mistake, found: self.shape_name(&array.shape), scalar: None };
        Some(match (array.shape.scalar, wanted.scalar) {
            _ if array.shape.dimensions != wanted.dimensions => {
                Err(mismatch(Mistake::WrongArguments))
            }
            (Scalar::Int, Scalar::Float) => {
                Ok(Expr::new(ExprKind::AsFloats(array.place), wanted.ty, name.span))
            }
            (found, element) if found == element => {
                Ok(Expr::whole(array.place, wanted.ty, name.span))
            }
            _ => Err(mismatch(Mistake::InvalidType)),
        })
    }
}
