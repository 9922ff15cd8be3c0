//! Lowers the operations on flat records. Item number `n` is the head of the record's cell number
//! `n`, and the first cell has the count.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Type, Value};

use super::emitter::{Emitter, TRUSTED};
use crate::layout::cell;
use crate::request::Action;

fn offset_of_item(number: u8) -> i32 {
    i32::from(number) * cell::BYTES as i32 + cell::HEAD
}

impl Emitter<'_> {
    pub(super) fn item(&mut self, record: Value, number: u8, ty: Type) -> Value {
        let address = self.address(record);
        self.builder.ins().load(ty, TRUSTED, address, offset_of_item(number))
    }

    /// Fills a record with its items. The operand after those, if there is one, is a free record.
    pub(super) fn flat(&mut self, operands: &[Value], length: u8) -> Value {
        let (items, reclaimed) = operands.split_at(length.into());
        let record = reclaimed.first().copied().unwrap_or_else(|| self.allocate_flat(length));
        for (number, &item) in (0..).zip(items) {
            self.set_element(record, item, offset_of_item(number));
        }
        record
    }

    /// Allocates a record. A free one already has a count of 1 and an empty tail.
    fn allocate_flat(&mut self, length: u8) -> Value {
        let refill = self.cold_block(&[]);
        let take = self.block(&[I64, I64]);
        let (place, record) = self.next_free(length);
        self.branch(record, (take, &[place, record]), (refill, &[]));

        self.enter(refill);
        self.ask_host(Action::Refill(length), &[]);
        let (place, record) = self.next_free(length);
        self.jump(take, &[place, record]);

        let taken = self.enter(take);
        self.move_past(taken[0], length);
        taken[1]
    }

    pub(super) fn release_flat(&mut self, record: Value) {
        let free = |emitter: &mut Self| {
            emitter.free(record);
            Vec::new()
        };
        self.on_last_reference(record, &[], |_| Vec::new(), free);
    }

    /// Releases a record, and returns a free one: the same, if nothing else refers to it.
    pub(super) fn reclaim_flat(&mut self, record: Value, length: u8) -> Value {
        let allocate = |emitter: &mut Self| vec![emitter.allocate_flat(length)];
        self.on_last_reference(record, &[I64], allocate, |_| vec![record])[0]
    }

    /// Gives up a reference to a record. It runs `unique` if that is the last, and else `shared`.
    fn on_last_reference(
        &mut self,
        record: Value,
        results: &[Type],
        shared: impl Fn(&mut Self) -> Vec<Value>,
        unique: impl FnOnce(&mut Self) -> Vec<Value>,
    ) -> Vec<Value> {
        self.on_count(record, results, &shared, |emitter| {
            let filled = emitter.block(&[]);
            let empty = emitter.cold_block(&[]);
            let done = emitter.block(results);
            emitter.branch(record, (filled, &[]), (empty, &[]));

            emitter.enter(empty);
            emitter.renew_empty(record);
            let values = shared(emitter);
            emitter.jump(done, &values);

            emitter.enter(filled);
            emitter.poison(record);
            let values = unique(emitter);
            emitter.jump(done, &values);
            emitter.enter(done)
        })
    }
}
