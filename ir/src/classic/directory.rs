//! The address map, the function directory and the constants, as tables for people.

use super::write::type_text;
use super::{Class, Object, Scope, Variable};
use crate::{SlotKind, Table};

impl Object {
    pub fn directory(&self) -> Vec<Table> {
        let mut tables = vec![self.address_map(), self.scope_table()];
        let mut temporaries = 0;
        for scope in self.scopes() {
            if self.format.restarts_counters {
                temporaries = 0;
            }
            tables.push(self.variable_table(scope, &mut temporaries));
        }
        let constants = self.constants.iter().map(|(&address, constant)| {
            let class =
                self.format.range_of(address).map(|range| self.format.class_name(range.class));
            [address.to_string(), shown(class), constant.spelling.replace('\n', "\\n")]
        });
        tables.push(Table::new("constants", ["address", "type", "value"], constants));
        tables.into_iter().flatten().collect()
    }

    fn address_map(&self) -> Option<Table> {
        let ranges = self.format.ranges.iter().map(|range| {
            let segment = range.segment.name();
            let class = self.format.class_name(range.class);
            [segment.to_owned(), class.to_owned(), range.first.to_string(), range.last.to_string()]
        });
        Table::new("address map", ["segment", "type", "first", "last"], ranges)
    }

    fn scope_table(&self) -> Option<Table> {
        let heads = [
            "index",
            "name",
            "type",
            "start",
            "result at",
            "parameters",
            "variables",
            "temporaries",
        ];
        let rows = self.scopes().enumerate().map(|(position, scope)| {
            let parameters: Vec<String> = (scope.of_kind(SlotKind::Parameter))
                .map(|parameter| type_text(self.format, parameter))
                .collect();
            let variables = scope.variables.iter().filter(|each| each.kind != SlotKind::Temporary);
            // Counters restart after each function, so the first inherits the globals' count.
            let inherits = position == 1
                && self.format.restarts_counters
                && self.format.has_temporary_ranges();
            let inherited = self.global.of_kind(SlotKind::Temporary).filter(|_| inherits);
            [
                shown(scope.index),
                scope.name.clone(),
                self.result_text(scope, position == 0),
                scope.start.to_string(),
                shown(scope.result_slot),
                parameters.join(", "),
                self.element_counts(variables),
                self.element_counts(inherited.chain(scope.of_kind(SlotKind::Temporary))),
            ]
        });
        Table::new("functions", heads, rows)
    }

    fn result_text(&self, scope: &Scope, is_global: bool) -> String {
        let void = if is_global { "program" } else { "void" };
        let name = scope.result.map_or(void, |class| self.format.class_name(class));
        match self.format.type_codes.iter().find(|&&(coded, _)| coded == name) {
            Some((_, code)) => format!("{name} ({code})"),
            None => name.to_owned(),
        }
    }

    /// Counts the addresses that variables take, as in `3 (2 int, 1 float)`.
    fn element_counts<'a>(&self, variables: impl Iterator<Item = &'a Variable>) -> String {
        let mut counts: Vec<(Class, u64)> = Vec::new();
        for variable in variables {
            match counts.iter_mut().find(|(class, _)| *class == variable.class) {
                Some((_, count)) => *count += variable.elements(),
                None => counts.push((variable.class, variable.elements())),
            }
        }
        counts.sort_by_key(|&(class, _)| class as u8);
        let total: u64 = counts.iter().map(|(_, count)| count).sum();
        let parts: Vec<String> = counts
            .iter()
            .map(|&(class, count)| format!("{count} {}", self.format.class_name(class)))
            .collect();
        if parts.is_empty() { total.to_string() } else { format!("{total} ({})", parts.join(", ")) }
    }

    /// Lists a scope's variables. `temporaries` counts the temporaries that have been named so far.
    fn variable_table(&self, scope: &Scope, temporaries: &mut usize) -> Option<Table> {
        let heads = ["index", "name", "type", "address", "kind", "sizes", "strides", "cells"];
        let listed = (scope.variables.iter()).filter(|each| {
            each.kind != SlotKind::Temporary || self.format.temporary_names.is_some()
        });
        let rows = listed.enumerate().map(|(index, variable)| {
            let (name, kind) = match (variable.kind, self.format.temporary_names) {
                (SlotKind::Temporary, Some((prefix, first))) => {
                    *temporaries += 1;
                    (format!("{prefix}{}", first + *temporaries - 1), "temporary")
                }
                (SlotKind::Parameter, _) => (variable.name.clone(), "parameter"),
                (SlotKind::Local | SlotKind::Temporary, _) => (variable.name.clone(), "variable"),
            };
            let sizes = &variable.sizes;
            let stride = |dimension: usize| {
                sizes[dimension + 1..]
                    .iter()
                    .fold(1, |stride: u64, &size| stride.saturating_mul(size))
            };
            [
                index.to_string(),
                name,
                self.format.class_name(variable.class).to_owned(),
                variable.address.to_string(),
                kind.to_owned(),
                listed_numbers(sizes.iter().copied()),
                listed_numbers((0..sizes.len()).map(stride)),
                shown(variable.is_array().then(|| variable.elements())),
            ]
        });
        Table::new(format!("variables of {}", scope.name), heads, rows)
    }
}

fn shown(item: Option<impl ToString>) -> String {
    item.map(|item| item.to_string()).unwrap_or_default()
}

fn listed_numbers(numbers: impl Iterator<Item = u64>) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(", ")
}
