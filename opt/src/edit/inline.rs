//! Replaces one call with a copy of the callee's body.

use crate::analysis::Point;
use crate::ssa::{Exit, Function, Inst, Op, Operand};

/// Inlines the call at `point`. The callee's unfinished lists get the slots from `first_slot` on.
pub(crate) fn inline_call(
    function: &mut Function,
    point: Point,
    callee: &Function,
    first_slot: u32,
) {
    let block = point.block;
    let (call, site, after) = if let (None, Exit::TailCall(call, site)) =
        (point.inst(function), &function.blocks[block].exit)
    {
        (call.clone(), *site, None)
    } else {
        let (inst, after) = function.split_at(block, point.index());
        (inst.args, inst.site, Some(after))
    };
    let first_value = function.types.len();
    let first_block = function.blocks.next_idx();
    function.blocks[block].exit = Exit::jump(first_block, &call[1..]);
    function.types.extend_from_slice(&callee.types);

    for mut data in callee.blocks.iter().cloned() {
        data.definitions_mut().for_each(|value| *value += first_value);
        for inst in &mut data.insts {
            if let Op::Start(slot) = &mut inst.op {
                *slot += first_slot;
            }
        }
        for operand in data.operands_mut() {
            *operand = operand.value().map_or(*operand, |value| (value + first_value).into());
        }
        data.exit.retarget(|target| first_block + target.index());
        match (&mut data.exit, after) {
            (Exit::Return(value, _), Some(after)) => {
                data.exit = Exit::jump(after, value.as_slice())
            }
            // The call that was in progress is the one to blame if the stack runs out.
            (Exit::TailCall(call, _), Some(after)) => {
                let result = callee.result.map(|ty| function.types.push(ty));
                data.insts.push(Inst::new(Op::Call, call, result, site));
                data.exit = Exit::jump(after, result.map(Operand::from).as_slice());
            }
            (Exit::Return(..) | Exit::TailCall(..), None)
            | (Exit::Jump(..) | Exit::Branch { .. } | Exit::Unreachable, _) => {}
        }
        function.blocks.push(data);
    }
}
