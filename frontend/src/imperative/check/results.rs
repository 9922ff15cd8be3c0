//! A result that a function gives by assigning to its own name.
//!
//! The function runs on after such an assignment, and returns the last value when it reaches its
//! end. So it gets two hidden variables: the value, and whether there is one yet.

use lamb_ir::{Literal, Place, SlotKind, Span, Type};

use super::variables::{Shape, Variable};
use super::{Checker, Header};
use crate::imperative::tree::{self, Scalar};
use crate::imperative::typed::{Expr, Stmt, Target};
use crate::syntax::Name;

#[derive(Clone)]
pub(super) struct AssignedResult {
    value: Variable,
    is_set: Variable,
}

impl<'s> Checker<'_, 's> {
    /// Returns whether an assignment to this name sets the result. A variable of that name wins.
    pub(super) fn names_result(&self, name: Name<'s>) -> bool {
        let header = &self.headers[&self.current];
        self.rules.may_assign_result
            && header.name.text == name.text
            && header.result.scalar.is_some()
            && !self.variables.is_declared(name.text)
    }

    pub(super) fn assign_result(
        &mut self,
        name: Name<'s>,
        equals: Span,
        written: &tree::Expr<'s>,
    ) -> Option<[Stmt; 2]> {
        let Header { name: function, result, .. } = self.headers[&self.current];
        self.report.link(name.span, function.span);
        if self.assigned_result.is_none() {
            let value = self.hidden_variable("_result", result.scalar?, result.span);
            let is_set = self.hidden_variable("_has_result", Scalar::Bool, result.span);
            self.assigned_result = Some(AssignedResult { value, is_set });
        }
        let AssignedResult { value: variable, is_set } = self.assigned_result.clone()?;
        let value = self.expr(written)?;
        let value = self.assigned(value, name, &variable, equals)?;
        let assign = |variable: &Variable, value: Expr| {
            let ty = variable.shape.ty;
            let target =
                Target { variable: variable.place, indexes: Vec::new(), ty, span: name.span };
            Stmt::Assign(target, value)
        };
        let yes = Expr::implied(Literal::Bool(true), Scalar::Bool, name.span);
        Some([assign(&variable, value), assign(&is_set, yes)])
    }

    fn hidden_variable(&mut self, suffix: &str, scalar: Scalar, written_at: Span) -> Variable {
        let ty = scalar.representation();
        let function = &mut self.skeleton.functions[self.current];
        let name = format!("{}{suffix}", function.name);
        let declared_at = function.span;
        let place = Place::Slot(function.add_slot(SlotKind::Local, &name, ty, declared_at));
        Variable {
            place,
            shape: Shape { scalar, dimensions: Vec::new(), ty, written_at },
            declared_at,
        }
    }

    /// Declares the hidden variables, and ends the function with a return of the value, if set.
    pub(super) fn return_assigned_result(&mut self, statements: &mut Vec<Stmt>, end: Span) {
        let Some(AssignedResult { value, is_set }) = self.assigned_result.take() else { return };
        let result = Stmt::Return(Some(Expr::whole(value.place, value.shape.ty, end)), end);
        statements.push(Stmt::If(Expr::whole(is_set.place, Type::Bool, end), vec![result], None));
        statements.insert(0, Stmt::Declare(vec![value.declared(end), is_set.declared(end)]));
    }
}
