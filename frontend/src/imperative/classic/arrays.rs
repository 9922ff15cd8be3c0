//! Emits the classic quadruples that check an element's indexes and compute a pointer to it.

use lamb_ir::classic::{Class, Field, Operator, Pointers, Role};
use lamb_ir::{BinaryOp, Place, Span, UnaryOp};

use super::addresses::Location;
use super::expressions::Value;
use super::{Emitted, Emitter};
use crate::imperative::rules::IndexChecks;
use crate::imperative::typed::{Expr, ExprKind, Target};

/// How much of an assignment's target has been emitted when its value is computed.
pub(super) enum Access {
    Complete(Value),
    /// The indexes have been computed, and are yet to be checked.
    Unchecked(Vec<Field>),
}

impl Emitter<'_> {
    pub(super) fn whole_array(&self, array: Place) -> [(Role, Field); 2] {
        let Location { address, elements, .. } = self.location(array);
        [
            (Role::Base, Field::Address(address)),
            (Role::ElementCount, Field::Number(elements.cast_signed())),
        ]
    }

    /// Emits an access to a variable, or to an element if the target has indexes.
    pub(super) fn access(&mut self, target: &Target) -> Emitted<Value> {
        let access = self.begin_access(target, None)?;
        self.finish_access(target, access)
    }

    pub(super) fn begin_access(
        &mut self,
        target: &Target,
        assigned: Option<&Expr>,
    ) -> Emitted<Access> {
        let indexes = || target.indexes.iter().map(|(index, _)| index);
        if self.rules.index_checks == IndexChecks::AtOnce {
            let mut offset = None;
            for (dimension, index) in indexes().enumerate() {
                let index = self.expr(index)?.field;
                offset = Some(self.add_index(target, dimension, index, offset)?);
            }
            return self.element_at(target, offset).map(Access::Complete);
        }
        let computed = indexes().enumerate().map(|(dimension, index)| {
            let mut later = indexes().skip(dimension + 1).chain(assigned);
            let value = self.held(index, later.clone())?;
            // A quotient that is too large for an int must fail before a later call has any effect.
            let is_quotient = matches!(index.kind, ExprKind::Unary(UnaryOp::ToInt, _));
            if is_quotient && later.any(|each| each.has_call) {
                return Ok(self.copy(value, index.span)?.field);
            }
            Ok(value.field)
        });
        computed.collect::<Emitted<_>>().map(Access::Unchecked)
    }

    pub(super) fn finish_access(&mut self, target: &Target, access: Access) -> Emitted<Value> {
        match access {
            Access::Complete(place) => Ok(place),
            Access::Unchecked(indexes) => {
                let mut offset = None;
                for (dimension, index) in indexes.into_iter().enumerate() {
                    offset = Some(self.add_index(target, dimension, index, offset)?);
                }
                self.element_at(target, offset)
            }
        }
    }

    /// Checks one index, multiplies it by its stride, and adds that to the offset so far.
    fn add_index(
        &mut self,
        target: &Target,
        dimension: usize,
        index: Field,
        offset: Option<Field>,
    ) -> Emitted<Field> {
        let size = target.indexes[dimension].1.cast_signed();
        let span = target.span;
        let fields = [
            (Role::Left, index.clone()),
            (Role::FirstIndex, Field::Number(0)),
            (Role::LastIndex, Field::Number(size - 1)),
            (Role::Size, Field::Number(size)),
        ];
        self.emit(Operator::Verify, fields, span);

        let inner = &target.indexes[dimension + 1..];
        let mut term = index;
        if !inner.is_empty() || self.style.scales_every_index {
            let stride = self.stride(inner.iter().map(|&(_, size)| size).product(), span)?;
            term = self.binary(BinaryOp::Multiply, [term, stride], Class::Int, span)?.field;
        }
        let Some(offset) = offset else { return Ok(term) };
        let terms = if self.style.scales_every_index { [term, offset] } else { [offset, term] };
        Ok(self.binary(BinaryOp::Add, terms, Class::Int, span)?.field)
    }

    fn stride(&mut self, elements: u64, span: Span) -> Emitted<Field> {
        match self.style.format.pointers {
            Pointers::None | Pointers::OwnRange => Ok(Field::Number(elements.cast_signed())),
            Pointers::Starred | Pointers::Bracketed => self.int_constant(elements, span),
        }
    }

    /// Emits a pointer to the element at `offset`. With no offset, returns the variable itself.
    fn element_at(&mut self, target: &Target, offset: Option<Field>) -> Emitted<Value> {
        let Location { address: base, class, .. } = self.location(target.variable);
        let span = target.span;
        let field = match (offset, self.style.format.pointers) {
            (None, _) | (_, Pointers::None) => Field::Address(base),
            (Some(offset), Pointers::OwnRange) => {
                self.binary(BinaryOp::Add, [offset, Field::Address(base)], Class::Pointer, span)?
                    .field
            }
            (Some(offset), Pointers::Starred) => {
                let base = self.int_constant(base.into(), span)?;
                let pointer = self.temporary(Class::Int, span)?;
                let fields = [
                    (Role::Left, offset),
                    (Role::Right, base),
                    (Role::Result, Field::Address(pointer)),
                ];
                self.emit(Operator::Binary(BinaryOp::Add), fields, span);
                Field::Starred(pointer)
            }
            (Some(offset), Pointers::Bracketed) => {
                let pointer = self.temporary(class, span)?;
                let fields = [
                    (Role::Base, Field::Address(base)),
                    (Role::Left, offset),
                    (Role::Result, Field::Bracketed(pointer)),
                ];
                self.emit(Operator::Point, fields, span);
                Field::Address(pointer)
            }
        };
        let global = match target.variable {
            Place::Global(global) => Some(global),
            Place::Slot(_) => None,
        };
        Ok(Value { field, class, global })
    }
}
