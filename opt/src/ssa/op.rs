//! The operations. Most of those that can fail in the quadruples are split in two here: a `Check`,
//! which passes can prove away, and an operation that assumes the check.
//!
//! The comment on each operation starts with its operands. A *hole* is the place where an
//! unfinished list continues: the tail field of its last cons cell.

use std::ops::Range;

use lamb_ir::{ArrayType, Comparison, FillPattern, GlobalId, Statistic, Type};
use lamb_runtime::arithmetic::IntOp;

use super::{Flag, RecordId, Ty};

/// The largest magnitude of a float that is held as an int. Floats are exact up to twice this, so
/// the difference of any two such ints is exact as a float too.
pub const MAX_WHOLE: i64 = 1 << 52;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `value`: gives it.
    Copy,
    /// `left, right`: adds, subtracts or multiplies ints, and fails on overflow. With a condition
    /// as a third operand it fails only if that holds, and otherwise its result must not matter.
    Checked(IntOp),
    /// `left, right`: adds, subtracts or multiplies ints that stand for floats. It speculates that
    /// the result is within [`MAX_WHOLE`], and includes the guard for that.
    Speculative(IntOp, Guards),
    /// `left, right`: int arithmetic that is known not to overflow, so an analysis may reason about
    /// it as about integers. A division assumes its checks. A pass may run it where it could
    /// overflow, as `if_conversion` does, but only if its result does not matter there.
    Exact(IntOp),
    /// `left, right`: adds, subtracts or multiplies modulo 2^64. The tests that passes write use
    /// it, since they compute with ints of which nothing is known yet. So do all vectors.
    Wrapping(IntOp),
    /// `dividend, divisor`: divides an int that is not negative by a positive one.
    DivideNaturals,
    /// `dividend, divisor`: gives the remainder with the sign of the dividend, and assumes its
    /// check.
    Remainder,
    /// `dividend, divisor`: the same, of an int that is not negative by a positive one.
    RemainderOfNaturals,
    /// `left, right`: combines two ints bit by bit.
    Bits(BitOp),
    /// `left, right`: arithmetic on unbounded ints. It fails on a zero divisor.
    Big(IntOp),
    /// `left, right`: compares unbounded ints.
    CompareBig(Comparison),
    /// `big`: gives the nearest float, and fails if no float is that large.
    BigToFloat,
    /// `big`: gives it as an index. One that is not small becomes negative, and so lies outside.
    BigToIndex,
    /// `left, right`: float arithmetic. A division assumes its check.
    Float(FloatOp),
    /// `float`: flips its sign.
    NegateFloat,
    /// `int`: gives the nearest float.
    ToFloat,
    /// `float`: drops its fraction, and assumes that the rest fits an int.
    ToInt,
    /// `left, right`: compares two ints, floats, bools or holes.
    Compare(Comparison),
    /// `index, size`: says whether the index is negative or at least the size.
    Outside,
    /// `bool`: gives its opposite.
    Not,
    /// `left, right`: says whether both hold.
    And,
    /// `left, right`: says whether either holds.
    Or,
    /// `condition, one, other`: gives the first of the two if the condition holds.
    Select,
    /// `fails, details...`: ends the run with an error if the first holds.
    Check(Failure),

    /// `list`: says whether it has no element.
    IsEmpty,
    /// `list`: gives its first element, and assumes that there is one.
    Head,
    /// `list`: gives all but its first element, and assumes that there is one.
    Tail,
    /// `head, tail`, and a free cell if there is one: gives the list with one more element.
    Cons,
    /// `front, back`: gives a copy of the first list that goes on with the second.
    Append,
    /// Begins a list that is built front to back, and gives its first hole. That is a numbered slot
    /// of the frame, which lists may share if they are never unfinished at the same time.
    Start(u32),
    /// `head, hole`, and a free cell if there is one: adds an element, and gives the next hole.
    Push,
    /// `list, hole`: pushes each element of the list, and gives the next hole.
    Extend,
    /// `tail, hole, first hole`: ends the list with the tail, and gives the whole of it.
    Finish,

    /// `items...`: gives a tuple of them, to be returned.
    Tuple,
    /// `items...`, and a free cell if there is one: gives a flat record of them.
    Flat,
    /// `tuple or flat record`: gives the item with this number.
    Item(u8),

    /// `scalar`: gives a vector with it in every lane. Arithmetic, `Bits`, `Compare`, `Not` and
    /// `Select` work on vectors too, lane by lane.
    Splat,
    /// `first, second`: gives a vector of these two.
    Pair,
    /// `vector`: gives the lane with this number.
    Extract(u8),
    /// `vector`: shifts each of its ints by this many bits.
    ShiftLeft(u8),
    /// `vector`: says whether any of its bits is set.
    AnyBit,

    /// Gives the value of a scalar global.
    Load(GlobalId),
    /// `value`: sets a scalar global.
    Store(GlobalId),
    /// `array, index`: gives the value of an element, and assumes that the index is in bounds.
    LoadElement,
    /// `array, index, value`: sets an element, and assumes the same.
    StoreElement,
    /// `array, index`: gives a vector of the elements from the index on, which must be in bounds.
    LoadVector,
    /// `array, index, vector`: sets those elements, and assumes the same.
    StoreVector,
    /// `array, index`: gives the row that starts at this element. The type is that of the elements.
    SkipElements(Ty),
    /// `record`: gives the value of a field.
    LoadField(Field),
    /// `record, value`: sets a field.
    StoreField(Field),

    /// `callee, arguments...`: calls a function, and gives its result if it has one.
    Call,
    /// Asks the run time for something. Each service has its own operands.
    Service(Service),
    /// Fails if a further call would take the run past its memory.
    CheckStack,
    /// `depth`: adds one to the number of calls that a loop stands for, and fails if they could not
    /// have fitted in memory. So an endless recursion stays an error when it becomes a loop.
    Deepen,
    /// Fails if the run has been told to stop.
    Poll,
    /// Checks the stack like `CheckStack`, and lets the run time in if it has asked for that.
    Safepoint,
    /// Says whether the run time has set this flag.
    Flag(Flag),

    /// `value`: adds a reference to it. Perceus calls this `dup`.
    Retain,
    /// `value`: gives up a reference, and frees the value with its last. Perceus calls this `drop`.
    Release,
    /// `list, its tail`: trades a reference to a cons cell for references to its tail and its head.
    Unlink,
    /// `list, its tail`: unlinks, and gives a free cell: the same one, if nothing else refers to
    /// it. A flat record has no tail, and comes alone.
    Reclaim,
}

