//! The instruction set. Nothing converts implicitly: both sides of an operation have one type.

use crate::{Span, Type};

crate::index_type!(pub FunctionId);
crate::index_type!(pub GlobalId);
crate::index_type!(pub ConstantId);
crate::index_type! {
    /// A parameter, local or temporary of one function.
    pub SlotId
}
crate::index_type! {
    /// The position of a quadruple in its function.
    pub QuadId
}

/// An operation, and the text that a run-time error in it points at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quad {
    pub op: Op,
    pub span: Span,
}

/// Something that a quadruple can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Slot(SlotId),
    Global(GlobalId),
    Constant(ConstantId),
    Function(FunctionId),
}

/// Something that a quadruple can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Slot(SlotId),
    Global(GlobalId),
}

impl From<Place> for Operand {
    fn from(place: Place) -> Self {
        match place {
            Place::Slot(slot) => Self::Slot(slot),
            Place::Global(global) => Self::Global(global),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    /// `result = value`, for any type but an array.
    Assign {
        value: Operand,
        result: Place,
    },
    Unary {
        op: UnaryOp,
        operand: Operand,
        result: Place,
    },
    Binary {
        op: BinaryOp,
        left: Operand,
        right: Operand,
        result: Place,
    },

    Goto {
        target: QuadId,
    },
    /// Jumps if the bool `condition` equals `when`.
    GotoIf {
        condition: Operand,
        when: bool,
        target: QuadId,
    },

    /// Begins the arguments of a call ("expansion of the activation record"). Calls may nest.
    Era,
    /// Adds the next argument to the innermost unfinished call. An array is copied now.
    Param {
        value: Operand,
    },
    /// Finishes the innermost unfinished call. Fails if memory runs out.
    Call {
        callee: Operand,
        result: Option<Place>,
    },
    Return {
        value: Option<Operand>,
    },
    /// Fails, because a function that must return a value has reached its end.
    MissingReturn,
    /// Ends the program successfully, from any depth of calls.
    Halt,

    /// Begins a list. Other lists may nest between this and its `ListEnd`.
    ListStart {
        element: Type,
    },
    /// Adds an element at the end of the innermost unfinished list.
    ListItem {
        value: Operand,
    },
    ListEnd {
        result: Place,
    },

    /// Fails unless `0 <= index < size`: the check on one dimension of an array.
    Verify {
        index: Operand,
        size: u64,
    },
    /// `array[index] = value`. Fails if there is no such element.
    Store {
        array: Place,
        index: Operand,
        value: Operand,
    },
    /// Sets every element of an array of ints.
    Fill {
        array: Place,
        pattern: FillPattern,
    },

    /// Makes `value` the program's result. The last one is written, with a line end, if the program
    /// ends successfully.
    Print {
        value: Operand,
    },
    /// Writes the text of a scalar.
    Write {
        value: Operand,
    },
    /// Writes the text of a scalar and a space; or, if it ends in `/n`, the rest and a line end.
    WriteWord {
        value: Operand,
    },
    /// Reads a line of input as a scalar, or a word if the conventions say so. Fails at the end of
    /// input or on a value of another type.
    Read {
        result: Place,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    /// Negates an int (fails on overflow) or a float (flips the sign bit).
    Negate,
    /// Converts an int to the nearest float. Fails on an unbounded int that is too large for one.
    ToFloat,
    /// Truncates a float to an int. Fails if the result does not fit or the float is NaN.
    ToInt,
    Empty,
    /// Fails on an empty list.
    Head,
    /// Fails on an empty list.
    Tail,
    /// Computes a statistic of an array that has at least one element.
    Statistic(Statistic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Statistic {
    /// The first of the smallest numbers or texts.
    Min,
    /// The first of the largest numbers or texts.
    Max,
    /// The mean of numbers, as a float.
    Mean,
    /// The population standard deviation of numbers, as a float.
    Std,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// Adds ints (fails on overflow) or floats, or joins texts.
    Add,
    /// Subtracts ints (fails on overflow) or floats.
    Subtract,
    /// Multiplies ints (fails on overflow) or floats.
    Multiply,
    /// Divides floats, or ints toward zero (fails on overflow). Fails on a zero divisor.
    Divide,
    /// Divides ints, rounding toward minus infinity. Fails on overflow and on a zero divisor.
    FloorDivide,
    /// The remainder of floats, with the sign of the dividend. Fails on a zero divisor.
    Remainder,
    /// Compares numbers or texts. Bools and chars can be compared only for equality.
    Compare(Comparison),
    And,
    Or,
    /// Puts an element in front of a list (cons).
    Insert,
    /// Joins two lists.
    Append,
    /// Loads the array element `left[right]`. Fails if the index is out of range.
    Cell,
    /// Draws a random int from `left` to `right` inclusive. Fails if `left` is larger.
    Random,
    /// Divides two unbounded ints exactly, and rounds to the nearest float. Fails on a zero
    /// divisor, and if the quotient is too large for a float.
    Ratio,
    /// Compares an unbounded int with a float, without rounding either.
    CompareWithFloat(Comparison),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    /// Returns the same comparison with its operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }

    pub fn holds<T: PartialOrd + ?Sized>(self, left: &T, right: &T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FillPattern {
    Zeros,
    Ones,
    /// Each element gets its own index.
    Indexes,
    /// Each element gets an index of the array, drawn at random.
    Random,
}

impl FillPattern {
    /// Returns the pattern that a source or a classic quadruple means by this word.
    pub fn from_mode(mode: &str) -> Option<Self> {
        match mode {
            "zeros" | "zero" => Some(Self::Zeros),
            "ones" => Some(Self::Ones),
            "arange" => Some(Self::Indexes),
            "random" => Some(Self::Random),
            _ => None,
        }
    }
}

impl Op {
    /// Returns what the operation reads, the array that it changes included.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        let operands = match *self {
            Self::Assign { value: only, .. }
            | Self::Unary { operand: only, .. }
            | Self::GotoIf { condition: only, .. }
            | Self::Param { value: only }
            | Self::Call { callee: only, .. }
            | Self::ListItem { value: only }
            | Self::Verify { index: only, .. }
            | Self::Print { value: only }
            | Self::Write { value: only }
            | Self::WriteWord { value: only } => [Some(only), None, None],
            Self::Return { value } => [value, None, None],
            Self::Fill { array, .. } => [Some(array.into()), None, None],
            Self::Binary { left, right, .. } => [Some(left), Some(right), None],
            Self::Store { array, index, value } => [Some(array.into()), Some(index), Some(value)],
            Self::Goto { .. }
            | Self::Era
            | Self::MissingReturn
            | Self::Halt
            | Self::ListStart { .. }
            | Self::ListEnd { .. }
            | Self::Read { .. } => [None; 3],
        };
        operands.into_iter().flatten()
    }

    /// Returns what the operation overwrites.
    pub fn result(&self) -> Option<Place> {
        match *self {
            Self::Assign { result, .. }
            | Self::Unary { result, .. }
            | Self::Binary { result, .. }
            | Self::ListEnd { result }
            | Self::Read { result } => Some(result),
            Self::Call { result, .. } => result,
            Self::Goto { .. }
            | Self::GotoIf { .. }
            | Self::Era
            | Self::Param { .. }
            | Self::Return { .. }
            | Self::MissingReturn
            | Self::Halt
            | Self::ListStart { .. }
            | Self::ListItem { .. }
            | Self::Verify { .. }
            | Self::Store { .. }
            | Self::Fill { .. }
            | Self::Print { .. }
            | Self::Write { .. }
            | Self::WriteWord { .. } => None,
        }
    }

    /// Returns the array whose elements the operation sets.
    pub fn changed_array(&self) -> Option<Place> {
        let (Self::Store { array, .. } | Self::Fill { array, .. }) = *self else { return None };
        Some(array)
    }

    /// Returns where the operation may jump.
    pub fn target(&self) -> Option<QuadId> {
        let (Self::Goto { target } | Self::GotoIf { target, .. }) = *self else { return None };
        Some(target)
    }

    /// Returns whether the next quadruple may run after this one.
    pub fn falls_through(&self) -> bool {
        !matches!(self, Self::Goto { .. } | Self::Return { .. } | Self::MissingReturn | Self::Halt)
    }
}
