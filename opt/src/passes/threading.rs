//! A jump that passes a constant for the condition of its target goes straight to the outcome. So
//! an inlined test that returns `true` or `false` becomes plain control flow. This is jump
//! threading: Mueller and Whalley, "Avoiding Conditional Branches by Code Replication" (1995).

use crate::analysis::Graph;
use crate::edit::{absorb_target, is_small, repair};
use crate::ssa::{Exit, Function, Op, Operand};

const MAX_INSTS: usize = 2;

pub(super) fn thread_jumps(function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let mut changed = false;
    for &block in &graph.order {
        let Exit::Jump(target, ref args) = function.blocks[block].exit else { continue };
        let data = &function.blocks[target];
        let Exit::Branch { condition, .. } = data.exit else { continue };
        let passed = data.params.iter().zip(args).find(|&(&param, _)| condition == param.into());
        // A comparison is cheaper to branch on than to pass as a bool.
        let is_compared_last = |arg: Operand| {
            let last = function.blocks[block].insts.last();
            last.is_some_and(|inst| matches!(inst.op, Op::Compare(_)) && inst.result == arg.value())
        };
        let decides = passed
            .is_some_and(|(_, &arg)| matches!(arg, Operand::Bool(_)) || is_compared_last(arg));
        // Threading into a loop would give it a second way in.
        if decides && is_small(data, MAX_INSTS) && !graph.has_back_edge_to(target) {
            absorb_target(function, block);
            changed = true;
        }
    }
    if changed {
        repair(function);
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn a_constant_condition_skips_its_test() {
        insta::assert_snapshot!(after("fn f -> int
            b0(v0: bool, v1: bool):
                branch v0, b1, b2
            b1:
                jump b3(false)
            b2:
                jump b3(v1)
            b3(v2: bool):
                branch v2, b4, b5
            b4:
                return 1
            b5:
                return 2", thread_jumps), @r"
        fn f -> int
        b0(v0: bool, v1: bool):
            branch v0, b1, b2
        b1:
            jump b5
        b2:
            branch v1, b3, b4
        b3:
            return 1
        b4:
            jump b5
        b5:
            return 2
        ");
    }
}
