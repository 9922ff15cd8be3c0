//! The layout of memory, on which native code and the host agree. The *host* is the Rust code that
//! native code calls, and the *base* is the address from which both find globals and cons cells.

use index_vec::{IndexVec, index_vec};
use lamb_ir::{ArrayType, ConstantId, GlobalId, Program, Type};
use lamb_opt::ssa::{MAX_FLAT_LENGTH, MAX_GATE_PARAMS, Module};

/// An *object* is a cons cell, or a flat record of several cells. They come in this many sizes.
pub(crate) const SIZES: usize = MAX_FLAT_LENGTH as usize;

/// A cons cell. Lists are immutable and have no cycles, so reference counting frees them all.
#[repr(C)]
#[derive(Clone, Copy)]
pub(crate) struct ConsCell {
    /// The offset of the next cell from the base, or 0 at the end of the list.
    pub(crate) tail: u32,
    pub(crate) count: u32,
    /// A bool may set only the lowest byte.
    pub(crate) head: u64,
}

pub(crate) mod cell {
    use std::mem::offset_of;

    use super::ConsCell;

    pub(crate) const BYTES: usize = size_of::<ConsCell>();
    pub(crate) const TAIL: i32 = offset_of!(ConsCell, tail) as i32;
    pub(crate) const COUNT: i32 = offset_of!(ConsCell, count) as i32;
    pub(crate) const HEAD: i32 = offset_of!(ConsCell, head) as i32;
    /// The empty list is a cell too, so that changing a count needs no test for it.
    pub(crate) const COUNT_OF_EMPTY: u32 = 1 << 30;
    /// What an audit writes in a freed cell. It faults as an address, and is conspicuous as a
    /// float.
    pub(crate) const POISON: i64 = 0x5EAD_DEAD_DEAD_DEAD;
}

/// The word just below the base holds the stack's limit. Another thread may set this bit in it, which
/// makes the next safepoint call the host.
pub(crate) const ALARM: usize = 1 << (usize::BITS - 1);
/// The context and that word together.
pub(crate) const CONTEXT_BYTES: usize = size_of::<Context>() + size_of::<usize>();

/// The fields through which native code and the host communicate. They end at the stack's limit.
#[repr(C)]
pub(crate) struct Context {
    /// The arguments of the gate that is being entered.
    pub(crate) arguments: [u64; MAX_GATE_PARAMS],
    /// How many more safepoints may pass an alarm.
    pub(crate) countdown: u64,
    pub(crate) lease: Lease,
    /// The addresses of the host's functions for the start and the end of a call of a gate.
    pub(crate) enter: usize,
    pub(crate) leave: usize,
    /// The values of the three flags.
    pub(crate) opens: bool,
    pub(crate) scouts: bool,
    pub(crate) stays_open: bool,
    /// For each size in cells, from 1 on, the address of the offset of the next object to use. An
    /// offset of 0 asks for more.
    pub(crate) next_free: [usize; SIZES],
    /// The address of a byte for each cell, which is set to 1 to free that cell.
    pub(crate) free_map: usize,
    /// The operands of a helper. In registers they would constrain the hot code around a cold call.
    pub(crate) operands: [u64; 2],
    pub(crate) request: u64,
    /// A helper's result.
    pub(crate) answer: u64,
    /// The addresses of the stop flag, of `serve`, and of its first argument.
    pub(crate) stop: usize,
    pub(crate) serve: usize,
    pub(crate) host: usize,
}

/// Lets native code deal with the next calls of one gate by itself. Going to the host takes as long
/// as a small task.
#[repr(C)]
pub(crate) struct Lease {
    /// How many more calls it covers.
    pub(crate) left: usize,
    pub(crate) gate: usize,
    pub(crate) kind: LeaseKind,
    /// The address of the next call's entry in a batch of results: the gate's number, the scalar
    /// arguments, and the result, which is a scalar too.
    pub(crate) tape: usize,
}

#[derive(Clone, Copy, PartialEq)]
#[repr(u64)]
pub(crate) enum LeaseKind {
    /// Answer zero, since another thread has the task.
    Skip = 0,
    /// Make the call, and write its entry.
    Record,
    /// Answer from the entry, if it has the same gate and arguments.
    Replay,
}

pub(crate) mod context {
    use std::mem::offset_of;

    use lamb_opt::ssa::Flag;

    use super::{CONTEXT_BYTES, Context};

