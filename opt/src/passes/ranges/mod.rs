//! Finds the interval of each int, and removes the checks that it shows cannot fail. This is the
//! interval analysis of Cousot and Cousot, "Abstract Interpretation" (1977).

mod analysis;
mod counters;
mod facts;
mod interval;
mod summary;

use lamb_ir::FunctionId;

use crate::ssa::{Function, Op};
pub(super) use summary::Summary;

pub(super) fn remove_checks(function: &mut Function, id: FunctionId, summary: &Summary) -> bool {
    if !has_ints(function) {
        return false;
    }
    let improvements = analysis::analyse(function, id, summary).improvements;
    let changed = !improvements.is_empty();
    for (point, better) in improvements {
        function.blocks[point.block].insts[point.index()] = better;
    }
    changed
}

fn has_ints(function: &Function) -> bool {
    function
        .insts()
        .any(|inst| inst.op.int_op().is_some() || matches!(inst.op, Op::Remainder | Op::Outside))
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::analysis::CallGraph;
    use crate::passes::testing::{FIRST, after, after_module_pass};

    fn check(test: &str) -> String {
        let text = format!(
            "fn f
            b0:
                jump b1(0)
            b1(v0: int):
                v1: bool = {test}
                branch v1, b2, b3
            b2:
                v2: bool = outside v0, 10
                fail_if.index v2, v0, 10
                v3: int = checked.add v0, 1
                jump b1(v3)
            b3:
                return"
        );
        after(&text, |function| remove_checks(function, FIRST, &Summary::default()))
    }

    #[test]
    fn a_loop_inside_the_bounds_needs_no_check() {
        assert_snapshot!(check("lt v0, 10"), @r"
        fn f
        b0:
            jump b1(0)
        b1(v0: int):
            v1: bool = lt v0, 10
            branch v1, b2, b3
        b2:
            v2: int = add v0, 1
            jump b1(v2)
        b3:
            return
        ");
    }

    #[test]
    fn a_counter_that_is_sure_to_meet_its_bound_stays_below_it() {
        assert!(!check("ne v0, 10").contains("fail_if"));
        assert!(check("ne v0, 11").contains("fail_if"));
        assert!(check("ne v0, -1").contains("fail_if"));
    }

    #[test]
    fn a_loop_that_goes_one_too_far_keeps_its_check() {
        assert_snapshot!(check("le v0, 10"), @r"
        fn f
        b0:
            jump b1(0)
        b1(v0: int):
            v1: bool = outside v0, 10
            fail_if.index v1, v0, 10
            v2: int = add v0, 1
            jump b1(v2)
        ");
    }

    #[test]
    fn a_sum_loses_its_check_only_if_all_the_rounds_cannot_overflow_it() {
        let is_checked = |term: i64| {
            let text = format!(
                "fn f -> int
                b0:
                    jump b1(0, 0)
                b1(v0: int, v1: int):
                    v2: int = checked.add v1, {term}
                    v3: int = checked.add v0, 1
                    v4: bool = lt v3, 10
                    branch v4, b2, b3
                b2:
                    jump b1(v3, v2)
                b3:
                    return v2"
            );
            after(&text, |function| remove_checks(function, FIRST, &Summary::default()))
                .contains("checked")
        };
        assert_eq!(
            [i64::MAX / 10, i64::MAX / 10 + 1, i64::MIN / 10, i64::MIN / 10 - 1].map(is_checked),
            [false, true, false, true]
        );
    }

    #[test]
    fn a_sum_is_bounded_even_if_its_counter_was_widened_past_every_threshold() {
        let text = "fn f -> int
            b0(v0: int):
                v1: bool = lt v0, 2
                v2: bool = lt v0, 20
                v3: bool = lt v0, 200
                jump b1(0, 0)
            b1(v4: int, v5: int):
                v6: int = checked.add v5, 7
                v7: int = checked.add v4, 1
                v8: bool = lt v7, 2000
                branch v8, b2, b3
            b2:
                jump b1(v7, v6)
            b3:
                return v6";
        let optimised = after(text, |function| remove_checks(function, FIRST, &Summary::default()));
        assert!(!optimised.contains("checked"), "{optimised}");
    }

    #[test]
    fn intervals_follow_arguments_results_and_cells() {
        let text = "fn f -> int
            b0(v0: bool):
                store_cell g0, 0, 5
                v1: int = call @count, 9
                v2: int = load_cell g0, 1
                v3: int = checked.mul v1, v2
                return v3
            fn count -> int
            b0(v0: int):
                v1: bool = eq v0, 0
                branch v1, b1, b2
            b1:
                return 7
            b2:
                v2: int = checked.sub v0, 1
                tail_call @count, v2";
        assert_snapshot!(after_module_pass(text, |module| {
            let summary = Summary::of(module, &CallGraph::of(module));
            module.functions.iter_mut_enumerated().for_each(|(id, function)| _ = remove_checks(function, id, &summary));
        }), @r"
        fn f -> int
        b0(v0: bool):
            store_cell g0, 0, 5
            v1: int = call @count, 9
            v2: int = load_cell g0, 1
            v3: int = mul v2, v1
            return v3
        fn count -> int
        b0(v0: int):
            v1: bool = eq v0, 0
            branch v1, b1, b2
        b1:
            return 7
        b2:
            v2: int = sub v0, 1
            tail_call @count, v2
        ");
    }
}
