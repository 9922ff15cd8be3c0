//! Hands out free cons cells in the order of their addresses, in whatever order they were freed.
//!
//! With a plain free list, a list that is built after many others were freed lies scattered, and
//! walking it misses the cache at every cell. Here, freeing a cell sets its byte in a map. A
//! *sweep* reads on through the map and lists the next *batch* of cells for native code to take. A
//! *lap* is one pass over the whole map. The heap grows while a lap finds too few cells, which
//! keeps the cells of a batch close together, and the cost for each cell low.

use lamb_runtime::Fault;

use super::pages::Mapping;
use crate::layout::cell;

/// A batch has few enough cells to stay in the nearest cache until they are used.
pub(super) const BATCH: usize = 1024;
/// The map is read this many bytes at a time.
const GROUP: usize = size_of::<u64>();
const ALL_FREE: u64 = u64::from_ne_bytes([1; GROUP]);

pub(super) struct Sweeper {
    map: Mapping,
    /// The offsets of cells, up to a 0.
    batch: Vec<u32>,
    /// The group that the sweep has reached.
    next_group: usize,
    found_in_lap: usize,
}

impl Sweeper {
    pub(super) fn new(max_cells: usize) -> Result<Self, Fault> {
        let map = Mapping::reserve(max_cells.next_multiple_of(GROUP))?;
        Ok(Self { map, batch: vec![0; BATCH + GROUP + 1], next_group: 0, found_in_lap: 0 })
    }

    /// Makes the map large enough for this many cells.
    pub(super) fn cover(&mut self, cells: usize) -> Result<(), Fault> {
        self.map.commit(cells.next_multiple_of(GROUP))
    }

    pub(super) fn map_address(&self) -> usize {
        self.map.addresses().start
    }

    pub(super) fn batch_address(&self) -> usize {
        self.batch.as_ptr().expose_provenance()
    }

    /// Returns the cells of the batch from an address in it on.
    pub(super) fn left_from(&self, address: usize) -> impl Iterator<Item = usize> {
        let left = self.batch[(address - self.batch_address()) / size_of::<u32>()..].iter();
        left.take_while(|&&offset| offset != 0).map(|&offset| offset as usize / cell::BYTES)
    }

    pub(super) fn map(&mut self) -> &mut [u8] {
        self.map.bytes()
    }

    /// Fills the batch from the map of this many cells. Returns whether it found any before the
    /// end.
    pub(super) fn sweep(&mut self, cells: usize) -> bool {
        let (groups, _) =
            self.map.bytes()[..cells.next_multiple_of(GROUP)].as_chunks_mut::<GROUP>();
        let mut count = 0;
        while count < BATCH
            && let Some(group) = groups.get_mut(self.next_group)
        {
            let first = self.next_group * GROUP;
            self.next_group += 1;
            let bytes = u64::from_ne_bytes(*group);
            if bytes == 0 {
                continue;
            }
            let places = &mut self.batch[count..count + GROUP];
            if bytes == ALL_FREE {
                places
                    .iter_mut()
                    .zip(first..)
                    .for_each(|(place, number)| *place = offset_of(number));
                count += GROUP;
            } else {
                // Each cell is written, and kept only if it is free, which takes no branch.
                let mut kept = 0;
                for (&is_free, number) in group.iter().zip(first..) {
                    places[kept % GROUP] = offset_of(number);
                    kept += usize::from(is_free);
                }
                count += kept;
            }
            *group = [0; GROUP];
        }
        self.batch[count] = 0;
        self.found_in_lap += count;
        count > 0
    }

    /// Fills the batch with new cells, which come at the end of a lap.
    pub(super) fn offer(&mut self, cells: std::ops::Range<usize>) {
        self.batch[cells.len()] = 0;
        self.batch.iter_mut().zip(cells).for_each(|(place, number)| *place = offset_of(number));
    }

    /// Goes back to the first cell, and returns how many the lap found.
    pub(super) fn start_lap(&mut self) -> usize {
        self.next_group = 0;
        std::mem::take(&mut self.found_in_lap)
    }
}

pub(super) fn offset_of(cell_number: usize) -> u32 {
    (cell_number * cell::BYTES) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_come_back_in_the_order_of_their_addresses() {
        let mut sweeper = Sweeper::new(5000).unwrap();
        sweeper.cover(5000).unwrap();
        let freed = (1..4000).map(|step| step * 2027 % 4999).chain(4000..4100);
        freed.clone().for_each(|number| sweeper.map()[number] = 1);
        let mut found = Vec::new();
        while sweeper.sweep(5000) {
            found.extend(sweeper.left_from(sweeper.batch_address()));
        }
        assert_eq!(found, Vec::from_iter(freed.collect::<std::collections::BTreeSet<_>>()));
        assert_eq!(sweeper.start_lap(), found.len());
        assert!(!sweeper.sweep(5000));
    }
}
