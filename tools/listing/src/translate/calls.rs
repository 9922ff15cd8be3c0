//! Translates calls.
//!
//! Students' calls differ in every detail, so each becomes the same thing here. A `param` copies its
//! argument to a hidden variable, and the `gosub` passes those. A function leaves its result in a
//! hidden global, and so all are void.

use super::Translator;
use super::operands::hidden_name;
use crate::Read;
use crate::form::{Kind, Role};
use crate::rows::Row;
use crate::structure::Call;
use lamb_ir::classic::{self, Field, Operator};
use lamb_ir::{Span, counted};
use std::collections::BTreeMap;

impl<'a> Translator<'a> {
    pub(super) fn call(
        &mut self,
        at: usize,
        row: &'a Row<'a>,
        Call { callee, arguments, count }: &Call,
    ) -> Read<()> {
        let Self { listing, symbols, .. } = *self;
        let parameters = &symbols.parameters[callee];
        if parameters.len() != *count {
            let complaint = format!(
                "passes {}, but lamb knows of {}",
                counted(*count, "argument"),
                counted(parameters.len(), "parameter")
            );
            return Err(row
                .error(complaint)
                .help("the function directory must list each function's parameters first")
                .into());
        }
        let mut in_order = BTreeMap::new();
        for (given, &argument) in arguments.iter().enumerate() {
            let passing = &listing.rows[argument];
            let position = match (passing.text_of(Role::Parameter), passing.field(Role::Position)) {
                (Some(name), _) => parameters.iter().position(|own| own == name),
                (None, Some(position)) => position
                    .ordinal()
                    .and_then(|number| number.checked_sub(listing.form.first_position)),
                (None, None) => Some(given),
            };
            let position = position.filter(|position| {
                *position < parameters.len() && !in_order.contains_key(position)
            });
            in_order.insert(
                position.ok_or_else(|| {
                    passing.error("passes an argument that the call has already, or does not take")
                })?,
                argument,
            );
        }
        let mut values = Vec::new();
        for argument in in_order.into_values() {
            let class = self.temporaries.get(&hidden_name(argument)).copied();
            let elsewhere =
                || listing.rows[argument].error("passes an argument to a call in another function");
            values.push(self.hidden(argument, class.ok_or_else(elsewhere)?));
        }
        for cell in row.operands() {
            values.push(self.read(at, cell, false)?);
        }
        let index = (classic::Role::FunctionIndex, Field::Number(*callee as i64));
        self.emit(Operator::Era, [index.clone()], Span::default());
        for ((value, class), parameter) in values.into_iter().zip(parameters) {
            self.parameter_class(*callee, parameter, Some(class));
            self.emit(Operator::Param, [(classic::Role::Left, value)], Span::default());
        }
        self.emit(Operator::Gosub, [index], row.span.clone().into());
        self.last_call = Some((at, *callee));
        let returns = listing.rows[self.structure.functions[*callee].clone()]
            .iter()
            .filter(|row| row.kind == Kind::Return);
        self.result_names
            .extend(returns.filter_map(|row| Some((row.text_of(Role::Result)?, *callee))));
        if row.written().is_some() && self.has_result(*callee) {
            self.fetch(row, Span::default())
        } else {
            Ok(())
        }
    }

    pub(super) fn fetch(&mut self, row: &Row<'_>, span: Span) -> Read<()> {
        let (_, callee) = self
            .last_call
            .ok_or_else(|| row.error("takes a result, but nothing has been called"))?;
        let (slot, class) = self.result_slot(callee, None);
        let result = self.write(row, class, self.guess_in(&slot))?;
        self.assign(slot, result, span);
        Ok(())
    }

    pub(super) fn has_result(&self, function: usize) -> bool {
        let rows = &self.listing.rows[self.structure.functions[function].clone()];
        rows.iter().any(|row| row.kind == Kind::Return && row.field(Role::Left).is_some())
    }
}
