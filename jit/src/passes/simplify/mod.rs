//! The clean-up that follows every change of shape. Each step takes linear time.

mod blocks;
mod dead_code;
mod fold;
mod memory;
mod numbering;

use super::effects::Effects;
use crate::ssa::Function;
pub(super) use dead_code::remove as remove_dead_code;

/// A folded branch can expose more to fold, but seldom for long.
const MOST_ROUNDS: usize = 4;

/// Leaves the blocks in reverse postorder, all reachable, and the values numbered densely.
pub(super) fn simplify(function: &mut Function, effects: &Effects) -> bool {
    let size = function.size();
    blocks::tidy(function);
    for _ in 0..MOST_ROUNDS {
        let changed_flow = numbering::number_values(function, effects);
        dead_code::remove(function);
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
    fn only_a_pure_call_is_shared_and_no_call_is_dropped() {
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
    fn a_store_forgets_the_cells_of_its_own_array_only() {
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
            v3: int = add 5, v2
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
}
