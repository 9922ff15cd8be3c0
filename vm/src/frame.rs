//! Reads and writes operands. Each is in the current frame or among the *statics*, which are the
//! globals, constants and functions.

use crate::heap::Heap;
use crate::word::{Kind, Word};

/// Where an operand is: at a position in the frame, or among the statics below the first frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    offset: u32,
    /// All ones if the offset is from the frame's base, and else zero. Masking avoids a branch.
    base_mask: i8,
    /// Whether this is the last use of a counted temporary. Its value is then moved out, so it
    /// keeps nothing alive during a long call, and passing it on changes no reference count.
    pub(crate) is_last_use: bool,
}

impl Address {
    #[inline(always)]
    pub(crate) fn in_frame(position: u32) -> Self {
        Self { offset: position, base_mask: !0, is_last_use: false }
    }

    pub(crate) fn of_static(index: usize) -> Self {
        Self { offset: index as u32, base_mask: 0, is_last_use: false }
    }

    /// Returns the operand's index in the stack, when the current frame starts at `base`.
    #[inline(always)]
    pub(crate) fn index(self, base: u32) -> usize {
        ((base & self.base_mask as u32) + self.offset) as usize
    }
}

pub(crate) struct Frame<'a> {
    /// The whole stack, so that the statics are in it.
    pub(crate) stack: &'a mut [Word],
    pub(crate) base: u32,
}

impl Frame<'_> {
    #[inline(always)]
    pub(crate) fn get(&self, address: Address) -> Word {
        self.stack[address.index(self.base)]
    }

    #[inline(always)]
    pub(crate) fn place(&mut self, address: Address) -> &mut Word {
        &mut self.stack[address.index(self.base)]
    }

    #[inline(always)]
    pub(crate) fn at(&mut self, position: u32) -> &mut Word {
        self.place(Address::in_frame(position))
    }

    /// Writes a word without releasing the old one, which must not own anything.
    #[inline(always)]
    pub(crate) fn set(&mut self, address: Address, value: impl Into<Word>) {
        *self.place(address) = value.into();
    }

    /// Writes a word. If it is counted, the frame takes ownership of it and releases the old one.
    #[inline(always)]
    pub(crate) fn put(&mut self, kind: Kind, address: Address, value: Word, heap: &mut Heap) {
        let old = std::mem::replace(self.place(address), value);
        if kind == Kind::Counted {
            heap.release(old);
        }
    }

    /// Releases an operand that was only borrowed, if this was its last use.
    #[inline(always)]
    pub(crate) fn finish(&mut self, address: Address, heap: &mut Heap) {
        if address.is_last_use {
            self.put(Kind::Counted, address, Word::ZERO, heap);
        }
    }

    /// Reads an operand as a value that the caller owns: it is moved or retained.
    #[inline(always)]
    pub(crate) fn take(&mut self, kind: Kind, address: Address, heap: &mut Heap) -> Word {
        match kind {
            Kind::Plain => self.get(address),
            Kind::Counted if address.is_last_use => {
                std::mem::replace(self.place(address), Word::ZERO)
            }
            Kind::Counted => heap.retain(self.get(address)),
        }
    }
}
