//! Vectorisation: puts a *vector loop* in front of a counted loop. Each of its iterations does
//! several iterations of the original at once, and their number is the *vector factor*. See Allen
//! and Kennedy, "Automatic Translation of FORTRAN Programs to Vector Form" (1987).
//!
//! The vector loop first loads and computes, then tests whether any of those iterations might have
//! failed, and only then stores. If one might, it leaves without storing. The original loop does
//! all that is left, which is at least one iteration, so it meets every error in its place and
//! leaves every variable as it would have.
//!
//! | Step | Question |
//! | --- | --- |
//! | [`body`] | What does an iteration do, as straight code? |
//! | [`roles`] | How does each variable get from one iteration to the next? |
//! | [`magnitudes`] | How small must the ints be for nothing to overflow? |
//! | [`dependence`] | May several iterations load before any of them stores? |
//! | [`lanes`] | How is each value computed for several iterations at once? |
//! | [`vector_loop`] | How do the loop and the tests around it look? |
//! | [`cost`] | What is the vector factor, and is the vector loop faster? |

mod body;
mod cost;
mod dependence;
mod lanes;
mod magnitudes;
mod roles;
mod vector_loop;

use crate::analysis::Structure;
use crate::ssa::{Function, Lengths};
use body::Body;

pub(super) fn vectorise(function: &mut Function, globals: &Lengths) -> bool {
    let structure = Structure::of(function);
    let mut changed = false;
    for hot in structure.hot_loops(function) {
        if !hot.has_no_affine_checks(function) {
            continue;
        }
        // The new loop is written in new blocks, and nothing leads to them until it has proved
        // good.
        let blocks = function.blocks.len();
        match Body::of(function, &hot)
            .and_then(|body| vector_loop::add_vector_loop(function, globals, &body))
        {
            Some(()) => changed = true,
            None => function.blocks.truncate(blocks),
        }
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_loop_pass;

    fn run(function: &mut Function) -> bool {
        vectorise(function, &Lengths::from_iter([1000, 1000]))
    }

    fn check(body: &str) -> String {
        after_loop_pass("v0", body, run)
    }

    fn is_vectorised(body: &str) -> bool {
        check(body).contains("store_cells")
    }

    #[test]
    fn a_vector_loop_goes_in_front() {
        insta::assert_snapshot!(after_loop_pass("100", "store_cell g0, v1, true", run), @r"
        fn f
        b0(v0: int):
            v1: boolx16 = splat true
            jump b1(0)
        b1(v2: int):
            store_cells g0, v2, v1
            v3: int = wrapping.add v2, 16
            store_cells g0, v3, v1
            v4: int = add v2, 32
            v5: bool = ge v4, 68
            branch v5, b2, b6
        b2:
            jump b3(v4)
        b3(v6: int):
            store_cell g0, v6, true
            v7: int = add v6, 1
            v8: bool = lt v7, 100
            branch v8, b4, b5
        b4:
            jump b3(v7)
        b5:
            return
        b6:
            jump b1(v4)
        ");
    }

    #[test]
    fn a_vector_loop_that_might_overflow_leaves_before_it_stores() {
        let body = "v6: int = load_cell g0, v1; v7: int = checked.add v6, 1; store_cell g1, v1, v7";
        let with_few_iterations = |function: &mut Function| {
            function.blocks[1].usage.max_iterations = Some(8);
            run(function)
        };
        insta::assert_snapshot!(after_loop_pass("8", body, with_few_iterations), @r"
        fn f
        b0(v0: int):
            v1: intx2 = splat 2305843009213693952
            v2: intx2 = splat -4611686018427387904
            v3: intx2 = splat 1
            jump b1(0)
        b1(v4: int):
            v5: intx2 = load_cells g0, v4
            v6: intx2 = wrapping.add v5, v1
            v7: intx2 = bit_and v6, v2
            v8: bool = any_bit v7
            branch v8, b2, b3
        b2:
            jump b5(v4)
        b3:
            v9: intx2 = wrapping.add v5, v3
            store_cells g1, v4, v9
            v10: int = add v4, 2
            v11: bool = ge v10, 6
            branch v11, b4, b9
        b4:
            jump b5(v10)
        b5(v12: int):
            jump b6(v12)
        b6(v13: int):
            v14: int = load_cell g0, v13
            v15: int = checked.add v14, 1
            store_cell g1, v13, v15
            v16: int = add v13, 1
            v17: bool = lt v16, 8
            branch v17, b7, b8
        b7:
            jump b6(v16)
        b8:
            return
        b9:
            jump b1(v10)
        ");
    }

    #[test]
    fn an_iteration_may_read_ahead_of_the_stores_but_not_just_behind_them() {
        let shift = |by: i64| {
            is_vectorised(&format!(
                "v6: int = add v1, {by}; v7: float = load_cell g0, v6; store_cell g0, v1, v7"
            ))
        };
        assert_eq!([1, 5, -1, -5, -500].map(shift), [true, true, false, false, true]);
    }

    #[test]
    fn what_vectors_cannot_do_or_would_reorder_is_left_alone() {
        for body in [
            "store_cell g0, v1, 1; write 1",
            "v6: int = load_cell g1, v1; store_cell g0, v6, 1",
            "v6: int = load_cell g1, v1; v7: int = div v6, v0; store_cell g0, v1, v7",
            "v6: int = add v1, 1; store_cell g0, v1, 1; store_cell g0, v6, 2",
            "v6: bool = outside v1, 100; fail_if.index v6, v1, 100; store_cell g0, v1, 7",
        ] {
            assert!(!is_vectorised(body), "{body}");
        }
    }
}
