//! The virtual addresses of an `.obj` file. Each has a segment, a class and an index.

use crate::Type;

/// How many addresses each class has in each segment.
pub(super) const RANGE_SIZE: usize = 1000;
/// Operands below this are function values: the number of the function's first quadruple.
pub(super) const FIRST_ADDRESS: usize = 5000;
pub(super) const CLASS_COUNT: usize = Class::ALL.len();

/// The type of an address. The format records no element types or signatures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Class {
    Num,
    Char,
    Bool,
    Function,
    List,
}

impl Class {
    pub(super) const ALL: [Self; 5] =
        [Self::Num, Self::Char, Self::Bool, Self::Function, Self::List];

    pub(super) fn of(ty: Type) -> Option<Self> {
        match ty {
            Type::Float => Some(Self::Num),
            Type::Char => Some(Self::Char),
            Type::Bool => Some(Self::Bool),
            Type::Function(_) => Some(Self::Function),
            Type::List(_) => Some(Self::List),
            Type::Int | Type::Text | Type::Array(_) => None,
        }
    }

    /// Returns the operand of a `Lst` whose elements have this class.
    pub(super) fn code(self) -> i64 {
        self as i64 + 1
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Num => "num",
            Self::Char => "char",
            Self::Bool => "bool",
            Self::Function => "function",
            Self::List => "list",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Segment {
    Local,
    Temporary,
    Constant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Address {
    pub(super) segment: Segment,
    pub(super) class: Class,
    pub(super) index: usize,
}

impl Address {
    pub(super) fn decode(number: i64) -> Option<Self> {
        let offset = usize::try_from(number).ok()?.checked_sub(FIRST_ADDRESS)?;
        let range = offset / RANGE_SIZE;
        let segment =
            *[Segment::Local, Segment::Temporary, Segment::Constant].get(range / CLASS_COUNT)?;
        let class = Class::ALL[range % CLASS_COUNT];
        let exists = segment != Segment::Constant || class < Class::Function;
        exists.then_some(Self { segment, class, index: offset % RANGE_SIZE })
    }

    pub(super) fn number(self) -> i64 {
        let range = self.segment as usize * CLASS_COUNT + self.class as usize;
        (FIRST_ADDRESS + range * RANGE_SIZE + self.index) as i64
    }
}
