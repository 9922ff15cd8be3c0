//! Variables and arrays, and the places that a program can assign to.

use lamb_frontend::tree::{Declaration, Scalar, build};

use super::Maker;
use super::nodes::*;
use crate::choices::{nth_name, when};

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Float,
    Bool,
    Text,
}

impl Type {
    pub(super) fn scalar(self) -> Scalar {
        match self {
            Self::Int => Scalar::Int,
            Self::Float => Scalar::Float,
            Self::Bool => Scalar::Bool,
            Self::Text => Scalar::String,
        }
    }
}

/// The names for variables of each type.
const NAMES: [&[&str]; 4] = [
    &["total", "count", "step", "level", "score", "width", "height"],
    &["rate", "ratio", "speed", "weight"],
    &["done", "found", "ready"],
    &["label", "word", "title"],
];

#[derive(Clone)]
pub struct Variable {
    pub name: &'static str,
    pub ty: Type,
    /// Empty for a scalar.
    pub sizes: Vec<i64>,
    /// Whether a random statement may assign it. None may assign a counter.
    pub is_assignable: bool,
}

impl Variable {
    pub fn new(name: &'static str, ty: Type) -> Self {
        Self { name, ty, sizes: Vec::new(), is_assignable: true }
    }
}

pub(super) fn declarations(variables: &[Variable]) -> Vec<Declaration<'static>> {
    let declared =
        |each: &Variable| build::declaration(each.name, each.ty.scalar(), ints(&each.sizes));
    variables.iter().map(declared).collect()
}

/// Takes the next name of a family, of which `taken` are in use.
pub(super) fn next_name(words: &[&str], taken: &mut usize) -> &'static str {
    *taken += 1;
    intern(&nth_name(words, *taken - 1))
}

impl Maker<'_> {
    pub(super) fn any_type(&mut self) -> Type {
        self.choices.weighted(&[
            (11, Type::Int),
            (4, Type::Float),
            (when(self.features.stores_bools, 2), Type::Bool),
            (when(self.features.has_texts, 2), Type::Text),
        ])
    }

    pub(super) fn visible(&self, wanted: impl Fn(&Variable) -> bool) -> Vec<Variable> {
        self.locals
            .iter()
            .chain(&self.globals)
            .filter(|each| wanted(each) && !self.hidden.contains(&each.name))
            .cloned()
            .collect()
    }

    /// The arrays that a built-in may take. In the original implementation a global will not do.
    pub(super) fn built_in_operands(&self) -> Vec<Variable> {
        let globals = self.globals.iter().filter(|_| !self.options.is_core);
        let arrays = self.locals.iter().chain(globals).filter(|each| !each.sizes.is_empty());
        arrays
            .filter(|each| self.features.has_array_built_ins && each.is_assignable)
            .cloned()
            .collect()
    }

    pub(super) fn new_variable(&mut self, ty: Type, may_be_array: bool) -> Variable {
        let max = if may_be_array { self.features.max_dimensions } else { 0 };
        let dimensions = self.choices.weighted(&[
            (10, 0),
            (when(max > 0, 5), 1),
            (when(max > 1, 2), 2),
            (when(max > 2, 1), 3),
        ]);
        let sizes = (0..dimensions).map(|_| self.choices.pick(&[4, 5, 6, 9, 3, 1])).collect();
        let (words, taken) = match dimensions {
            0 => (NAMES[ty as usize], &mut self.names.by_type[ty as usize]),
            _ => (&["cells", "table", "grid", "row"][..], &mut self.names.arrays),
        };
        Variable { sizes, ..Variable::new(next_name(words, taken), ty) }
    }

    pub(super) fn new_counter(&mut self) -> Variable {
        let name = next_name(&["i", "j", "k", "m", "n"], &mut self.names.counters);
        Variable { is_assignable: false, ..Variable::new(name, Type::Int) }
    }

    pub(super) fn declare(&mut self, variable: &Variable, may_be_global: bool) {
        let scope = if !self.features.main_has_locals && self.body.result.is_none()
            || may_be_global && !self.choices.chance(40)
        {
            &mut self.globals
        } else {
            &mut self.locals
        };
        scope.push(variable.clone());
    }

    /// A variable or an element to assign to, which may be a new one.
    pub(super) fn target(&mut self, ty: Type) -> Expr {
        let known = self.visible(|each| each.ty == ty && each.is_assignable);
        if !known.is_empty() && !self.choices.chance(if known.len() < 3 { 40 } else { 10 }) {
            let variable = self.choices.pick(&known);
            return self.place(&variable, 1);
        }
        let variable = self.new_variable(ty, true);
        self.declare(&variable, true);
        self.place(&variable, 1)
    }

    pub(super) fn place(&mut self, variable: &Variable, depth: usize) -> Expr {
        indexed(variable.name, variable.sizes.iter().map(|&size| self.index(size, depth)).collect())
    }

    /// Most often an index that fits; else one that is just outside, or anything at all.
    fn index(&mut self, size: i64, depth: usize) -> Expr {
        let slack = i64::from(self.choices.chance(2));
        let mut options = Vec::new();
        for (counter, low, high) in &self.body.counters {
            let fitting =
                (-1..=1).filter(|shift| low + shift >= -slack && high + shift < size + slack);
            options.extend(fitting.map(|shift| match shift {
                0 => counter.clone(),
                1 => counter.clone().plus(int(1)),
                _ => counter.clone().minus(int(1)),
            }));
        }
        match self.choices.weighted(&[
            (30, 0),
            (when(!options.is_empty(), 200), 1),
            (when(depth > 0, 1), 2),
        ]) {
            0 => int(self.choices.between(0, size + slack - 1)),
            1 => self.choices.pick(&options),
            _ => self.expression(Type::Int, depth - 1),
        }
    }
}
