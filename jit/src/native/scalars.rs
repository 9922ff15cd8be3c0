//! The scalars that live in Rust and are counted: texts, and the larger of unbounded ints.

use lamb_ir::{Literal, Program, Type};
use lamb_runtime::Fault;

use super::big_ints::BigInts;
use super::heap::Heap;
use super::texts::Texts;
use crate::layout::handle_number;

pub(super) struct Scalars<'a> {
    pub(super) texts: Texts<'a>,
    pub(super) big_ints: BigInts<'a>,
    pub(super) has_big_ints: bool,
}

impl<'a> Scalars<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self {
            texts: Texts::new(program),
            big_ints: BigInts::new(program),
            has_big_ints: program.has_big_ints(),
        }
    }

    pub(super) fn is_counted(&self, ty: Type) -> bool {
        ty == Type::Text || (ty == Type::Int && self.has_big_ints)
    }

    /// Adds a reference to a value, whose type must be a counted one.
    pub(super) fn retain(&mut self, ty: Type, word: u64) {
        if ty == Type::Text {
            self.texts.made.retain(word as usize);
        } else if let Some(number) = handle_number(word) {
            self.big_ints.made.retain(number);
        }
    }

    pub(super) fn release(&mut self, ty: Type, word: u64, heap: &mut Heap) {
        if ty == Type::Text {
            self.texts.release(word, heap);
        } else if let Some(number) = handle_number(word) {
            self.big_ints.made.release(number, heap);
        }
    }

    /// Returns the word by which native code holds a value that was read.
    pub(super) fn word_for(&mut self, value: Literal, heap: &mut Heap) -> Result<u64, Fault> {
        Ok(match value {
            Literal::Int(value) if self.has_big_ints => self.big_ints.add(value.into(), heap)?,
            Literal::Int(value) => value.cast_unsigned(),
            Literal::BigInt(value) => self.big_ints.add(value, heap)?,
            Literal::Float(value) => value.to_bits(),
            Literal::Bool(value) => value.into(),
            Literal::Char(value) => value.into(),
            Literal::Text(text) => self.texts.add(&text, heap)?,
        })
    }

    pub(super) fn audit(&self) {
        assert!(self.texts.made.is_empty(), "texts were leaked");
        assert!(self.big_ints.made.is_empty(), "big ints were leaked");
    }
}
