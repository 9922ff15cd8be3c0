//! Puts a loop of vector stores in front of a loop that only sets cell after cell to fixed values.
//!
//! [`recognise`] finds such loops by how their ints move, whichever way they were written.
//! [`rewrite`] adds the vector loop, behind a test that none of the rounds it stands for could have
//! failed. The old loop does the rest, which is at least one round, so it meets every error and
//! leaves every variable as it would have.

mod recognise;
mod rewrite;

use crate::analysis::Structure;
use crate::ssa::{Function, Op};
use recognise::Fill;

pub(super) fn vectorise(function: &mut Function) -> bool {
    if !function.insts().any(|inst| inst.op == Op::StoreCell) {
        return false;
    }
    let structure = Structure::of(function);
    let loops = structure.loops.tight_loops();
    let fills: Vec<Fill> = loops
        .filter_map(|(preheader, each)| Fill::find(function, &structure, preheader, each))
        .collect();
    fills.iter().for_each(|fill| rewrite::add_vector_loop(function, fill));
    !fills.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    fn check(bound: &str, body: &str) -> String {
        let text = format!(
            "fn f
            b0(v0: int, v4: array, v5: array):
                jump b1(0)
            b1(v1: int):
                {body}
                v2: int = add v1, 1
                v3: bool = lt v2, {bound}
                branch v3, b2, b3
            b2:
                jump b1(v2)
            b3:
                return"
        );
        after(&text, vectorise)
    }

    #[test]
    fn a_vector_loop_goes_in_front() {
        insta::assert_snapshot!(check("100", "store_cell g0, v1, true"), @r"
        fn f
        b0(v0: int, v1: array, v2: array):
            jump b1(0)
        b1(v3: int):
            store_cells g0, v3, true
            v4: int = add v3, 32
            v5: bool = le v4, 67
            branch v5, b2, b3
        b2:
            jump b1(v4)
        b3:
            jump b4(v4)
        b4(v6: int):
            store_cell g0, v6, true
            v7: int = add v6, 1
            v8: bool = lt v7, 100
            branch v8, b5, b6
        b5:
            jump b4(v7)
        b6:
            return
        ");
    }

    #[test]
    fn an_index_check_is_made_for_the_first_and_the_last_round() {
        let body = "v6: bool = outside v1, 100\nfail_if.index v6, v1, 100\nstore_cell g0, v1, 7";
        assert!(check("v0", body).contains("store_cells"));
        assert!(check("100", body).contains("store_cells"));
        assert!(!check("101", body).contains("store_cells"));
    }

    #[test]
    fn a_loop_that_does_more_than_fill_is_left_alone() {
        for body in [
            "store_cell g0, v1, v1",
            "store_cell g0, v1, 1\nwrite 1",
            "v6: int = mul v1, 2\nstore_cell g0, v6, 1",
            "v6: int = load_cell g0, 5\nstore_cell g0, v1, v6",
            "v6: int = add v1, 1\nstore_cell g0, v1, 1\nstore_cell g0, v6, 2",
            "store_cell v4, v1, 1\nstore_cell v5, v1, 2",
        ] {
            assert!(!check("v0", body).contains("store_cells"), "{body}");
        }
    }
}
