//! Keeps in a register an array element that a loop accesses in every iteration, such as `c[i, j]`
//! in a loop over `k`. It is loaded before the loop and stored after it. An error in between ends
//! the run, so nothing sees the stale value in memory. This is the scalar replacement of Callahan,
//! Carr and Kennedy, "Improving Register Allocation for Subscripted Variables" (1990).

use crate::analysis::{Access, HotLoop, Structure};
use crate::edit::{Writer, repair};
use crate::ssa::{Block, Function, Inst, Op};

/// Each takes a register for the whole loop.
const MAX_ELEMENTS: usize = 10;

pub(in crate::passes) fn promote_elements(function: &mut Function) -> bool {
    let structure = Structure::of(function);
    let mut changed = false;
    let mut stores = Vec::new();
    for hot in structure
        .hot_loops(function)
        .iter()
        .filter(|hot| hot.has_no_affine_checks(function))
        .collect::<Vec<_>>()
    {
        let accesses = hot.accesses(function);
        for group in groups(function, hot, &accesses).into_iter().take(MAX_ELEMENTS) {
            stores.extend(replace(function, hot, &group));
            changed = true;
        }
    }
    // These come last, since they move the instructions that the analyses point at.
    for (exit, store) in stores {
        function.blocks[exit].insts.insert(0, store);
    }
    if changed {
        repair(function);
    }
    changed
}

/// Returns the accesses to each element that can be kept in a register.
fn groups<'a>(
    function: &Function,
    hot: &HotLoop<'_>,
    accesses: &'a [Access],
) -> Vec<Vec<&'a Access>> {
    let mut groups: Vec<Vec<&Access>> = Vec::new();
    for fixed in accesses.iter().filter(|each| each.stride == Some(0)) {
        let is_same = |other: &&Access| (other.array, &other.index) == (fixed.array, &fixed.index);
        if !hot.runs_in_all_iterations(fixed.point.block)
            || function.type_of(fixed.value).is_counted()
            || groups.iter().any(|group| is_same(&group[0]))
        {
            continue;
        }
        let (group, others): (Vec<&Access>, Vec<&Access>) = accesses.iter().partition(is_same);
        let is_written = group.iter().any(|each| each.is_store);
        let mut rivals = others.into_iter().filter(|other| is_written || other.is_store);
        if !rivals.any(|other| may_meet(function, hot, fixed, other)) {
            groups.push(group);
        }
    }
    groups
}

/// Returns whether `other` may access the fixed element. It cannot if it starts beside it and moves
/// away.
fn may_meet(function: &Function, hot: &HotLoop<'_>, fixed: &Access, other: &Access) -> bool {
    let is_apart = |stride: i64| {
        let gap = hot.in_first_iteration(function, &other.index.minus(&fixed.index)).as_constant();
        gap.is_some_and(|gap| gap != 0 && gap.signum() != -stride.signum())
    };
    hot.may_be_same_array(function, fixed.array, other.array) && !other.stride.is_some_and(is_apart)
}

/// Replaces the accesses with a variable, and returns the stores that belong at the loop's exits.
fn replace(function: &mut Function, hot: &HotLoop<'_>, group: &[&Access]) -> Vec<(Block, Inst)> {
    let array = group[0].array;
    let site = group[0].site;
    let variable = function.types.push(function.type_of(group[0].value));
    let first = hot.in_first_iteration(function, &group[0].index);
    let mut writer = Writer { function, block: hot.preheader, site };
    let index = writer.sum(&first);
    writer.push(Inst::new(Op::LoadElement, &[array, index], Some(variable), site));
    for access in group {
        function.blocks[access.point.block].insts[access.point.index()] = match access.is_store {
            true => Inst::new(Op::Copy, &[access.value], Some(variable), site),
            false => Inst::new(Op::Copy, &[variable.into()], access.value.value(), site),
        };
    }
    let Some(last) = group.iter().rfind(|each| each.is_store) else { return Vec::new() };
    let store = Inst::new(Op::StoreElement, &[array, index, variable.into()], None, last.site);
    hot.exits.iter().map(|&(_, exit)| (exit, store.clone())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_loop_pass;

    fn total_in(element: &str, before: &str) -> String {
        let body = format!(
            "{before}; v6: int = load_cell g0, v1; v7: int = load_cell {element}; v8: int = add v7, v6; store_cell {element}, v8"
        );
        after_loop_pass("100", &body, promote_elements)
    }

    #[test]
    fn a_total_in_an_element_is_stored_once() {
        insta::assert_snapshot!(total_in("g1, v0", ""), @r"
        fn f
        b0(v0: int):
            v1: int = load_cell g1, v0
            jump b1(0, v1)
        b1(v2: int, v3: int):
            v4: int = load_cell g0, v2
            v5: int = add v4, v3
            v6: int = add v2, 1
            v7: bool = lt v6, 100
            branch v7, b2, b3
        b2:
            jump b1(v6, v5)
        b3:
            store_cell g1, v0, v5
            return
        ");
    }

    #[test]
    fn an_element_stays_in_memory_if_the_walk_may_meet_it_or_its_index_is_still_checked() {
        let is_kept = |text: String| text.find("store_cell") > text.find("branch");
        assert!(is_kept(total_in("g0, -1", "")));
        assert!(!is_kept(total_in("g0, 5", "")) && !is_kept(total_in("g0, v0", "")));
        assert!(!is_kept(total_in("g1, v0", "v9: bool = outside v0, 9; fail_if.index v9, v0, 9")));
    }
}