/// The ways in which the result of [`Op::Speculative`] may leave its range, and must be tested for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guards {
    pub below: bool,
    pub above: bool,
    /// Whether it may not even fit 64 bits.
    pub overflow: bool,
}

impl Guards {
    pub(crate) fn all_for(op: IntOp) -> Self {
        Self { below: true, above: true, overflow: op == IntOp::Multiply }
    }
}

/// An assumption that a guard tests at run time. If it fails, the program runs again without it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Speculation {
    /// A whole number is within [`MAX_WHOLE`].
    InRange,
    /// A number is whole.
    Whole,
    /// An element of a short list fits its share of a word.
    Small,
    /// The program meets no error.
    NoError,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Field {
    pub record: RecordId,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BitOp {
    And,
    Or,
    Xor,
}

/// Which error a check raises, and so what its details are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Failure {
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
    /// A guard has failed. This is not an error in the program, but the run must start again.
    Speculation(Speculation),
}

/// Work that native code leaves to the run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Service {
    /// `left, right`: gives one text after the other.
    Join,
    /// `left, right`: compares texts.
    CompareTexts(Comparison),
    /// Gives a local array of zeros.
    NewArray(ArrayType),
    /// `array`: gives a local array with the same elements.
    CopyArray,
    /// Gives a record whose fields are yet to be set.
    NewRecord(RecordId),
    /// `array`: sets all its ints.
    Fill(FillPattern),
    /// `array`: gives a statistic of its elements.
    Statistic(Statistic),
    /// `low, high`: draws an int, and fails if there is none between them.
    Random,
    /// `dividend, divisor`: gives the float that is nearest to the quotient of two unbounded ints.
    Ratio,
    /// `big, float`: compares them exactly.
    CompareWithFloat(Comparison),
    /// `float`: gives its whole part as an unbounded int.
    Truncate,
    /// `value`: makes it a result, which is written when the run succeeds.
    Print(Type),
    /// `list`: the same, for a list whose numbers are held as ints.
    PrintWholes(Type),
    /// `value`: writes it.
    Write(Type),
    /// `value`: writes it as one of the words of a line.
    WriteWord(Type),
    /// Gives the next value of the input.
    Read(Type),
    /// Ends the run with success.
    Halt,
}

