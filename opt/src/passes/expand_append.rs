//! Expands `append` into a loop that pushes each element of the first list. The passes that follow
//! can then reuse the cons cells of a list that nothing else refers to.

use crate::ssa::{Block, Exit, Function, Inst, Op, Operand, Ty};

pub(super) fn expand(function: &mut Function) -> bool {
    // Each of these loops ends before the next begins, so one slot serves them all.
    let blocks = function.blocks.len();
    let slot = function.free_list_slot();
    for block in function.blocks.indices() {
        for at in (0..function.blocks[block].insts.len()).rev() {
            if matches!(function.blocks[block].insts[at].op, Op::Append | Op::Extend) {
                let (inst, after) = function.split_at(block, at);
                expand_one(function, block, &inst, after, slot);
            }
        }
    }
    function.blocks.len() != blocks
}

fn expand_one(function: &mut Function, block: Block, inst: &Inst, after: Block, slot: u32) {
    let front = inst.args[0];
    let site = inst.site;
    let ty = function.type_of(front);
    let is_append = inst.op == Op::Append;
    let first_hole = if is_append {
        function.append(block, Op::Start(slot), &[], Ty::Hole, site)
    } else {
        inst.args[1]
    };
    let [header, done, body] = [(); 3].map(|()| function.add_block(Exit::Unreachable));
    function.blocks[block].exit = Exit::jump(header, &[front, first_hole]);

    let list = function.add_param(header, ty);
    let hole = function.add_param(header, Ty::Hole);
    let condition = function.append(header, Op::IsEmpty, &[list], Ty::Bool, site);
    function.blocks[header].exit = Exit::Branch { condition, yes: done, no: body, site };

    let head = function.append(body, Op::Head, &[list], ty.element(), site);
    let tail = function.append(body, Op::Tail, &[list], ty, site);
    let next_hole = function.append(body, Op::Push, &[head, hole], Ty::Hole, site);
    function.blocks[body].exit = Exit::jump(header, &[tail, next_hole]);

    let result: Operand = if is_append {
        function.append(done, Op::Finish, &[inst.args[1], hole, first_hole], ty, site)
    } else {
        hole
    };
    function.blocks[done].exit = Exit::jump(after, &[result]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn only_the_first_list_is_walked() {
        insta::assert_snapshot!(after("fn f -> list1
            b0(v0: list1, v1: list1):
                v2: list1 = append v0, v1
                return v2", expand), @r"
        fn f -> list1
        b0(v0: list1, v1: list1):
            v2: hole = start.0
            jump b1(v0, v2)
        b1(v3: list1, v4: hole):
            v5: bool = is_empty v3
            branch v5, b2, b3
        b2:
            v6: list1 = finish v1, v4, v2
            return v6
        b3:
            v7: int = head v3
            v8: list1 = tail v3
            v9: hole = push v7, v4
            jump b1(v8, v9)
        ");
    }
}
