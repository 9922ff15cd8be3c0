//! Arrays, which native code knows by the address of their first element.

use lamb_ir::{ArrayType, Statistic, Type};
use lamb_runtime::Fault;
use lamb_runtime::statistics::{self, Numeric};
use rustc_hash::FxHashMap;

use super::heap::Heap;
use super::scalars::Scalars;
use crate::layout::array_bytes;
use lamb_opt::ssa::small_word;

/// What a local array takes besides its elements.
const OVERHEAD: usize = 96;

#[derive(Default)]
pub(super) struct Arrays(FxHashMap<u64, Array>);

struct Array {
    ty: ArrayType,
    count: u64,
    /// Empty for a global, which lies in the heap's mapping.
    storage: Vec<u64>,
}

impl Arrays {
    /// # Safety
    /// `address` starts `array_bytes(ty)` aligned bytes that outlive this and hold nothing else.
    pub(super) unsafe fn add_global(&mut self, address: usize, ty: ArrayType) {
        self.0.insert(address as u64, Array { ty, count: 1, storage: Vec::new() });
    }

    pub(super) fn add(&mut self, ty: ArrayType, heap: &mut Heap) -> Result<u64, Fault> {
        heap.take(array_bytes(ty).saturating_add(OVERHEAD))?;
        let mut storage = vec![0; array_bytes(ty) / size_of::<u64>()];
        let address = storage.as_mut_ptr().expose_provenance() as u64;
        self.0.insert(address, Array { ty, count: 1, storage });
        Ok(address)
    }

    pub(super) fn copy(
        &mut self,
        original: u64,
        scalars: &mut Scalars<'_>,
        heap: &mut Heap,
    ) -> Result<u64, Fault> {
        let ty = self.0[&original].ty;
        let copy = self.add(ty, heap)?;
        let from = self.words::<u64>(original).as_ptr();
        let to = self.words::<u64>(copy);
        // SAFETY: the arrays are distinct and have one type, so one length.
        unsafe { std::ptr::copy_nonoverlapping(from, to.as_mut_ptr(), to.len()) };
        if scalars.is_counted(ty.element) {
            to.iter().for_each(|&word| scalars.retain(ty.element, word));
        }
        Ok(copy)
    }

    /// Returns the array's memory as words. Except in an array of bools, each word is one element.
    pub(super) fn words<T: Word>(&mut self, address: u64) -> &mut [T] {
        let ty = self.0[&address].ty;
        let length = if ty.length == 0 { 0 } else { array_bytes(ty) / size_of::<T>() };
        // SAFETY: a known address starts that many aligned words, any bits are a valid `T`, and the
        // borrow of `self` keeps other views away. Native code does not run while the host does.
        unsafe {
            std::slice::from_raw_parts_mut(
                std::ptr::with_exposed_provenance_mut(address as usize),
                length,
            )
        }
    }

    /// Gives up the references that the elements hold.
    fn release_elements(&mut self, address: u64, scalars: &mut Scalars<'_>, heap: &mut Heap) {
        let element = self.0[&address].ty.element;
        if scalars.is_counted(element) {
            self.words(address).iter().for_each(|&word| scalars.release(element, word, heap));
        }
    }

    pub(super) fn fill(
        &mut self,
        address: u64,
        fill: impl FnOnce(&mut [i64]),
        scalars: &mut Scalars<'_>,
        heap: &mut Heap,
    ) {
        self.release_elements(address, scalars, heap);
        let elements = self.words(address);
        fill(elements);
        if scalars.has_big_ints {
            elements
                .iter_mut()
                .for_each(|element| *element = small_word(*element).expect("an index is small"));
        }
    }

    pub(super) fn statistic(
        &mut self,
        address: u64,
        statistic: Statistic,
        scalars: &mut Scalars<'_>,
    ) -> Result<u64, Fault> {
        let element = self.0[&address].ty.element;
        let result = if element == Type::Text {
            let handles = self.words(address).iter().copied();
            let texts = &scalars.texts;
            let in_order = |&one: &u64, &other: &u64| texts.get(one).cmp(&texts.get(other));
            let found = if statistic == Statistic::Min {
                handles.min_by(in_order)
            } else {
                handles.max_by(in_order)
            };
            found.unwrap_or_default()
        } else if element == Type::Float {
            of_numbers(self.words(address), statistic, f64::to_bits)
        } else if scalars.has_big_ints {
            scalars.big_ints.statistic(self.words(address), statistic)?
        } else {
            of_numbers(self.words(address), statistic, i64::cast_unsigned)
        };
        if matches!(statistic, Statistic::Min | Statistic::Max) && scalars.is_counted(element) {
            scalars.retain(element, result);
        }
        Ok(result)
    }

    pub(super) fn retain(&mut self, address: u64) {
        self.0.entry(address).and_modify(|array| array.count += 1);
    }

    pub(super) fn release(&mut self, address: u64, scalars: &mut Scalars<'_>, heap: &mut Heap) {
        let array = self.0.get_mut(&address).expect("a live array is known");
        array.count -= 1;
        if array.count == 0 {
            heap.give_back(size_of_val(&array.storage[..]) + OVERHEAD);
            self.release_elements(address, scalars, heap);
            self.0.remove(&address);
        }
    }

    pub(super) fn audit(&self) {
        assert!(self.0.is_empty(), "arrays were leaked");
    }
}

/// A type of 64 bits, any of which are valid.
pub(super) trait Word: Copy {}
impl Word for u64 {}
impl Word for i64 {}
impl Word for f64 {}

fn of_numbers<T: Numeric>(elements: &[T], statistic: Statistic, to_bits: fn(T) -> u64) -> u64 {
    match statistic {
        Statistic::Min => to_bits(statistics::min(elements)),
        Statistic::Max => to_bits(statistics::max(elements)),
        Statistic::Mean => statistics::mean(elements).to_bits(),
        Statistic::Std => statistics::standard_deviation(elements).to_bits(),
    }
}
