//! Drops unreachable blocks, joins straight runs of blocks, and bypasses empty ones.

use index_vec::{IndexVec, index_vec};

use crate::analysis::{reverse_postorder, use_counts};
use crate::ssa::{Block, BlockData, ENTRY, Exit, Function, Inst, Op, Operand};

const MAX_BYPASSED_PARAMS: usize = 32;

/// Tidies the blocks, and returns whether that left `Copy` instructions behind.
pub(super) fn tidy(function: &mut Function) -> bool {
    let mut order = reverse_postorder(function);
    if bypass_empty_blocks(function, &order) {
        order = reverse_postorder(function);
    }
    let mut predecessors: IndexVec<Block, u32> = index_vec![0; function.blocks.len()];
    for successor in order.iter().flat_map(|&block| function.blocks[block].exit.successors()) {
        predecessors[successor] += 1;
    }

    let mut numbers: IndexVec<Block, Block> = index_vec![ENTRY; function.blocks.len()];
    let mut kept: IndexVec<Block, BlockData> = IndexVec::with_capacity(order.len());
    let mut left_copies = false;
    for block in order {
        if block != ENTRY && predecessors[block] == 0 {
            continue;
        }
        let mut data = std::mem::take(&mut function.blocks[block]);
        while let Exit::Jump(target, ref args) = data.exit
            && predecessors[target] == 1
        {
            predecessors[target] = 0;
            let next = std::mem::take(&mut function.blocks[target]);
            let copies = next
                .params
                .iter()
                .zip(args)
                .map(|(&param, &arg)| Inst::new(Op::Copy, &[arg], Some(param), function.site));
            data.insts.extend(copies.chain(next.insts));
            left_copies |= !next.params.is_empty();
            data.exit = next.exit;
        }
        numbers[block] = kept.push(data);
    }
    kept.iter_mut().for_each(|data| data.exit.retarget(|old| numbers[old]));
    function.blocks = kept;
    left_copies
}

/// Sends a jump to a block that only jumps on straight to the final target. A loop keeps its
/// preheader. Returns whether it may have changed any jump.
fn bypass_empty_blocks(function: &mut Function, order: &[Block]) -> bool {
    let only_jumps =
        |data: &BlockData| data.insts.is_empty() && matches!(data.exit, Exit::Jump(..));
    let is_candidate = |&block: &Block| matches!(function.blocks[block].exit, Exit::Jump(target, _) if only_jumps(&function.blocks[target]));
    if !order.iter().any(is_candidate) {
        return false;
    }
    let mut uses = use_counts(function, order);
    let enters_loop = entries_to_loops(function, order);
    for &block in order.iter().rev() {
        let Exit::Jump(target, ref args) = function.blocks[block].exit else { continue };
        let BlockData { params, insts, exit: Exit::Jump(next, passed), .. } =
            &function.blocks[target]
        else {
            continue;
        };
        // A parameter that later blocks use must still be defined on the way to them.
        let only_passes = |&param| {
            passed.iter().filter(|&&each| each == Operand::Value(param)).count()
                == uses[param] as usize
        };
        if insts.is_empty()
            && *next != target
            && !enters_loop[target]
            && params.len() <= MAX_BYPASSED_PARAMS
            && params.iter().all(only_passes)
        {
            let own = |operand: &Operand| {
                params
                    .iter()
                    .position(|&param| *operand == param.into())
                    .map_or(*operand, |at| args[at])
            };
            let exit = Exit::Jump(*next, passed.iter().map(own).collect());
            args.iter().filter_map(|arg| arg.value()).for_each(|value| uses[value] -= 1);
            exit.args().iter().filter_map(|arg| arg.value()).for_each(|value| uses[value] += 1);
            function.blocks[block].exit = exit;
        }
    }
    true
}

/// Returns whether each block jumps forward to one that something jumps back to.
fn entries_to_loops(function: &Function, order: &[Block]) -> IndexVec<Block, bool> {
    let mut is_header = index_vec![false; function.blocks.len()];
    let mut is_later = is_header.clone();
    let mut enters_loop = is_header.clone();
    for &block in order.iter().rev() {
        if let Exit::Jump(target, _) = function.blocks[block].exit {
            is_header[target] |= !is_later[target];
            enters_loop[block] = is_later[target] && is_header[target];
        }
        is_later[block] = true;
    }
    enters_loop
}