impl Op {
    /// Returns the arithmetic that it does on two ints, whichever way it treats overflow.
    pub(crate) fn int_op(self) -> Option<IntOp> {
        self.exact_int_op().or(self.unchecked_int_op())
    }

    /// Returns the same, but only if the result is the true sum, difference, product or quotient.
    pub(crate) fn exact_int_op(self) -> Option<IntOp> {
        let (Self::Exact(op) | Self::Checked(op) | Self::Speculative(op, _)) = self else {
            return None;
        };
        Some(op)
    }

    /// Returns the same, but only if the operation does not test its result.
    pub fn unchecked_int_op(self) -> Option<IntOp> {
        let (Self::Exact(op) | Self::Wrapping(op)) = self else { return None };
        Some(op)
    }

    /// Returns whether it loads or stores array elements. Its first operands are then an array and
    /// an index.
    pub fn is_array_access(self) -> bool {
        matches!(
            self,
            Self::LoadElement | Self::StoreElement | Self::LoadVector | Self::StoreVector
        )
    }

    pub(crate) fn speculative(op: IntOp) -> Self {
        Self::Speculative(op, Guards::all_for(op))
    }

    /// Returns the positions of the operands whose references it takes over. For a call, the callee
    /// decides.
    pub(crate) fn consumed(self) -> Range<usize> {
        match self {
            Self::Cons => 0..2,
            Self::Tuple | Self::Flat => 0..usize::MAX,
            Self::Push
            | Self::Finish
            | Self::Store(_)
            | Self::Service(Service::Print(_) | Service::PrintWholes(_)) => 0..1,
            Self::Release | Self::Unlink | Self::Reclaim => 0..1,
            Self::StoreField(_) => 1..2,
            Self::StoreElement => 2..3,
            Self::Copy
            | Self::Checked(_)
            | Self::Exact(_)
            | Self::Wrapping(_)
            | Self::DivideNaturals
            | Self::Speculative(..)
            | Self::Remainder
            | Self::RemainderOfNaturals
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
            | Self::Select
            | Self::Bits(_)
            | Self::Check(_)
            | Self::IsEmpty
            | Self::Head
            | Self::Tail
            | Self::Item(_)
            | Self::Append
            | Self::Start(_)
            | Self::Extend
            | Self::Load(_)
            | Self::LoadElement
            | Self::LoadVector
            | Self::StoreVector
            | Self::Splat
            | Self::Pair
            | Self::Extract(_)
            | Self::ShiftLeft(_)
            | Self::AnyBit
            | Self::SkipElements(_)
            | Self::LoadField(_)
            | Self::Call
            | Self::Service(_)
            | Self::CheckStack
            | Self::Deepen
            | Self::Poll
            | Self::Safepoint
            | Self::Flag(_)
            | Self::Retain => 0..0,
        }
    }
}
