//! Inserts a check for stack overflow before the first recursive call on each path.
//!
//! No function gets a second frame without such a call. So the stack has a margin below its limit
//! that holds one frame of each function, and other calls need no check.

use lamb_ir::FunctionId;

use crate::analysis::{Effects, Graph};
use crate::ssa::{Block, Function, Inst, Op};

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
