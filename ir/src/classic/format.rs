//! Describes a language's classic quadruples: their layout, operators and virtual addresses.

use crate::{BinaryOp, Conventions, Statistic, Type};

pub type Address = u32;

#[derive(Debug)]
pub struct Format {
    /// The first word of an object file.
    pub language: &'static str,
    /// What stands above the first quadruple.
    pub heading: &'static str,
    pub line: &'static [Part],
    /// How a field that is not used is written.
    pub unused: &'static str,
    pub first_number: usize,
    pub forms: &'static [Form],

    pub ranges: &'static [AddressRange],
    /// The language's word for a bool.
    pub bool_name: &'static str,
    pub pointers: Pointers,
    /// How functions are numbered, or `None` if quadruples refer to them only by name.
    pub numbering: Option<Numbering>,
    /// The prefix and the first number of the temporaries' names in the directory, or `None` if the
    /// directory only counts them.
    pub temporary_names: Option<(&'static str, usize)>,
    /// Whether the addresses of locals and temporaries start again in each function.
    pub restarts_counters: bool,
    /// The numeric code that the directory shows for each type, if it shows any.
    pub type_codes: &'static [(&'static str, u32)],
    pub meaning: Meaning,
}

/// A piece of a quadruple's line.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    Text(&'static str),
    Number(Align),
    Name(Align),
    Code(Align),
    /// The next of the three fields.
    Field(Align),
}

#[derive(Clone, Copy, Debug)]
pub enum Align {
    Tight,
    Left(usize),
    Right(usize),
}

/// How one operator is written, and what each of its fields holds.
#[derive(Debug)]
pub struct Form {
    pub operator: Operator,
    pub name: &'static str,
    pub code: Option<u32>,
    pub roles: [Role; 3],
}

impl Form {
    pub const fn new(name: &'static str, operator: Operator, roles: [Role; 3]) -> Self {
        Self { operator, name, code: None, roles }
    }

    pub const fn binary(name: &'static str, op: BinaryOp) -> Self {
        Self::new(name, Operator::Binary(op), [Role::Left, Role::Right, Role::Result])
    }

