//! Where a function's slots lie in its frame.
//!
//! Front ends never reuse a temporary, so a long function has many. Those whose lifetimes do not
//! overlap share a position, which is what lets recursion go millions of calls deep.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::IndexVec;
use lamb_ir::{FunctionId, QuadId, SlotId, SlotKind, Verified};

pub(crate) type Layouts = IndexVec<FunctionId, FrameLayout>;

pub(crate) struct FrameLayout {
    /// The parameters come first, in order.
    pub(crate) positions: IndexVec<SlotId, usize>,
    pub(crate) size: usize,
    pub(crate) locals: Vec<SlotId>,
}

impl FrameLayout {
    pub(crate) fn of(program: &Verified, function: FunctionId) -> Self {
        let mut layout = Self { positions: IndexVec::new(), size: 0, locals: Vec::new() };
        let mut temporaries = Vec::new();
        for (id, slot) in program.functions[function].slots.iter_enumerated() {
            layout.positions.push(layout.size);
            match slot.kind {
                SlotKind::Parameter => layout.size += 1,
                SlotKind::Local => {
                    layout.size += 1;
                    layout.locals.push(id);
                }
                SlotKind::Temporary => {
                    temporaries
                        .extend(program.lifetime(function, id).map(|lifetime| (lifetime, id)));
                }
            }
        }

        temporaries.sort_by_key(|(lifetime, _)| lifetime.first);
        let mut taken_until: BinaryHeap<Reverse<(QuadId, usize)>> = BinaryHeap::new();
        for (lifetime, slot) in temporaries {
            let position = match taken_until.peek() {
                Some(&Reverse((last, position))) if last < lifetime.first => {
                    taken_until.pop();
                    position
                }
                _ => {
                    layout.size += 1;
                    layout.size - 1
                }
            };
            layout.positions[slot] = position;
            taken_until.push(Reverse((lifetime.last, position)));
        }
        layout
    }
}
