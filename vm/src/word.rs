//! How the interpreter represents a value.

use lamb_ir::{FunctionId, Program, Type};

lamb_ir::index_type!(pub(crate) ConsCellId);
lamb_ir::index_type!(pub(crate) ObjectId);

/// A value of any type, in 64 bits. It carries no type, since the verifier has fixed the type of
/// every operand, and so each instruction knows how to read its words.
///
/// A *plain* word is the value itself: the bits of an int or a float, a bool as 0 or 1, or the
/// number of a char or a function. It is copied and overwritten freely.
///
/// A *counted* word is a list, a text, an array or an unbounded int. It may be a *handle*: its
/// lower half is the index of a cons cell or of an object, and its upper half says which. Cells and
/// objects have reference counts, so a counted word is *retained* when it is copied and *released*
/// when it is dropped. A counted word that is not a handle owns nothing. It is the empty list or
/// the empty text, which are both zero, or an unbounded int that is stored in the word itself.
///
/// So zero is the initial value of every variable except an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word(u64);

/// The upper halves of handles. An unbounded int with the same upper half must go on the heap, so
/// these are far from any common number. A handle that is used as an index is negative.
const CONS_CELL_TAG: u32 = 0xA5A5_A5A4;
const OBJECT_TAG: u32 = 0xA5A5_A5A5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Plain,
    Counted,
}

impl Kind {
    pub(crate) fn of(ty: Type, program: &Program) -> Self {
        match ty {
            Type::Int if program.has_big_ints() => Self::Counted,
            Type::Int | Type::Float | Type::Bool | Type::Char | Type::Function(_) => Self::Plain,
            Type::Text | Type::List(_) | Type::Array(_) => Self::Counted,
        }
    }
}

impl Word {
    pub(crate) const ZERO: Self = Self(0);

    pub(crate) fn int(self) -> i64 {
        self.0.cast_signed()
    }

    pub(crate) fn float(self) -> f64 {
        f64::from_bits(self.0)
    }

    pub(crate) fn bool(self) -> bool {
        self.0 != 0
    }

    pub(crate) fn char(self) -> char {
        char::from_u32(self.0 as u32).unwrap_or_else(|| ill_typed())
    }

    pub(crate) fn function(self) -> FunctionId {
        FunctionId::from_raw_unchecked(self.0 as u32)
    }

    /// Returns the first cell, if this counted word is a list that has one.
    pub(crate) fn cons_cell(self) -> Option<ConsCellId> {
        let (tag, index) = self.halves();
        (tag == CONS_CELL_TAG).then_some(ConsCellId::from_raw_unchecked(index))
    }

    /// Returns the object, if this counted word refers to one.
    pub(crate) fn object(self) -> Option<ObjectId> {
        let (tag, index) = self.halves();
        (tag == OBJECT_TAG).then_some(ObjectId::from_raw_unchecked(index))
    }

    pub(crate) fn of_halves(upper: u32, lower: u32) -> Self {
        Self(u64::from(upper) << 32 | u64::from(lower))
    }

    pub(crate) fn halves(self) -> (u32, u32) {
        ((self.0 >> 32) as u32, self.0 as u32)
    }

    pub(crate) fn is_handle(self) -> bool {
        self.cons_cell().is_some() || self.object().is_some()
    }
}

impl From<i64> for Word {
    fn from(value: i64) -> Self {
        Self(value.cast_unsigned())
    }
}

impl From<f64> for Word {
    fn from(value: f64) -> Self {
        Self(value.to_bits())
    }
}

impl From<bool> for Word {
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}

impl From<char> for Word {
    fn from(value: char) -> Self {
        Self(value.into())
    }
}

impl From<FunctionId> for Word {
    fn from(function: FunctionId) -> Self {
        Self(function.raw().into())
    }
}

impl From<ConsCellId> for Word {
    fn from(cell: ConsCellId) -> Self {
        Self::of_halves(CONS_CELL_TAG, cell.raw())
    }
}

impl From<ObjectId> for Word {
    fn from(object: ObjectId) -> Self {
        Self::of_halves(OBJECT_TAG, object.raw())
    }
}

#[cold]
#[track_caller]
pub(crate) fn ill_typed() -> ! {
    unreachable!("the verifier accepted an ill-typed program")
}
