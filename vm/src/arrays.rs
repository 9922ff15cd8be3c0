//! Arrays, which take as much memory as in native code.
//!
//! Passing an array is copy-on-write: caller and callee share it until one of them writes to it.

use lamb_ir::{ArrayType, FillPattern, Statistic, Type};
use lamb_runtime::statistics::{self, Numeric};
use lamb_runtime::{Fault, Number, Random};

use crate::heap::{Entry, Heap, Object};
use crate::word::{Kind, Word, ill_typed};

#[derive(Clone)]
pub(crate) enum Array {
    Ints(Box<[i64]>),
    Floats(Box<[f64]>),
    Bools(Box<[bool]>),
    /// An array of texts or of unbounded ints.
    Counted(Box<[Word]>),
}

/// The variant of [`Array`] that an instruction expects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ElementKind {
    Int,
    Float,
    Bool,
    Counted,
}

impl ElementKind {
    pub(crate) fn of(element: Type, has_big_ints: bool) -> Self {
        match element {
            Type::Int if has_big_ints => Self::Counted,
            Type::Int => Self::Int,
            Type::Float => Self::Float,
            Type::Bool => Self::Bool,
            Type::Text => Self::Counted,
            Type::Char | Type::List(_) | Type::Function(_) | Type::Array(_) => ill_typed(),
        }
    }

    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Int | Self::Float | Self::Bool => Kind::Plain,
            Self::Counted => Kind::Counted,
        }
    }
}

impl Array {
    #[inline(always)]
    fn element_kind(&self) -> ElementKind {
        match self {
            Self::Ints(_) => ElementKind::Int,
            Self::Floats(_) => ElementKind::Float,
            Self::Bools(_) => ElementKind::Bool,
            Self::Counted(_) => ElementKind::Counted,
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Ints(elements) => elements.len(),
            Self::Floats(elements) => elements.len(),
            Self::Bools(elements) => elements.len(),
            Self::Counted(elements) => elements.len(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Bools(elements) => elements.len(),
            Self::Ints(_) | Self::Floats(_) | Self::Counted(_) => self.len() * size_of::<Word>(),
        }
    }

    pub(crate) fn counted_elements(&self) -> &[Word] {
        match self {
            Self::Counted(elements) => elements,
            Self::Ints(_) | Self::Floats(_) | Self::Bools(_) => &[],
        }
    }

    /// Returns an element, without retaining it.
    #[inline(always)]
    pub(crate) fn get(&self, at: usize) -> Option<Word> {
        match self {
            Self::Ints(elements) => elements.get(at).map(|&element| element.into()),
            Self::Floats(elements) => elements.get(at).map(|&element| element.into()),
            Self::Bools(elements) => elements.get(at).map(|&element| element.into()),
            Self::Counted(elements) => elements.get(at).copied(),
        }
    }

    /// Sets an element and returns its old value, or returns `None` if there is no such element.
    #[inline(always)]
    fn replace(&mut self, at: usize, value: Word) -> Option<Word> {
        use std::mem::replace;
        Some(match self {
            Self::Ints(elements) => replace(elements.get_mut(at)?, value.int()).into(),
            Self::Floats(elements) => replace(elements.get_mut(at)?, value.float()).into(),
            Self::Bools(elements) => replace(elements.get_mut(at)?, value.bool()).into(),
            Self::Counted(elements) => replace(elements.get_mut(at)?, value),
        })
    }
}

/// Converts an index. A negative one, which includes every handle, becomes too large for any array.
#[inline(always)]
fn position(index: Word) -> usize {
    usize::try_from(index.int().cast_unsigned()).unwrap_or(usize::MAX)
}

impl Heap {
    #[cold]
    pub(crate) fn new_array(&mut self, ty: ArrayType) -> Result<Word, Fault> {
        let length = usize::try_from(ty.length).unwrap_or(usize::MAX);
        let element_bytes = if ty.element == Type::Bool { 1 } else { size_of::<Word>() };
        self.memory.take(length.saturating_mul(element_bytes))?;
        self.add(Object::Array(match ElementKind::of(ty.element, self.has_big_ints) {
            ElementKind::Int => Array::Ints(vec![0; length].into()),
            ElementKind::Float => Array::Floats(vec![0.0; length].into()),
            ElementKind::Bool => Array::Bools(vec![false; length].into()),
            ElementKind::Counted => Array::Counted(vec![Word::ZERO; length].into()),
        }))
    }

