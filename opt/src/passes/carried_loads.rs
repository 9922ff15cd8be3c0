//! A load of the cell that the round before has loaded or stored takes the value from a register. A
//! recurrence such as `a[i] = a[i - 1] + x` then no longer waits for memory. This is predictive
//! commoning, for a distance of one round.

use crate::analysis::{Access, HotLoop, Structure};
use crate::edit::Writer;
use crate::ssa::{Function, Inst, Op, Operand};

/// Each takes a register for the whole loop.
const MAX_CARRIED: usize = 3;

pub(super) fn carry(function: &mut Function) -> bool {
    let structure = Structure::of(function);
    let mut changed = false;
    for hot in structure.hot_loops(function) {
        if !hot.is_clean(function) {
            continue;
        }
        let accesses = hot.accesses(function);
        let with_source = |at: usize| Some((&accesses[at], source(function, &hot, &accesses, at)?));
        let mut pairs: Vec<(&Access, &Access)> =
            (0..accesses.len()).filter_map(with_source).collect();
        pairs.sort_by_key(|(_, source)| !source.is_store);
        for (load, source) in pairs.into_iter().take(MAX_CARRIED) {
            replace(function, &hot, load, source.value);
            changed = true;
        }
    }
    changed
}

/// The last access of a round to the cell that the load at `position` reads in the next.
fn source<'a>(
    function: &Function,
    hot: &HotLoop<'_>,
    accesses: &'a [Access],
    position: usize,
) -> Option<&'a Access> {
    let load = &accesses[position];
    let stride = load.stride.filter(|&stride| stride != 0)?;
    if load.is_store
        || function.type_of(load.value).is_counted()
        || !hot.runs_in_all_rounds(load.point.block)
    {
        return None;
    }
    let gap = |other: &Access| other.index.minus(&load.index).as_constant();
    let at = accesses.iter().rposition(|other| {
        other.array == load.array
            && gap(other) == Some(stride)
            && hot.runs_in_whole_rounds(other.point.block)
    })?;
    let may_write = |other: &Access, fatal_gap: i64| {
        other.is_store
            && hot.may_be_same_array(function, load.array, other.array)
            && gap(other).is_none_or(|gap| gap == fatal_gap)
    };
    let is_overwritten = accesses[at + 1..].iter().any(|other| may_write(other, stride))
        || accesses[..position].iter().any(|other| may_write(other, 0));
    (!is_overwritten).then_some(&accesses[at])
}

fn replace(function: &mut Function, hot: &HotLoop<'_>, load: &Access, next: Operand) {
    let (ty, first) = (function.type_of(load.value), hot.in_first_round(function, &load.index));
    let mut writer = Writer { function, block: hot.preheader };
    let index = writer.sum(&first);
    let start = writer.emit(Op::LoadCell, &[load.array, index], ty);
    let carried = function.add_param(hot.header, ty);
    function.blocks[hot.preheader].exit.pass(start);
    function.blocks[hot.latch].exit.pass(next);
    function.blocks[load.point.block].insts[load.point.index()] =
        Inst::new(Op::Copy, &[carried], load.value.value(), function.site);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_loop_pass;

    fn prefix_sums(more: &str) -> String {
        let body = format!(
            "v6: int = add v1, 1; v7: int = load_cell g0, v1; v8: int = add v7, 5; store_cell g0, v6, v8; {more}"
        );
        after_loop_pass("100", &body, carry)
    }

    #[test]
    fn what_one_round_stores_reaches_the_next_in_a_register() {
        insta::assert_snapshot!(prefix_sums(""), @r"
        fn f
        b0(v0: int):
            v1: int = load_cell g0, 0
            jump b1(0, v1)
        b1(v2: int, v3: int):
            v4: int = add v2, 1
            v5: int = add v3, 5
            store_cell g0, v4, v5
            v6: bool = lt v4, 100
            branch v6, b2, b3
        b2:
            jump b1(v4, v5)
        b3:
            return
        ");
    }

    #[test]
    fn a_store_that_may_hit_the_cell_keeps_the_load_in_the_loop() {
        let is_carried = |more: &str| prefix_sums(more).contains("load_cell g0, 0");
        assert!(is_carried("store_cell g1, v0, 1") && is_carried("store_cell g0, v1, 1"));
        assert!(!is_carried("store_cell g0, v0, 1"));
    }
}
