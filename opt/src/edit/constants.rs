//! Prepares constant lists for a pass that changes how lists are held.

use crate::ssa::{Function, Inst, Op, Operand};

/// Gives each use of a constant list a value of its own, which can be inferred like any other.
pub(crate) fn name_lists(function: &mut Function) {
    let is_list = |operand: Operand| matches!(operand, Operand::List { .. });
    for block in function.blocks.indices() {
        if !function.blocks[block].operands().any(is_list) {
            continue;
        }
        let mut data = std::mem::take(&mut function.blocks[block]);
        let mut copies = Vec::new();
        for operand in data.operands_mut().filter(|operand| is_list(**operand)) {
            let name = function.types.push(function.type_of(*operand));
            copies.push(Inst::new(Op::Copy, &[*operand], Some(name), function.site));
            *operand = name.into();
        }
        data.insts.splice(0..0, copies);
        function.blocks[block] = data;
    }
}
