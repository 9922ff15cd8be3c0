//! Inserts a check for stack overflow before the first recursive call on each path.
//!
//! No function gets a second frame without such a call. So the stack has a margin below its limit
//! that holds one frame of each function, and other calls need no check.
//!
//! A program with tasks gets *safepoints* in place of checks. At one, the run time can stop a thread
//! whose work is no longer wanted. So whatever such a thread may do for long has one.

use lamb_ir::FunctionId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Effects, Graph, Structure, loop_ends};
use crate::ssa::{Block, Exit, Function, Inst, Op};

/// A nest of loops with no more iterations than this needs no safepoint.
const MAX_BRIEF_STEPS: u64 = 1 << 14;

pub(super) fn insert(function: &mut Function, id: FunctionId, effects: &Effects) -> bool {
    let needs_check = |inst: &Inst| inst.op == Op::Call && effects.may_reenter(id, inst.args[0]);
    if !function.insts().any(needs_check) {
        return false;
    }
    let graph = Graph::of(function);
    let mut checked: Option<Block> = None;
    for &block in &graph.dominators.preorder {
        let insts = &mut function.blocks[block].insts;
        if !checked.is_some_and(|earlier| graph.dominates(earlier, block))
            && let Some(at) = insts.iter().position(needs_check)
        {
            insts.insert(at, Inst::new(Op::CheckStack, &[], None, insts[at].site));
            checked = Some(block);
        }
    }
    true
}

/// Makes a safepoint of each check. A function that `is_stoppable` also gets one in each cycle of
/// tail calls, and in each loop that may run for long without one.
pub(super) fn insert_safepoints(
    function: &mut Function,
    id: FunctionId,
    effects: &Effects,
    is_stoppable: bool,
) -> bool {
    let mut changed = function.insts().any(|inst| inst.op == Op::CheckStack);
    let insts = function.blocks.iter_mut().flat_map(|data| &mut data.insts);
    insts.filter(|inst| inst.op == Op::CheckStack).for_each(|check| check.op = Op::Safepoint);
    if !is_stoppable {
        return changed;
    }
    let structure = Structure::of(function);
    let brief = brief_loops(function, id, effects, &structure);
    for &block in &structure.graph.order {
        let data = &function.blocks[block];
        let repeats = structure.graph.has_back_edge_to(block) && !brief.contains(&block)
            || matches!(&data.exit, Exit::TailCall(call, _) if effects.may_reenter(id, call[0]));
        if repeats && data.insts.iter().all(|inst| inst.op != Op::Safepoint) {
            let site = function.site_at_end(block);
            function.blocks[block].insts.push(Inst::new(Op::Safepoint, &[], None, site));
            changed = true;
        }
    }
    changed
}

/// Returns the headers of the loops that soon end or come to the run time in any case.
fn brief_loops(
    function: &Function,
    id: FunctionId,
    effects: &Effects,
    structure @ Structure { graph, loops, .. }: &Structure,
) -> FxHashSet<Block> {
    // For each loop, the most iterations that those inside it may do with no safepoint.
    let mut inner_steps: FxHashMap<Block, u64> = FxHashMap::default();
    let mut brief = FxHashSet::default();
    for each in loops.iter().filter(|each| each.is_shallow()) {
        let blocks = || loops.blocks(each).iter().map(|&block| (block, &function.blocks[block]));
        // A new cell comes from the run time every thousand or so.
        let is_new_cell = |inst: &Inst| function.fills_cell(inst) && inst.args.len() == 2;
        let always_allocates = blocks().any(|(block, data)| {
            data.insts.iter().any(|inst| inst.op != Op::Flat && is_new_cell(inst))
                && each.latches.iter().all(|&latch| graph.dominates(block, latch))
        });
        let only_recurs = (blocks().flat_map(|(_, data)| data.calls()))
            .all(|call| effects.may_reenter(id, call[0]));
        let iterations = function.blocks[each.header].usage.max_iterations.filter(|_| only_recurs);
        let inner = inner_steps.get(&each.header).copied().unwrap_or(1);
        let steps = iterations.map_or(u64::MAX, |count| count.saturating_mul(inner));
        let is_walk = each.height == 0 && each.is_tight() && loop_ends(function, structure, each);
        let is_brief = steps <= MAX_BRIEF_STEPS || is_walk || each.height == 0 && always_allocates;
        brief.extend(is_brief.then_some(each.header));
        if let Some(parent) = loops.parent(each) {
            let most = inner_steps.entry(parent.header).or_default();
            *most = steps.max(*most);
        }
    }
    brief
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, effects_of, exactly_after};

    #[test]
    fn one_check_covers_later_calls_and_only_a_recursion_needs_one() {
        insta::assert_snapshot!(exactly_after("fn f
            b0:
                call @leaf
                call @f
                call @f
                return
            fn leaf
            b0:
                return", |module| {
            let effects = effects_of(module);
            insert(&mut module.functions[FIRST], FIRST, &effects);
        }), @r"
        fn f
        b0:
            call @leaf
            check_stack
            call @f
            call @f
            return
        fn leaf
        b0:
            return
        ");
    }
}
