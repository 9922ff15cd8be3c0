//! Variables and arrays, and the places in them.

use super::Maker;
use crate::choices::{nth_name, when};

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Float,
    Bool,
    Text,
}

const NAMES: [&[&str]; 4] = [
    &["total", "count", "step", "level", "score", "width", "height"],
    &["rate", "ratio", "speed", "weight"],
    &["done", "found", "ready"],
    &["label", "word", "title"],
];

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// Empty for a scalar.
    pub sizes: Vec<i64>,
    /// A counter is not.
    pub is_assignable: bool,
}

impl Maker<'_> {
    pub fn any_type(&mut self) -> Type {
        self.choices.weighted(&[
            (11, Type::Int),
            (4, Type::Float),
            (when(self.dialect.stores_bools, 2), Type::Bool),
            (when(self.dialect.has_texts(), 2), Type::Text),
        ])
    }

    pub fn visible(&self, wanted: impl Fn(&Variable) -> bool) -> Vec<Variable> {
        self.body
            .variables
            .iter()
            .chain(&self.globals)
            .filter(|each| wanted(each) && !self.hidden.contains(&each.name))
            .cloned()
            .collect()
    }

    /// The arrays that a built-in may take. The original's take no global in a function.
    pub fn built_in_operands(&self) -> Vec<Variable> {
        let globals = self.globals.iter().filter(|_| !self.options.is_core);
        let arrays =
            self.body.variables.iter().chain(globals).filter(|each| !each.sizes.is_empty());
        arrays
            .filter(|each| self.dialect.has_array_built_ins && each.is_assignable)
            .cloned()
            .collect()
    }

    pub fn new_variable(&mut self, ty: Type, may_be_array: bool) -> Variable {
        let most = if may_be_array { self.dialect.most_dimensions } else { 0 };
        let dimensions = self.choices.weighted(&[
            (10, 0),
            (when(most > 0, 5), 1),
            (when(most > 1, 2), 2),
            (when(most > 2, 1), 3),
        ]);
        let sizes = (0..dimensions).map(|_| self.choices.pick(&[4, 5, 6, 9, 3, 1])).collect();
        let (words, taken) = match dimensions {
            0 => (NAMES[ty as usize], &mut self.names.by_type[ty as usize]),
            _ => (&["cells", "table", "grid", "row"][..], &mut self.names.arrays),
        };
        *taken += 1;
        Variable { name: nth_name(words, *taken - 1), ty, sizes, is_assignable: true }
    }

    pub fn new_counter(&mut self) -> Variable {
        self.names.counters += 1;
        let name = nth_name(&["i", "j", "k", "m", "n"], self.names.counters - 1);
        Variable { name, ty: Type::Int, sizes: Vec::new(), is_assignable: false }
    }

    pub fn declare(&mut self, variable: &Variable, may_be_global: bool) {
        let scope = if !self.dialect.main_has_locals && self.body.result.is_none()
            || may_be_global && !self.choices.chance(40)
        {
            &mut self.globals
        } else {
            &mut self.body.variables
        };
        scope.push(variable.clone());
    }

    /// A variable or a cell to assign to, which may be a new one.
    pub fn target(&mut self, ty: Type) -> String {
        let known = self.visible(|each| each.ty == ty && each.is_assignable);
        if !known.is_empty() && !self.choices.chance(if known.len() < 3 { 40 } else { 10 }) {
            let variable = self.choices.pick(&known);
            return self.place(&variable, 1);
        }
        let variable = self.new_variable(ty, true);
        self.declare(&variable, true);
        self.place(&variable, 1)
    }

    pub fn place(&mut self, variable: &Variable, depth: usize) -> String {
        let indexes: Vec<String> =
            variable.sizes.iter().map(|&size| self.index(size, depth)).collect();
        self.dialect.indexed(&variable.name, &indexes)
    }

    /// Most often an index that fits; else one that is just outside, or anything at all.
    fn index(&mut self, size: i64, depth: usize) -> String {
        let slack = i64::from(self.choices.chance(2));
        let mut options = Vec::new();
        for (name, low, high) in &self.body.counters {
            let fitting =
                (-1..=1).filter(|shift| low + shift >= -slack && high + shift < size + slack);
            options.extend(fitting.map(|shift| match shift {
                0 => name.clone(),
                1 => format!("{name} + 1"),
                _ => format!("{name} - 1"),
            }));
        }
        match self.choices.weighted(&[
            (30, 0),
            (when(!options.is_empty(), 200), 1),
            (when(depth > 0, 1), 2),
        ]) {
            0 => self.choices.below((size + slack) as usize).to_string(),
            1 => self.choices.pick(&options),
            _ => self.expression(Type::Int, depth - 1).text,
        }
    }
}
