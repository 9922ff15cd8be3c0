//! Finds an interval that holds every value of each int, and removes the checks that cannot fail
//! within it. This is the interval analysis of Cousot and Cousot, "Abstract Interpretation" (1977).
//!
//! [`analysis`] walks one function and keeps the [`facts`] about each [`Interval`]. [`counters`]
//! and [`divisions`] tighten them, and a [`summary`] carries them from one function to another.

mod analysis;
mod counters;
mod divisions;
mod facts;
mod summary;

use lamb_ir::FunctionId;
use lamb_runtime::arithmetic::IntOp;
use rustc_hash::FxHashMap;

use crate::analysis::{Interval, Linear, Point, Structure};
use crate::ssa::{Function, Inst, Lengths, Op, Value};
use analysis::Findings;
pub(super) use summary::Summary;

pub(super) fn remove_checks(
    function: &mut Function,
    id: FunctionId,
    summary: &Summary,
    globals: &Lengths,
) -> bool {
    if !has_ints(function) {
        return false;
    }
    let structure = Structure::of(function);
    let Findings { improvements, iterations, variables, .. } =
        analysis::analyse(function, &structure, id, summary);
    for point in accesses_inside(function, &structure, globals, &variables) {
        function.blocks[point.block].insts[point.index()].is_inside = true;
    }
    for (header, iterations) in iterations {
        function.blocks[header].usage.max_iterations = Some(iterations);
    }
    let changed = !improvements.is_empty();
    for (point, better) in improvements {
        function.blocks[point.block].insts[point.index()] = better;
    }
    changed
}

/// Returns the accesses whose indexes are made of loop variables, and are in bounds for all their
/// values.
fn accesses_inside(
    function: &Function,
    Structure { graph, def_use, loops }: &Structure,
    globals: &Lengths,
    variables: &FxHashMap<Value, Interval>,
) -> Vec<Point> {
    let is_inside = |access: &Inst| {
        let index = Linear::of(access.args[1], |operand| def_use.inst(function, operand));
        let add_term = |sum: Interval, &(variable, factor): &(Value, i64)| {
            let term = variables.get(&variable)?.apply(IntOp::Multiply, Interval::exactly(factor));
            Some(sum.apply(IntOp::Add, term)).filter(|sum| sum.is_within(Interval::ANY))
        };
        let indexes = index.terms.iter().try_fold(Interval::exactly(index.constant), add_term)?;
        Some(indexes.is_within(Interval::below(def_use.length(
            function,
            globals,
            access.args[0],
        )?)))
    };
    let mut points = Vec::new();
    for &block in graph.order.iter().filter(|&&block| loops.depth(block) > 0) {
        for (at, inst) in function.blocks[block].insts.iter().enumerate() {
            if inst.op.is_array_access() && is_inside(inst) == Some(true) {
                points.push(Point::new(block, at));
            }
        }
    }
    points
}

fn has_ints(function: &Function) -> bool {
    function.insts().any(|inst| {
        inst.op.int_op().is_some() || matches!(inst.op, Op::Remainder | Op::Outside | Op::ToInt)
    })
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::analysis::CallGraph;
    use crate::passes::testing::{FIRST, after, after_module_pass};

    fn on_its_own(function: &mut Function) -> bool {
        remove_checks(function, FIRST, &Summary::default(), &Lengths::from_iter([10, 10]))
    }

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
        after(&text, on_its_own)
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
    fn a_sum_loses_its_check_only_if_all_the_iterations_cannot_overflow_it() {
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
            after(&text, on_its_own).contains("checked")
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
        let optimised = after(text, on_its_own);
        assert!(!optimised.contains("checked"), "{optimised}");
    }

    #[test]
    fn a_remainder_that_is_spelt_out_is_a_safe_index() {
        let text = "fn f
            b0(v0: int):
                v1: int = floor_div v0, 10
                v2: int = checked.mul v1, 10
                v3: int = checked.sub v0, v2
                v4: bool = outside v3, 10
                fail_if.index v4, v3, 10
                write v3
                return";
        assert_snapshot!(after(text, on_its_own), @r"
        fn f
        b0(v0: int):
            v1: int = floor_div v0, 10
            v2: int = checked.mul v1, 10
            v3: int = sub v0, v2
            write v3
            return
        ");
    }

    #[test]
    fn intervals_follow_arguments_results_and_elements() {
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
            module.functions.iter_mut_enumerated().for_each(|(id, function)| _ = remove_checks(function, id, &summary, &module.lengths));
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

    #[test]
    fn nothing_is_assumed_of_a_result_that_may_wrap() {
        let keeps_test = |add: &str| {
            let text = format!(
                "fn f -> bool
                b0(v0: int):
                    v1: bool = lt v0, 0
                    fail_if.index v1, v0, 10
                    v2: int = {add} v0, 5
                    v3: bool = lt v2, 0
                    return v3"
            );
            after(&text, on_its_own).contains("lt v2, 0")
        };
        assert_eq!(["add", "wrapping.add"].map(keeps_test), [false, true]);
    }

    #[test]
    fn a_variable_that_may_wrap_is_no_counter() {
        let keeps_test = |add: &str| {
            let text = format!(
                "fn f
                b0:
                    jump b1(0)
                b1(v0: int):
                    v1: bool = lt v0, 0
                    fail_if.index v1, v0, 10
                    v2: int = {add} v0, 4611686018427387904
                    jump b1(v2)"
            );
            after(&text, on_its_own).contains("fail_if")
        };
        assert_eq!(["add", "wrapping.add"].map(keeps_test), [false, true]);
    }
}
