//! Inserts a check for stack overflow before the first recursive call on each path.
//!
//! No function gets a second frame without such a call. So the stack has a margin below its limit
//! that holds one frame of each function, and other calls need no check.
//!
//! A program with tasks gets *safepoints* in place of checks. At one, the run time can stop a thread
//! whose work is no longer wanted. So whatever such a thread may do for long has one.

use lamb_ir::FunctionId;

use crate::analysis::{Effects, Graph, Structure, loop_ends};
use crate::ssa::{Block, Exit, Function, Inst, Op};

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

/// Inserts a safepoint for each check. A function that `is_stoppable` also gets one in each loop and
/// each cycle of tail calls, except in an innermost loop that only walks down a list.
pub(super) fn insert_safepoints(function: &mut Function, id: FunctionId, effects: &Effects, is_stoppable: bool) -> bool {
    let mut changed = insert(function, id, effects);
    let Structure { graph, loops, def_use } = Structure::of(function);
    for &block in &graph.order {
        let is_brief = loops.headed_by(block).is_some_and(|each| {
            each.height == 0 && each.is_tight() && loop_ends(function, &def_use, each)
        });
        let repeats = graph.has_back_edge_to(block) && !is_brief
            || matches!(&function.blocks[block].exit, Exit::TailCall(call, _)
                if effects.may_reenter(id, call[0]));
        let repeats = repeats && is_stoppable;
        let site = function.site;
        let insts = &mut function.blocks[block].insts;
        match insts.iter_mut().find(|inst| inst.op == Op::CheckStack) {
            Some(check) => check.op = Op::Safepoint,
            // It goes last, since `def_use` knows the other instructions by their positions.
            None if repeats => insts.push(Inst::new(Op::Safepoint, &[], None, site)),
            None => {}
        }
        changed |= repeats;
    }
    changed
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
