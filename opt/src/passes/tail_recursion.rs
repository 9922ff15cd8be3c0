//! Turns a function's calls of itself into a loop, where nothing is left to do after the call but
//! to put elements in front of its result: tail recursion, and tail recursion modulo cons.
//!
//! The loop builds the list front to back, and every return finishes it. See Leijen and Lorenzen,
//! "Tail Recursion Modulo Context" (2023).

use lamb_ir::{Comparison, FunctionId};

use crate::edit::{add_loop_variable, open_loop};
use crate::ssa::{Block, BlockData, ENTRY, Exit, Function, Inst, Op, Operand, Ty};

const MAX_PUSHES: usize = 16;

pub(super) fn make_loops(function: &mut Function, id: FunctionId) -> bool {
    let recursions: Vec<Option<usize>> =
        function.blocks.iter().map(|data| final_call(function, data, id)).collect();
    if recursions.iter().all(Option::is_none) {
        return false;
    }
    let builds_list = (function.blocks.iter().zip(&recursions))
        .any(|(data, call)| call.is_some_and(|at| at + 1 < data.insts.len()));
    let shape = Loop::open(function, builds_list);
    for (block, recursion) in recursions.into_iter().enumerate() {
        let block = if block == ENTRY { shape.header } else { Block::new(block) };
        match recursion {
            Some(at) => shape.repeat(function, block, at),
            None => shape.leave(function, block),
        }
    }
    true
}

/// Returns the position of the block's last call of its own function, if that call can become a
/// jump. A tail call is one past the last instruction.
fn final_call(function: &Function, data: &BlockData, id: FunctionId) -> Option<usize> {
    let mut returned = match data.exit {
        Exit::TailCall(ref call, _) => {
            return (call[0] == Operand::Code(id)).then_some(data.insts.len());
        }
        Exit::Return(value, _) => value,
        Exit::Jump(..) | Exit::Branch { .. } | Exit::Unreachable => return None,
    };
    for (at, inst) in data.insts.iter().enumerate().rev() {
        let result = inst.result.map(Operand::from);
        let is_needed_in_front =
            data.insts[at + 1..].iter().any(|later| Some(later.args[0]) == result);
        if result != returned || is_needed_in_front {
            return None;
        }
        let adds_in_front =
            inst.op == Op::Append || inst.op == Op::Cons && function.fills_cell(inst);
        if !adds_in_front || data.insts.len() - at > MAX_PUSHES {
            return (inst.callee() == Some(id)).then_some(at);
        }
        returned = Some(inst.args[1]);
    }
    None
}

struct Loop {
    header: Block,
    /// How many of the iterations so far replace a call that was not a tail call and allocated no
    /// cell.
    depth: Operand,
    /// The current hole and the first.
    holes: Option<[Operand; 2]>,
}

impl Loop {
    fn open(function: &mut Function, builds_list: bool) -> Self {
        let header = open_loop(function);
        let depth = add_loop_variable(function, header, Operand::Int(0));
        let holes = builds_list.then(|| {
            let start = Op::Start(function.free_list_slot());
            let first = function.append(ENTRY, start, &[], Ty::Hole, function.site_at(header));
            [add_loop_variable(function, header, first), first]
        });
        Self { header, depth, holes }
    }

    fn repeat(&self, function: &mut Function, block: Block, call_at: usize) {
        let data = &mut function.blocks[block];
        let mut removed = data.insts.split_off(call_at);
        let mut args = removed.first().map_or(data.exit.args(), |call| &call.args)[1..].to_vec();
        args.push(match removed.first() {
            Some(call) if removed.iter().all(|inst| inst.op != Op::Cons) => {
                function.append(block, Op::Deepen, &[self.depth], Ty::Int, call.site)
            }
            _ => self.depth,
        });
        if let Some([mut hole, _]) = self.holes {
            while let Some(inst) = removed.pop_if(|inst| inst.op != Op::Call) {
                let op = if inst.op == Op::Cons { Op::Push } else { Op::Extend };
                hole = function.append(block, op, &[inst.args[0], hole], Ty::Hole, removed[0].site);
            }
            args.push(hole);
        }
        function.blocks[block].exit = Exit::jump(self.header, &args);
    }

    fn leave(&self, function: &mut Function, block: Block) {
        let (Some([hole, first]), Some(ty)) = (self.holes, function.result) else { return };
        let Some(site) = function.blocks[block].exit.site() else { return };
        let (block, rest) = match function.blocks[block].exit.clone() {
            Exit::Return(Some(rest), _) => (block, rest),
            // If no call and no element is pending, this was a tail call and must stay one.
            Exit::TailCall(call, _) => {
                let mut equal = |pair: [Operand; 2]| {
                    function.append(block, Op::Compare(Comparison::Equal), &pair, Ty::Bool, site)
                };
                let both = [equal([hole, first]), equal([self.depth, Operand::Int(0)])];
                let condition = function.append(block, Op::And, &both, Ty::Bool, site);
                let yes = function.add_block(Exit::TailCall(call.clone(), site));
                let no = function.add_block(Exit::Unreachable);
                function.blocks[block].exit = Exit::Branch { condition, yes, no, site };
                (no, function.append(no, Op::Call, &call, ty, site))
            }
            Exit::Return(None, _) | Exit::Jump(..) | Exit::Branch { .. } | Exit::Unreachable => {
                return;
            }
        };
        let list = function.types.push(ty);
        function.blocks[block].insts.push(Inst::new(
            Op::Finish,
            &[rest, hole, first],
            Some(list),
            site,
        ));
        function.blocks[block].exit = Exit::Return(Some(list.into()), site);
    }
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::passes::testing::{FIRST, after};

    fn check(text: &str) -> String {
        after(text, |function| make_loops(function, FIRST))
    }

    #[test]
    fn an_insert_after_the_call_becomes_a_push_before_the_jump() {
        assert_snapshot!(check("fn f -> list1
            b0(v0: float):
                v1: bool = gt v0, 9.0
                branch v1, b1, b2
            b1:
                return nil1
            b2:
                v2: float = fadd v0, 1.0
                v3: list1 = call @f, v2
                v4: list1 = cons v0, v3
                return v4"), @r"
        fn f -> list1
        b0(v0: float):
            v1: hole = start.0
            jump b1(v0, v1)
        b1(v2: float, v3: hole):
            v4: bool = gt v2, 9.0
            branch v4, b2, b3
        b2:
            v5: list1 = finish nil1, v3, v1
            return v5
        b3:
            v6: float = fadd v2, 1.0
            v7: hole = push v2, v3
            jump b1(v6, v7)
        ");
    }

    #[test]
    fn an_endless_recursion_that_is_no_tail_call_still_counts_its_depth() {
        assert_snapshot!(check("fn f
            b0:
                call @f
                return"), @r"
        fn f
        b0:
            jump b1(0)
        b1(v0: int):
            v1: int = deepen v0
            jump b1(v1)
        ");
    }

    #[test]
    fn a_result_that_is_used_twice_stays_a_call() {
        assert_snapshot!(check("fn f -> list1
            b0:
                v0: list1 = call @f
                v1: list1 = append v0, v0
                return v1"), @r"
        fn f -> list1
        b0:
            v0: list1 = call @f
            v1: list1 = append v0, v0
            return v1
        ");
    }
}
