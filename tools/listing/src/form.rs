//! The form of one compiler's listings. A profile stores it as the table `[listing]`, so its names
//! must not change.

use std::collections::BTreeMap;
use std::fmt;

use lamb_ir::classic::{Class, Segment};
use lamb_ir::{BinaryOp, Comparison};
use serde::{Deserialize, Serialize};

/// An address further than this from the start of its area is in one that the form does not know.
const LARGEST_AREA: usize = 1000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Form {
    /// The files that the compiler writes its listing or its tables to.
    pub files: Vec<String>,
    /// How many other listings of the same shape come before the one to read.
    pub skip: usize,
    /// The number by which a jump names the first row.
    pub first_row: usize,
    pub first_position: usize,
    pub first_function: usize,
    /// Whether the locals of a function get addresses after those of the function before.
    pub continues_locals: bool,
    pub constants: Constants,
    /// The constant text whose `print` ends a line, if that is how lines end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line_end: Option<String>,
    pub rows: BTreeMap<Kind, Vec<Pattern>>,
    /// The first address of each area of memory.
    pub addresses: BTreeMap<Area, Vec<usize>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Constants {
    /// A row holds the literal itself.
    #[default]
    InPlace,
    /// A row holds an address, and nothing says what is there.
    Unlisted,
    #[serde(untagged)]
    Table(Table),
}

/// How an entry of the table of constants looks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    /// The value is this many cells after its address.
    pub offset: isize,
    /// The marks after the first of the two, and the number of cells in the record. They tell an
    /// entry from any other place where the same number stands.
    #[serde(default)]
    pub marks: String,
    #[serde(default)]
    pub width: usize,
}

/// What a row does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Multiply,
    Add,
    Subtract,
    Divide,
    Less,
    Greater,
    NotEqual,
    Equal,
    LessOrEqual,
    GreaterOrEqual,
    And,
    Or,
    Not,
    Negate,
    Assign,
    Print,
    /// Prints an item, and then ends the line.
    PrintLine,
    Newline,
    Read,
    Goto,
    GotoFalse,
    GotoTrue,
    Era,
    Param,
    Gosub,
    /// Takes the result of the last call.
    Fetch,
    Return,
    EndFunction,
    End,
    Nothing,
    Label,
}

impl Kind {
    pub fn binary(self) -> Option<BinaryOp> {
        const ALL: [(Kind, BinaryOp); 12] = [
            (Kind::Multiply, BinaryOp::Multiply),
            (Kind::Add, BinaryOp::Add),
            (Kind::Subtract, BinaryOp::Subtract),
            (Kind::Divide, BinaryOp::Divide),
            (Kind::Less, BinaryOp::Compare(Comparison::Less)),
            (Kind::Greater, BinaryOp::Compare(Comparison::Greater)),
            (Kind::NotEqual, BinaryOp::Compare(Comparison::NotEqual)),
            (Kind::Equal, BinaryOp::Compare(Comparison::Equal)),
            (Kind::LessOrEqual, BinaryOp::Compare(Comparison::LessOrEqual)),
            (Kind::GreaterOrEqual, BinaryOp::Compare(Comparison::GreaterOrEqual)),
            (Kind::And, BinaryOp::And),
            (Kind::Or, BinaryOp::Or),
        ];
        ALL.into_iter().find(|&(kind, _)| kind == self).map(|(_, op)| op)
    }

    pub fn is_jump(self) -> bool {
        matches!(self, Self::Goto | Self::GotoFalse | Self::GotoTrue)
    }

    /// Whether its result is a new value, which goes to a temporary.
    pub fn computes(self) -> bool {
        self.binary().is_some()
            || matches!(self, Self::Not | Self::Negate | Self::Gosub | Self::Fetch)
    }
}

/// What a cell of a row holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// The row's own number.
    Number,
    Left,
    Right,
    Result,
    /// The number or the label of the row to jump to.
    Target,
    /// A label, or a function's name.
    Name,
    /// The number of a function's first row.
    Start,
    /// A function's number.
    Index,
    /// Which argument this is.
    Position,
    /// The callee's own name or address for an argument.
    Parameter,
    /// Anything at all.
    Any,
}

