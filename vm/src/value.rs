//! Values. Each carries its own type, so a wrong operand is a loud bug and never a wrong result.
//!
//! Lists and texts are immutable and shared through `Rc`. An argument shares its array too, until
//! either side writes it and so gets a copy of its own.

use std::rc::Rc;

use lamb_ir::{BigInt, FunctionId, Literal, Program, Type};
use lamb_runtime::{Fault, Printable, Scalar, SharedText, TextRef};

use crate::array::Array;
use crate::memory::{self, ALLOCATION_OVERHEAD, Charge};

// With a tag of a whole word, a value is always copied as two words.
#[repr(u64)]
#[derive(Clone, Debug, Default)]
pub(crate) enum Value {
    /// A temporary that has not been written. The verifier has shown that nothing reads it.
    #[default]
    Unset,
    Int(i64),
    Float(f64),
    Bool(bool),
    Char(char),
    Function(FunctionId),
    BigInt(Rc<(BigInt, Charge)>),
    Text(Text),
    List(List),
    Array(Rc<Array>),
}

impl Value {
    pub(crate) fn zero(ty: Type, program: &Program) -> Result<Self, Fault> {
        Ok(match (ty, program.types.array(ty)) {
            (_, Some(array)) => {
                Self::Array(Rc::new(Array::zeroed(array, program.conventions.ints)?))
            }
            (Type::Int, _) => Self::Int(0),
            (Type::Float, _) => Self::Float(0.0),
            (Type::Bool, _) => Self::Bool(false),
            (Type::Text, _) => Self::Text(Text::default()),
            (Type::Char | Type::List(_) | Type::Function(_) | Type::Array(_), None) => ill_typed(),
        })
    }

    pub(crate) fn of_literal(literal: &Literal) -> Result<Self, Fault> {
        Ok(match *literal {
            Literal::Int(value) => Self::Int(value),
            Literal::BigInt(ref value) => Self::of_big_int(value.clone())?,
            Literal::Float(value) => Self::Float(value),
            Literal::Bool(value) => Self::Bool(value),
            Literal::Char(value) => Self::Char(value),
            Literal::Text(ref text) => Self::Text(Text::new([text, ""])?),
        })
    }

    /// As an assignment, but with no call to drop an old value that owns nothing.
    #[inline(always)]
    pub(crate) fn set(&mut self, new: Self) {
        match self {
            Self::BigInt(_) | Self::Text(_) | Self::List(_) | Self::Array(_) => *self = new,
            Self::Unset
            | Self::Int(_)
            | Self::Float(_)
            | Self::Bool(_)
            | Self::Char(_)
            | Self::Function(_) => std::mem::forget(std::mem::replace(self, new)),
        }
    }

    pub(crate) fn with_scalar<T>(&self, work: impl FnOnce(Scalar<'_>) -> T) -> T {
        match (self, self.printable()) {
            (Self::Text(text), _) => work(Scalar::Text(&text.as_str())),
            (Self::BigInt(shared), _) => work(Scalar::BigInt(&shared.0)),
            (_, Some(Printable::Scalar(scalar))) => work(scalar),
            _ => ill_typed(),
        }
    }

    pub(crate) fn printable(&self) -> Option<Printable<PrintableElements<'_>>> {
        match *self {
            Self::Int(value) => Some(Printable::Scalar(Scalar::Int(value))),
            Self::Float(value) => Some(Printable::Scalar(Scalar::Float(value))),
            Self::Bool(value) => Some(Printable::Scalar(Scalar::Bool(value))),
            Self::Char(value) => Some(Printable::Char(value)),
            Self::Function(_) => Some(Printable::Function),
            Self::List(ref list) => Some(Printable::List(PrintableElements(list))),
            Self::Unset | Self::BigInt(_) | Self::Text(_) | Self::Array(_) => None,
        }
    }
}

#[cold]
#[track_caller]
pub(crate) fn ill_typed() -> ! {
    unreachable!("the verifier accepted an ill-typed program")
}

/// `None` is the empty text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text(Option<Rc<(SharedText<Charge>, Charge)>>);

impl Text {
    /// What a text and a buffer each take besides any characters.
    const FIXED_BYTES: usize = 2 * ALLOCATION_OVERHEAD + 32;

    fn new(parts: [&str; 2]) -> Result<Self, Fault> {
        Self::of(SharedText::new(parts, |bytes| Charge::new(bytes + Self::FIXED_BYTES))?)
    }

    fn of(text: SharedText<Charge>) -> Result<Self, Fault> {
        Ok(Self(Some(Rc::new((text, Charge::new(Self::FIXED_BYTES)?)))))
    }

    pub(crate) fn joined(&self, other: &Self) -> Result<Self, Fault> {
        let behind = self.0.as_ref().and_then(|shared| shared.0.with_suffix(&other.as_str()));
        match behind.or_else(|| other.0.as_ref()?.0.with_prefix(&self.as_str())) {
            Some(grown) => Self::of(grown),
            None => Self::new([&self.as_str(), &other.as_str()]),
        }
    }

    pub(crate) fn as_str(&self) -> TextRef<'_> {
        self.0.as_ref().map_or(TextRef::Plain(""), |shared| shared.0.as_str())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct List(Option<Rc<Cell>>);

#[derive(Debug)]
pub(crate) struct Cell {
    pub(crate) head: Value,
    pub(crate) tail: List,
}

impl Cell {
    const BYTES: usize = size_of::<Self>() + ALLOCATION_OVERHEAD;

    fn unlink(&mut self, inner_lists: &mut Vec<Rc<Self>>) -> Option<Rc<Self>> {
        if let Value::List(inner) = &mut self.head {
            inner_lists.extend(inner.0.take());
        }
        self.tail.0.take()
    }
}

impl List {
    pub(crate) fn cons(head: Value, tail: Self) -> Result<Self, Fault> {
        memory::take(Cell::BYTES)?;
        Ok(Self(Some(Rc::new(Cell { head, tail }))))
    }

    pub(crate) fn first(&self) -> Option<&Cell> {
        self.0.as_deref()
    }

    pub(crate) fn elements(&self) -> impl Iterator<Item = &Value> {
        std::iter::successors(self.first(), |cell| cell.tail.first()).map(|cell| &cell.head)
    }

    /// The elements of this list in the opposite order, followed by `rest`.
    pub(crate) fn reversed_onto(&self, rest: Self) -> Result<Self, Fault> {
        self.elements().try_fold(rest, |list, element| Self::cons(element.clone(), list))
    }
}

impl Drop for Cell {
    /// Unlinks the cells that only this one keeps alive, since dropping them in the usual way
    /// would recurse as deep as the list is long.
    fn drop(&mut self) {
        memory::give_back(Self::BYTES);
        let mut inner_lists = Vec::new();
        let mut next = self.unlink(&mut inner_lists);
        while let Some(mut shared) = next.take().or_else(|| inner_lists.pop()) {
            next = Rc::get_mut(&mut shared).and_then(|cell| cell.unlink(&mut inner_lists));
        }
    }
}

pub(crate) struct PrintableElements<'a>(&'a List);

impl Iterator for PrintableElements<'_> {
    type Item = Printable<Self>;

    fn next(&mut self) -> Option<Self::Item> {
        let cell = self.0.first()?;
        self.0 = &cell.tail;
        cell.head.printable()
    }
}
