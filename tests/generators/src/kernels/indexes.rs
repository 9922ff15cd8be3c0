//! The elements that an iteration reads and writes.

use lamb_generator::choices::when;
use lamb_generator::imperative::nodes::*;
use lamb_generator::imperative::variables::Type;

use super::Kernel;
use super::arrays::{Array, ROWS, Role, Shape};

#[derive(Clone, Copy)]
enum Form {
    /// This multiple of the position, plus an offset.
    Affine(i64),
    Fixed,
    /// The element of another array.
    Indirect,
}

impl Kernel<'_, '_> {
    /// The position times `factor`, plus `offset`.
    pub(super) fn affine(&mut self, factor: i64, offset: i64) -> Expr {
        let moving = self.moving.clone();
        let offset = offset + factor * self.sweep.shift();
        let scaled = match factor.abs() {
            1 => moving,
            size => int(size).times(moving),
        };
        if factor < 0 {
            return self.amount(offset).minus(scaled);
        }
        match self.weighted(&[(if offset == 0 { 24 } else { 10 }, 0), (3, 1), (1, 2), (1, 3)]) {
            0 if offset == 0 => scaled,
            0 => scaled
                .with(if offset < 0 { Infix::Subtract } else { Infix::Add }, int(offset.abs())),
            1 => scaled.plus(self.amount(offset)),
            2 => scaled.minus(self.amount(-offset)),
            _ => self.amount(offset).plus(scaled),
        }
    }

    /// The least and the greatest offset with which such an index stays inside.
    fn offsets(&self, factor: i64) -> (i64, i64) {
        let [one, other] =
            [0, self.sweep.reach - 1].map(|iteration| factor * self.sweep.at(iteration));
        (-one.min(other), self.sweep.size - 1 - one.max(other))
    }

    /// An index that is inside. It often meets an end, or an element of an iteration nearby.
    pub(super) fn index(&mut self) -> Expr {
        let (least, most) = self.offsets(2);
        let form = self.weighted(&[
            (50, Form::Affine(1)),
            (self.unless_plain(8), Form::Affine(-1)),
            (when(least <= most, self.unless_plain(15)), Form::Affine(2)),
            (self.unless_plain(8) + 1, Form::Fixed),
            (self.unless_plain(5), Form::Indirect),
        ]);
        match form {
            Form::Affine(factor) => {
                let (least, most) = self.offsets(factor);
                let near = self.between(0, 9) * self.pick(&[-1, 1]);
                let any = self.between(least, most);
                let offset = self.weighted(&[(10, 0), (7, near), (1, least), (1, most), (2, any)]);
                self.affine(factor, offset.clamp(least, most))
            }
            Form::Fixed => {
                let position = self.between(0, self.sweep.size - 1);
                self.amount(position)
            }
            Form::Indirect => {
                let indexes = self.array(Type::Int, Role::Indexes);
                let index = self.affine(1, 0);
                self.element_at(&indexes, index)
            }
        }
    }

    /// The index of the element that the loop was at some iterations ago, as far as the array
    /// allows.
    pub(super) fn earlier_index(&mut self) -> Expr {
        let (least, most) = self.offsets(1);
        let any = self.between(1, 9);
        let iterations = self.weighted(&[(5, 1), (2, 2), (5, any), (1, 15), (1, 16), (1, 31)]);
        self.affine(1, (-iterations * self.sweep.step).clamp(least, most))
    }

    /// An index that is outside from this iteration on, and a test that it is still inside.
    pub(super) fn leaving_index(&mut self, iteration: i64) -> (Expr, Expr) {
        let factor = self.weighted(&[(16, 1), (self.unless_plain(8), -1)]);
        let rises = factor * self.sweep.step > 0;
        let outside = if rises { self.sweep.size } else { -1 };
        let index = self.affine(factor, outside - factor * self.sweep.at(iteration));
        let is_inside =
            index.clone().with(if rises { LESS } else { GREATER }, self.amount(outside));
        (index, is_inside)
    }

    /// An index that is outside in the first iteration only, since it starts one element too early.
    pub(super) fn entering_index(&mut self) -> (Expr, Expr) {
        let rises = self.sweep.step > 0;
        let outside = if rises { -1 } else { self.sweep.size };
        let index = self.affine(1, outside - self.sweep.at(0));
        let is_inside =
            index.clone().with(if rises { GREATER } else { LESS }, self.amount(outside));
        (index, is_inside)
    }

    pub(super) fn element(&mut self, array: &Array) -> Expr {
        let index = self.index();
        self.element_at(array, index)
    }

    pub(super) fn element_at(&mut self, array: &Array, index: Expr) -> Expr {
        let row = if array.shape == Shape::Vector { int(0) } else { self.row_index() };
        self.element_in_row(array, row, index)
    }

    pub(super) fn element_in_row(&mut self, array: &Array, row: Expr, index: Expr) -> Expr {
        let indexes = match array.shape {
            Shape::Vector => vec![index],
            Shape::Rows => vec![row, index],
            Shape::Columns => vec![index, row],
            Shape::Flat => vec![row.times(self.amount(self.sweep.size)).plus(index)],
        };
        indexed(array.variable.name, indexes)
    }

    /// Two that are written differently are often the same row.
    fn row_index(&mut self) -> Expr {
        let Some(row) = self.row.clone() else {
            let row = self.weighted(&[(6, 1), (1, 0), (1, ROWS - 1)]);
            return self.amount(row);
        };
        match self.weighted(&[(10, 0), (4, 1), (2, 2), (2, 3), (1, 4)]) {
            0 => row,
            1 => row.minus(int(1)),
            2 => row.plus(int(1)),
            3 => row.plus(self.amount(0)),
            _ => self.amount(2),
        }
    }
}