/// The cells of one kind of row, as in `{number} GOTOF {left} - {target}`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Pattern(pub Vec<Slot>);

#[derive(Clone, Debug, PartialEq)]
pub enum Slot {
    Word(String),
    Field(Role),
}

impl Pattern {
    pub fn position_of(&self, role: Role) -> Option<usize> {
        self.0.iter().position(|slot| *slot == Slot::Field(role))
    }
}

impl TryFrom<String> for Pattern {
    type Error = serde::de::value::Error;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let slot = |word: &str| match word.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'))
        {
            Some(role) => {
                Role::deserialize(serde::de::value::StrDeserializer::new(role)).map(Slot::Field)
            }
            None => Ok(Slot::Word(word.to_owned())),
        };
        text.split_whitespace().map(slot).collect::<Result<_, _>>().map(Self)
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> Self {
        let word = |slot: Slot| match slot {
            Slot::Word(word) => word,
            Slot::Field(role) => format!("{{{role}}}"),
        };
        Vec::from_iter(pattern.0.into_iter().map(word)).join(" ")
    }
}

/// A range of addresses. Where it has no type in its name, it holds values of any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Area {
    Global,
    GlobalInt,
    GlobalFloat,
    Local,
    LocalInt,
    LocalFloat,
    Temporary,
    TemporaryInt,
    TemporaryFloat,
    Constant,
    ConstantInt,
    ConstantFloat,
    ConstantString,
}

impl Area {
    pub fn segment(self) -> Segment {
        match self {
            Self::Global | Self::GlobalInt | Self::GlobalFloat => Segment::Global,
            Self::Local | Self::LocalInt | Self::LocalFloat => Segment::Local,
            Self::Temporary | Self::TemporaryInt | Self::TemporaryFloat => Segment::Temporary,
            Self::Constant | Self::ConstantInt | Self::ConstantFloat | Self::ConstantString => {
                Segment::Constant
            }
        }
    }

    pub(crate) fn class(self) -> Option<Class> {
        match self {
            Self::GlobalInt | Self::LocalInt | Self::TemporaryInt | Self::ConstantInt => {
                Some(Class::Int)
            }
            Self::GlobalFloat | Self::LocalFloat | Self::TemporaryFloat | Self::ConstantFloat => {
                Some(Class::Float)
            }
            Self::ConstantString => Some(Class::String),
            Self::Global | Self::Local | Self::Temporary | Self::Constant => None,
        }
    }

    /// The area of the same segment that holds any type.
    pub fn untyped(self) -> Self {
        match self.segment() {
            Segment::Global => Self::Global,
            Segment::Local => Self::Local,
            Segment::Temporary => Self::Temporary,
            Segment::Constant => Self::Constant,
        }
    }
}

impl Form {
    /// The area that an operand is in, and how far it is from that area's start.
    pub(crate) fn area_of(&self, operand: &str) -> Option<(Area, usize)> {
        let address: usize = operand.parse().ok()?;
        let starts = self
            .addresses
            .iter()
            .flat_map(|(&area, starts)| starts.iter().map(move |&start| (area, start)));
        let offsets = starts.filter_map(|(area, start)| Some((area, address.checked_sub(start)?)));
        offsets.min_by_key(|&(_, offset)| offset).filter(|&(_, offset)| offset < LARGEST_AREA)
    }

    pub(crate) fn patterns(&self) -> impl Iterator<Item = (Kind, &Pattern)> {
        self.rows
            .iter()
            .flat_map(|(&kind, patterns)| patterns.iter().map(move |pattern| (kind, pattern)))
    }

    /// Where a row has its own number, if rows have any.
    pub fn number_position(&self) -> Option<usize> {
        self.patterns().find_map(|(_, pattern)| pattern.position_of(Role::Number))
    }
}

/// Writes the key that a profile has for the kind.
impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}
