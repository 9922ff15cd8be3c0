//! A *parcel* carries values from one thread's heap to another's, as a row of words.
//!
//! A scalar is its bits, and so is a function. A list is a header and then its elements. The header
//! holds the number of its own cells and, above that, the constant list that they end in. Constants
//! lie at the same offsets in every heap. Equal values of one type give equal words.

use lamb_opt::ssa::Ty;
use lamb_runtime::Fault;

use super::shared::budget::{Budget, Grant};
use crate::layout::{ConsCell, cell};
use crate::native::heap::Heap;

/// In place of the constant list, this marks a flat record.
const FLAT: u64 = u32::MAX as u64;
const FIRST_CAPACITY: usize = 16;

pub(super) struct Parcel {
    words: Vec<u64>,
    grant: Grant,
}

/// Returns how deep the lists in a value of this type are nested.
fn depth(ty: Ty) -> u32 {
    if let Ty::List(depth) = ty { depth } else { matches!(ty, Ty::Flat(_)).into() }
}

impl Parcel {
    pub(super) fn new(budget: &Budget) -> Self {
        Self { words: Vec::new(), grant: budget.for_sharing() }
    }

    pub(super) fn words(&self) -> &[u64] {
        &self.words
    }

    pub(super) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    /// Adds this many words, and returns them to be filled.
    pub(super) fn extend(&mut self, count: usize) -> Result<&mut [u64], Fault> {
        let start = self.words.len();
        while self.words.capacity() < start + count {
            self.double()?;
        }
        self.words.resize(start + count, 0);
        Ok(&mut self.words[start..])
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.words.truncate(length);
    }

    /// Adds a copy of a value. Lists that share cells are copied apart, so this may lack memory.
    #[inline]
    pub(super) fn pack(&mut self, heap: &Heap, ty: Ty, value: u64) -> Result<(), Fault> {
        match depth(ty) {
            0 => self.push(value),
            depth => self.pack_list(heap, depth, value),
        }
    }

    fn pack_list(&mut self, heap: &Heap, depth: u32, mut list: u64) -> Result<(), Fault> {
        if let Some(cells) = heap.flat_record(list) {
            self.push(FLAT << u32::BITS | cells.len() as u64)?;
            return cells.iter().try_for_each(|cell| self.push(cell.head));
        }
        let header = self.words.len();
        self.push(0)?;
        let mut length = 0;
        while !heap.is_constant(list)
            && let Some((head, tail)) = heap.split(list)
        {
            if depth > 1 { self.pack_list(heap, depth - 1, head) } else { self.push(head) }?;
            length += 1;
            list = tail;
        }
        self.words[header] = list << u32::BITS | length;
        Ok(())
    }

    #[inline]
    pub(super) fn push(&mut self, word: u64) -> Result<(), Fault> {
        if self.words.len() == self.words.capacity() {
            self.double()?;
        }
        self.words.push(word);
        Ok(())
    }

    #[cold]
    fn double(&mut self) -> Result<(), Fault> {
        let bytes = self.words.capacity().max(FIRST_CAPACITY) * size_of::<u64>();
        let more = self.words.capacity() + bytes / size_of::<u64>() - self.words.len();
        let has_room =
            self.grant.grow(bytes) == bytes && self.words.try_reserve_exact(more).is_ok();
        if has_room { Ok(()) } else { Err(Fault::OutOfMemory) }
    }
}

/// Builds in a heap the value that these words start with, and moves past it. The caller gets one
/// reference to it.
#[inline]
pub(super) fn unpack(words: &mut &[u64], heap: &mut Heap, ty: Ty) -> Result<u64, Fault> {
    match depth(ty) {
        0 => Ok(next(words)),
        depth => unpack_list(words, heap, depth),
    }
}

fn next(words: &mut &[u64]) -> u64 {
    *words.split_off_first().expect("a parcel holds whole values")
}

fn unpack_list(words: &mut &[u64], heap: &mut Heap, depth: u32) -> Result<u64, Fault> {
    let header = next(words);
    let (end, length) = (header >> u32::BITS, header as u32 as usize);
    if end == FLAT {
        let record = heap.allocate(length)?;
        for offset in (record..).step_by(cell::BYTES).take(length) {
            heap.cell_mut(offset).head = next(words);
        }
        return Ok(record);
    }
    let mut first = end;
    let mut last = None;
    for _ in 0..length {
        let head = if depth > 1 { unpack_list(words, heap, depth - 1)? } else { next(words) };
        let new = heap.allocate(1)?;
        *heap.cell_mut(new) = ConsCell { tail: end as u32, count: 1, head };
        match last.replace(new) {
            Some(before) => heap.cell_mut(before).tail = new as u32,
            None => first = new,
        }
    }
    heap.cell_mut(end).count += u32::from(end != 0);
    Ok(first)
}
