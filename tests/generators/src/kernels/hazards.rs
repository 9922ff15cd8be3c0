//! Statements that fail in one iteration, and those that only just do not.
//!
//! The iteration is drawn evenly from the whole loop, so that it falls in each lane of a vector,
//! and among the iterations that are left over.

use lamb_generator::choices::when;
use lamb_generator::imperative::nodes::*;
use lamb_generator::imperative::variables::Type;

use super::arrays::{ROWS, Role, Shape};
use super::{Kernel, conditional};

#[derive(Clone, Copy)]
pub(super) struct Hazard {
    pub(super) iteration: i64,
    /// If not, it stops at the very edge, or a test keeps it from failing.
    pub(super) fails: bool,
}

type Make<K> = fn(&mut K, Hazard) -> Vec<Stmt>;

impl Kernel<'_, '_> {
    /// With two that fail, the order of the iterations decides, and then that of the statements.
    pub(super) fn hazards(&mut self, fails: bool) -> Vec<Vec<Stmt>> {
        let mut hazards = Vec::new();
        let mut is_due = fails && !self.sweep.has_fault();
        while hazards.len() < 2 {
            let percent = if hazards.is_empty() { 33 } else { 20 };
            let more = self
                .part(|kernel| (is_due || kernel.chance(percent)).then(|| kernel.hazard(fails)));
            let Some(hazard) = more else { break };
            hazards.push(hazard);
            is_due = false;
        }
        hazards
    }

    fn hazard(&mut self, fails: bool) -> Vec<Stmt> {
        let has_arrays = self.has_arrays();
        let may_stray = has_arrays && (fails || self.sweep.iterations == 0);
        let kinds: [(u32, Make<Self>); 8] = [
            (when(has_arrays, 11), Self::stray_index),
            (when(has_arrays, 9), Self::overflowing_map),
            (when(has_arrays, 8), Self::overflowing_sum),
            (if has_arrays { 4 } else { 12 }, Self::overflowing_line),
            (2, Self::division_by_zero),
            (when(has_arrays && fails, 1), Self::stray_indirect_index),
            (when(may_stray, 1), Self::stray_row),
            (when(may_stray, 1), Self::far_index),
        ];
        let iteration = self.between(0, self.sweep.reach - 1);
        self.weighted(&kinds)(self, Hazard { iteration, fails })
    }

    /// A statement that reads or writes this element.
    fn access(&mut self, ty: Type, element: Expr, is_written: bool) -> Vec<Stmt> {
        let (target, value) =
            if is_written { (element, self.value(ty, 1)) } else { (self.target(ty), element) };
        vec![assign(&target, value)]
    }

    fn stray_index(&mut self, hazard: Hazard) -> Vec<Stmt> {
        let ty = self.any_type();
        let is_written = self.chance(50);
        let array = self.array(ty, if is_written { Role::Written } else { Role::Source });
        // An index that leaves in the iteration after the last needs no test.
        let is_guarded = !hazard.fails && self.sweep.iterations > 0 && self.chance(70);
        let iteration =
            if hazard.fails || is_guarded { hazard.iteration } else { self.sweep.iterations };
        let may_enter = hazard.fails || is_guarded || self.sweep.iterations == 0;
        let (index, is_inside) = match may_enter && self.chance(if is_guarded { 35 } else { 8 }) {
            true => self.entering_index(),
            false => self.leaving_index(iteration),
        };
        let element = self.element_at(&array, index);
        let lines = self.access(ty, element, is_written);
        if is_guarded {
            let otherwise = if self.chance(40) { self.statement(0) } else { Vec::new() };
            return conditional(is_inside, lines, otherwise);
        }
        // Under any other test, the fault waits for the first iteration that passes it.
        if self.chance(12) {
            let test = self.test();
            return vec![if_then(test, lines)];
        }
        self.is_doomed |= hazard.fails;
        lines
    }

    /// An index so far outside that it may overflow, or wrap around to an address that is inside.
    fn far_index(&mut self, _: Hazard) -> Vec<Stmt> {
        let ty = self.any_type();
        let is_written = self.chance(50);
        let array = self.array(ty, Role::Written);
        let offset = self.pick(&[i64::MAX, i64::MAX - 20, i64::MIN, 1 << 61, 1 << 32]);
        let index = self.affine(1, 0).plus(self.amount(offset));
        let element = self.element_at(&array, index);
        self.access(ty, element, is_written)
    }

    fn stray_indirect_index(&mut self, hazard: Hazard) -> Vec<Stmt> {
        let ty = self.any_type();
        let is_written = self.chance(50);
        let array = self.array(ty, Role::Written);
        let indexes = self.array(Type::Int, Role::Indexes);
        let outside = self.pick(&[-1, self.sweep.size, 1 << 32, 1 << 61]);
        self.plant(&indexes, self.sweep.at(hazard.iteration), int(outside));
        let index = self.affine(1, 0);
        let index = self.element_at(&indexes, index);
        let element = self.element_at(&array, index);
        self.access(ty, element, is_written)
    }

    /// The row is outside in the last iteration of the outer loop, or else from the start.
    fn stray_row(&mut self, _: Hazard) -> Vec<Stmt> {
        let ty = self.any_type();
        let is_written = self.chance(50);
        let shape = self.pick(&[Shape::Rows, Shape::Flat]);
        let array = self.new_array("grid", ty, Role::Written, shape);
        let row = match self.row.clone() {
            Some(row) => row.plus(self.amount(2)),
            None => self.amount(ROWS),
        };
        let index = self.index();
        let element = self.element_in_row(&array, row, index);
        self.access(ty, element, is_written)
    }

    fn division_by_zero(&mut self, hazard: Hazard) -> Vec<Stmt> {
        let ty =
            if self.maker.features.divides_ints_to_int { self.number_type() } else { Type::Float };
        let position = self.sweep.at(hazard.iteration);
        let divisor = match self.weighted(&[(3, 0), (1, 1), (when(self.has_arrays(), 4), 2)]) {
            0 => self.affine(1, -position),
            1 => self.amount(0),
            _ => self.planted_element("divisors", ty, 3, &[(hazard.iteration, 0)]),
        };
        let target = self.target(ty);
        let dividend = self.source(ty);
        let lines = vec![assign(&target, dividend.with(Infix::Divide, divisor.clone()))];
        if hazard.fails {
            return lines;
        }
        let is_safe = divisor.with(NOT_EQUAL, int(0));
        vec![if_then(is_safe, lines)]
    }

    /// This iteration's element of a new array, which holds `usual` but in some iterations.
    pub(super) fn planted_element(
        &mut self,
        stem: &str,
        ty: Type,
        usual: i64,
        plants: &[(i64, i64)],
    ) -> Expr {
        let array = self.new_array(stem, ty, Role::Reserved(usual), Shape::Vector);
        for &(iteration, value) in plants {
            self.plant(&array, self.sweep.at(iteration), int(value));
        }
        let index = self.affine(1, 0);
        self.element_at(&array, index)
    }
}
