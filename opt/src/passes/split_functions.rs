//! Cuts a very long function into pieces. A code generator needs several times more memory than
//! the optimiser for what it is compiling, and can compile pieces side by side.
//!
//! A piece starts at a block that dominates everything that can follow it, so control never comes
//! back from the piece. That block becomes a tail call with the live values, which costs about as
//! much as the jump to it. No loop is ever cut.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use crate::analysis::{Graph, live_in};
use crate::ssa::{Block, BlockData, ENTRY, Exit, Function, Module, Op, Operand, Ty, Value};

const SIZE: usize = 2000;
const TINY_SIZE: usize = 16;
const MAX_PASSED: usize = 512;

pub(super) fn cut(module: &mut Module, id: FunctionId, has_tiny_limits: bool) -> bool {
    let size = if has_tiny_limits { TINY_SIZE } else { SIZE };
    let first_piece = module.functions.next_idx();
    let function = &mut module.functions[id];
    if function.size() < 2 * size {
        return false;
    }
    split_long_blocks(function, size);
    let graph = Graph::of(function);
    let live = live_in(function, &graph, |_| true);
    let distances = graph.distances(function);
    let is_closed = closed_blocks(function, &graph);

    // A hole may be a slot of the frame, which a tail call gives up.
    let spills_holes = function.insts().any(|inst| {
        matches!(inst.op, Op::StoreField(_)) && function.type_of(inst.args[1]) == Ty::Hole
    });
    let may_lead_to_frame = |ty: Ty| ty == Ty::Hole || spills_holes && matches!(ty, Ty::Record(_));

    // From the leaves of the dominator tree up, each piece takes what is left below its start.
    let mut sizes: IndexVec<Block, usize> = function.blocks.iter().map(BlockData::size).collect();
    let mut left: Vec<Block> = Vec::new();
    let mut pieces = Vec::new();
    for &block in graph.dominators.preorder[1..].iter().rev() {
        left.push(block);
        let passed = || function.blocks[block].params.iter().chain(&live[block]).copied();
        let can_pass = || {
            passed().count() <= MAX_PASSED
                && !passed()
                    .map(|value| function.types[value])
                    .any(|ty| may_lead_to_frame(ty) || matches!(ty, Ty::Tuple(_)))
        };
        if sizes[block] >= size && is_closed[block] && can_pass() {
            let params = passed().collect::<Vec<Value>>();
            let own_params = function.blocks[block].params.clone();
            let site = function.site_at(block);
            let call = [Operand::Code(first_piece + pieces.len())]
                .into_iter()
                .chain(params.iter().map(|&each| each.into()));
            let exit = Exit::TailCall(call.collect(), site);

            let mut blocks =
                left.split_off(left.partition_point(|&each| !graph.dominates(block, each)));
            blocks.reverse();
            function.blocks[block].params = params;
            let name = format!("{}.piece", function.name);
            pieces.push(Function {
                name,
                distance: distances[block],
                ..take_blocks(function, &blocks)
            });
            function.blocks[block] = BlockData { params: own_params, ..BlockData::ending_in(exit) };
            left.push(block);
            sizes[block] = 1;
        }
        sizes[graph.dominators.parents[block]] += sizes[block];
    }
    left.push(ENTRY);
    left.reverse();
    *function = take_blocks(function, &left);
    module.functions.extend(pieces);
    module.functions.next_idx() != first_piece
}

fn split_long_blocks(function: &mut Function, size: usize) {
    for block in function.blocks.indices() {
        while function.blocks[block].insts.len() > size + size / 2 {
            let next = function.blocks.next_idx();
            let data = &mut function.blocks[block];
            let insts = data.insts.split_off(data.insts.len() - size);
            data.insts.shrink_to_fit();
            let exit = std::mem::replace(&mut data.exit, Exit::jump(next, &[]));
            function.blocks.push(BlockData { insts, ..BlockData::ending_in(exit) });
        }
    }
}

/// Returns whether each block strictly dominates all that can follow it.
fn closed_blocks(function: &Function, graph: &Graph) -> IndexVec<Block, bool> {
    let parents = &graph.dominators.parents;
    // The highest in the tree of the immediate dominators of all that a subtree's edges lead to.
    let mut highest: IndexVec<Block, u32> = index_vec![u32::MAX; function.blocks.len()];
    for &block in graph.order.iter().rev() {
        let reached = function.blocks[block]
            .exit
            .successors()
            .map(|next| graph.dominator_position(parents[next]));
        highest[block] = reached.fold(highest[block], u32::min);
        highest[parents[block]] = highest[parents[block]].min(highest[block]);
    }
    highest
        .iter_enumerated()
        .map(|(block, &highest)| highest >= graph.dominator_position(block))
        .collect()
}

/// Moves blocks to a function of their own, and numbers them and their values afresh. The first is
/// its entry, and each comes after those that dominate it.
fn take_blocks(function: &mut Function, blocks: &[Block]) -> Function {
    let numbers: FxHashMap<Block, Block> =
        blocks.iter().copied().zip((0..).map(Block::new)).collect();
    let mut values: FxHashMap<Value, Value> = FxHashMap::default();
    let mut piece = Function {
        name: function.name.clone(),
        types: IndexVec::new(),
        blocks: IndexVec::new(),
        ..*function
    };
    for &block in blocks {
        let mut data = std::mem::take(&mut function.blocks[block]);
        for value in data.definitions_mut() {
            let new = piece.types.push(function.types[*value]);
            values.insert(std::mem::replace(value, new), new);
        }
        for operand in data.operands_mut() {
            *operand = operand.value().map_or(*operand, |value| values[&value].into());
        }
        data.exit.retarget(|target| numbers[&target]);
        piece.blocks.push(data);
    }
    piece
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, exactly_after};

    fn check(exit: &str) -> String {
        let writes = "write v0\n".repeat(TINY_SIZE);
        let text = format!(
            "fn f\nb0(v0: int):\n{writes}jump b1(7)\nb1(v1: int):\n{writes}write v1\n{exit}"
        );
        exactly_after(&text, |module| _ = cut(module, FIRST, true))
            .replace("    write v0\n", "")
            .replace("    write v1\n", "")
    }

    #[test]
    fn a_piece_gets_the_values_that_are_live_at_its_start() {
        insta::assert_snapshot!(check("return"), @r"
        fn f
        b0(v0: int):
            jump b1(7)
        b1(v1: int):
            tail_call @f.piece, v1, v0
        fn f.piece
        b0(v0: int, v1: int):
            return
        ");
    }

    #[test]
    fn a_loop_stays_whole() {
        assert!(!check("jump b1(v0)").contains("piece"));
    }
}
