//! The clean-up that runs after most passes. It tidies the [`blocks`], folds and shares
//! instructions by value [`numbering`], and removes [`dead_code`]. Each step takes linear time.

mod available;
mod blocks;
mod canonical;
mod constant_lists;
mod dead_code;
mod fold;
mod memory;
mod numbering;
mod replacements;

use lamb_ir::FunctionId;

use crate::analysis::{DefUse, Effects, Graph};
use crate::ssa::{Function, StaticCell};
pub(super) use dead_code::remove as remove_dead_code;
pub(super) use fold::fold;

/// A folded branch can expose more to fold, but seldom for long.
const MAX_ITERATIONS: usize = 4;

/// Leaves the blocks in reverse postorder, all reachable, and the values numbered densely.
pub(super) fn simplify(
    function: &mut Function,
    id: FunctionId,
    effects: &Effects,
    cells: &mut Vec<StaticCell>,
) -> bool {
    let size = function.size();
    blocks::tidy(function);
    for _ in 0..MAX_ITERATIONS {
        let graph = Graph::of(function);
        let def_use = DefUse::of(function, &graph.dominators.preorder);
        let changed_flow = numbering::number_values(function, id, &graph, &def_use, effects, cells);
        dead_code::remove(function, &graph, &def_use, effects);
        if !(blocks::tidy(function) | changed_flow) {
            break;
        }
    }
    dead_code::renumber_values(function);
    function.size() != size
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use crate::passes::testing::after;

    fn check(text: &str) -> String {
        after(text, |_| false)
    }

    #[test]
    fn constants_fold_but_an_overflow_is_left_for_run_time() {
        assert_snapshot!(check("fn f -> int
            b0:
                v0: int = checked.mul 6, 7
                v1: int = checked.add v0, 9223372036854775807
                return v0"), @r"
        fn f -> int
        b0:
            v0: int = checked.add 42, 9223372036854775807
            return 42
        ");
    }

    #[test]
    fn adding_zero_to_a_float_stays_since_it_changes_minus_zero() {
        assert_snapshot!(check("fn f -> float
            b0(v0: float):
                v1: float = fadd v0, 0.0
                v2: float = fdiv v1, 4.0
                v3: float = fdiv v2, 3.0
                return v3"), @r"
        fn f -> float
        b0(v0: float):
            v1: float = fadd v0, 0.0
            v2: float = fmul v1, 0.25
            v3: float = fdiv v2, 3.0
            return v3
        ");
    }

    #[test]
    fn a_branch_proves_the_check_after_it() {
        assert_snapshot!(check("fn f -> float
            b0(v0: list1):
                v1: bool = is_empty v0
                branch v1, b1, b2
            b1:
                return 0.0
            b2:
                v2: bool = is_empty v0
                fail_if.head v2
                v3: float = head v0
                return v3"), @r"
        fn f -> float
        b0(v0: list1):
            v1: bool = is_empty v0
            branch v1, b1, b2
        b1:
            return 0.0
        b2:
            v2: float = head v0
            return v2
        ");
    }

    #[test]
    fn twin_variables_are_one_and_constant_offsets_add_up() {
        assert_snapshot!(check("fn f
            b0(v0: int):
                jump b1(v0, v0)
            b1(v1: int, v2: int):
                write v1
                v3: int = add v2, 5
                v4: int = sub v3, 7
                jump b1(v4, v4)"), @r"
        fn f
        b0(v0: int):
            jump b1(v0)
        b1(v1: int):
            write v1
            v2: int = sub v1, 2
            jump b1(v2)
        ");
    }

    #[test]
    fn only_a_pure_call_is_shared() {
        assert_snapshot!(check("fn f -> int
            b0:
                v0: int = call @pure
                v1: int = call @pure
                v2: int = call @noisy
                v3: int = call @noisy
                return v1
            fn pure -> int
            b0:
                return 1
            fn noisy -> int
            b0:
                write 1
                return 1"), @r"
        fn f -> int
        b0:
            v0: int = call @pure
            v1: int = call @noisy
            v2: int = call @noisy
            return v0
        fn pure -> int
        b0:
            return 1
        fn noisy -> int
        b0:
            write 1
            return 1
        ");
    }

    #[test]
    fn an_unused_call_goes_only_if_it_is_sure_to_return() {
        let is_kept = |body: &str| {
            let text =
                format!("fn f\nb0(v0: int):\ncall @g, v0\nreturn\nfn g\nb0(v0: int):\n{body}");
            check(&text).contains("call @g")
        };
        assert!(!is_kept("v1: int = add v0, 1\nreturn"));
        assert!(is_kept("v1: int = checked.add v0, 1\nreturn"));
        assert!(is_kept("jump b1\nb1:\njump b1"));
    }

    #[test]
    fn a_list_is_not_kept_through_a_recursion_only_to_be_shared() {
        let calls = |between: &str| {
            let text = format!(
                "fn f -> list1
                b0(v0: list1):
                    v1: list1 = call @doubled, v0
                    {between}
                    v3: list1 = call @doubled, v0
                    return v3
                fn doubled -> list1
                b0(v0: list1):
                    v1: list1 = append v0, v0
                    return v1"
            );
            check(&text).matches("call @doubled, v0").count()
        };
        assert_eq!(calls("v2: list1 = call @doubled, v1"), 1);
        assert_eq!(calls("v2: list1 = call @f, v1"), 2);
    }

    #[test]
    fn operands_come_in_one_order_and_so_are_shared() {
        assert_snapshot!(check("fn f -> bool
            b0(v0: int, v1: int):
                v2: int = checked.mul v0, v1
                v3: int = checked.mul v1, v0
                v4: int = add 1, v3
                v5: bool = gt 1000, v4
                return v5"), @r"
        fn f -> bool
        b0(v0: int, v1: int):
            v2: int = checked.mul v1, v0
            v3: int = add v2, 1
            v4: bool = lt v3, 1000
            return v4
        ");
    }

    #[test]
    fn the_head_of_a_new_cell_is_known_only_in_the_type_that_was_put_there() {
        let is_folded = |ty: &str| {
            let text = format!(
                "fn f -> float\nb0(v0: {ty}):\nv1: list1 = cons v0, nil1\nv2: float = head v1\nreturn v2"
            );
            !check(&text).contains("head")
        };
        assert_eq!(["float", "int"].map(is_folded), [true, false]);
    }

    #[test]
    fn a_store_forgets_the_elements_of_its_own_array_only() {
        assert_snapshot!(check("fn f -> int
            b0(v0: int, v1: int):
                store_cell g0, v0, 5
                store_cell g1, v0, 6
                store_cell g1, v1, 7
                v2: int = load_cell g0, v0
                v3: int = load_cell g1, v0
                v4: int = add v2, v3
                return v4"), @r"
        fn f -> int
        b0(v0: int, v1: int):
            store_cell g0, v0, 5
            store_cell g1, v0, 6
            store_cell g1, v1, 7
            v2: int = load_cell g1, v0
            v3: int = add v2, 5
            return v3
        ");
    }

    #[test]
    fn an_endless_loop_keeps_its_allocation_and_loses_its_idle_counter() {
        assert_snapshot!(check("fn f
            b0:
                jump b1(nil1, 0.0)
            b1(v0: list1, v1: float):
                v2: list1 = cons 1.0, v0
                v3: float = fadd v1, 1.0
                jump b1(v2, v3)"), @r"
        fn f
        b0:
            jump b1(nil1)
        b1(v0: list1):
            v1: list1 = cons 1.0, v0
            jump b1(v1)
        ");
    }

    #[test]
    fn a_list_of_constants_is_static_and_so_are_its_parts() {
        insta::assert_snapshot!(crate::passes::testing::after("fn f -> list1
            b0:
                v0: list1 = cons 1.5, nil1
                v1: list1 = cons 2.5, v0
                v2: list2 = cons v1, nil2
                v3: list1 = head v2
                v4: list1 = tail v3
                v5: float = head v4
                store.g0 v5
                return v3", |_| true), @r"
        fn f -> list1
        b0:
            store.g0 1.5
            return cell2
        ");
    }
}
