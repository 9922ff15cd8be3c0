//! The types of values, and the operands that instructions take.

use lamb_ir::{ConstantId, FunctionId, GlobalId};
use smallvec::SmallVec;

use super::{RecordId, Value, Width};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    /// Also a char, and a list element of which only the bits matter.
    Int,
    /// An unbounded int: a small one itself, or else a counted handle. See [`small_word`].
    BigInt,
    Float,
    Bool,
    /// A function, as a value.
    Code,
    Text,
    Array,
    /// The number is 1 for a list of scalars, 2 for a list of such lists, and so on.
    List(u32),
    /// A short list of ints in one word. `IsEmpty`, `Head`, `Tail` and `Cons` work on it too.
    Packed(Width),
    /// A *flat record*: a list of this many scalars, or the empty list. Its cells lie side by side
    /// and are not linked. So to code that only counts references, it is a list of one element.
    Flat(u8),
    /// Fields on the heap, for variables or arguments that are too many for registers and frames.
    Record(RecordId),
    /// The results of a function that returns several, in registers. It is never a parameter, and
    /// holds a reference to each of them.
    Tuple(RecordId),
    /// The place where an unfinished list goes on.
    Hole,
    /// A cons cell that no list uses any more, and that is about to be filled again.
    FreeCell,
    /// The part of an array from some element on. It does not keep the array alive.
    Row,
    /// 128 bits, for the values of several iterations of a loop.
    Vector(Lane),
}

/// The length of the longest flat record.
pub const MAX_FLAT_LENGTH: u8 = 12;

/// What a vector holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lane {
    /// Also a condition, as all ones or all zeros.
    Int,
    Float,
    Bool,
}

impl Lane {
    pub(crate) fn of(ty: Ty) -> Option<Self> {
        [Self::Int, Self::Float, Self::Bool].into_iter().find(|lane| lane.ty() == ty)
    }

    pub(crate) fn ty(self) -> Ty {
        match self {
            Self::Int => Ty::Int,
            Self::Float => Ty::Float,
            Self::Bool => Ty::Bool,
        }
    }

    /// Returns the number of lanes in a vector of this type.
    pub(crate) fn count(self) -> i64 {
        16 / self.ty().element_bytes()
    }
}

impl Ty {
    /// Returns whether a value of this type lives for as long as there are references to it.
    pub fn is_counted(self) -> bool {
        match self {
            Self::BigInt
            | Self::Text
            | Self::Array
            | Self::List(_)
            | Self::Flat(_)
            | Self::Record(_)
            | Self::Tuple(_) => true,
            Self::Int
            | Self::Float
            | Self::Bool
            | Self::Code
            | Self::Packed(_)
            | Self::Hole
            | Self::FreeCell
            | Self::Row
            | Self::Vector(_) => false,
        }
    }

    /// Returns the type of one lane of a vector. Any other type is returned as it is.
    pub fn scalar_type(self) -> Self {
        if let Self::Vector(lane) = self { lane.ty() } else { self }
    }

    /// Returns the size of an array element of this type.
    pub fn element_bytes(self) -> i64 {
        if self == Self::Bool { 1 } else { 8 }
    }

    /// Returns the type that moves the elements of a list without looking at them.
    pub fn element(self) -> Self {
        if let Self::List(depth @ 2..) = self { Self::List(depth - 1) } else { Self::Int }
    }
}

/// Returns the word for an unbounded int of up to 63 bits: twice the int. Zeroed memory thus holds
/// zeros, and small ints add and compare as words. The odd words are the handles of larger ints.
pub fn small_word(value: i64) -> Option<i64> {
    value.checked_mul(2)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Value(Value),
    Int(i64),
    /// An unbounded int that has a [`small_word`].
    SmallInt(i64),
    /// One that has none.
    BigInt(ConstantId),
    /// The bits, so that equal operands are the same float.
    Float(u64),
    Bool(bool),
    Code(FunctionId),
    /// `None` is the empty text.
    Text(Option<ConstantId>),
    /// A global array.
    Array(GlobalId),
    /// A constant list, by the number of its first cons cell. Cell 0 is the empty list.
    List {
        cell: u32,
        depth: u32,
    },
    /// The word of a packed list.
    Packed(i64, Width),
    /// A constant flat record, by the number of its first cell.
    Flat {
        cell: u32,
        length: u8,
    },
}

impl Operand {
    pub fn float(value: f64) -> Self {
        Self::Float(value.to_bits())
    }

    /// Returns the initial value of a scalar variable. The other types have no such constant.
    pub fn zero(ty: Ty) -> Option<Self> {
        match ty {
            Ty::Int => Some(Self::Int(0)),
            Ty::BigInt => Some(Self::SmallInt(0)),
            Ty::Float => Some(Self::float(0.0)),
            Ty::Bool => Some(Self::Bool(false)),
            Ty::Text => Some(Self::Text(None)),
            Ty::Code
            | Ty::Array
            | Ty::List(_)
            | Ty::Packed(_)
            | Ty::Flat(_)
            | Ty::Record(_)
            | Ty::Tuple(_)
            | Ty::Hole
            | Ty::FreeCell
            | Ty::Row
            | Ty::Vector(_) => None,
        }
    }

    pub fn value(self) -> Option<Value> {
        let Self::Value(value) = self else { return None };
        Some(value)
    }

    pub fn int(self) -> Option<i64> {
        let Self::Int(constant) = self else { return None };
        Some(constant)
    }

    pub fn global_array(self) -> Option<GlobalId> {
        let Self::Array(global) = self else { return None };
        Some(global)
    }

    pub fn code(self) -> Option<FunctionId> {
        let Self::Code(function) = self else { return None };
        Some(function)
    }

    /// Returns whether it is a constant of a counted type that has no count to keep.
    pub fn is_uncounted(self) -> bool {
        matches!(self, Self::SmallInt(_) | Self::BigInt(_) | Self::Text(_)) || self.is_empty_list()
    }

    pub fn is_empty_list(self) -> bool {
        matches!(self, Self::List { cell: 0, .. } | Self::Flat { cell: 0, .. })
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

impl From<FunctionId> for Operand {
    fn from(function: FunctionId) -> Self {
        Self::Code(function)
    }
}

pub type Operands = SmallVec<[Operand; 3]>;
