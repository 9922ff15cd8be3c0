//! The dependence test. A turn loads before it stores, so no round may need a cell that a round just
//! before it has written. What cannot be decided now is tested before the loop.

use lamb_ir::Comparison;

use super::body::{Body, Cell};
use crate::analysis::Linear;
use crate::edit::Writer;
use crate::ssa::{Exit, Lengths, Op, Operand, Ty};

/// No turn has more rounds than this. A load of what was stored more recently would also have to wait
/// for that store to reach memory.
pub(super) const NEAR: i64 = 32;
const MAX_TESTS: usize = 12;

pub(super) struct Tester<'a, 'b> {
    pub(super) writer: &'a mut Writer<'b>,
    pub(super) body: &'a Body<'a>,
    pub(super) last_round: Operand,
    /// The way to the old loop.
    pub(super) otherwise: &'a Exit,
}

impl Tester<'_, '_> {
    /// Gives the number of tests that it has written, or `None` if the rounds depend on each other.
    pub(super) fn test_pairs(&mut self) -> Option<usize> {
        let mut tests = 0;
        for (at, stored) in self.body.cells.iter().enumerate() {
            let Some(first_store) = stored.first_store else { continue };
            for (other_at, other) in self.body.cells.iter().enumerate() {
                let is_new_pair = other.first_store.is_none() || other_at > at;
                if is_new_pair
                    && self.body.hot.may_be_same_array(
                        self.writer.function,
                        stored.array,
                        other.array,
                    )
                {
                    tests += usize::from(self.test_pair(stored, first_store, other)?);
                }
            }
        }
        Some(tests).filter(|&tests| tests <= MAX_TESTS)
    }

    /// Says whether it took a test.
    fn test_pair(&mut self, stored: &Cell, first_store: usize, other: &Cell) -> Option<bool> {
        if stored.stride != other.stride {
            self.test_apart(stored, other);
            return Some(true);
        }
        // How far `other` is ahead, in the direction in which both move.
        let gap = self.first(&other.index.minus(&stored.index));
        let lead = Linear::default().plus(&gap, stored.stride.signum());
        let behind = NEAR * stored.stride.abs() - 1;
        let ahead = match other.first_store {
            Some(_) => behind,
            None if other.last_access > first_store => 0,
            None => -1,
        };
        if let Some(lead) = lead.as_constant() {
            let can_meet = lead % stored.stride == 0 && (-behind..=ahead).contains(&lead);
            return (!can_meet).then_some(false);
        }
        let shifted = self.writer.sum(&lead.offset(behind));
        let is_far = self.writer.outside(shifted, behind + ahead + 1);
        let is_near = self.writer.emit(Op::Not, &[is_far], Ty::Bool);
        self.writer.leave_if(is_near, self.otherwise);
        Some(true)
    }

    /// Two that move at different speeds must keep to different parts of the array.
    fn test_apart(&mut self, one: &Cell, other: &Cell) {
        let ([low, high], [other_low, other_high]) = (self.ends(one), self.ends(other));
        let reaches = self.writer.compare(Comparison::GreaterOrEqual, high, other_low);
        let is_reached = self.writer.compare(Comparison::GreaterOrEqual, other_high, low);
        let overlap = self.writer.emit(Op::And, &[reaches, is_reached], Ty::Bool);
        self.writer.leave_if(overlap, self.otherwise);
    }

    /// A vector touches a cell even in the rounds whose `if` would not, so the cell must exist.
    pub(super) fn test_bounds(&mut self, globals: &Lengths) -> Option<()> {
        for cell in self.body.cells.iter().filter(|cell| !cell.is_certain) {
            let length = self.body.hot.structure.def_use.length(
                self.writer.function,
                globals,
                cell.array,
            )?;
            for end in self.ends(cell) {
                let is_outside = self.writer.outside(end, length);
                self.writer.leave_if(is_outside, self.otherwise);
            }
        }
        Some(())
    }

    /// The lowest index and the highest, over all the rounds.
    fn ends(&mut self, cell: &Cell) -> [Operand; 2] {
        let first = self.first(&cell.index);
        let last = first.clone().plus(&Linear::just(self.last_round), cell.stride);
        let [first, last] = [first, last].map(|form| self.writer.sum(&form));
        if cell.stride < 0 { [last, first] } else { [first, last] }
    }

    fn first(&self, form: &Linear) -> Linear {
        self.body.hot.in_first_round(self.writer.function, form)
    }
}
