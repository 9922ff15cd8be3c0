//! Where a function's slots lie in its frame.
//!
//! ```text
//! parameters | locals | counted temporaries | plain temporaries | link | arguments
//! ```
//!
//! The link records which instruction made the call, and from which frame. The function writes the
//! arguments of its own calls past the link, where they become the parameters of the next frame.
//!
//! Front ends never reuse a temporary, so a long function has many. Those of one kind whose
//! lifetimes do not overlap share a position, which is what lets recursion go millions of calls deep.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};
use lamb_ir::{
    ArrayType, FunctionId, Lifetime, Operand, Program, QuadId, SlotId, SlotKind, Verified,
};

use crate::frame::Address;
use crate::word::Kind;

pub(crate) type Routines = IndexVec<FunctionId, Routine>;

/// What a call needs to know about a function: where it starts, and the layout of its frame.
#[derive(Default)]
pub(crate) struct Routine {
    /// The index of its first instruction. The functions follow one another.
    pub(crate) start: u32,
    positions: IndexVec<SlotId, u32>,
    /// The number of parameters.
    pub(crate) parameters: u32,
    /// The position of the link.
    pub(crate) link: u32,
    /// The positions that start each call at zero: the locals and the counted temporaries.
    pub(crate) zeroed: Vec<u32>,
    /// The positions that are released when the call ends.
    pub(crate) counted: Vec<u32>,
    pub(crate) local_arrays: Vec<(u32, ArrayType)>,
}

pub(crate) fn routines(program: &Verified) -> Routines {
    let mut routines = Routines::with_capacity(program.functions.len());
    let mut start = 0;
    for (id, function) in program.functions.iter_enumerated() {
        routines.push(Routine::of(program, id, start));
        start += function.quads.len() as u32;
    }
    routines
}

/// Returns how many words lie below the first frame.
pub(crate) fn statics(program: &Program) -> u32 {
    (program.globals.len() + program.constants.len() + program.functions.len()) as u32
}

impl Routine {
    pub(crate) fn address(&self, operand: Operand, program: &Program) -> Address {
        let globals = program.globals.len();
        let constants = program.constants.len();
        match operand {
            Operand::Slot(slot) => Address::in_frame(self.positions[slot]),
            Operand::Global(global) => Address::of_static(global.index()),
            Operand::Constant(constant) => Address::of_static(globals + constant.index()),
            Operand::Function(id) => Address::of_static(globals + constants + id.index()),
        }
    }

    fn of(program: &Verified, function: FunctionId, start: u32) -> Self {
        let slots = &program.functions[function].slots;
        let mut routine = Self { start, positions: index_vec![0; slots.len()], ..Self::default() };
        let mut counted = Vec::new();
        let mut plain = Vec::new();
        for (id, slot) in slots.iter_enumerated() {
            let kind = Kind::of(slot.ty, program);
            match slot.kind {
                SlotKind::Parameter => {
                    routine.positions[id] = routine.add_position(kind);
                    routine.parameters += 1;
                }
                SlotKind::Local => {
                    let position = routine.add_position(kind);
                    routine.positions[id] = position;
                    routine.zeroed.push(position);
                    routine
                        .local_arrays
                        .extend(program.types.array(slot.ty).map(|ty| (position, ty)));
                }
                SlotKind::Temporary => {
                    let of_kind = if kind == Kind::Counted { &mut counted } else { &mut plain };
                    of_kind.extend(program.lifetime(function, id).map(|lifetime| (lifetime, id)));
                }
            }
        }
        let first_temporary = routine.link;
        routine.add_temporaries(counted, Kind::Counted);
        routine.zeroed.extend(first_temporary..routine.link);
        routine.add_temporaries(plain, Kind::Plain);
        routine
    }

    /// Adds a position to the frame, and moves the link up to stay after it.
    fn add_position(&mut self, kind: Kind) -> u32 {
        let position = self.link;
        self.link += 1;
        if kind == Kind::Counted {
            self.counted.push(position);
        }
        position
    }

    fn add_temporaries(&mut self, mut temporaries: Vec<(Lifetime, SlotId)>, kind: Kind) {
        temporaries.sort_by_key(|(lifetime, _)| lifetime.first);
        let mut taken_until: BinaryHeap<Reverse<(QuadId, u32)>> = BinaryHeap::new();
        for (lifetime, slot) in temporaries {
            let position = match taken_until.peek() {
                Some(&Reverse((last, position))) if last < lifetime.first => {
                    taken_until.pop();
                    position
                }
                _ => self.add_position(kind),
            };
            self.positions[slot] = position;
            taken_until.push(Reverse((lifetime.last, position)));
        }
    }
}
