//! Converts between the interpreter's words and the values that the console reads and writes.

use lamb_ir::{Literal, Type, Types};
use lamb_runtime::{Console, Fault, Printable, Scalar};

use crate::heap::Heap;
use crate::word::{Word, ill_typed};

impl Heap {
    pub(crate) fn of_literal(&mut self, literal: &Literal) -> Result<Word, Fault> {
        match *literal {
            Literal::Int(value) if self.has_big_ints => self.new_big_int(value.into()),
            Literal::Int(value) => Ok(value.into()),
            Literal::BigInt(ref value) => self.new_big_int(value.clone()),
            Literal::Float(value) => Ok(value.into()),
            Literal::Bool(value) => Ok(value.into()),
            Literal::Char(value) => Ok(value.into()),
            Literal::Text(ref text) => self.new_text(text),
        }
    }

    pub(crate) fn read(&mut self, console: &mut Console<'_>, ty: Type) -> Result<Word, Fault> {
        self.of_literal(&console.read(ty, self.memory.room())?)
    }

    pub(crate) fn with_scalar<T>(
        &self,
        word: Word,
        ty: Type,
        work: impl FnOnce(Scalar<'_>) -> T,
    ) -> T {
        match ty {
            Type::Int if self.is_big(word) => work(Scalar::BigInt(&self.big_int(word))),
            Type::Int => work(Scalar::Int(word.int())),
            Type::Float => work(Scalar::Float(word.float())),
            Type::Bool => work(Scalar::Bool(word.bool())),
            Type::Text => work(Scalar::Text(&self.text(word))),
            Type::Char | Type::List(_) | Type::Function(_) | Type::Array(_) => ill_typed(),
        }
    }
}

pub(crate) fn printable<'a>(
    word: Word,
    ty: Type,
    heap: &'a Heap,
    types: &'a Types,
) -> Printable<Elements<'a>> {
    match ty {
        Type::Int => Printable::Scalar(Scalar::Int(word.int())),
        Type::Float => Printable::Scalar(Scalar::Float(word.float())),
        Type::Bool => Printable::Scalar(Scalar::Bool(word.bool())),
        Type::Char => Printable::Char(word.char()),
        Type::Function(_) => Printable::Function,
        Type::List(_) => {
            let element = types.element(ty).unwrap_or_else(|| ill_typed());
            Printable::List(Elements { rest: word, element, heap, types }, element)
        }
        Type::Text | Type::Array(_) => ill_typed(),
    }
}

#[derive(Clone)]
pub(crate) struct Elements<'a> {
    rest: Word,
    element: Type,
    heap: &'a Heap,
    types: &'a Types,
}

impl Iterator for Elements<'_> {
    type Item = Printable<Self>;

    fn next(&mut self) -> Option<Self::Item> {
        let head = self.heap.head(self.rest)?;
        self.rest = self.heap.tail(self.rest)?;
        Some(printable(head, self.element, self.heap, self.types))
    }
}
