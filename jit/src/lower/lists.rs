//! Lowers the operations on cons cells and their reference counts. All are inline, except finding
//! more free cells and freeing a chain of them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, StackSlotData, StackSlotKind, Type, Value};

use super::emitter::{Emitter, TRUSTED};
use super::{MAX_INLINE_RELEASE_DEPTH, Symbol};
use crate::layout::{cell, context};
use crate::request::Action;
use lamb_opt::ssa::Ty;

impl Emitter<'_> {
    pub(super) fn address(&mut self, list: Value) -> Value {
        let base = self.base();
        self.builder.ins().iadd(base, list)
    }

    pub(super) fn head(&mut self, list: Value, ty: Type) -> Value {
        let address = self.address(list);
        self.builder.ins().load(ty, TRUSTED, address, cell::HEAD)
    }

    pub(super) fn tail(&mut self, list: Value) -> Value {
        let address = self.address(list);
        self.builder.ins().uload32(TRUSTED, address, cell::TAIL)
    }

    pub(super) fn count(&mut self, list: Value) -> Value {
        let address = self.address(list);
        self.builder.ins().load(I32, TRUSTED, address, cell::COUNT)
    }

    pub(super) fn set_count(&mut self, list: Value, count: Value) {
        let address = self.address(list);
        self.builder.ins().store(TRUSTED, count, address, cell::COUNT);
    }

    /// The count of the empty list is not kept exact, so it may drift to 1. This sets it back.
    pub(super) fn renew_empty(&mut self, empty: Value) {
        let many = self.builder.ins().iconst(I32, i64::from(cell::COUNT_OF_EMPTY));
        self.set_count(empty, many);
    }

    fn set_head(&mut self, list: Value, head: Value) {
        self.set_element(list, head, cell::HEAD);
    }

    /// The keys of tasks are compared word by word, so a program with gates stores a whole word for
    /// a bool.
    pub(super) fn set_element(&mut self, object: Value, element: Value, offset: i32) {
        let is_bool = self.builder.func.dfg.value_type(element) == I8;
        let word =
            if is_bool && !self.target.gates.is_empty() { self.bits(element) } else { element };
        let address = self.address(object);
        self.builder.ins().store(TRUSTED, word, address, offset);
    }

    fn set_tail(&mut self, list: Value, tail: Value) {
        let address = self.address(list);
        self.builder.ins().istore32(TRUSTED, tail, address, cell::TAIL);
    }

    /// Allocates a cons cell. A free cell's count is already 1.
    fn allocate(&mut self) -> Value {
        if self.is_compact {
            return self.allocate_out_of_line();
        }
        let inline = self.block(&[]);
        let refill = self.cold_block(&[]);
        let done = self.block(&[I64]);
        let (place, first) = self.next_free(1);
        self.branch(first, (inline, &[]), (refill, &[]));

        self.enter(inline);
        self.move_past(place, 1);
        self.jump(done, &[first]);

        self.enter(refill);
        let cell = self.allocate_out_of_line();
        self.jump(done, &[cell]);
        self.enter(done)[0]
    }

    fn allocate_out_of_line(&mut self) -> Value {
        self.leave_request(Action::Refill(1));
        self.call(Symbol::Allocate);
        self.answer(I64)
    }

    /// Returns the address of the batch's next entry, and the object there, which is 0 if none is
    /// left.
    pub(super) fn next_free(&mut self, size: u8) -> (Value, Value) {
        let place = self.load_from_base(I64, context::next_free(size));
        (place, self.builder.ins().uload32(TRUSTED, place, 0))
    }

    pub(super) fn move_past(&mut self, place: Value, size: u8) {
        let next = self.builder.ins().iadd_imm_s(place, size_of::<u32>() as i64);
        self.store_at_base(next, context::next_free(size));
    }

    pub(super) fn free(&mut self, cell: Value) {
        let map = self.load_from_base(I64, context::FREE_MAP);
        let number = self.builder.ins().ushr_imm_u(cell, i64::from(cell::BYTES.ilog2()));
        let address = self.builder.ins().iadd(map, number);
        let one = self.builder.ins().iconst(I8, 1);
        self.builder.ins().store(TRUSTED, one, address, 0);
        // A second release then leaves a count that the audit finds.
        if self.target.settings.audits {
            let zero = self.builder.ins().iconst(I32, 0);
            self.set_count(cell, zero);
        }
    }

    pub(super) fn poison(&mut self, cell: Value) {
        if self.target.settings.audits {
            let poison = self.int(cell::POISON);
            self.set_head(cell, poison);
        }
    }

    pub(super) fn cons(&mut self, head: Value, tail: Value, reclaimed: Option<Value>) -> Value {
        let cell = reclaimed.unwrap_or_else(|| self.allocate());
        self.set_head(cell, head);
        self.set_tail(cell, tail);
        cell
    }

    pub(super) fn start_list(&mut self, slot: usize) -> Value {
        while self.list_slots.len() <= slot {
            let word = StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3);
            self.list_slots.push(self.builder.create_sized_stack_slot(word));
        }
        self.builder.ins().stack_addr(I64, self.list_slots[slot], 0)
    }

    pub(super) fn push(&mut self, head: Value, hole: Value, reclaimed: Option<Value>) -> Value {
        if self.is_compact && reclaimed.is_none() {
            let args = [self.request(Action::Refill(1)), self.bits(head), hole];
            let helper = self.import(Symbol::Push);
            self.builder.ins().call(helper, &args);
            return self.answer(I64);
        }
        let cell = reclaimed.unwrap_or_else(|| self.allocate());
        self.set_head(cell, head);
        self.builder.ins().istore32(TRUSTED, cell, hole, 0);
        const { assert!(cell::TAIL == 0, "the address of a cell is that of its hole") };
        self.address(cell)
    }

    pub(super) fn finish_list(&mut self, tail: Value, hole: Value, first_hole: Value) -> Value {
        self.builder.ins().istore32(TRUSTED, tail, hole, 0);
        self.builder.ins().uload32(TRUSTED, first_hole, 0)
    }

    pub(super) fn retain(&mut self, value: Value, ty: Ty) {
        if ty == Ty::BigInt {
            return self.count_big(Action::Retain(ty), value);
        } else if !matches!(ty, Ty::List(_) | Ty::Flat(_)) {
            return self.ask_host(Action::Retain(ty), &[value]);
        }
        // With one address for the load and the store, x86-64 adds in memory.
        let address = self.address(value);
        let count = self.builder.ins().load(I32, TRUSTED, address, cell::COUNT);
        let more = self.builder.ins().iadd_imm_s(count, 1);
        self.builder.ins().store(TRUSTED, more, address, cell::COUNT);
    }

    pub(super) fn release(&mut self, value: Value, ty: Ty) {
        if ty == Ty::BigInt {
            return self.count_big(Action::Release(ty), value);
        } else if let Ty::Flat(_) = ty {
            return self.release_flat(value);
        }
        let Ty::List(depth) = ty else { return self.ask_host(Action::Release(ty), &[value]) };
        let call = |emitter: &mut Self| {
            let levels = (depth > MAX_INLINE_RELEASE_DEPTH).then(|| emitter.int(depth.into()));
            let operands: Vec<Value> = [value].into_iter().chain(levels).collect();
            emitter.call_with(Symbol::release(depth), &operands);
            Vec::new()
        };
        if self.is_compact {
            call(self)
        } else {
            self.on_count(value, &[], |_| Vec::new(), call)
        };
    }

    pub(super) fn unlink(
        &mut self,
        list: Value,
        tail: Value,
        ty: Ty,
        reclaims: bool,
    ) -> Option<Value> {
        let shared = |emitter: &mut Self| {
            emitter.retain(tail, ty);
            if ty.element().is_counted() {
                let head = emitter.head(list, I64);
                emitter.retain(head, ty.element());
            }
            Vec::from_iter(reclaims.then(|| emitter.allocate()))
        };
        let unique = |emitter: &mut Self| {
            emitter.poison(list);
            if !reclaims {
                emitter.free(list);
            }
            Vec::from_iter(reclaims.then_some(list))
        };
        self.on_count(list, if reclaims { &[I64] } else { &[] }, shared, unique).pop()
    }

    /// Gives up a reference to `list`: runs `unique` if it is the last, and else lowers the count
    /// and runs `shared`.
    pub(super) fn on_count(
        &mut self,
        list: Value,
        results: &[Type],
        shared: impl FnOnce(&mut Self) -> Vec<Value>,
        unique: impl FnOnce(&mut Self) -> Vec<Value>,
    ) -> Vec<Value> {
        let if_unique = self.block(&[]);
        let if_shared = self.block(&[]);
        let done = self.block(results);
        let count = self.count(list);
        let is_last = self.builder.ins().icmp_imm_s(IntCC::Equal, count, 1);
        self.branch_yes_first(is_last, (if_unique, &[]), (if_shared, &[]));

        self.enter(if_unique);
        let values = unique(self);
        self.jump(done, &values);

        self.enter(if_shared);
        let fewer = self.builder.ins().iadd_imm_s(count, -1);
        self.set_count(list, fewer);
        let values = shared(self);
        self.jump(done, &values);
        self.enter(done)
    }
}
