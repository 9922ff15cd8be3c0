//! A branch on `and`, `or` or `not` becomes branches on the operands, so no bool is computed.
//! Both operands have been evaluated by then, so their errors are unaffected.

use crate::analysis::{DefUse, reverse_postorder};
use crate::ssa::{Block, Exit, Function, Inst, Op, Operand};

pub(in crate::passes) fn split_conditions(function: &mut Function) -> bool {
    let is_connective = |inst: &Inst| matches!(inst.op, Op::And | Op::Or | Op::Not);
    if !function.insts().any(is_connective) {
        return false;
    }
    let def_use = DefUse::of(function, &reverse_postorder(function));
    let mut changed = false;
    let mut waiting: Vec<Block> = function.blocks.indices().collect();
    while let Some(block) = waiting.pop() {
        let Exit::Branch { condition: Operand::Value(condition), yes, no, site } =
            function.blocks[block].exit
        else {
            continue;
        };
        let Some(inst) = def_use.inst(function, condition.into()) else { continue };
        if !is_connective(inst) || def_use.uses(condition).len() > 1 {
            continue;
        }
        let op = inst.op;
        let first = inst.args[0];
        let second = inst.args[inst.args.len() - 1];
        let mut edge_to = |target: Block| function.add_block(Exit::jump(target, &[]));
        let (yes, no) = if op == Op::And {
            let early = edge_to(no);
            let late = edge_to(no);
            (function.add_block(Exit::Branch { condition: second, yes, no: late, site }), early)
        } else if op == Op::Or {
            let early = edge_to(yes);
            let late = edge_to(yes);
            (early, function.add_block(Exit::Branch { condition: second, yes: late, no, site }))
        } else {
            (no, yes)
        };
        function.blocks[block].exit = Exit::Branch { condition: first, yes, no, site };
        waiting.extend([block, function.blocks.last_idx()]);
        changed = true;
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn or_becomes_two_branches() {
        insta::assert_snapshot!(after("fn f -> int
            b0(v0: bool, v1: bool):
                v2: bool = not v1
                v3: bool = or v0, v2
                branch v3, b1, b2
            b1:
                return 1
            b2:
                return 2", split_conditions), @r"
        fn f -> int
        b0(v0: bool, v1: bool):
            branch v0, b1, b2
        b1:
            jump b5
        b2:
            branch v1, b3, b4
        b3:
            return 2
        b4:
            jump b5
        b5:
            return 1
        ");
    }
}
