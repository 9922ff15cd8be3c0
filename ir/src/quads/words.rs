//! How operations, conventions and constants are spelled.

use crate::{
    BinaryOp, BoolNotation, Comparison, FillPattern, FloatNotation, InputUnit, Literal, Prints,
    Statistic, Type, UnaryOp,
};

/// An operation without its operands, which is what the first word of a line names.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Assign,
    Unary(UnaryOp),
    Binary(BinaryOp),
    Goto,
    GotoIf(bool),
    Era,
    Param,
    Call,
    Return,
    MissingReturn,
    Halt,
    ListStart,
    ListItem,
    ListEnd,
    Verify,
    Store,
    Fill,
    Print,
    Write,
    WriteWord,
    Read,
}

impl Kind {
    /// Returns the three fields, as an error shows them.
    pub(super) fn fields(self) -> &'static str {
        match self {
            Self::Assign | Self::Unary(_) => "VALUE _ RESULT",
            Self::Binary(_) => "LEFT RIGHT RESULT",
            Self::Goto => "_ _ LABEL",
            Self::GotoIf(_) => "CONDITION _ LABEL",
            Self::Era | Self::MissingReturn | Self::Halt => "_ _ _",
            Self::Param
            | Self::Return
            | Self::ListItem
            | Self::Print
            | Self::Write
            | Self::WriteWord => "VALUE _ _",
            Self::Call => "FUNCTION _ RESULT",
            Self::ListStart => "TYPE _ _",
            Self::ListEnd | Self::Read => "_ _ RESULT",
            Self::Verify => "INDEX SIZE _",
            Self::Store => "VALUE INDEX ARRAY",
            Self::Fill => "PATTERN _ ARRAY",
        }
    }
}

pub(super) const OPERATIONS: &[(&str, Kind)] = &[
    ("=", Kind::Assign),
    ("+", Kind::Binary(BinaryOp::Add)),
    ("-", Kind::Binary(BinaryOp::Subtract)),
    ("*", Kind::Binary(BinaryOp::Multiply)),
    ("/", Kind::Binary(BinaryOp::Divide)),
    ("//", Kind::Binary(BinaryOp::FloorDivide)),
    ("%", Kind::Binary(BinaryOp::Remainder)),
    ("==", Kind::Binary(BinaryOp::Compare(Comparison::Equal))),
    ("!=", Kind::Binary(BinaryOp::Compare(Comparison::NotEqual))),
    ("<", Kind::Binary(BinaryOp::Compare(Comparison::Less))),
    ("<=", Kind::Binary(BinaryOp::Compare(Comparison::LessOrEqual))),
    (">", Kind::Binary(BinaryOp::Compare(Comparison::Greater))),
    (">=", Kind::Binary(BinaryOp::Compare(Comparison::GreaterOrEqual))),
    ("and", Kind::Binary(BinaryOp::And)),
    ("or", Kind::Binary(BinaryOp::Or)),
    ("insert", Kind::Binary(BinaryOp::Insert)),
    ("append", Kind::Binary(BinaryOp::Append)),
    ("cell", Kind::Binary(BinaryOp::Cell)),
    ("random", Kind::Binary(BinaryOp::Random)),
    ("not", Kind::Unary(UnaryOp::Not)),
    ("negate", Kind::Unary(UnaryOp::Negate)),
    ("tofloat", Kind::Unary(UnaryOp::ToFloat)),
    ("toint", Kind::Unary(UnaryOp::ToInt)),
    ("empty", Kind::Unary(UnaryOp::Empty)),
    ("head", Kind::Unary(UnaryOp::Head)),
    ("tail", Kind::Unary(UnaryOp::Tail)),
    ("min", Kind::Unary(UnaryOp::Statistic(Statistic::Min))),
    ("max", Kind::Unary(UnaryOp::Statistic(Statistic::Max))),
    ("mean", Kind::Unary(UnaryOp::Statistic(Statistic::Mean))),
    ("std", Kind::Unary(UnaryOp::Statistic(Statistic::Std))),
    ("goto", Kind::Goto),
    ("gotof", Kind::GotoIf(false)),
    ("gotot", Kind::GotoIf(true)),
    ("era", Kind::Era),
    ("param", Kind::Param),
    ("call", Kind::Call),
    ("return", Kind::Return),
    ("noreturn", Kind::MissingReturn),
    ("halt", Kind::Halt),
    ("list", Kind::ListStart),
    ("item", Kind::ListItem),
    ("endlist", Kind::ListEnd),
    ("verify", Kind::Verify),
    ("store", Kind::Store),
    ("fill", Kind::Fill),
    ("print", Kind::Print),
    ("write", Kind::Write),
    ("writeword", Kind::WriteWord),
    ("read", Kind::Read),
];

pub(super) const PATTERNS: &[(&str, FillPattern)] = &[
    ("zeros", FillPattern::Zeros),
    ("ones", FillPattern::Ones),
    ("indexes", FillPattern::Indexes),
    ("random", FillPattern::Random),
];

pub(super) const FLOATS: &[(&str, FloatNotation)] = &[
    ("python", FloatNotation::Python),
    ("go", FloatNotation::Go),
    ("javascript", FloatNotation::JavaScript),
    ("fixed", FloatNotation::SixDecimals),
    ("java", FloatNotation::Java),
    ("rust", FloatNotation::Rust),
    // A number follows each of these words.
    ("decimals", FloatNotation::Decimals(0)),
    ("digits", FloatNotation::Digits(0)),
    ("rounded", FloatNotation::Rounded(0)),
];

pub(super) const BOOLS: &[(&str, BoolNotation)] = &[
    ("lowercase", BoolNotation::Lowercase),
    ("capitalised", BoolNotation::Capitalised),
    ("uppercase", BoolNotation::Uppercase),
    ("digits", BoolNotation::Digits),
    ("spanish", BoolNotation::Spanish),
];

pub(super) const INPUT_UNITS: &[(&str, InputUnit)] =
    &[("lines", InputUnit::Line), ("words", InputUnit::Word)];

pub(super) const PRINTS: &[(&str, Prints)] = &[("each", Prints::Each), ("last", Prints::Last)];

pub(super) const ANSWERS: &[(&str, bool)] = &[("no", false), ("yes", true)];

pub(super) const TYPES: &[(&str, Type)] = &[
    ("int", Type::Int),
    ("float", Type::Float),
    ("bool", Type::Bool),
    ("char", Type::Char),
    ("text", Type::Text),
];

/// The words that look like names and are not.
pub(super) const RESERVED: [&str; 5] = ["_", "true", "false", "inf", "nan"];

pub(super) fn word_for<T: PartialEq>(table: &[(&'static str, T)], wanted: T) -> &'static str {
    table.iter().find(|(_, each)| *each == wanted).expect("the table is complete").0
}

/// Writes a constant. Control characters are escaped, so the text is safe to show on a terminal.
pub fn literal_text(literal: &Literal) -> String {
    match literal {
        Literal::Int(value) => value.to_string(),
        Literal::BigInt(value) => value.to_string(),
        Literal::Float(value) => format!("{value:?}").to_lowercase(),
        Literal::Bool(value) => value.to_string(),
        Literal::Char(value) => format!("{value:?}"),
        Literal::Text(value) => format!("{value:?}"),
    }
}
