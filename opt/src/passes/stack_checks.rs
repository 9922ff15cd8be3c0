//! Inserts a check for stack overflow before the first call on each path, unless the callee makes
//! no call of its own.
//!
//! The stack has a margin below its limit, for the frames that are set up between two checks.

use crate::analysis::{CallGraph, Graph};
use crate::ssa::{Block, Function, Inst, Op};

pub(super) fn insert(function: &mut Function, calls: &CallGraph) -> bool {
    let needs_check = |inst: &Inst| {
        inst.op == Op::Call && inst.callee().is_none_or(|callee| calls.makes_calls[callee])
    };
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, exactly_after};

    #[test]
    fn one_check_covers_later_calls_and_a_leaf_needs_none() {
        insta::assert_snapshot!(exactly_after("fn f
            b0:
                call @leaf
                call @f
                call @f
                return
            fn leaf
            b0:
                return", |module| {
            let calls = CallGraph::of(module);
            insert(&mut module.functions[FIRST], &calls);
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
