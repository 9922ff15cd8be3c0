//! What lowering works out about a whole function before it starts.

use cranelift_codegen::ir::SourceLoc;
use index_vec::{IndexVec, index_vec};
use lamb_runtime::arithmetic::IntOp;

use crate::placement::loop_mark;
use crate::ssa::{Block, Function, Graph, Inst, Op, Operand, Value};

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
    pub(super) fn plain(function: &Function) -> Self {
        let (blocks, values) = (function.blocks.len(), function.types.len());
        Self {
            loop_depths: index_vec![0; blocks],
            base_from: index_vec![None; blocks],
            marks: index_vec![SourceLoc::default(); blocks],
            sums: index_vec![None; values],
        }
    }

    pub(super) fn of(function: &Function, graph: &Graph) -> Self {
        let mut plan = Self { loop_depths: graph.loop_depths(), ..Self::plain(function) };
        for (way_in, blocks) in graph.loops_without_calls(function) {
            let depth = plan.loop_depths[blocks[0]];
            if blocks.iter().all(|&block| plan.loop_depths[block] == depth) {
                blocks
                    .iter()
                    .for_each(|&block| plan.marks[block] = loop_mark(way_in.index(), depth));
            }
            if blocks.iter().flat_map(|&block| &function.blocks[block].insts).any(needs_base) {
                blocks.iter().for_each(|&block| _ = plan.base_from[block].get_or_insert(way_in));
            }
        }
        let mut other_uses = function.use_counts();
        for inst in function.insts().filter(|inst| matches!(inst.op, Op::LoadCell | Op::StoreCell))
        {
            inst.args[1].value().into_iter().for_each(|index| other_uses[index] -= 1);
        }
        for inst in function.insts() {
            if let Some(result) = inst.result.filter(|&result| other_uses[result] == 0) {
                plan.sums[result] = as_sum(inst);
            }
        }
        plan
    }
}

fn needs_base(inst: &Inst) -> bool {
    matches!(
        inst.op,
        Op::Head | Op::Tail | Op::Cons | Op::Push | Op::Load(_) | Op::Store(_) | Op::Poll
    ) || matches!(inst.args.first(), Some(Operand::Array(_)))
}

fn as_sum(inst: &Inst) -> Option<(Operand, i16)> {
    let (value, term) = match (inst.op, &inst.args[..]) {
        (Op::Int(IntOp::Add), &[value, Operand::Int(constant)]) => (value, constant),
        (Op::Int(IntOp::Subtract), &[value, Operand::Int(constant)]) => {
            (value, constant.checked_neg()?)
        }
        _ => return None,
    };
    Some((value, term.try_into().ok()?))
}
