//! Scalar replacement: passes and returns the elements of a list of proved length in registers, so
//! that the list need never be built. It serves points, records, and the pairs that stand for two
//! results. See Baker-Finch, Glynn and Peyton Jones, "Constructed Product Result Analysis for
//! Haskell" (2004).
//!
//! A *slot* is a parameter of a function or a block, or a function's result. [`uses`] finds what
//! each slot is given, and where its list *escapes*: is needed whole, as when it is put in another
//! list. [`choice`] decides which slots to split into their elements, and [`rewrite`] does that. A
//! list is then built only where it escapes.

mod choice;
mod rewrite;
mod uses;

use crate::analysis::CallGraph;
use crate::ssa::Module;
use choice::Choice;

pub(super) fn split_lists(module: &mut Module, calls: &CallGraph) -> bool {
    if !module.has_lists(&calls.callees_first) {
        return false;
    }
    let Some(choice) = Choice::of(module, calls) else { return false };
    rewrite::rewrite(module, calls, &choice);
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_module_pass;

    fn check(text: &str) -> String {
        after_module_pass(text, |module| _ = split_lists(module, &CallGraph::of(module)))
    }

    #[test]
    fn a_pair_is_passed_and_returned_in_registers() {
        insta::assert_snapshot!(check("fn f -> float
            b0(v0: float):
                v1: list1 = cons v0, nil1
                v2: list1 = cons 1.5, v1
                v3: list1 = call @g, v2
                v4: float = head v3
                return v4
            fn g -> list1
            b0(v0: list1):
                v1: list1 = tail v0
                v2: float = head v1
                v3: list1 = cons v2, v1
                return v3"), @r"
        fn f -> float
        b0(v0: float):
            v1: tuple0 = call @g, 1.5, v0
            v2: float = item.0 v1
            return v2
        fn g -> tuple0
        b0(v0: float, v1: float):
            v2: tuple0 = tuple v1, v1
            return v2
        ");
    }

    #[test]
    fn a_list_stays_whole_if_it_is_shared_and_escapes_or_has_two_lengths() {
        let with = |second: &str, body: &str| {
            check(&format!(
                "fn f
                b0(v0: float):
                    v1: list1 = cons v0, nil1
                    v2: list1 = cons v0, v1
                    call @g, v2
                    call @g, {second}
                    return
                fn g
                b0(v0: list1):
                    {body}
                    return"
            ))
        };
        assert!(
            with("v2", "v1: float = head v0\nstore.g0 v1").contains("b0(v0: float, v1: float)")
        );
        assert!(with("v2", "store.g0 v0").contains("b0(v0: list1)"));
        assert!(with("v1", "v1: float = head v0\nstore.g0 v1").contains("b0(v0: list1)"));
    }
}
