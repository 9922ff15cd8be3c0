//! Gives each path its own return. That shows which calls have only an `insert` left to do after
//! them, and which base cases need no frame.

use crate::analysis::reverse_postorder;
use crate::edit::{absorb_target, is_small, repair};
use crate::ssa::{Exit, Function, Op};

const MAX_INSTS: usize = 3;

pub(super) fn duplicate_returns(function: &mut Function) -> bool {
    let mut changed = false;
    for block in reverse_postorder(function).into_iter().rev() {
        let Exit::Jump(target, _) = function.blocks[block].exit else { continue };
        let data = &function.blocks[target];
        let copies = data.insts.iter().filter(|inst| inst.op == Op::Copy).count();
        if matches!(data.exit, Exit::Return(_))
            && is_small(data, MAX_INSTS + copies.min(4 * MAX_INSTS))
        {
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
    fn each_arm_returns_by_itself() {
        insta::assert_snapshot!(after("fn f -> list1
            b0(v0: bool, v1: list1):
                branch v0, b1, b2
            b1:
                jump b3(nil1)
            b2:
                jump b3(v1)
            b3(v2: list1):
                v3: list1 = cons 1.0, v2
                return v3", duplicate_returns), @r"
        fn f -> list1
        b0(v0: bool, v1: list1):
            branch v0, b1, b2
        b1:
            v2: list1 = cons 1.0, nil1
            return v2
        b2:
            v3: list1 = cons 1.0, v1
            return v3
        ");
    }
}
