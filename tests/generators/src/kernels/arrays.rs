//! The arrays of a kernel: their shapes, their first values, and their printing.

use lamb_generator::choices::when;
use lamb_generator::imperative::nodes::*;
use lamb_generator::imperative::variables::{Type, Variable};

use super::{Home, Kernel};

/// An outer loop visits all of them but the first and the last.
pub(super) const ROWS: i64 = 4;
const MAX_ARRAYS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Vector,
    /// The loop runs along a row.
    Rows,
    /// The loop runs down a column.
    Columns,
    /// A vector that holds the rows one after another.
    Flat,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Written,
    /// It is only read, so its products do not grow from iteration to iteration.
    Source,
    /// It holds positions in the others.
    Indexes,
    /// Only a hazard uses it. Each element starts with this value, unless another is planted.
    Reserved(i64),
}

#[derive(Clone)]
pub(super) struct Array {
    pub(super) variable: Variable,
    pub(super) shape: Shape,
    role: Role,
}

impl Kernel<'_, '_> {
    /// An array that the kernel has, or a new one.
    pub(super) fn array(&mut self, ty: Type, role: Role) -> Array {
        let known = self.arrays.iter().filter(|each| each.variable.ty == ty && each.role == role);
        let known: Vec<Array> = known.cloned().collect();
        if !known.is_empty() && (self.arrays.len() >= MAX_ARRAYS || !self.chance(25)) {
            return self.pick(&known);
        }
        let has_rows = if self.row.is_some() { 8 } else { 1 };
        let shape = self.weighted(&[
            (14, Shape::Vector),
            (3 * has_rows, Shape::Rows),
            (when(!self.is_plain, has_rows), Shape::Columns),
            (has_rows, Shape::Flat),
        ]);
        let stem = if role == Role::Written { "cells" } else { "data" };
        let array = self.new_array(
            stem,
            ty,
            role,
            if role == Role::Indexes { Shape::Vector } else { shape },
        );
        if ty == Type::Float && self.chance(35) {
            self.plant_specials(&array);
        }
        array
    }

    pub(super) fn new_array(&mut self, stem: &str, ty: Type, role: Role, shape: Shape) -> Array {
        let size = self.sweep.size;
        let sizes = match shape {
            Shape::Vector => vec![size],
            Shape::Rows => vec![ROWS, size],
            Shape::Columns => vec![size, ROWS],
            Shape::Flat => vec![ROWS * size],
        };
        let variable = Variable { sizes, ..self.variable(stem, ty) };
        let is_split = self.home == Home::Split;
        if is_split && self.maker.features.passes_arrays && role == Role::Source && self.chance(60)
        {
            self.maker.locals.push(variable.clone());
            self.parameters.push((variable.clone(), named(variable.name)));
        } else {
            let is_global = is_split || self.chance(50);
            self.declare(&variable, is_global);
        }
        self.arrays.push(Array { variable: variable.clone(), shape, role });
        Array { variable, shape, role }
    }

    /// Sets one element before the loop. In a matrix it is one of the second row.
    pub(super) fn plant(&mut self, array: &Array, position: i64, value: Expr) {
        let position = position.clamp(0, self.sweep.size - 1);
        let indexes = match array.shape {
            Shape::Vector => vec![position],
            Shape::Rows => vec![1, position],
            Shape::Columns => vec![position, 1],
            Shape::Flat => vec![self.sweep.size + position],
        };
        self.lines.plants.push(assign(&indexed(array.variable.name, ints(&indexes)), value));
    }

    fn plant_specials(&mut self, array: &Array) {
        for _ in 0..self.between(1, 3) {
            let iteration = self.between(0, self.sweep.reach - 1);
            let value = self.special_float();
            self.plant(array, self.sweep.at(iteration), value);
        }
    }

    pub(super) fn setting_lines(&mut self) -> Vec<Stmt> {
        let mut starts = Vec::new();
        let loops = self.for_each_element(|kernel, array, element| {
            let modulus = match array.role {
                Role::Reserved(value) => return vec![assign(&element, int(value))],
                Role::Indexes => kernel.between(1, kernel.sweep.size),
                Role::Written | Role::Source => kernel.pick(&[101, 97, 7, 103]),
            };
            // Not every language has a remainder, so the state wraps around by a subtraction.
            let state = kernel.helper("state");
            let size = int(modulus);
            let [start, step] = [(); 2].map(|()| int(kernel.between(0, modulus - 1)));
            starts.push(assign(&state, start));
            let value = match array.role == Role::Indexes {
                true => state.clone(),
                false => {
                    kernel.first_value(array.variable.ty, state.clone().minus(int(modulus / 2)))
                }
            };
            let wrap = vec![assign(&state, state.clone().minus(size.clone()))];
            vec![
                assign(&element, value),
                increase(&state, step),
                if_then(state.with(GREATER_OR_EQUAL, size), wrap),
            ]
        });
        [starts, loops, std::mem::take(&mut self.lines.plants)].concat()
    }

    /// A value for an element, from an int between about -50 and 50.
    fn first_value(&mut self, ty: Type, seed: Expr) -> Expr {
        match ty {
            Type::Int if self.scale == 1 => seed,
            Type::Int => seed.times(int(self.scale)),
            // The last gives zeros of both signs, which compare equal and print differently.
            Type::Float => seed.times(float(self.weighted(&[
                (8, "0.1"),
                (2, "0.25"),
                (2, "1000000.7"),
                (1, "0.0"),
            ]))),
            Type::Bool | Type::Text => seed.with(GREATER, int(self.pick(&[0, 2, -30, 44]))),
        }
    }

    pub(super) fn printing_lines(&mut self) -> Vec<Stmt> {
        self.for_each_element(|kernel, _, element| vec![kernel.maker.print(element)])
    }

    /// The arrays of one size share their loops, which keeps a program quick to compile.
    fn for_each_element(
        &mut self,
        mut visit: impl FnMut(&mut Self, &Array, Expr) -> Vec<Stmt>,
    ) -> Vec<Stmt> {
        let mut arrays = self.arrays.clone();
        arrays.sort_by(|one, other| one.variable.sizes.cmp(&other.variable.sizes));
        let mut lines = Vec::new();
        for group in arrays.chunk_by(|one, other| one.variable.sizes == other.variable.sizes) {
            let sizes = &group[0].variable.sizes;
            let counters: Vec<Expr> = sizes.iter().map(|_| self.helper("at")).collect();
            let mut body = Vec::new();
            for array in group {
                body.extend(visit(self, array, indexed(array.variable.name, counters.clone())));
            }
            for (counter, size) in counters.iter().zip(sizes).rev() {
                body.push(self.maker.loop_step(counter, false, 1));
                body = vec![
                    assign(counter, int(0)),
                    while_loop(counter.clone().with(LESS, int(*size)), body),
                ];
            }
            lines.extend(body);
        }
        lines
    }
}
