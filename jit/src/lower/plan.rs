//! What lowering works out about a whole function before it starts.

use cranelift_codegen::ir::SourceLoc;
use index_vec::{IndexVec, index_vec};
use lamb_opt::analysis::{Point, Structure};

use crate::placement::loop_mark;
use lamb_opt::ssa::{Block, Function, Inst, Op, Operand, Value};

pub(super) struct Plan {
    pub(super) loop_depths: IndexVec<Block, u32>,
    /// The block that has fetched the heap's base for the whole loop around this one.
    pub(super) base_from: IndexVec<Block, Option<Block>>,
    /// Set for the blocks of innermost loops.
    pub(super) marks: IndexVec<Block, SourceLoc>,
    /// The two terms of each sum that is only an index, and can become part of an address.
    pub(super) sums: IndexVec<Value, Option<(Operand, i16)>>,
}

impl Plan {
    pub(super) fn of(function: &Function, Structure { loops, def_use, .. }: &Structure) -> Self {
        let mut plan = Self {
            loop_depths: function.blocks.indices().map(|block| loops.depth(block)).collect(),
            base_from: index_vec![None; function.blocks.len()],
            marks: index_vec![SourceLoc::default(); function.blocks.len()],
            sums: index_vec![None; function.types.len()],
        };
        // An outer loop comes later, and its copy of the base serves the loops inside it too.
        for (preheader, each) in loops.tight_loops() {
            let blocks = loops.blocks(each);
            if each.height == 0 {
                blocks.iter().for_each(|&block| {
                    plan.marks[block] = loop_mark(preheader.index(), each.depth)
                });
            }
            if blocks.iter().flat_map(|&block| &function.blocks[block].insts).any(needs_base) {
                blocks.iter().for_each(|&block| plan.base_from[block] = Some(preheader));
            }
        }
        for inst in function.insts().filter(|inst| matches!(inst.op, Op::Int(_))) {
            let Some((result, (base, offset))) = inst.result.zip(inst.as_offset()) else {
                continue;
            };
            if def_use.uses(result).iter().all(|&point| is_only_index(function, point, result)) {
                plan.sums[result] = offset.try_into().ok().map(|offset| (base, offset));
            }
        }
        plan
    }
}

fn is_only_index(function: &Function, point: Point, value: Value) -> bool {
    point.inst(function).is_some_and(|inst| {
        matches!(inst.op, Op::LoadCell | Op::StoreCell | Op::StoreCells)
            && inst.args.get(2) != Some(&value.into())
    })
}

fn needs_base(inst: &Inst) -> bool {
    matches!(
        inst.op,
        Op::Head | Op::Tail | Op::Cons | Op::Push | Op::Load(_) | Op::Store(_) | Op::Poll
    ) || matches!(inst.args.first(), Some(Operand::Array(_)))
}
