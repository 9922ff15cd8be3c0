//! The dependence test. The vector loop does all the loads of several iterations before their
//! stores, so no iteration may need an element that one shortly before it has written. What cannot
//! be decided at compile time is tested before the loop.

use lamb_ir::Comparison;

use super::body::{Body, Element};
use crate::analysis::Linear;
use crate::edit::Writer;
use crate::ssa::{Exit, Lengths, Op, Operand, Ty};

/// The smallest safe distance of a dependence, in iterations. No vector factor is larger, and a
/// load of something stored more recently would also have to wait for that store to reach memory.
pub(super) const MIN_DISTANCE: i64 = 32;
const MAX_TESTS: usize = 12;

pub(super) struct Tester<'a, 'b> {
    pub(super) writer: &'a mut Writer<'b>,
    pub(super) body: &'a Body<'a>,
    pub(super) last_iteration: Operand,
    /// The jump to the original loop.
    pub(super) otherwise: &'a Exit,
}

impl Tester<'_, '_> {
    /// Returns the number of tests that it has written, or `None` if the iterations depend on each
    /// other.
    pub(super) fn test_pairs(&mut self) -> Option<usize> {
        let mut tests = 0;
        for (at, stored) in self.body.elements.iter().enumerate() {
            let Some(first_store) = stored.first_store else { continue };
            for (other_at, other) in self.body.elements.iter().enumerate() {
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

    /// Returns whether the pair needed a test at run time, or `None` if it is sure to conflict.
    fn test_pair(&mut self, stored: &Element, first_store: usize, other: &Element) -> Option<bool> {
        if stored.stride != other.stride {
            self.test_apart(stored, other);
            return Some(true);
        }
        // How far `other` is ahead, in the direction in which both move.
        let gap = self.first(&other.index.minus(&stored.index));
        let lead = Linear::default().plus(&gap, stored.stride.signum());
        let behind = MIN_DISTANCE * stored.stride.abs() - 1;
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

    /// Tests that two accesses with different strides keep to different parts of the array.
    fn test_apart(&mut self, one: &Element, other: &Element) {
        let [low, high] = self.ends(one);
        let [other_low, other_high] = self.ends(other);
        let reaches = self.writer.compare(Comparison::GreaterOrEqual, high, other_low);
        let is_reached = self.writer.compare(Comparison::GreaterOrEqual, other_high, low);
        let overlap = self.writer.emit(Op::And, &[reaches, is_reached], Ty::Bool);
        self.writer.leave_if(overlap, self.otherwise);
    }

    /// Tests the bounds of conditional accesses, since a vector makes them even where the `if`
    /// would not.
    pub(super) fn test_bounds(&mut self, globals: &Lengths) -> Option<()> {
        for element in self.body.elements.iter().filter(|element| !element.is_certain) {
            let length = self.body.hot.structure.def_use.length(
                self.writer.function,
                globals,
                element.array,
            )?;
            for end in self.ends(element) {
                let is_outside = self.writer.outside(end, length);
                self.writer.leave_if(is_outside, self.otherwise);
            }
        }
        Some(())
    }

    /// Returns the lowest index and the highest, over all the iterations.
    fn ends(&mut self, element: &Element) -> [Operand; 2] {
        let first = self.first(&element.index);
        let last = first.clone().plus(&Linear::just(self.last_iteration), element.stride);
        let [first, last] = [first, last].map(|form| self.writer.sum(&form));
        if element.stride < 0 { [last, first] } else { [first, last] }
    }

    fn first(&self, form: &Linear) -> Linear {
        self.body.hot.in_first_iteration(self.writer.function, form)
    }
}
