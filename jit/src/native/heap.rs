//! The heap of cons cells above the base address, and the accounting of all memory that a run
//! holds.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use lamb_runtime::Fault;

use super::pages::{HUGE_PAGE, Mapping, discard, prefer_huge_pages};
use super::sweeper::{BATCH, GROUP, Sweeper, offset_of};
use super::threads::{Alarm, Grant};
use crate::layout::{ALARM, CONTEXT_BYTES, ConsCell, Context, SIZES, cell};
use lamb_opt::ssa::{Operand, StaticCell};

/// Cells are found by 32-bit offsets.
const MAX_CELL_BYTES: usize = 1 << 32;
/// A lap of the sweep should find half of the cells free, or else this many plus an eighth of them.
const AMPLE_FREE_CELLS: usize = 1 << 16;
/// How far the stack's limit may rise before the pages below it are given back to the system.
const MAX_STALE_STACK_BYTES: usize = 4 << 20;
/// The frames of the host that are in use may reach this far below the limit.
const HOST_FRAME_BYTES: usize = 64 << 10;

pub(super) struct Heap {
    mapping: Mapping,
    base: usize,
    capacity: usize,
    /// How many cells exist, the empty list and the constant ones included.
    length: usize,
    /// How many of those are the empty list and the constant ones.
    constants: usize,
    /// For each group of the other cells, the size of its objects.
    sizes: Vec<u8>,
    /// A byte for each cell, which is 1 if it is free and no sweep has found it yet.
    map: Mapping,
    /// One for each size of object, from 1 on.
    sweepers: [Sweeper; SIZES],
    audits: bool,
    stack: Range<usize>,
    /// How far down the stack may grow. Native code has a copy, in which an alarm may be set.
    stack_limit: usize,
    /// The lowest that the stack's limit has been since the pages below it were given back.
    lowest_limit: usize,
    /// Its part of the run's memory, if the run has other heaps.
    grant: Option<Grant>,
}

