//! The operations. Most of those that can fail in the quadruples are split in two here: a `Check`,
//! which passes can prove away, and an operation that assumes the check.

use lamb_ir::{ArrayType, Comparison, FillPattern, GlobalId, Statistic, Type};
use lamb_runtime::arithmetic::IntOp;

use super::Ty;

/// Two of Cranelift's vectors.
pub(crate) const FILLED_BYTES: i64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Copy,
    /// Adds, subtracts or multiplies, and fails on overflow.
    Checked(IntOp),
    /// Known not to fail.
    Int(IntOp),
    /// Of an int that is not negative, by a positive one.
    DivideNaturals,
    /// On unbounded ints. It fails on a zero divisor, and when memory runs out.
    Big(IntOp),
    CompareBig(Comparison),
    /// Fails if no float is that large.
    BigToFloat,
    /// An unbounded int as an index. One that is not small becomes negative, and so lies outside.
    BigToIndex,
    Float(FloatOp),
    NegateFloat,
    ToFloat,
    ToInt,
    Compare(Comparison),
    /// `index, size`: whether the index is negative or at least the size.
    Outside,
    Not,
    And,
    Or,
    /// `fails, details...`
    Check(Failure),

    IsEmpty,
    Head,
    Tail,
    /// `head, tail`, and the cell to use if one was reclaimed.
    Cons,
    Append,
    /// Begins a list, and gives its first hole.
    Start,
    /// `head, hole`, and the cell to use if one was reclaimed. Gives the next hole.
    Push,
    /// `list, hole`: pushes each element.
    Extend,
    /// `tail, hole, first hole`: gives the whole list.
    Finish,

    Load(GlobalId),
    Store(GlobalId),
    /// `array, index`
    LoadCell,
    /// `array, index, value`
    StoreCell,
    /// `array, index, value`: stores to all the cells in `FILLED_BYTES` from the index on.
    StoreCells,
    /// `array, index`: an address that stands for the part of the array from that cell on.
    SkipCells(Ty),

    /// `callee, arguments...`
    Call,
    Service(Service),
    /// Fails if a further call would take the run past its memory.
    CheckStack,
    /// Adds one to the number of calls that a loop stands for, and fails if they could not have
    /// fitted in memory. So an endless recursion stays an error when it becomes a loop.
    Deepen,
    /// Fails if the run has been told to stop.
    Poll,

    Retain,
    Release,
    /// Trades a reference to a cell for references to its tail and, if that is a list, its head.
    Unlink,
    /// As `Unlink`, and gives a cell to fill: the same one, if nothing else refers to it.
    Reclaim,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FloatOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// Which error a check raises, and so what its details are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Failure {
    /// `left, right`
    Int(IntOp),
    Negation,
    /// `dividend`
    Division,
    /// `dividend`
    Remainder,
    /// `float`
    NotAnInt,
    Head,
    Tail,
    /// `index, size`
    Index,
    /// `index, size`, with an unbounded index
    BigIndex,
    MissingReturn,
    Memory,
    Stopped,
}

/// Work that native code leaves to Rust. The operands are those of the quadruple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Service {
    Join,
    CompareTexts(Comparison),
    NewArray(ArrayType),
    CopyArray,
    Fill(FillPattern),
    Statistic(Statistic),
    Random,
    Ratio,
    CompareWithFloat(Comparison),
    /// A float to an unbounded int.
    Truncate,
    Print(Type),
    Write(Type),
    WriteWord(Type),
    Read(Type),
    Halt,
}

impl Op {
    /// Whether running it has no effect but its result. An allocation has one: a loop that only
    /// allocates must still run out of memory.
    pub(crate) fn is_removable(self) -> bool {
        match self {
            Self::Start | Self::Load(_) | Self::LoadCell | Self::SkipCells(_) => true,
            Self::Checked(_) | Self::Big(_) | Self::BigToFloat | Self::Cons | Self::Append => false,
            _ => self.is_repeatable(),
        }
    }

    /// Whether a second run on the same operands can use the result of the first.
    pub(crate) fn is_repeatable(self) -> bool {
        match self {
            Self::Copy
            | Self::Checked(_)
            | Self::Int(_)
            | Self::DivideNaturals
            | Self::Big(_)
            | Self::CompareBig(_)
            | Self::BigToFloat
            | Self::BigToIndex
            | Self::Float(_)
            | Self::NegateFloat
            | Self::ToFloat
            | Self::ToInt
            | Self::Compare(_)
            | Self::Outside
            | Self::Not
            | Self::And
            | Self::Or
            | Self::IsEmpty
            | Self::Head
            | Self::Tail
            | Self::Cons
            | Self::Append => true,
            Self::Check(_)
            | Self::Start
            | Self::Push
            | Self::Extend
            | Self::Finish
            | Self::Load(_)
            | Self::Store(_)
            | Self::LoadCell
            | Self::SkipCells(_)
            | Self::StoreCell
            | Self::StoreCells
            | Self::Call
            | Self::Service(_)
            | Self::CheckStack
            | Self::Deepen
            | Self::Poll
            | Self::Retain
            | Self::Release
            | Self::Unlink
            | Self::Reclaim => false,
        }
    }

    /// Whether it keeps the reference that it gets at `position`. For a call, the callee decides.
    pub(crate) fn consumes(self, position: usize) -> bool {
        match self {
            Self::Cons => position < 2,
            Self::Push | Self::Finish | Self::Store(_) | Self::Service(Service::Print(_)) => {
                position == 0
            }
            Self::StoreCell => position == 2,
            _ => false,
        }
    }
}
