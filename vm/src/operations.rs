//! Helpers for the pattern that most instructions share: read operands, compute, write the result.

use lamb_runtime::Fault;
use lamb_runtime::arithmetic::IntOp;

use crate::arrays::ElementKind;
use crate::frame::Frame;
use crate::heap::Heap;
use crate::instruction::{Binary, Store, Unary};
use crate::word::{Kind, Word};

impl Frame<'_> {
    #[inline(always)]
    pub(crate) fn unary<T: Into<Word>>(&mut self, it: Unary, compute: impl FnOnce(Word) -> T) {
        self.set(it.result, compute(self.get(it.operand)));
    }

    #[inline(always)]
    pub(crate) fn binary<T: Into<Word>>(
        &mut self,
        it: Binary,
        compute: impl FnOnce(Word, Word) -> T,
    ) {
        self.set(it.result, compute(self.get(it.left), self.get(it.right)));
    }

    #[inline(always)]
    pub(crate) fn try_binary<T: Into<Word>>(
        &mut self,
        it: Binary,
        compute: impl FnOnce(Word, Word) -> Result<T, Fault>,
    ) -> Result<(), Fault> {
        self.set(it.result, compute(self.get(it.left), self.get(it.right))?);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn on_ints(&mut self, it: Binary, op: IntOp) -> Result<(), Fault> {
        self.set(it.result, op.apply(self.get(it.left).int(), self.get(it.right).int())?);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn on_floats<T: Into<Word>>(
        &mut self,
        it: Binary,
        compute: impl FnOnce(f64, f64) -> T,
    ) {
        self.binary(it, |left, right| compute(left.float(), right.float()));
    }

    /// `compute` borrows the operand, and returns a result of that kind for the frame to own.
    #[inline(always)]
    pub(crate) fn counted_unary(
        &mut self,
        it: Unary,
        kind: Kind,
        heap: &mut Heap,
        compute: impl FnOnce(&mut Heap, Word) -> Result<Word, Fault>,
    ) -> Result<(), Fault> {
        let value = compute(heap, self.get(it.operand))?;
        self.finish(it.operand, heap);
        self.put(kind, it.result, value, heap);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn counted_binary(
        &mut self,
        it: Binary,
        kind: Kind,
        heap: &mut Heap,
        compute: impl FnOnce(&mut Heap, Word, Word) -> Result<Word, Fault>,
    ) -> Result<(), Fault> {
        let value = compute(heap, self.get(it.left), self.get(it.right))?;
        self.finish(it.left, heap);
        self.finish(it.right, heap);
        self.put(kind, it.result, value, heap);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn head(&mut self, it: Unary, kind: Kind, heap: &mut Heap) -> Result<(), Fault> {
        self.counted_unary(it, kind, heap, |heap, list| match heap.head(list) {
            Some(head) => Ok(heap.copy(kind, head)),
            None => Err(Fault::HeadOfEmpty),
        })
    }

    #[inline(always)]
    pub(crate) fn load(
        &mut self,
        it: Binary,
        expected: ElementKind,
        heap: &mut Heap,
    ) -> Result<(), Fault> {
        let value = heap.load(expected, self.get(it.left), self.get(it.right))?;
        let value = heap.copy(expected.kind(), value);
        self.put(expected.kind(), it.result, value, heap);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn store(
        &mut self,
        it: Store,
        expected: ElementKind,
        heap: &mut Heap,
    ) -> Result<(), Fault> {
        let index = self.get(it.index);
        let value = self.take(expected.kind(), it.value, heap);
        let old = heap.store(expected, self.place(it.array), index, value)?;
        if expected == ElementKind::Counted {
            heap.release(old);
        }
        Ok(())
    }
}
