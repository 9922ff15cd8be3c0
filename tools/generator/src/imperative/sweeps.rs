//! Loops over long arrays: those that fill cells, and those that look for one.

use super::Maker;
use super::loops::Course;
use super::variables::{Type, Variable};
use crate::choices::nth_name;

/// Even an array of bools this long takes two vector stores of 32 bytes.
const SIZES: [i64; 4] = [70, 80, 96, 97];
const ROWS: i64 = 3;

impl Maker<'_> {
    fn long_array(&mut self, ty: Type, sizes: Vec<i64>) -> String {
        let name = nth_name(&["strip", "band", "tape"], self.names.long_arrays);
        self.names.long_arrays += 1;
        self.declare(&Variable { name: name.clone(), ty, sizes, is_assignable: true }, true);
        name
    }

    /// Sets a run of cells in one or two arrays, and prints the cells around each of its ends.
    pub(super) fn fill_loop(&mut self) -> Vec<String> {
        let size = self.choices.pick(&SIZES);
        let row = self.choices.chance(25).then(|| self.choices.below(ROWS as usize).to_string());
        let sizes = if row.is_some() { vec![ROWS, size] } else { vec![size] };
        let mut fills = Vec::new();
        for _ in 0..self.choices.weighted(&[(3, 1), (1, 2)]) {
            let ty = self.any_type();
            let value = self.expression(ty, 0).text;
            fills.push((self.long_array(ty, sizes.clone()), value));
        }
        let low = self.choices.pick(&[0, 0, 1, 3, 9]);
        let anywhere = low + self.choices.below((size - low) as usize) as i64;
        let course = Course {
            low,
            // The last of these is one cell too far.
            high: self.choices.weighted(&[(10, size - 1), (10, anywhere), (2, size)]),
            stride: self.choices.weighted(&[(12, 1), (1, 2), (1, 3)]),
            goes_down: self.choices.chance(12),
        };
        let counter = self.new_counter();
        // A global counter needs a store of its own, and then the loop is more than a fill.
        let may_be_global = self.body.result.is_none() && self.choices.chance(25);
        self.declare(&counter, may_be_global);
        let (counter, bound) = (counter.name, self.any_bound());
        let frame = self.frame(&counter, course, bound);
        let dialect = self.dialect;
        let cell = |array: &str, index: String| {
            dialect.indexed(array, &Vec::from_iter(row.clone().into_iter().chain([index])))
        };
        let stores = fills
            .iter()
            .map(|(array, value)| self.assignment(&cell(array, counter.clone()), value));
        let mut lines = self.loop_lines(frame, stores.collect());
        for (array, _) in &fills {
            let mut shown = Vec::from(
                [low - 1, low, (low + course.high) / 2, course.high, course.high + 1]
                    .map(|index| index.clamp(0, size - 1)),
            );
            shown.dedup();
            lines.extend(shown.iter().map(|at| (dialect.print)(&cell(array, at.to_string()))));
        }
        self.body.cost += size as usize;
        lines
    }

    /// Walks along an array until a cell stops it. Once in a while none does.
    pub(super) fn search_loop(&mut self) -> Vec<String> {
        let size = self.choices.pick(&[6, 9, 70]);
        let (array, counter) = (self.long_array(Type::Int, vec![size]), self.declared_counter());
        let cell = self.dialect.indexed(&array, &[&counter]);
        let mut lines = vec![self.assignment(&counter, "0")];
        if !self.choices.chance(5) {
            let stop = self.dialect.indexed(&array, &[self.choices.below(size as usize)]);
            lines.push(self.assignment(&stop, "7"));
        }
        let test = match self.choices.below(3) {
            0 => format!("{cell} < 7"),
            1 => format!("7 > {cell}"),
            _ => format!("{cell} {} 7", self.dialect.not_equal),
        };
        let step = self.assignment(&counter, &format!("{counter} + 1"));
        lines.extend(self.while_lines(&test, vec![step]));
        lines.push((self.dialect.print)(&counter));
        self.body.cost += size as usize;
        lines
    }
}
