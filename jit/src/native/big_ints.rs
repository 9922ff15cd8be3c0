//! Unbounded ints. An even word is twice a small one, and an odd word is the handle of a large one.

use std::borrow::Cow;

use lamb_ir::{BigInt, Literal, Program, Statistic};
use lamb_runtime::{Fault, big_ints};

use super::heap::Heap;
use super::pool::Pool;
use crate::layout::{handle_number, handle_word};
use lamb_opt::ssa::small_word;

pub(super) struct BigInts<'a> {
    program: &'a Program,
    pub(super) made: Pool<BigInt>,
}

impl<'a> BigInts<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self { program, made: Pool::new(program.constants.len()) }
    }

    pub(super) fn get(&self, word: u64) -> Cow<'_, BigInt> {
        let Some(number) = handle_number(word) else {
            return Cow::Owned((word.cast_signed() >> 1).into());
        };
        self.made.get(number).map(Cow::Borrowed).unwrap_or_else(|| {
            match &self.program.constants[number].value {
                Literal::BigInt(value) => Cow::Borrowed(value),
                &Literal::Int(value) => Cow::Owned(value.into()),
                Literal::Float(_) | Literal::Bool(_) | Literal::Char(_) | Literal::Text(_) => {
                    unreachable!("the handle is that of an int")
                }
            }
        })
    }

    pub(super) fn add(&mut self, value: BigInt, heap: &mut Heap) -> Result<u64, Fault> {
        if let Some(word) = i64::try_from(&value).ok().and_then(small_word) {
            return Ok(word.cast_unsigned());
        }
        let bytes = big_ints::bytes(&value);
        self.made.add(value, bytes, heap).map(handle_word)
    }

    /// Returns the word of the smallest or the largest element, or else the bits of a float.
    pub(super) fn statistic(&self, words: &[u64], statistic: Statistic) -> Result<u64, Fault> {
        let words = words.iter().copied();
        Ok(match statistic {
            Statistic::Min => words.min_by_key(|&word| self.get(word)).unwrap_or_default(),
            Statistic::Max => words.max_by_key(|&word| self.get(word)).unwrap_or_default(),
            Statistic::Mean | Statistic::Std => {
                let floats = words.map(|word| big_ints::to_float(&self.get(word)));
                big_ints::float_statistic(statistic, floats)?.to_bits()
            }
        })
    }
}