    pub const fn coded(self, code: u32) -> Self {
        Self { code: Some(code), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    /// A subtraction with no right operand negates. Ints divide as [`Meaning::int_division`] says.
    Binary(BinaryOp),
    Not,
    Assign,
    Goto,
    GotoIf(bool),
    /// Begins the arguments of a call. The name stands for "expansion of the activation record".
    Era,
    Param,
    Gosub,
    /// A return without a value fails in a function that must return one.
    Return,
    /// The same as a `Return` without a value.
    EndFunction,
    /// Ends the program.
    End,
    /// Checks an index against its bounds.
    Verify,
    /// Makes a pointer from an array's base and an offset.
    Point,
    Print,
    Read,
    Length,
    Statistic(Statistic),
    Fill,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Unused,
    /// The first or only value that is read.
    Left,
    Right,
    Result,
    /// The number of a quadruple to jump to.
    Target,
    FunctionName,
    FunctionIndex,
    /// The number of a function's first quadruple.
    FunctionStart,
    /// The position of an argument, counted from 1.
    Position,
    /// The callee's own address for an argument.
    Parameter,
    /// The smallest valid index.
    FirstIndex,
    LastIndex,
    /// One more than the last valid index.
    Size,
    /// The address of an array's first element.
    Base,
    ElementCount,
    /// What `fill` fills with.
    Mode,
}

/// The type of a value, as far as the range of its address shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Int,
    Float,
    Bool,
    String,
    /// Any text, like a string, but the two never mix.
    Char,
    Pointer,
}

impl Class {
    pub(super) fn ty(self) -> Type {
        match self {
            Self::Int | Self::Pointer => Type::Int,
            Self::Float => Type::Float,
            Self::Bool => Type::Bool,
            Self::String | Self::Char => Type::Text,
        }
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Float)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Segment {
    Global,
    Local,
    /// If a format has no such segment, temporaries are stored among the variables of their scope.
    Temporary,
    Constant,
}

impl Segment {
    pub fn name(self) -> &'static str {
        match self {
            Self::Global => "global",
            Self::Local => "local",
            Self::Temporary => "temporary",
            Self::Constant => "constant",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct AddressRange {
    pub segment: Segment,
    pub class: Class,
    pub first: Address,
    pub last: Address,
}

impl AddressRange {
    pub const fn new(segment: Segment, class: Class, first: Address, last: Address) -> Self {
        Self { segment, class, first, last }
    }
}

/// How a quadruple refers to an element of an array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pointers {
    /// The language has no arrays.
    None,
    /// `+ OFFSET BASE p`, with `p` in a range of its own. Strides and bases are plain numbers.
    OwnRange,
    /// `+ OFFSET BASE t`, with an ordinary int `t` and a constant base. The element is `*t`.
    Starred,
    /// `++ BASE OFFSET (t)`, with `t` of the element's own type. Later quadruples write plain `t`.
    Bracketed,
}

/// The numbers that the function directory gives to scopes.
#[derive(Clone, Copy, Debug)]
pub struct Numbering {
    pub global: u32,
    /// `None` where `main` has none, or is a function like any other.
    pub main: Option<u32>,
    pub first_function: u32,
    pub last_function: u32,
}

/// What the quadruples compute, where the languages differ.
#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    pub conventions: Conventions,
    pub int_division: IntDivision,
    /// Whether any scalar may stand for a bool.
    pub has_truth_values: bool,
    /// Whether a float that is assigned to an int is truncated. If not, that is an error.
    pub truncates_floats: bool,
    pub print: PrintStyle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum IntDivision {
    TowardZero,
    /// Toward zero, but a quotient that is used as a float keeps its fraction. The front end then
    /// divides floats, so in quadruples it is the same as [`Self::TowardZero`].
    ByUse,
    TowardMinusInfinity,
    Float,
    /// A float that counts as an int, and is truncated where an int is needed.
    Quotient,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PrintStyle {
    /// Each item is written as soon as it is computed, with nothing around it.
    Joined,
    /// Each item is written at once with a space after it. A final `/n` becomes a line end instead.
    Words,
    /// All items are computed, then written with spaces between them and a line end.
    Line,
}

impl Format {
    pub fn form(&self, operator: Operator) -> Option<&'static Form> {
        self.forms.iter().find(|form| form.operator == operator)
    }

    pub fn range(&self, segment: Segment, class: Class) -> Option<&'static AddressRange> {
        self.ranges.iter().find(|range| range.segment == segment && range.class == class)
    }

    pub(super) fn range_of(&self, address: Address) -> Option<&'static AddressRange> {
        self.ranges.iter().find(|range| (range.first..=range.last).contains(&address))
    }

    pub fn has_temporary_ranges(&self) -> bool {
        self.ranges.iter().any(|range| range.segment == Segment::Temporary)
    }

    pub fn class_name(&self, class: Class) -> &'static str {
        match class {
            Class::Int => "int",
            Class::Float => "float",
            Class::Bool => self.bool_name,
            Class::String => "string",
            Class::Char => "char",
            Class::Pointer => "pointer",
        }
    }

    /// Returns the class of the temporary that holds an operation's result (the semantic cube).
    pub fn result_class(&self, op: BinaryOp, left: Class, right: Class) -> Class {
        let divides = matches!(op, BinaryOp::Divide | BinaryOp::FloorDivide);
        let divides_to_float = divides && self.meaning.int_division == IntDivision::Float;
        if matches!(op, BinaryOp::Compare(_) | BinaryOp::And | BinaryOp::Or) {
            Class::Bool
        } else if divides_to_float || right == Class::Float {
            Class::Float
        } else {
            left
        }
    }
}
