//! Decoded quadruples. Their operands are addresses, and each has an operation for its types.
//!
//! [`lamb_ir::Op`] says what each operation means and how it can fail.

use lamb_ir::{BinaryOp, Comparison, FillPattern, Statistic, Type, UnaryOp};

use crate::frame::Address;
use crate::layout::Routine;
use crate::word::Kind;

#[derive(Clone, Copy)]
pub(crate) struct Unary {
    pub(crate) operand: Address,
    pub(crate) result: Address,
}

#[derive(Clone, Copy)]
pub(crate) struct Binary {
    pub(crate) left: Address,
    pub(crate) right: Address,
    pub(crate) result: Address,
}

#[derive(Clone, Copy)]
pub(crate) struct Store {
    pub(crate) array: Address,
    pub(crate) index: Address,
    pub(crate) value: Address,
}

#[derive(Clone, Copy)]
pub(crate) struct Call {
    /// The position of the first argument, where the callee's frame starts.
    pub(crate) arguments: u32,
    /// Where the result goes. It is ignored if the callee returns nothing.
    pub(crate) result: Address,
}

/// A jump's target is the index of an instruction. A return holds the routine that it leaves.
// `repr(u8)` gives the enum an explicit tag, so that the loop can dispatch on it directly.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Instruction<'a> {
    /// An assignment or a `Param` of a plain word.
    Copy(Unary),
    AssignCounted(Unary),

    Not(Unary),
    And(Binary),
    Or(Binary),

    NegateInt(Unary),
    AddInts(Binary),
    SubtractInts(Binary),
    MultiplyInts(Binary),
    DivideInts(Binary),
    FloorDivideInts(Binary),
    ToFloat(Unary),
    /// Compares ints, bools or chars.
    Equal(Binary),
    NotEqual(Binary),
    /// Here and for floats, `a > b` is decoded as `b < a`, and `a >= b` as `b <= a`.
    LessInts(Binary),
    LessOrEqualInts(Binary),

    NegateFloat(Unary),
    AddFloats(Binary),
    SubtractFloats(Binary),
    MultiplyFloats(Binary),
    DivideFloats(Binary),
    Remainder(Binary),
    ToInt(Unary),
    EqualFloats(Binary),
    NotEqualFloats(Binary),
    LessFloats(Binary),
    LessOrEqualFloats(Binary),

    Goto {
        target: u32,
    },
    GotoIfFalse {
        condition: Address,
        target: u32,
    },
    GotoIfTrue {
        condition: Address,
        target: u32,
    },

    /// Does nothing, since each argument has a fixed position.
    Era,
    /// The argument's position holds a stale word from an earlier frame, which is not released.
    ParamCounted(Unary),
    Call(Call, &'a Routine),
    /// Calls the function that a variable holds.
    CallValue(Call, Address),
    TailCall {
        arguments: u32,
        caller: &'a Routine,
        callee: &'a Routine,
    },
    TailCallValue {
        arguments: u32,
        callee: Address,
        caller: &'a Routine,
    },
    Return(Address, &'a Routine),
    ReturnCounted(Address, &'a Routine),
    ReturnNothing(&'a Routine),
    MissingReturn,
    Halt,

    Empty(Unary),
    Head(Unary),
    HeadCounted(Unary),
    Tail(Unary),
    /// The kind is that of the element.
    Insert(Kind, Binary),

    /// A valid index is never a handle, so there is nothing to release.
    Verify {
        index: Address,
        size: u64,
    },
    LoadInt(Binary),
    LoadFloat(Binary),
    LoadBool(Binary),
    LoadCounted(Binary),
    StoreInt(Store),
    StoreFloat(Store),
    StoreBool(Store),
    StoreCounted(Store),

    Service(Service),
}

/// The slow instructions of [`crate::services`]. A [`Kind`] is that of the result or the item.
#[derive(Clone, Copy)]
pub(crate) enum Service {
    Random(Binary),

    /// The operations that take or give an unbounded int.
    BigUnary(UnaryOp, Kind, Unary),
    BigBinary(BinaryOp, Kind, Binary),

    Join(Binary),
    CompareTexts(Comparison, Binary),

    ListStart,
    ListItem(Kind, Address),
    ListEnd {
        result: Address,
    },
    Append(Binary),

    Fill {
        pattern: FillPattern,
        array: Address,
    },
    Statistic(Statistic, Kind, Unary),

    Print(Address, Type),
    Write(Address, Type),
    WriteWord(Address, Type),
    Read(Address, Type),
}

impl From<Service> for Instruction<'_> {
    fn from(service: Service) -> Self {
        Self::Service(service)
    }
}

// Two instructions fit in a cache line.
const _: () = assert!(size_of::<Instruction<'_>>() <= 32);
