//! Records, which native code knows by the address of their first field.

use lamb_opt::ssa::RecordId;
use lamb_runtime::Fault;
use rustc_hash::FxHashMap;

use super::heap::Heap;
use crate::layout::FIELD_BYTES;

/// What a record takes besides its fields.
const OVERHEAD: usize = 64;

#[derive(Default)]
pub(super) struct LiveRecords(FxHashMap<u64, Record>);

pub(super) struct Record {
    pub(super) id: RecordId,
    pub(super) fields: Vec<u64>,
    count: u64,
}

impl LiveRecords {
    pub(super) fn add(
        &mut self,
        id: RecordId,
        length: usize,
        heap: &mut Heap,
    ) -> Result<u64, Fault> {
        heap.take(length * FIELD_BYTES + OVERHEAD)?;
        let mut fields = vec![0; length];
        let address = fields.as_mut_ptr().expose_provenance() as u64;
        self.0.insert(address, Record { id, fields, count: 1 });
        Ok(address)
    }

    pub(super) fn retain(&mut self, address: u64) {
        self.0.entry(address).and_modify(|record| record.count += 1);
    }

    /// Returns the record if that was its last reference. Its fields have yet to be released.
    pub(super) fn release(&mut self, address: u64, heap: &mut Heap) -> Option<Record> {
        let record = self.0.get_mut(&address).expect("a live record is known");
        record.count -= 1;
        if record.count > 0 {
            return None;
        }
        heap.give_back(record.fields.len() * FIELD_BYTES + OVERHEAD);
        self.0.remove(&address)
    }

    pub(super) fn audit(&self) {
        assert!(self.0.is_empty(), "records were leaked");
    }
}
