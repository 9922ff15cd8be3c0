//! Writes out all the rounds of a loop that has only a few, such as one over the neighbours of a
//! cell. Its counter becomes constants, and the loop around it becomes an innermost one.

use crate::analysis::{HotLoop, Structure};
use crate::edit::{Round, repair};
use crate::ssa::Function;

const MAX_ROUNDS: usize = 9;
const LARGEST_RESULT: usize = 200;

pub(super) fn peel_short_loops(function: &mut Function) -> bool {
    let structure = Structure::of(function);
    let mut changed = false;
    for hot in structure.hot_loops(function) {
        let Some(rounds) = rounds(&hot).filter(|rounds| rounds * hot.size <= LARGEST_RESULT) else {
            continue;
        };
        // The loop stays behind the copies, until simplification finds that nothing reaches it.
        function.blocks[hot.header].usage.is_hot = false;
        let round = Round::of(function, &hot);
        let first = (0..rounds).fold(hot.header, |next, _| round.copy(function, Some(next)).header);
        function.blocks[hot.preheader].exit.retarget(|_| first);
        changed = true;
    }
    if changed {
        repair(function);
    }
    changed
}

fn rounds(hot: &HotLoop<'_>) -> Option<usize> {
    let trip = hot.trip_count()?;
    let (first, bound) = (trip.counter.start.int()?.checked_add(trip.offset)?, trip.bound.int()?);
    let tested = std::iter::successors(Some(first), |value| value.checked_add(trip.counter.step));
    let last = tested.take(MAX_ROUNDS).position(|value| !trip.comparison.holds(&value, &bound))?;
    Some(last + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_loop_pass;

    #[test]
    fn three_rounds_become_straight_code() {
        insta::assert_snapshot!(after_loop_pass("3", "store_cell g0, v1, v1", peel_short_loops), @r"
        fn f
        b0(v0: int):
            store_cell g0, 0, 0
            store_cell g0, 1, 1
            store_cell g0, 2, 2
            return
        ");
    }

    #[test]
    fn a_long_loop_or_one_with_a_variable_bound_stays() {
        for bound in ["10", "v0"] {
            let text = after_loop_pass(bound, "store_cell g0, v1, v1", peel_short_loops);
            assert_eq!(text.matches("store_cell").count(), 1, "{text}");
        }
    }
}
