//! Inserts reference counting, with as few changes to the counts as it can.
//!
//! It follows Reinking, Xie, de Moura and Leijen, "Perceus: Garbage Free Reference Counting with
//! Reuse" (2021), and takes borrowed parameters from Ullrich and de Moura, "Counting Immutable
//! Beans" (2019). `retain` and `release` are their `dup` and `drop`.
//!
//! An *owned* value has a reference that this call must give up. A *borrowed* one is kept alive by
//! someone else: a constant, or a parameter that the caller holds on to. [`ownership`] decides
//! which parameters are which. The head and the tail of a list are its [`projections`]. They borrow
//! from the list while it is live, and take references of their own only if they outlive it.
//! [`insert`] places the changes, and [`reuse`] then fills a dying cons cell in place of a new one.
//!
//! # An example
//!
//! `insert(7, tail(l))` keeps a part of `l`, so `l` is owned. It dies at the `tail`, which lives
//! on:
//!
//! ```text
//! before                 after this pass        after `reuse`
//!
//! v1 = tail v0           v1 = tail v0           v1 = tail v0
//!                        retain v1              v3 = reclaim v0, v1
//!                        release v0
//! v2 = cons 7.0, v1      v2 = cons 7.0, v1      v2 = cons 7.0, v1, v3
//! return v2              return v2              return v2
//! ```
//!
//! `cons` takes over the reference to `v1`, and `return` that to `v2`. If nothing else refers to
//! `v0`, the retain and the release cancel out, and `reclaim` hands its cell to `cons`: the
//! function then changes one head in place. If `v0` is shared, `reclaim` changes both counts and
//! allocates.

mod insert;
mod ownership;
mod projections;
mod reload;
mod reuse;

pub(super) use insert::insert_counts;
pub(super) use ownership::Ownership;
pub(super) use reuse::reuse_cells;

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::analysis::CallGraph;
    use crate::passes::testing::{FIRST, exactly_after};

    fn check(text: &str) -> String {
        check_owning(false, text)
    }

    fn check_owning(owns_params: bool, text: &str) -> String {
        exactly_after(text, |module| {
            let mut calls = CallGraph::of(module);
            // Nothing calls the first function here, so nothing would hand it a reference.
            calls.is_value[FIRST] = owns_params;
            let ownership = Ownership::infer(module, &calls);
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
        assert_snapshot!(check_owning(true, "fn f -> list1
            b0(v0: list1):
                v1: list1 = tail v0
                v2: list1 = cons 7.0, v1
                return v2"), @r"
        fn f -> list1
        b0(v0: list1):
            v1: list1 = tail v0
            v3: free_cell = reclaim v0, v1
            v2: list1 = cons 7.0, v1, v3
            return v2
        ");
    }

    #[test]
    fn a_walk_over_a_list_that_is_needed_later_changes_no_count() {
        assert_snapshot!(check_owning(true, "fn f -> list1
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
        assert_snapshot!(check_owning(true, "fn f -> list2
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

    #[test]
    fn a_function_that_only_gets_constants_borrows_what_it_would_own() {
        let text = |argument: &str| {
            format!(
                "fn f -> list1
            b0(v0: float):
                v1: list1 = cons v0, nil1
                tail_call @g, {argument}
            fn g -> list1
            b0(v0: list1):
                v1: list1 = tail v0
                v2: list1 = cons 1.0, v1
                return v2"
            )
        };
        assert!(check(&text("v1")).contains("reclaim v0"));
        assert!(check(&text("nil1")).contains("retain v1\n    v2: list1 = cons 1.0, v1\n"));
    }

    #[test]
    fn a_parameter_that_is_always_the_head_of_another_is_loaded_from_it() {
        assert_snapshot!(check_owning(true, "fn f -> list1
            b0(v0: list2):
                v1: list1 = head v0
                jump b1(v1, v0)
            b1(v2: list1, v3: list2):
                v4: bool = is_empty v2
                branch v4, b2, b3
            b2:
                v5: list2 = tail v3
                v6: list1 = head v5
                jump b1(v6, v5)
            b3:
                return v2"), @r"
        fn f -> list1
        b0(v0: list2):
            v1: list1 = head v0
            jump b1(v0)
        b1(v3: list2):
            v2: list1 = head v3
            v4: bool = is_empty v2
            branch v4, b2, b3
        b2:
            v5: list2 = tail v3
            v7: list1 = head v3
            unlink v3, v5
            release v7
            v6: list1 = head v5
            jump b1(v5)
        b3:
            retain v2
            release v3
            return v2
        ");
    }
}