    const START: i32 = -(CONTEXT_BYTES as i32);
    pub(crate) const LEASE_LEFT: i32 = START + offset_of!(Context, lease.left) as i32;
    pub(crate) const LEASE_GATE: i32 = START + offset_of!(Context, lease.gate) as i32;
    pub(crate) const LEASE_KIND: i32 = START + offset_of!(Context, lease.kind) as i32;
    pub(crate) const TAPE: i32 = START + offset_of!(Context, lease.tape) as i32;
    pub(crate) const ENTER: i32 = START + offset_of!(Context, enter) as i32;
    pub(crate) const LEAVE: i32 = START + offset_of!(Context, leave) as i32;
    pub(crate) const COUNTDOWN: i32 = START + offset_of!(Context, countdown) as i32;
    pub(crate) const FREE_MAP: i32 = START + offset_of!(Context, free_map) as i32;
    pub(crate) const STACK_LIMIT: i32 = -(size_of::<usize>() as i32);
    pub(crate) const OPERANDS: i32 = START + offset_of!(Context, operands) as i32;
    pub(crate) const REQUEST: i32 = START + offset_of!(Context, request) as i32;
    pub(crate) const ANSWER: i32 = START + offset_of!(Context, answer) as i32;
    pub(crate) const STOP: i32 = START + offset_of!(Context, stop) as i32;
    pub(crate) const SERVE: i32 = START + offset_of!(Context, serve) as i32;
    pub(crate) const HOST: i32 = START + offset_of!(Context, host) as i32;

    pub(crate) fn argument(position: usize) -> i32 {
        START + (offset_of!(Context, arguments) + position * size_of::<u64>()) as i32
    }

    pub(crate) fn flag(flag: Flag) -> i32 {
        let offset = match flag {
            Flag::Opens => offset_of!(Context, opens),
            Flag::Scouts => offset_of!(Context, scouts),
            Flag::StaysOpen => offset_of!(Context, stays_open),
        };
        START + offset as i32
    }

    pub(crate) fn next_free(size: u8) -> i32 {
        START + (offset_of!(Context, next_free) + usize::from(size - 1) * size_of::<usize>()) as i32
    }
}

/// Where the globals lie below the context: scalars nearest, then arrays from the smallest.
pub(crate) struct Layout {
    distances: IndexVec<GlobalId, usize>,
    /// Saturates for a program that cannot fit, whose run then fails before it starts.
    pub(crate) bytes_below_base: usize,
}

impl Layout {
    pub(crate) fn of(program: &Program, module: &Module) -> Self {
        let mut sizes: Vec<_> =
            module.globals.indices().map(|id| (global_bytes(program, id), id)).collect();
        sizes.sort_unstable();
        let mut layout =
            Self { distances: index_vec![0; sizes.len()], bytes_below_base: CONTEXT_BYTES };
        for (bytes, id) in sizes {
            layout.bytes_below_base = layout.bytes_below_base.saturating_add(bytes);
            layout.distances[id] = layout.bytes_below_base;
        }
        layout
    }

    pub(crate) fn offset(&self, global: GlobalId) -> i64 {
        -i64::try_from(self.distances[global]).unwrap_or(i64::MAX)
    }
}

/// Returns the size of a global. A global that the optimiser has added takes one word, as a scalar
/// does.
pub(crate) fn global_bytes(program: &Program, global: GlobalId) -> usize {
    let array = program.globals.get(global).and_then(|global| program.types.array(global.ty));
    array.map_or(size_of::<u64>(), array_bytes)
}

/// Returns an array's size in whole words. That is at least one, so each array has its own address.
pub(crate) fn array_bytes(array: ArrayType) -> usize {
    let words = if array.element == Type::Bool { array.length.div_ceil(8) } else { array.length };
    usize::try_from(words.max(1)).unwrap_or(usize::MAX).saturating_mul(size_of::<u64>())
}

/// Each field of a record takes a word.
pub(crate) const FIELD_BYTES: usize = size_of::<u64>();

/// Returns the handle by which native code holds a constant text. Handle 0 is the empty text.
pub(crate) fn text_handle(constant: Option<ConstantId>) -> u64 {
    constant.map_or(0, |constant| constant.index() as u64 + 1)
}

/// Returns the odd word for a large unbounded int. It is negative, so that halving it gives an
/// index outside every array.
pub(crate) fn handle_word(number: usize) -> u64 {
    !(number as u64) << 1 | 1
}

/// Returns the number in a handle, or `None` if the word is a small int.
pub(crate) fn handle_number(word: u64) -> Option<usize> {
    (word & 1 == 1).then_some((!word >> 1) as usize)
}
