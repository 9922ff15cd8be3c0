//! Emits the classic quadruples of expressions and calls, operands first. Ints and floats are mixed
//! freely, with no quadruple to convert them.

use lamb_ir::classic::{Class, Field, IntDivision, Operator, Role};
use lamb_ir::quads::literal_text;
use lamb_ir::{BinaryOp, GlobalId, Literal, Place, Span, Type, UnaryOp};

use super::addresses::class_of;
use super::{Emitted, Emitter, Patch};
use crate::imperative::typed::{Call, Expr, ExprKind};

/// Where an expression's value is.
pub(super) struct Value {
    pub(super) field: Field,
    pub(super) class: Class,
    /// The global variable or array that holds the value, if one does.
    pub(super) global: Option<GlobalId>,
}

impl Value {
    pub(super) fn new(field: Field, class: Class) -> Self {
        Self { field, class, global: None }
    }
}

impl Emitter<'_> {
    /// Emits an operation whose result goes to a new temporary.
    pub(super) fn compute(
        &mut self,
        operator: Operator,
        [first, second]: [(Role, Field); 2],
        class: Class,
        span: Span,
    ) -> Emitted<Value> {
        let result = Field::Address(self.temporary(class, span)?);
        self.emit(operator, [first, second, (Role::Result, result.clone())], span);
        Ok(Value::new(result, class))
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        [left, right]: [Field; 2],
        class: Class,
        span: Span,
    ) -> Emitted<Value> {
        self.compute(Operator::Binary(op), [(Role::Left, left), (Role::Right, right)], class, span)
    }

    pub(super) fn copy(&mut self, value: Value, span: Span) -> Emitted<Value> {
        let copy = Field::Address(self.temporary(value.class, span)?);
        self.assign(value.field, copy.clone(), span);
        Ok(Value::new(copy, value.class))
    }

    /// Evaluates an operand that is used only after the `later` expressions. If it is a global that
    /// a call among those may change, it is copied to a temporary first.
    pub(super) fn held<'e>(
        &mut self,
        expr: &Expr,
        mut later: impl Iterator<Item = &'e Expr>,
    ) -> Emitted<Value> {
        let value = self.expr(expr)?;
        let may_change = value.global.is_some_and(|global| {
            let writers = self.writers.of_global(global);
            later.any(|each| each.calls_any(&|callee| writers.contains(&callee)))
        });
        if may_change { self.copy(value, expr.span) } else { Ok(value) }
    }

    pub(super) fn expr(&mut self, expr: &Expr) -> Emitted<Value> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Literal(value, scalar) => {
                // The smallest int's span includes its minus and any spaces, and an implied
                // literal's span is empty.
                let is_respelled = *value == Literal::Int(i64::MIN) || span.range().is_empty();
                let spelling =
                    if is_respelled { &literal_text(value) } else { &self.source[span.range()] };
                let class = class_of(*scalar);
                Ok(Value::new(self.literal(value.clone(), spelling.into(), class, span)?, class))
            }
            ExprKind::Length(array) => {
                self.compute(Operator::Length, self.whole_array(*array), Class::Int, span)
            }
            ExprKind::Truth(operand) => self.expr(operand),
            ExprKind::OneOrZero(truth) => {
                let zero = Value::new(self.int_constant(0, span)?, Class::Int);
                let result = self.copy(zero, span)?;
                let to_end = self.jump_unless(truth)?;
                let one = self.int_constant(1, span)?;
                self.assign(one, result.field.clone(), span);
                self.backpatch(to_end);
                Ok(result)
            }
            ExprKind::Load(target) if self.program.types.array(target.ty).is_some() => {
                Ok(self.array_argument(target.variable))
            }
            ExprKind::AsFloats(array) => Ok(self.array_argument(*array)),
            ExprKind::Load(target) => self.access(target),
            ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ExprKind::Binary(op, operands) => {
                let mut left = self.held(&operands[0], operands[1..].iter())?;
                let right = self.expr(&operands[1])?;
                // The classic `/` truncates two ints, so the dividend goes to a float first.
                let gives_floats = matches!(
                    self.style.format.meaning.int_division,
                    IntDivision::Float | IntDivision::Quotient
                );
                let keeps_fraction =
                    !gives_floats && *op == BinaryOp::Divide && expr.ty == Type::Float;
                if keeps_fraction && left.class == Class::Int && right.class == Class::Int {
                    left = self.copy(Value { class: Class::Float, ..left }, span)?;
                }
                let op = if *op == BinaryOp::FloorDivide { BinaryOp::Divide } else { *op };
                let class = self.style.format.result_class(op, left.class, right.class);
                self.binary(op, [left.field, right.field], class, span)
            }
            ExprKind::Call(call) => {
                Ok(self.call(call)?.expect("a call in an expression has a result"))
            }
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr, span: Span) -> Emitted<Value> {
        match (op, &operand.kind) {
            (UnaryOp::ToFloat, _) => self.expr(operand),
            // An assignment to an int truncates. A quotient has the class of an int already.
            (UnaryOp::ToInt, _) => match self.expr(operand)? {
                value if value.class == Class::Int => Ok(value),
                value => self.copy(Value { class: Class::Int, ..value }, span),
            },
            (UnaryOp::Negate, ExprKind::Literal(value, scalar))
                if self.style.has_signed_literals
                    && let Some(negated) = negated(value) =>
            {
                let spelling = format!("-{}", &self.source[operand.span.range()]);
                let class = class_of(*scalar);
                Ok(Value::new(self.literal(negated, spelling.into(), class, span)?, class))
            }
            (UnaryOp::Negate, _) => {
                let Value { field, class, .. } = self.expr(operand)?;
                self.binary(BinaryOp::Subtract, [field, Field::Unused], class, span)
            }
            (UnaryOp::Not, _) => {
                let fields =
                    [(Role::Left, self.expr(operand)?.field), (Role::Right, Field::Unused)];
                self.compute(Operator::Not, fields, Class::Bool, span)
            }
            (UnaryOp::Statistic(statistic), ExprKind::Load(array)) => {
                let element = self.location(array.variable).class;
                let class = if element == Class::Int { Class::Float } else { element };
                self.compute(
                    Operator::Statistic(statistic),
                    self.whole_array(array.variable),
                    class,
                    span,
                )
            }
            (UnaryOp::Statistic(_) | UnaryOp::Empty | UnaryOp::Head | UnaryOp::Tail, _) => {
                unreachable!("the checker makes no such expression")
            }
        }
    }

    fn array_argument(&self, array: Place) -> Value {
        let location = self.location(array);
        Value::new(Field::Array(location.address, location.elements), location.class)
    }

    pub(super) fn call(&mut self, call: &Call) -> Emitted<Option<Value>> {
        let Call { function, ref arguments, span } = *call;
        self.emit_naming(Operator::Era, function, span);
        let result = if self.style.passes_arguments_last {
            let result = self.result_temporary(call)?;
            let values: Vec<Value> = (arguments.iter().enumerate())
                .map(|(position, argument)| self.held(argument, arguments[position + 1..].iter()))
                .collect::<Emitted<_>>()?;
            values
                .into_iter()
                .enumerate()
                .for_each(|(position, value)| self.pass(call, position, value));
            result
        } else {
            for (position, argument) in arguments.iter().enumerate() {
                let value = self.expr(argument)?;
                self.pass(call, position, value);
            }
            self.result_temporary(call)?
        };

        let gosub = self.emit_naming(Operator::Gosub, function, span);
        match &result {
            Some(result) if self.has_result_slots() => {
                let copy = self.assign(Field::Unused, result.field.clone(), span);
                self.patch_later(copy, Role::Left, function, Patch::ResultSlot);
            }
            Some(result) => self.object.rows[gosub].set(Role::Result, result.field.clone()),
            None => {}
        }
        Ok(result)
    }

    fn result_temporary(&mut self, call: &Call) -> Emitted<Option<Value>> {
        let Some(class) = self.result_class(call.function) else { return Ok(None) };
        Ok(Some(Value::new(Field::Address(self.temporary(class, call.span)?), class)))
    }

    fn pass(&mut self, call: &Call, position: usize, value: Value) {
        let number = Field::Number(position as i64 + 1);
        let fields =
            [(Role::Left, value.field), (Role::Position, number), self.name_of(call.function)];
        let row = self.emit(Operator::Param, fields, call.arguments[position].span);
        self.patch_later(row, Role::Parameter, call.function, Patch::Parameter(position));
    }
}

fn negated(literal: &Literal) -> Option<Literal> {
    match *literal {
        Literal::Int(value) => value.checked_neg().map(Literal::Int),
        Literal::Float(value) => Some(Literal::Float(-value)),
        Literal::BigInt(_) | Literal::Bool(_) | Literal::Char(_) | Literal::Text(_) => None,
    }
}
