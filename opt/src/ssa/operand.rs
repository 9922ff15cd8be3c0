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
    /// Fields on the heap, for variables or arguments that are too many for registers and frames.
    Record(RecordId),
    /// The place where an unfinished list goes on.
    Hole,
    /// A cell that no list uses any more, on its way to being filled again.
    FreeCell,
    /// The part of an array from some cell on. It does not keep the array alive.
    Row,
    /// 128 bits, for the values of several rounds of a loop.
    Vector(Lane),
}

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

    /// How many a vector has.
    pub(crate) fn count(self) -> i64 {
        16 / self.ty().cell_bytes()
    }
}

impl Ty {
    /// Whether a value of this type lives for as long as there are references to it.
    pub fn is_counted(self) -> bool {
        match self {
            Self::BigInt | Self::Text | Self::Array | Self::List(_) | Self::Record(_) => true,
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

    /// The type of the cells that a value of this type is loaded from.
    pub fn of_cells(self) -> Self {
        if let Self::Vector(lane) = self { lane.ty() } else { self }
    }

    /// The size of an array's cell that holds this type.
    pub fn cell_bytes(self) -> i64 {
        if self == Self::Bool { 1 } else { 8 }
    }

    /// The type that moves the elements of a list without looking at them.
    pub fn element(self) -> Self {
        if let Self::List(depth @ 2..) = self { Self::List(depth - 1) } else { Self::Int }
    }
}

/// The word for an unbounded int of up to 63 bits: twice the int. Zeroed memory thus holds zeros,
/// and small ints add and compare as words. The odd words are the handles of larger ints.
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
    /// A constant list, by the number of its first cell. Cell 0 is the empty list.
    List {
        cell: u32,
        depth: u32,
    },
    /// The word of a packed list.
    Packed(i64, Width),
}

impl Operand {
    pub fn float(value: f64) -> Self {
        Self::Float(value.to_bits())
    }

    /// What a scalar variable starts as. The other types have no such constant.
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
            | Ty::Record(_)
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

    /// Whether it is a constant of a counted type that has no count to keep.
    pub fn is_uncounted(self) -> bool {
        matches!(self, Self::SmallInt(_) | Self::BigInt(_) | Self::Text(_)) || self.is_empty_list()
    }

    pub fn is_empty_list(self) -> bool {
        matches!(self, Self::List { cell: 0, .. })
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
