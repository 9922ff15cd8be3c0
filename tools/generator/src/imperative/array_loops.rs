//! Loops over long arrays: those that fill elements, and those that look for one.

use super::Maker;
use super::loops::Course;
use super::nodes::*;
use super::variables::{Type, Variable, next_name};

/// Even an array of bools this long takes two vector stores of 32 bytes.
const SIZES: [i64; 4] = [70, 80, 96, 97];
const ROWS: i64 = 3;

impl Maker<'_> {
    fn long_array(&mut self, ty: Type, sizes: Vec<i64>) -> &'static str {
        let name = next_name(&["strip", "band", "tape"], &mut self.names.long_arrays);
        self.declare(&Variable { sizes, ..Variable::new(name, ty) }, true);
        name
    }

    /// Sets a range of elements in one or two arrays, and prints those around each of its ends.
    pub(super) fn fill_loop(&mut self) -> Vec<Stmt> {
        let size = self.choices.pick(&SIZES);
        let row = self.choices.chance(25).then(|| self.choices.between(0, ROWS - 1));
        let sizes = if row.is_some() { vec![ROWS, size] } else { vec![size] };
        let mut fills = Vec::new();
        for _ in 0..self.choices.weighted(&[(3, 1), (1, 2)]) {
            let ty = self.any_type();
            let value = self.expression(ty, 0);
            fills.push((self.long_array(ty, sizes.clone()), value));
        }
        let low = self.choices.pick(&[0, 0, 1, 3, 9]);
        let anywhere = self.choices.between(low, size - 1);
        let course = Course {
            low,
            // The last of these is one element too far.
            high: self.choices.weighted(&[(10, size - 1), (10, anywhere), (2, size)]),
            stride: self.choices.weighted(&[(12, 1), (1, 2), (1, 3)]),
            goes_down: self.choices.chance(12),
        };
        let counter = self.new_counter();
        // A global counter needs a store of its own, and then the loop is more than a fill.
        let may_be_global = self.body.result.is_none() && self.choices.chance(25);
        self.declare(&counter, may_be_global);
        let counter = named(counter.name);
        let element =
            |array, index| indexed(array, row.map(int).into_iter().chain([index]).collect());
        let stores = fills
            .iter()
            .map(|(array, value)| assign(&element(*array, counter.clone()), value.clone()));
        let mut statements = self.skeleton(&counter, course).around(stores.collect());

        let shown = [low - 1, low, (low + course.high) / 2, course.high, course.high + 1];
        let mut shown = shown.map(|index| index.clamp(0, size - 1)).to_vec();
        shown.dedup();
        for (array, _) in fills {
            statements.extend(shown.iter().map(|&index| self.print(element(array, int(index)))));
        }
        self.body.cost += size as usize;
        statements
    }

    /// Walks along an array until an element stops it. Once in a while none does.
    pub(super) fn search_loop(&mut self) -> Vec<Stmt> {
        let size = self.choices.pick(&[6, 9, 70]);
        let array = self.long_array(Type::Int, vec![size]);
        let counter = named(self.declared_counter());
        let mut statements = vec![assign(&counter, int(0))];
        if !self.choices.chance(5) {
            let stop = indexed(array, vec![int(self.choices.between(0, size - 1))]);
            statements.push(assign(&stop, int(7)));
        }
        let element = indexed(array, vec![counter.clone()]);
        let test = match self.choices.below(3) {
            0 => element.with(LESS, int(7)),
            1 => int(7).with(GREATER, element),
            _ => element.with(NOT_EQUAL, int(7)),
        };
        statements.push(while_loop(test, vec![increase(&counter, int(1))]));
        statements.push(self.print(counter));
        self.body.cost += size as usize;
        statements
    }
}
