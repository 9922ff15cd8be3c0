//! If-conversion: turns a small `if` into straight-line code that runs both sides and selects the
//! results. The processor then has no branch to mispredict. See Allen, Kennedy, Porterfield and
//! Warren, "Conversion of Control Dependence to Data Dependence" (1983).
//!
//! [`region`] finds the blocks between a branch and the place where its paths meet, and decides
//! whether they are safe and cheap to run unconditionally. [`extremes`] keeps the branches that the
//! processor predicts well. [`flatten`] converts the others.

mod extremes;
mod flatten;
mod region;

use index_vec::IndexVec;

use crate::analysis::Structure;
use crate::ssa::{Block, Exit, Function};
use extremes::Extremes;
use region::Region;

/// Converts the `if`s in loops, and those outside loops too if the whole function `is_hot`.
pub(super) fn convert(function: &mut Function, is_hot: bool) -> bool {
    // A region has a branch of its own, and in a loop there is another that ends it.
    let branches = function.blocks.iter().filter(|data| matches!(data.exit, Exit::Branch { .. }));
    if branches.count() < if is_hot { 1 } else { 2 } {
        return false;
    }
    let structure = Structure::of(function);
    let mut predecessors: IndexVec<Block, usize> =
        structure.graph.predecessors.iter().map(|each| each.len()).collect();
    let extremes = Extremes::of(function, &structure);
    let mut changed = false;
    // From the inside out, so that an outer `if` finds its inner ones flat.
    for &block in structure.graph.order.iter().rev() {
        if (is_hot || structure.loops.depth(block) > 0)
            && let Some(region) = Region::find(function, &structure.graph, &predecessors, block)
        {
            if let Some(setter) = extremes.setter(function, &structure, &region) {
                function.blocks[setter].usage.is_rare = true;
                continue;
            }
            predecessors[region.join] -= region.exits.len() - 1;
            flatten::flatten(function, &region);
            changed = true;
        }
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    fn check(before: &str, yes: &str, no: &str) -> String {
        let text = format!(
            "fn f -> int
            b0(v0: int, v1: int, v2: bool):
                {before}
                branch v2, b1, b2
            b1:
                {yes}
            b2:
                {no}
            b3(v9: int):
                return v9"
        );
        after(&text.replace(';', "\n"), |function| convert(function, true))
    }

    #[test]
    fn an_overflow_counts_only_on_the_side_that_has_the_sum() {
        insta::assert_snapshot!(check("", "v3: int = checked.add v0, 1; jump b3(v3)", "jump b3(v0)"), @r"
        fn f -> int
        b0(v0: int, v1: int, v2: bool):
            v3: int = checked.add v0, 1, v2
            v4: int = select v2, v3, v0
            return v4
        ");
    }

    #[test]
    fn stores_to_one_element_on_both_sides_become_one() {
        let side = |value: &str, index: &str| {
            format!("{index}: int = add v0, 1; store_cell g0, {index}, {value}; jump b3(0)")
        };
        insta::assert_snapshot!(check("", &side("7", "v3"), &side("v1", "v4")), @r"
        fn f -> int
        b0(v0: int, v1: int, v2: bool):
            v3: int = add v0, 1
            v4: int = select v2, 7, v1
            store_cell g0, v3, v4
            return 0
        ");
    }

    #[test]
    fn an_element_is_touched_on_the_other_side_only_if_it_is_known_to_exist() {
        let is_converted = |before: &str, yes: &str| {
            !check(before, &format!("{yes}; jump b3(v1)"), "jump b3(v0)").contains("branch")
        };
        let store = "store_cell g0, v0, 1";
        let load = "v3: int = load_cell g0, v0";
        assert!(is_converted(load, store) && is_converted(store, load));
        assert!(!is_converted("", store) && !is_converted("", load));
        assert!(!is_converted("v3: int = load_cell g0, v1", store));
        assert!(!is_converted("v3: int = load_cell g1, v0", store));
    }

    #[test]
    fn a_search_for_the_smallest_keeps_its_branch_and_a_count_does_not() {
        let is_converted = |new: &str| {
            let text = format!(
                "fn f -> int; b0(v0: int):; jump b1(0, v0)
                b1(v1: int, v2: int):; v3: int = load_cell g0, v1; v4: bool = lt v3, v2; branch v4, b2, b3
                b2:; v5: int = {new}; jump b4(v5)
                b3:; jump b4(v2)
                b4(v6: int):; v7: int = add v1, 1; v8: bool = lt v7, 100; branch v8, b5, b6
                b5:; jump b1(v7, v6)
                b6:; return v6"
            );
            after(&text.replace(';', "\n"), |function| convert(function, false)).contains("select")
        };
        assert_eq!(["copy v3", "add v2, 1"].map(is_converted), [false, true]);
    }

    #[test]
    fn what_may_fail_or_be_seen_keeps_its_branch() {
        for yes in ["v3: int = div v0, v1", "write v0", "v3: int = call @f, v0, v1, v2"] {
            let text = check("", &format!("{yes}; jump b3(v1)"), "jump b3(v0)");
            assert!(!text.contains("select"), "{text}");
        }
    }
}
