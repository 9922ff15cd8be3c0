//! Finds where each temporary holds a value that is still needed, and any read before a write.
//!
//! Each temporary is followed back from its reads to its writes. Temporaries live briefly, so this
//! stays linear where a bit set for each block would be quadratic.

use index_vec::{IndexVec, index_vec};

use crate::{BlockId, Flow, Function, Operand, Place, QuadId, SlotId, SlotKind};

/// Outside these quadruples a temporary is neither touched nor needed later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lifetime {
    pub first: QuadId,
    pub last: QuadId,
}

/// A temporary that no reachable quadruple mentions has no lifetime, nor has any other kind of slot.
pub(crate) type Lifetimes = IndexVec<SlotId, Option<Lifetime>>;

pub(crate) struct ReadBeforeWrite {
    pub(crate) slot: SlotId,
    pub(crate) quad: QuadId,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Access {
    Write,
    /// A read of what an earlier block wrote.
    OpenRead,
}

pub(crate) fn find(function: &Function, flow: &Flow) -> Result<Lifetimes, ReadBeforeWrite> {
    let mut lifetimes: Lifetimes = index_vec![None; function.slots.len()];
    let accesses = list_accesses(function, flow, &mut lifetimes);
    // Each block is marked with the last slot that it was found to write, or to need on entry.
    let mut writes: IndexVec<BlockId, Option<SlotId>> = index_vec![None; flow.block_count()];
    let mut needs = writes.clone();
    let mut waiting = Vec::new();
    for (slot, access, quad) in accesses {
        if access == Access::Write {
            writes[flow.block_of(quad)] = Some(slot);
            continue;
        }
        waiting.push(flow.block_of(quad));
        while let Some(block) = waiting.pop() {
            if needs[block].replace(slot) == Some(slot) {
                continue;
            }
            if block == 0 {
                return Err(ReadBeforeWrite { slot, quad });
            }
            extend(&mut lifetimes[slot], flow.first(block));
            for &predecessor in flow.predecessors(block) {
                extend(&mut lifetimes[slot], flow.last(predecessor));
                if writes[predecessor] != Some(slot) {
                    waiting.push(predecessor);
                }
            }
        }
    }
    Ok(lifetimes)
}

/// The accesses to temporaries, grouped by slot with the writes first.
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
                        accesses.push((slot, Access::OpenRead, quad));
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
