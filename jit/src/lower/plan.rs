//! What lowering works out about a whole function before it starts.

use cranelift_codegen::ir::SourceLoc;
use index_vec::{IndexVec, index_vec};
use lamb_opt::analysis::{Point, Structure};
use rustc_hash::FxHashMap;

use crate::placement::loop_mark;
use lamb_opt::ssa::{Block, Function, Inst, Op, Operand, Value};

/// The largest constant offset of an index whose distance in bytes still fits an instruction.
pub(super) const MAX_FOLDED_OFFSET: u64 = 1 << 27;
/// Each takes a register for the whole loop.
const MAX_FLOATS: usize = 6;

pub(super) struct Plan {
    pub(super) loop_depths: IndexVec<Block, u32>,
    /// The block that has fetched the heap's base for the whole loop around this one.
    pub(super) base_from: IndexVec<Block, Option<Block>>,
    /// The mark of each block in an innermost loop, for [`crate::placement`].
    pub(super) marks: IndexVec<Block, SourceLoc>,
    /// The two terms of each sum that is only an index, and can become part of an address.
    pub(super) sums: IndexVec<Value, Option<(Operand, i32)>>,
    /// The float constants of each innermost loop, by its preheader, which makes them.
    pub(super) floats: FxHashMap<Block, Vec<u64>>,
    /// That preheader, for the blocks of the loop.
    pub(super) floats_from: IndexVec<Block, Option<Block>>,
}

impl Plan {
    pub(super) fn of(function: &Function, Structure { loops, def_use, .. }: &Structure) -> Self {
        let mut plan = Self {
            loop_depths: function.blocks.indices().map(|block| loops.depth(block)).collect(),
            base_from: index_vec![None; function.blocks.len()],
            marks: index_vec![SourceLoc::default(); function.blocks.len()],
            floats: FxHashMap::default(),
            floats_from: index_vec![None; function.blocks.len()],
            sums: index_vec![None; function.types.len()],
        };
        // An outer loop comes later, and its copy of the base serves the loops inside it too.
        for (preheader, each) in loops.tight_loops() {
            let blocks = loops.blocks(each);
            if each.height == 0 {
                // A hot loop outweighs the slower versions behind it, which run only its last
                // iterations.
                let weight = each.depth + 2 * u32::from(function.blocks[each.header].usage.is_hot);
                for &block in blocks {
                    plan.marks[block] = loop_mark(preheader.index(), weight);
                    plan.floats_from[block] = Some(preheader);
                }
                plan.floats.insert(preheader, float_constants(function, blocks));
            }
            if blocks.iter().flat_map(|&block| &function.blocks[block].insts).any(needs_base) {
                blocks.iter().for_each(|&block| plan.base_from[block] = Some(preheader));
            }
        }
        for inst in function.insts().filter(|inst| inst.op.unchecked_int_op().is_some()) {
            let Some((result, (base, offset))) = inst.result.zip(inst.as_offset()) else {
                continue;
            };
            if def_use.uses(result).iter().all(|&point| is_only_index(function, point, result)) {
                plan.sums[result] =
                    (offset.unsigned_abs() < MAX_FOLDED_OFFSET).then_some((base, offset as i32));
            }
        }
        plan
    }
}

fn float_constants(function: &Function, blocks: &[Block]) -> Vec<u64> {
    let mut constants = Vec::new();
    for operand in blocks.iter().flat_map(|&block| function.blocks[block].operands()) {
        if let Operand::Float(bits) = operand
            && constants.len() < MAX_FLOATS
            && !constants.contains(&bits)
        {
            constants.push(bits);
        }
    }
    constants
}

fn is_only_index(function: &Function, point: Point, value: Value) -> bool {
    point
        .inst(function)
        .is_some_and(|inst| inst.op.is_array_access() && inst.args.get(2) != Some(&value.into()))
}

fn needs_base(inst: &Inst) -> bool {
    matches!(
        inst.op,
        Op::Head
            | Op::Tail
            | Op::Item(_)
            | Op::Flat
            | Op::Cons
            | Op::Push
            | Op::Load(_)
            | Op::Store(_)
            | Op::Poll
            | Op::Safepoint
    ) || matches!(inst.args.first(), Some(Operand::Array(_)))
}
