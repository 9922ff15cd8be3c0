//! Liveness analysis: finds where each temporary is live, and any read of one before it is written.
//!
//! The search goes backwards from each read to the writes that reach it. Most temporaries live
//! briefly, so this takes linear time, where a bit set for each block would be quadratic. If a
//! search goes on too long, the temporary is treated as live in the whole function, and
//! [`crate::long_lived`] checks its reads.

use index_vec::{IndexVec, index_vec};

use crate::long_lived::LongLived;
use crate::{BlockId, Flow, Function, Operand, Place, QuadId, SlotId, SlotKind};

/// How many blocks the search may visit for each read or write of a temporary.
const MAX_BLOCKS_PER_ACCESS: usize = 64;

/// The range of quadruples outside which a temporary is neither used nor live.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lifetime {
    pub first: QuadId,
    pub last: QuadId,
}

/// Only temporaries that a reachable quadruple mentions have a lifetime.
pub(crate) type Lifetimes = IndexVec<SlotId, Option<Lifetime>>;

pub(crate) struct ReadBeforeWrite {
    pub(crate) slot: SlotId,
    pub(crate) quad: QuadId,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Access {
    Write,
    /// A read with no write before it in its own block.
    UpwardExposedRead,
}

pub(crate) fn find(function: &Function, flow: &Flow) -> Result<Lifetimes, ReadBeforeWrite> {
    let mut lifetimes: Lifetimes = index_vec![None; function.slots.len()];
    let accesses = list_accesses(function, flow, &mut lifetimes);
    // For each block, the last slot found to be written in it, and the last found live on entry.
    let mut writes: IndexVec<BlockId, Option<SlotId>> = index_vec![None; flow.block_count()];
    let mut needs = writes.clone();
    let mut long_lived: Option<LongLived<'_>> = None;
    let mut worklist = Vec::new();
    for of_slot in accesses.chunk_by(|one, other| one.0 == other.0) {
        let slot = of_slot[0].0;
        let (written, read) =
            of_slot.split_at(of_slot.partition_point(|each| each.1 == Access::Write));
        let written = written.iter().map(|&(.., quad)| flow.block_of(quad));
        written.clone().for_each(|block| writes[block] = Some(slot));

        let mut budget = MAX_BLOCKS_PER_ACCESS * of_slot.len();
        for &(.., quad) in read {
            worklist.push(flow.block_of(quad));
            while let Some(block) = worklist.pop() {
                if budget == 0 || needs[block].replace(slot) == Some(slot) {
                    continue;
                }
                if block == 0 {
                    return Err(ReadBeforeWrite { slot, quad });
                }
                budget -= 1;
                extend(&mut lifetimes[slot], flow.first(block));
                for &predecessor in flow.predecessors(block) {
                    extend(&mut lifetimes[slot], flow.last(predecessor));
                    if writes[predecessor] != Some(slot) {
                        worklist.push(predecessor);
                    }
                }
            }
        }
        if budget == 0 {
            let checker = long_lived.get_or_insert_with(|| LongLived::new(flow));
            let reads = read.iter().map(|each| each.2);
            if let Some(quad) = checker.read_before_write(slot, written, reads) {
                return Err(ReadBeforeWrite { slot, quad });
            }
            lifetimes[slot] =
                Some(Lifetime { first: QuadId::new(0), last: function.quads.last_idx() });
        }
    }
    Ok(lifetimes)
}

/// Returns the accesses to temporaries, grouped by slot with the writes first.
fn list_accesses(
    function: &Function,
    flow: &Flow,
    lifetimes: &mut Lifetimes,
) -> Vec<(SlotId, Access, QuadId)> {
    let is_temporary = |slot: SlotId| function.slots[slot].kind == SlotKind::Temporary;
    let mut written_in: IndexVec<SlotId, Option<BlockId>> = index_vec![None; function.slots.len()];
    let mut accesses = Vec::new();
    for &block in flow.reachable() {
        for quad in flow.quads(block) {
            let op = &function.quads[quad].op;
            for operand in op.operands() {
                if let Operand::Slot(slot) = operand
                    && is_temporary(slot)
                {
                    extend(&mut lifetimes[slot], quad);
                    if written_in[slot] != Some(block) {
                        accesses.push((slot, Access::UpwardExposedRead, quad));
                    }
                }
            }
            if let Some(Place::Slot(slot)) = op.result()
                && is_temporary(slot)
            {
                extend(&mut lifetimes[slot], quad);
                written_in[slot] = Some(block);
                accesses.push((slot, Access::Write, quad));
            }
        }
    }
    accesses.sort_unstable();
    accesses
}

fn extend(lifetime: &mut Option<Lifetime>, quad: QuadId) {
    let Lifetime { first, last } = lifetime.unwrap_or(Lifetime { first: quad, last: quad });
    *lifetime = Some(Lifetime { first: first.min(quad), last: last.max(quad) });
}
