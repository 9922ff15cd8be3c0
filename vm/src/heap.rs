//! The heap, which is managed by reference counting. [`Word`] explains the handles that refer to
//! it.
//!
//! Nothing on the heap can refer to itself, even indirectly, so counting frees all garbage.

use index_vec::IndexVec;
use lamb_ir::BigInt;
use lamb_runtime::{Fault, SharedText};

use crate::arrays::Array;
use crate::lists::ConsCells;
use crate::memory::Memory;
use crate::word::{Kind, ObjectId, Word, ill_typed};

/// What an object takes besides its contents: its entry, and what the allocator adds.
pub(crate) const OBJECT_BYTES: usize = 80;

pub(crate) struct Heap {
    pub(crate) memory: Memory,
    pub(crate) cells: ConsCells,
    /// Whether an int can be a handle.
    pub(crate) has_big_ints: bool,
    entries: IndexVec<ObjectId, Entry>,
    first_free: Option<ObjectId>,
}

pub(crate) struct Entry {
    pub(crate) handles: u32,
    pub(crate) object: Object,
}

pub(crate) enum Object {
    /// The `usize` is the number of bytes that its buffer counts against the memory limit.
    Text(SharedText<usize>),
    BigInt(BigInt),
    Array(Array),
    Free {
        next: Option<ObjectId>,
    },
}

impl Heap {
    pub(crate) fn new(limit: usize, has_big_ints: bool) -> Self {
        let memory = Memory::new(limit);
        let cells = ConsCells::new();
        Self { memory, cells, has_big_ints, entries: IndexVec::new(), first_free: None }
    }

    /// Increments the reference count of a counted word, and returns the word.
    #[inline(always)]
    pub(crate) fn retain(&mut self, word: Word) -> Word {
        if let Some(cell) = word.cons_cell() {
            self.cells.retain(cell);
        } else if let Some(object) = word.object() {
            self.entries[object].handles += 1;
        }
        word
    }

    /// Returns a copy of a word, which is retained if it is counted.
    #[inline(always)]
    pub(crate) fn copy(&mut self, kind: Kind, word: Word) -> Word {
        match kind {
            Kind::Plain => word,
            Kind::Counted => self.retain(word),
        }
    }

    /// Decrements the reference count of a counted word, and frees its target at zero.
    #[inline(always)]
    pub(crate) fn release(&mut self, word: Word) {
        if let Some(cell) = word.cons_cell() {
            self.cells.release(cell, &mut self.memory);
        } else if let Some(object) = word.object() {
            self.release_object(object);
        }
    }

    /// Adds an object and returns its first handle. Its contents are already charged for.
    pub(crate) fn add(&mut self, object: Object) -> Result<Word, Fault> {
        self.memory.take(OBJECT_BYTES)?;
        let entry = Entry { handles: 1, object };
        let Some(id) = self.first_free else { return Ok(self.entries.push(entry).into()) };
        let Object::Free { next } = self.entries[id].object else { unreachable!("it is in use") };
        self.first_free = next;
        self.entries[id] = entry;
        Ok(id.into())
    }

    #[inline(always)]
    pub(crate) fn object(&self, handle: Word) -> &Object {
        &self.entries[handle.object().unwrap_or_else(|| ill_typed())].object
    }

    #[inline(always)]
    pub(crate) fn entry_mut(&mut self, handle: Word) -> &mut Entry {
        &mut self.entries[handle.object().unwrap_or_else(|| ill_typed())]
    }

    #[cold]
    fn release_object(&mut self, id: ObjectId) {
        let entry = &mut self.entries[id];
        entry.handles -= 1;
        if entry.handles > 0 {
            return;
        }
        let next = self.first_free.replace(id);
        let contents = match std::mem::replace(&mut entry.object, Object::Free { next }) {
            Object::Text(text) => text.release().unwrap_or(0),
            Object::BigInt(value) => lamb_runtime::big_ints::bytes(&value),
            Object::Array(array) => {
                array.counted_elements().iter().for_each(|&element| self.release(element));
                array.bytes()
            }
            Object::Free { .. } => unreachable!("it was released too often"),
        };
        self.memory.give_back(OBJECT_BYTES + contents);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cells.are_all_free(&self.memory) && self.entries.iter().all(|entry| entry.handles == 0)
    }
}
