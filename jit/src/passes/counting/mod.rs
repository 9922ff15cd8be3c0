//! Reference counting, with as few changes to counts as it can prove enough.
//!
//! A value does not always hold a reference of its own. A constant or a borrowed parameter
//! outlives the call, so it never does. A part of a list, such as its tail, is *covered* while that
//! list is still needed, and takes a reference only if it outlives it. [`ownership`] decides which
//! parameters are borrowed, [`lineage`] what is a part of what, and [`insert`] places the changes.
//! [`reuse`] then fills a dying cell in place of a new one.

mod insert;
mod lineage;
mod ownership;
mod reuse;

pub(super) use insert::insert_counts;
pub(super) use ownership::Ownership;
pub(super) use reuse::reuse_cells;

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::passes::calls::CallGraph;
    use crate::passes::testing::exactly_after;

    fn check(text: &str) -> String {
        exactly_after(text, |module| {
            let ownership = Ownership::infer(module, &CallGraph::of(module));
            for (id, function) in module.functions.iter_mut_enumerated() {
                insert_counts(function, id, &ownership);
                reuse_cells(function);
            }
        })
    }

    #[test]
    fn a_function_that_only_reads_borrows_and_its_caller_releases() {
        assert_snapshot!(check("fn f -> float
            b0(v0: float):
                v1: list1 = cons v0, nil1
                v2: float = call @second, v1
                return v2
            fn second -> float
            b0(v0: list1):
                v1: list1 = tail v0
                v2: float = head v1
                return v2"), @r"
        fn f -> float
        b0(v0: float):
            v1: list1 = cons v0, nil1
            v2: float = call @second, v1
            release v1
            return v2
        fn second -> float
        b0(v0: list1):
            v1: list1 = tail v0
            v2: float = head v1
            return v2
        ");
    }

    #[test]
    fn a_tail_call_hands_its_list_over() {
        assert_snapshot!(check("fn f -> float
            b0(v0: float):
                v1: list1 = cons v0, nil1
                tail_call @first, v1
            fn first -> float
            b0(v0: list1):
                v1: float = head v0
                return v1"), @r"
        fn f -> float
        b0(v0: float):
            v1: list1 = cons v0, nil1
            tail_call @first, v1
        fn first -> float
        b0(v0: list1):
            v1: float = head v0
            release v0
            return v1
        ");
    }

    #[test]
    fn a_dying_cell_is_filled_again() {
        assert_snapshot!(check("fn f -> list1
            b0(v0: list1):
                v1: list1 = tail v0
                v2: list1 = cons 7.0, v1
                return v2"), @r"
        fn f -> list1
        b0(v0: list1):
            v1: list1 = tail v0
            v3: int = reclaim v0, v1
            v2: list1 = cons 7.0, v1, v3
            return v2
        ");
    }

    #[test]
    fn a_walk_over_a_list_that_is_needed_later_changes_no_count() {
        assert_snapshot!(check("fn f -> list1
            b0(v0: list1):
                jump b1(v0)
            b1(v1: list1):
                v2: bool = is_empty v1
                branch v2, b2, b3
            b2:
                return v0
            b3:
                v3: list1 = tail v1
                jump b1(v3)"), @r"
        fn f -> list1
        b0(v0: list1):
            jump b1(v0)
        b1(v1: list1):
            v2: bool = is_empty v1
            branch v2, b2, b3
        b2:
            return v0
        b3:
            v3: list1 = tail v1
            jump b1(v3)
        ");
    }

    #[test]
    fn a_list_that_is_kept_twice_is_retained_once() {
        assert_snapshot!(check("fn f -> list2
            b0(v0: list1):
                v1: list2 = cons v0, nil2
                v2: list2 = cons v0, v1
                return v2"), @r"
        fn f -> list2
        b0(v0: list1):
            retain v0
            v1: list2 = cons v0, nil2
            v2: list2 = cons v0, v1
            return v2
        ");
    }
}
