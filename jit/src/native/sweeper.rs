//! Hands out free cons cells in the order of their addresses, in whatever order they were freed.
//!
//! With a plain free list, a list that is built after many others were freed lies scattered, and
//! walking it misses the cache at every cell. Here, freeing a cell sets its byte in a map. A
//! *sweep* reads on through the map and lists the next *batch* of cells for native code to take. A
//! *lap* is one pass over the whole map. The heap grows while a lap finds too few cells, which
//! keeps the cells of a batch close together, and the cost for each cell low.
//!
//! A flat record is freed by the byte of its first cell. So each size of object has a sweeper of its
//! own, which reads only the *segments* of the map that were made for that size.

use std::ops::Range;

use crate::layout::cell;

/// A batch has few enough cells to stay in the nearest cache until they are used.
pub(super) const BATCH: usize = 1024;
/// The map is read this many bytes at a time. No group has cells of two sizes.
pub(super) const GROUP: usize = size_of::<u64>();
const ALL_FREE: u64 = u64::from_le_bytes([1; GROUP]);
/// The batch of a size that has had no object yet.
static NO_BATCH: [u32; 1] = [0];

#[derive(Default)]
pub(super) struct Sweeper {
    /// The number of cells in each of its objects.
    size: usize,
    /// The numbers of its cells.
    segments: Vec<Range<usize>>,
    /// How many cells those are.
    pub(super) length: usize,
    /// How many there should be before the next lap.
    pub(super) wanted_length: usize,
    /// The offsets of objects, up to a 0.
    batch: Vec<u32>,
    /// The segment and the group that the sweep has reached.
    next_segment: usize,
    next_group: usize,
    found_in_lap: usize,
}

impl Sweeper {
    pub(super) fn new(size: usize) -> Self {
        Self { size, ..Self::default() }
    }

    fn batch(&self) -> &[u32] {
        if self.batch.is_empty() { &NO_BATCH } else { &self.batch }
    }

    pub(super) fn batch_address(&self) -> usize {
        self.batch().as_ptr().expose_provenance()
    }

    /// Returns the first cells of the objects in the batch, from an address in it on.
    pub(super) fn left_from(&self, address: usize) -> impl Iterator<Item = usize> {
        let left = self.batch()[(address - self.batch_address()) / size_of::<u32>()..].iter();
        left.take_while(|&&offset| offset != 0).map(|&offset| offset as usize / cell::BYTES)
    }

    /// Returns whether its last segment ends at this cell.
    pub(super) fn ends_at(&self, number: usize) -> bool {
        self.segments.last().is_some_and(|last| last.end == number)
    }

    /// Fills the batch from the map. Returns whether it found any object before the end of the lap.
    pub(super) fn sweep(&mut self, map: &mut [u8]) -> bool {
        let (groups, _) = map.as_chunks_mut::<GROUP>();
        let wanted = BATCH / self.size;
        let mut count = 0;
        while count < wanted
            && let Some(segment) = self.segments.get(self.next_segment)
        {
            let end = segment.end.div_ceil(GROUP);
            let mut next = self.next_group.max(segment.start / GROUP);
            while count < wanted && next < end {
                if groups[next] != [0; GROUP] {
                    let group = std::mem::take(&mut groups[next]);
                    count += list_free(
                        group,
                        next * GROUP,
                        &mut self.batch[count..count + GROUP],
                        self.size,
                    );
                }
                next += 1;
            }
            self.next_group = next;
            self.next_segment += usize::from(next >= end && count < wanted);
        }
        self.batch.get_mut(count).into_iter().for_each(|end| *end = 0);
        self.found_in_lap += count * self.size;
        count > 0
    }

    /// Fills the batch with new cells, which come at the end of a lap.
    pub(super) fn offer(&mut self, cells: Range<usize>) {
        self.batch.resize(BATCH / self.size + GROUP + 1, 0);
        self.batch[cells.len() / self.size] = 0;
        let objects = cells.clone().step_by(self.size);
        self.batch.iter_mut().zip(objects).for_each(|(place, number)| *place = offset_of(number));
        self.length += cells.len();
        match self.segments.last_mut().filter(|last| last.end == cells.start) {
            Some(last) => last.end = cells.end,
            None => self.segments.push(cells),
        }
    }

    /// Goes back to the first cell, and returns how many the lap found.
    pub(super) fn start_lap(&mut self) -> usize {
        self.next_segment = 0;
        self.next_group = 0;
        std::mem::take(&mut self.found_in_lap)
    }
}

/// Writes the offsets of the free objects in a group, and returns how many there are.
fn list_free(group: [u8; GROUP], first: usize, places: &mut [u32], size: usize) -> usize {
    let mut bytes = u64::from_le_bytes(group);
    let mut kept = 0;
    if bytes == ALL_FREE {
        places.iter_mut().zip(first..).for_each(|(place, number)| *place = offset_of(number));
        return GROUP;
    } else if size == 1 {
        // Each cell is written, and kept only if it is free, which takes no branch.
        for (is_free, number) in group.into_iter().zip(first..) {
            places[kept % GROUP] = offset_of(number);
            kept += usize::from(is_free);
        }
        return kept;
    }
    while bytes != 0 {
        places[kept % GROUP] = offset_of(first + (bytes.trailing_zeros() / u8::BITS) as usize);
        kept += 1;
        bytes &= bytes - 1;
    }
    kept
}

pub(super) fn offset_of(cell_number: usize) -> u32 {
    (cell_number * cell::BYTES) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_come_back_in_the_order_of_their_addresses() {
        let mut map = vec![0; 5008];
        let mut sweeper = Sweeper::new(1);
        (0..5).for_each(|batch| sweeper.offer(batch * 1000 + 1..batch * 1000 + 1001));
        let freed = (1..4000).map(|step| step * 2027 % 4999).chain(4000..4100);
        freed.clone().for_each(|number| map[number] = 1);
        let mut found = Vec::new();
        while sweeper.sweep(&mut map) {
            found.extend(sweeper.left_from(sweeper.batch_address()));
        }
        assert_eq!(found, Vec::from_iter(freed.collect::<std::collections::BTreeSet<_>>()));
        assert_eq!(sweeper.start_lap(), found.len());
        assert!(!sweeper.sweep(&mut map));
    }

    #[test]
    fn a_sweeper_reads_only_its_own_segments() {
        let mut map = vec![0; 64];
        let mut triples = Sweeper::new(3);
        triples.offer(8..20);
        triples.offer(40..49);
        [3, 11, 17, 30, 46].into_iter().for_each(|number| map[number] = 1);
        assert!(triples.sweep(&mut map));
        assert_eq!(Vec::from_iter(triples.left_from(triples.batch_address())), [11, 17, 46]);
        assert_eq!((map[3], map[30], triples.start_lap()), (1, 1, 9));
    }
}