/// Lets another thread call a heap's own thread to the host.
pub(super) struct HeapAlarm(&'static AtomicUsize);

impl Alarm for HeapAlarm {
    fn ring(&self) {
        self.0.fetch_or(ALARM, Ordering::Relaxed);
    }
}

impl Heap {
    /// Reserves the heap. The caller has checked that the bytes below the base are about within the
    /// limit.
    pub(super) fn new(
        below_base: usize,
        limit: usize,
        stack: Range<usize>,
        audits: bool,
    ) -> Result<Self, Fault> {
        let below_base = below_base.next_multiple_of(4096);
        let cell_bytes = limit.saturating_sub(below_base).clamp(cell::BYTES, MAX_CELL_BYTES);
        let mut mapping = Mapping::reserve(below_base + cell_bytes)?;
        mapping.commit(below_base + cell::BYTES)?;
        let Range { start, end } = mapping.addresses();
        let base = start + below_base;
        prefer_huge_pages(start..base);
        prefer_huge_pages(base + HUGE_PAGE / 4..end);
        prefer_huge_pages(stack.start..stack.end - HUGE_PAGE / 4);
        let stack_top = stack.end;
        let mut heap = Self {
            mapping,
            base,
            capacity: cell_bytes / cell::BYTES,
            length: 1,
            constants: 1,
            sizes: Vec::new(),
            map: Mapping::reserve((cell_bytes / cell::BYTES).next_multiple_of(GROUP))?,
            sweepers: std::array::from_fn(|index| Sweeper::new(index + 1)),
            audits,
            stack,
            stack_limit: 0,
            lowest_limit: stack_top - limit,
            grant: None,
        };
        heap.cells_mut()[0].count = cell::COUNT_OF_EMPTY;
        heap.set_stack_limit(stack_top - limit);
        heap.context().next_free = heap.sweepers.each_ref().map(Sweeper::batch_address);
        heap.context().free_map = heap.map.addresses().start;
        Ok(heap)
    }

    pub(super) fn base(&self) -> usize {
        self.base
    }

    pub(super) fn context(&mut self) -> &mut Context {
        // SAFETY: the context lies aligned in the mapping, just below the base. It starts as
        // zeros, and native code does not write its bools or its enum, or run while the host does.
        unsafe { &mut *std::ptr::with_exposed_provenance_mut(self.base - CONTEXT_BYTES) }
    }

    /// Returns the word that native code compares the stack pointer with.
    fn limit_word(&self) -> &AtomicUsize {
        // SAFETY: it lies aligned in the mapping, beside the context, and is only used atomically.
        unsafe { &*std::ptr::with_exposed_provenance(self.base - size_of::<usize>()) }
    }

    /// Changes the word by the difference, so that an alarm in it stays set.
    fn set_stack_limit(&mut self, limit: usize) {
        self.limit_word().fetch_add(limit.wrapping_sub(self.stack_limit), Ordering::Relaxed);
        self.stack_limit = limit;
    }

    /// # Safety
    /// The alarm is dropped before the heap.
    pub(super) unsafe fn alarm(&self) -> HeapAlarm {
        // SAFETY: the word lives as long as the heap, and so as long as the alarm.
        HeapAlarm(unsafe { &*std::ptr::from_ref(self.limit_word()) })
    }

    pub(super) fn has_alarm(&self) -> bool {
        self.limit_word().load(Ordering::Relaxed) & ALARM != 0
    }

    /// Makes native code call the host after this many safepoints, or stops that. No other thread may
    /// have the alarm.
    pub(super) fn count_safepoints(&mut self, count: Option<u64>) {
        self.context().countdown = count.unwrap_or(0);
        self.limit_word().store(self.stack_limit | count.map_or(0, |_| ALARM), Ordering::Relaxed);
    }

    fn cells(&self) -> &[ConsCell] {
        // SAFETY: as for the context; the first `length` cells are committed.
        unsafe {
            std::slice::from_raw_parts(std::ptr::with_exposed_provenance(self.base), self.length)
        }
    }

    fn cells_mut(&mut self) -> &mut [ConsCell] {
        // SAFETY: as for `cells`.
        unsafe {
            std::slice::from_raw_parts_mut(
                std::ptr::with_exposed_provenance_mut(self.base),
                self.length,
            )
        }
    }

    /// Returns the head and tail of a list, unless it is empty.
    pub(super) fn split(&self, list: u64) -> Option<(u64, u64)> {
        let ConsCell { head, tail, .. } = self.cells()[list as usize / cell::BYTES];
        (list != 0).then_some((head, tail.into()))
    }

    pub(super) fn cell_mut(&mut self, offset: u64) -> &mut ConsCell {
        &mut self.cells_mut()[offset as usize / cell::BYTES]
    }

    /// Returns whether a list is empty or constant.
    pub(super) fn is_constant(&self, list: u64) -> bool {
        list as usize / cell::BYTES < self.constants
    }

    /// Returns the cells of a flat record, or `None` for a constant and for any other list.
    pub(super) fn flat_record(&self, list: u64) -> Option<&[ConsCell]> {
        let number = list as usize / cell::BYTES;
        let size = usize::from(*self.sizes.get(number / GROUP)?);
        (size > 1 && !self.is_constant(list)).then(|| &self.cells()[number..number + size])
    }

    /// Takes the next object of this many cells, as native code would, and returns its offset.
    pub(super) fn allocate(&mut self, size: usize) -> Result<u64, Fault> {
        loop {
            let place = self.context().next_free[size - 1];
            let next = self.sweepers[size - 1].left_from(place).next();
            if let Some(number) = next {
                self.context().next_free[size - 1] = place + size_of::<u32>();
                return Ok(offset_of(number).into());
            }
            self.refill(size)?;
        }
    }

    /// Confines a new heap to a grant, which starts with this much room.
    pub(super) fn ration(&mut self, mut grant: Grant, room: usize) -> Result<(), Fault> {
        let held = self.length * cell::BYTES;
        let room = grant.grow(held + room).checked_sub(held).ok_or(Fault::OutOfMemory)?;
        self.set_stack_limit(self.stack_limit.max(self.stack.end - room));
        self.lowest_limit = self.stack_limit;
        self.grant = Some(grant);
        Ok(())
    }

    /// Doubles the grant, if there is one and half of it is used.
    fn top_up(&mut self) {
        let room = self.room();
        if let Some(grant) = self.grant.as_mut().filter(|grant| room < grant.bytes() / 2) {
            let more = grant.grow(grant.bytes());
            self.give_back(more);
        }
    }

    pub(super) fn make_stack_room(&mut self) -> Result<(), Fault> {
        self.top_up();
        if self.room() > 0 { Ok(()) } else { Err(Fault::OutOfMemory) }
    }

    /// Returns how many bytes are still free. The stack and the heap share one limit, so whatever
    /// the heap takes raises the stack's limit.
    pub(super) fn room(&mut self) -> usize {
        let marker = 0u8;
        let here = (&raw const marker).addr();
        let stack_pointer = if self.stack.contains(&here) { here } else { self.stack.end };
        stack_pointer.saturating_sub(self.stack_limit)
    }

    pub(super) fn take(&mut self, bytes: usize) -> Result<(), Fault> {
        if bytes > self.room() {
            return Err(Fault::OutOfMemory);
        }
        let limit = self.stack_limit + bytes;
        self.set_stack_limit(limit);
        // Pages that a deep recursion has touched would else be held on top of what the heap takes.
        if limit - self.lowest_limit > MAX_STALE_STACK_BYTES {
            // SAFETY: the range is in the stack, which has a far larger margin below any limit. The
            // room was there, so this frame is above the limit, and nothing further down is in use.
            unsafe { discard(self.lowest_limit - HOST_FRAME_BYTES..limit - HOST_FRAME_BYTES) };
            self.lowest_limit = limit;
        }
        Ok(())
    }

    pub(super) fn give_back(&mut self, bytes: usize) {
        self.set_stack_limit(self.stack_limit - bytes);
        self.lowest_limit = self.lowest_limit.min(self.stack_limit);
    }

    /// Makes `count` more cells exist, and returns the number of the first.
    fn grow(&mut self, count: usize) -> Result<usize, Fault> {
        if count > self.capacity - self.length {
            return Err(Fault::OutOfMemory);
        }
        let length = self.length + count;
        self.mapping.commit(self.base - self.mapping.addresses().start + length * cell::BYTES)?;
        self.map.commit(length.next_multiple_of(GROUP))?;
        self.take(count * cell::BYTES)?;
        self.length = length;
        Ok(self.length - count)
    }

    /// Adds the cells of the constant lists. Each has one reference that is never released.
    pub(super) fn add_constants(&mut self, constants: &[StaticCell]) -> Result<(), Fault> {
        let first = self.grow(constants.len())?;
        self.constants = self.length;
        for (cell, constant) in self.cells_mut()[first..].iter_mut().zip(constants) {
            let head = match constant.head {
                Operand::Int(value) | Operand::Packed(value, _) => value.cast_unsigned(),
                Operand::Float(bits) => bits,
                Operand::Bool(value) => value.into(),
                Operand::List { cell, .. } | Operand::Flat { cell, .. } => {
                    offset_of(cell as usize).into()
                }
                Operand::Value(_)
                | Operand::SmallInt(_)
                | Operand::BigInt(_)
                | Operand::Code(_)
                | Operand::Text(_)
                | Operand::Array(_) => {
                    unreachable!("it is no static element")
                }
            };
            *cell = ConsCell { tail: offset_of(constant.tail as usize), count: 1, head };
        }
        Ok(())
    }

    /// Gives native code its next batch of objects of this many cells.
    pub(super) fn refill(&mut self, size: usize) -> Result<(), Fault> {
        self.top_up();
        let mut is_filled = self.add_wanted_cells(size) || self.sweep(size);
        if !is_filled {
            self.plan_growth(size);
            is_filled = self.add_wanted_cells(size) || self.sweep(size);
        }
        if !is_filled {
            // A whole lap has found nothing, so any room at all will do.
            let sweeper = &mut self.sweepers[size - 1];
            sweeper.wanted_length = sweeper.length + BATCH;
            is_filled = self.add_wanted_cells(size);
        }
        self.context().next_free[size - 1] = self.sweepers[size - 1].batch_address();
        if is_filled { Ok(()) } else { Err(Fault::OutOfMemory) }
    }

    fn sweep(&mut self, size: usize) -> bool {
        let sweeper = &mut self.sweepers[size - 1];
        let has_found = sweeper.sweep(self.map.bytes());
        if self.audits {
            for number in sweeper.left_from(sweeper.batch_address()).collect::<Vec<_>>() {
                let count = std::mem::replace(&mut self.cells_mut()[number].count, 1);
                assert_eq!(count, 0, "a free cell's count was changed");
            }
        }
        has_found
    }

    /// Decides at the end of a lap how far to grow. Cells are never given back, so growth leaves
    /// most of the room to the stack.
    fn plan_growth(&mut self, size: usize) {
        let room = self.room() / cell::BYTES;
        let sweeper = &mut self.sweepers[size - 1];
        let found = sweeper.start_lap();
        let length = sweeper.length;
        let ample = (length / 2).min(AMPLE_FREE_CELLS + length / 8).max(BATCH);
        let is_short_of_room = room < length && found > length / 16;
        let growth = if is_short_of_room { 0 } else { 2 * ample.saturating_sub(found) };
        sweeper.wanted_length = length + growth.min(room / 4);
    }

    /// Adds a batch of new objects if more are wanted, and returns whether it added any.
    fn add_wanted_cells(&mut self, size: usize) -> bool {
        let sweeper = &self.sweepers[size - 1];
        let wanted = sweeper.wanted_length.saturating_sub(sweeper.length).min(BATCH);
        let start = if sweeper.ends_at(self.length) {
            self.length
        } else {
            self.length.next_multiple_of(GROUP)
        };
        let padding = start - self.length;
        let room = (self.room() / cell::BYTES).min(self.capacity - self.length);
        let count = wanted.min(room.saturating_sub(padding)) / size * size;
        let Some(Ok(first)) = (count > 0).then(|| self.grow(padding + count)) else { return false };
        self.cells_mut()[first..].fill(ConsCell { tail: 0, count: 1, head: 0 });
        self.sizes.resize(self.length.div_ceil(GROUP), size as u8);
        self.sweepers[size - 1].offer(start..start + count);
        true
    }

    pub(super) fn release(&mut self, list: u64, depth: usize) {
        let mut first = Some((list, depth));
        let mut waiting = Vec::new();
        while let Some((list, depth)) = first.take().or_else(|| waiting.pop()) {
            let Some((head, tail)) = self.split(list) else { continue };
            let number = list as usize / cell::BYTES;
            let audits = self.audits;
            let cell = &mut self.cells_mut()[number];
            if cell.count > 1 {
                cell.count -= 1;
                continue;
            }
            cell.count -= u32::from(audits);
            self.map.bytes()[number] = 1;
            waiting.push((tail, depth));
            waiting.extend((depth > 1).then_some((head, depth - 1)));
        }
    }

    /// Panics unless every cell was freed exactly once, or is constant and unreferenced.
    pub(super) fn audit(&mut self) {
        for (size, next_free) in (1..).zip(self.context().next_free) {
            let mut free = self.sweepers[size - 1].left_from(next_free).count();
            self.sweepers[size - 1].start_lap();
            while self.sweep(size) {
                let sweeper = &self.sweepers[size - 1];
                free += sweeper.left_from(sweeper.batch_address()).count();
            }
            assert_eq!(
                free * size,
                self.sweepers[size - 1].length,
                "cells were leaked or freed twice"
            );
        }
        assert!(self.cells()[1..].iter().all(|cell| cell.count == 1), "a count is wrong");
    }
}
