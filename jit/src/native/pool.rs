//! Counted values that native code knows only by number.

use lamb_runtime::Fault;

use super::heap::Heap;

/// What a value takes besides its own bytes.
const OVERHEAD: usize = 64;

struct Entry<T> {
    /// `None` in a vacant entry.
    value: Option<T>,
    count: u64,
    bytes: usize,
}

/// The numbers below `first` are those of the program's constants, which are not counted.
pub(super) struct Pool<T> {
    first: usize,
    entries: Vec<Entry<T>>,
    vacant: Vec<usize>,
}

impl<T> Pool<T> {
    pub(super) fn new(first: usize) -> Self {
        Self { first, entries: Vec::new(), vacant: Vec::new() }
    }

    /// Returns the value with this number, or `None` for a constant.
    pub(super) fn get(&self, number: usize) -> Option<&T> {
        self.entries[number.checked_sub(self.first)?].value.as_ref()
    }

    pub(super) fn add(&mut self, value: T, bytes: usize, heap: &mut Heap) -> Result<usize, Fault> {
        heap.take(bytes + OVERHEAD)?;
        let position = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(Entry { value: None, count: 0, bytes: 0 });
            self.entries.len() - 1
        });
        self.entries[position] = Entry { value: Some(value), count: 1, bytes };
        Ok(self.first + position)
    }

    pub(super) fn retain(&mut self, number: usize) {
        if let Some(position) = number.checked_sub(self.first) {
            self.entries[position].count += 1;
        }
    }

    /// Returns the value if that was its last reference.
    pub(super) fn release(&mut self, number: usize, heap: &mut Heap) -> Option<T> {
        let position = number.checked_sub(self.first)?;
        let entry = &mut self.entries[position];
        entry.count -= 1;
        if entry.count > 0 {
            return None;
        }
        heap.give_back(entry.bytes + OVERHEAD);
        self.vacant.push(position);
        entry.value.take()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.vacant.len() == self.entries.len()
    }
}
