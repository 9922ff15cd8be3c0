//! Counted values that native code knows only by number.

use lamb_runtime::Fault;

use super::heap::Heap;

/// What a value takes besides its own bytes.
const OVERHEAD: usize = 64;

#[derive(Default)]
struct Entry<T> {
    value: T,
    count: u64,
    bytes: usize,
}

/// The numbers below `first` are those of the program's constants, which are not counted.
pub(super) struct Pool<T> {
    first: usize,
    entries: Vec<Entry<T>>,
    vacant: Vec<usize>,
}

impl<T: Default> Pool<T> {
    pub(super) fn new(first: usize) -> Self {
        Self { first, entries: Vec::new(), vacant: Vec::new() }
    }

    /// `None` for a constant.
    pub(super) fn get(&self, number: usize) -> Option<&T> {
        Some(&self.entries[number.checked_sub(self.first)?].value)
    }

    pub(super) fn add(&mut self, value: T, bytes: usize, heap: &mut Heap) -> Result<usize, Fault> {
        heap.take(bytes + OVERHEAD)?;
        let position = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(Entry::default());
            self.entries.len() - 1
        });
        self.entries[position] = Entry { value, count: 1, bytes };
        Ok(self.first + position)
    }

    pub(super) fn retain(&mut self, number: usize) {
        if let Some(position) = number.checked_sub(self.first) {
            self.entries[position].count += 1;
        }
    }

    pub(super) fn release(&mut self, number: usize, heap: &mut Heap) {
        let Some(position) = number.checked_sub(self.first) else { return };
        let entry = &mut self.entries[position];
        entry.count -= 1;
        if entry.count == 0 {
            heap.give_back(std::mem::take(entry).bytes + OVERHEAD);
            self.vacant.push(position);
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.vacant.len() == self.entries.len()
    }
}