    #[inline(always)]
    pub(crate) fn array(&self, array: Word) -> &Array {
        let Object::Array(array) = self.object(array) else { ill_typed() };
        array
    }

    /// Returns an element, without retaining it.
    #[inline(always)]
    pub(crate) fn load(
        &self,
        expected: ElementKind,
        array: Word,
        index: Word,
    ) -> Result<Word, Fault> {
        let array = self.array(array);
        if array.element_kind() != expected {
            ill_typed();
        }
        array.get(position(index)).ok_or_else(|| self.out_of_range(index, array.len() as u64))
    }

    #[cold]
    pub(crate) fn out_of_range(&self, index: Word, size: u64) -> Fault {
        let index = if self.is_big(index) {
            Number::from(&*self.big_int(index))
        } else {
            Number::Int(index.int())
        };
        Fault::IndexOutOfRange { index, size }
    }

    /// Sets an element of the array in `variable`, and returns its old value.
    #[inline(always)]
    pub(crate) fn store(
        &mut self,
        expected: ElementKind,
        variable: &mut Word,
        index: Word,
        value: Word,
    ) -> Result<Word, Fault> {
        if let Entry { handles: 1, object: Object::Array(array) } = self.entry_mut(*variable)
            && array.element_kind() == expected
            && let Some(old) = array.replace(position(index), value)
        {
            return Ok(old);
        }
        self.store_in_copy(expected, variable, index, value)
    }

    #[cold]
    fn store_in_copy(
        &mut self,
        expected: ElementKind,
        variable: &mut Word,
        index: Word,
        value: Word,
    ) -> Result<Word, Fault> {
        let old = self.load(expected, *variable, index)?;
        self.unshared(variable)?.replace(position(index), value);
        Ok(old)
    }

    /// Returns the array in a variable for writing. If it is shared, it is copied first.
    fn unshared(&mut self, variable: &mut Word) -> Result<&mut Array, Fault> {
        if self.entry_mut(*variable).handles > 1 {
            self.memory.take(self.array(*variable).bytes())?;
            let copy = self.array(*variable).clone();
            copy.counted_elements().iter().for_each(|&element| _ = self.retain(element));
            let shared = std::mem::replace(variable, self.add(Object::Array(copy))?);
            self.release(shared);
        }
        let Object::Array(array) = &mut self.entry_mut(*variable).object else { ill_typed() };
        Ok(array)
    }

    pub(crate) fn fill(
        &mut self,
        variable: &mut Word,
        pattern: FillPattern,
        random: &Random,
    ) -> Result<(), Fault> {
        match self.unshared(variable)? {
            Array::Ints(elements) => random.fill(elements, pattern),
            Array::Counted(elements) => {
                // Release the old elements first, so that the array never takes its memory twice.
                let old = std::mem::take(elements);
                let length = old.len();
                old.into_iter().for_each(|element| self.release(element));
                let mut ints = vec![0; length];
                random.fill(&mut ints, pattern);
                *self.unshared(variable)? =
                    Array::Counted(ints.into_iter().map(Word::from).collect());
            }
            Array::Floats(_) | Array::Bools(_) => ill_typed(),
        }
        Ok(())
    }

    /// Computes a statistic of an array of anything but unbounded ints.
    pub(crate) fn statistic(&mut self, array: Word, statistic: Statistic) -> Word {
        match self.array(array) {
            Array::Ints(elements) => of_numbers(elements, statistic),
            Array::Floats(elements) => of_numbers(elements, statistic),
            Array::Counted(texts) => {
                let in_order = |one: &Word, other: &Word| self.text(*one).cmp(&self.text(*other));
                let found = match statistic {
                    Statistic::Min => texts.iter().copied().min_by(in_order),
                    Statistic::Max => texts.iter().copied().max_by(in_order),
                    Statistic::Mean | Statistic::Std => None,
                };
                self.retain(found.unwrap_or_else(|| ill_typed()))
            }
            Array::Bools(_) => ill_typed(),
        }
    }
}

fn of_numbers<T: Numeric + Into<Word>>(elements: &[T], statistic: Statistic) -> Word {
    match statistic {
        Statistic::Min => statistics::min(elements).into(),
        Statistic::Max => statistics::max(elements).into(),
        Statistic::Mean => statistics::mean(elements).into(),
        Statistic::Std => statistics::standard_deviation(elements).into(),
    }
}
