//! Tail duplication: copies a block into a predecessor that jumps to it.

use crate::ssa::{Block, BlockData, Exit, Function, Inst, Op, Operand};

/// Returns whether a block is cheap enough to copy.
pub(crate) fn is_small(data: &BlockData, max_insts: usize) -> bool {
    data.insts.len() <= max_insts && data.calls().next().is_none()
}

/// Replaces the jump that ends `block` with the body of its target. The target's values then have
/// several definitions, so the function needs repair.
pub(crate) fn absorb_target(function: &mut Function, block: Block) {
    let Exit::Jump(target, args) = std::mem::take(&mut function.blocks[block].exit) else {
        unreachable!("only a jump has a target to absorb")
    };
    let BlockData { params, insts, mut exit, .. } = function.blocks[target].clone();
    // The parameters are set all at once, and an argument may be one of them.
    let site = function.site;
    let saved: Vec<Operand> = args
        .iter()
        .map(|&arg| function.append(block, Op::Copy, &[arg], function.type_of(arg), site))
        .collect();
    let copies = params
        .into_iter()
        .zip(saved)
        .map(|(param, arg)| Inst::new(Op::Copy, &[arg], Some(param), site));
    function.blocks[block].insts.extend(copies.chain(insts));

    if let Exit::Branch { .. } = exit {
        let mut original = exit.clone();
        original.retarget(|successor| function.add_block(Exit::jump(successor, &[])));
        function.blocks[target].exit = original;
        exit.retarget(|successor| function.add_block(Exit::jump(successor, &[])));
    }
    function.blocks[block].exit = exit;
}
