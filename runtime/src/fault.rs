//! The run-time errors of a program. A bug in lamb itself is a panic, and never one of these.

use std::{fmt, io};

use dashu_int::ops::BitTest;
use lamb_ir::{BigInt, FloatNotation, Site, Type};

use crate::float_text::push_float;

#[derive(Debug)]
pub struct RunError {
    pub fault: Fault,
    pub site: Site,
}

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("division by zero: cannot divide {0} by 0")]
    DivisionByZero(Number),
    #[error("division by zero: there is no remainder of {0} divided by 0")]
    RemainderByZero(Number),
    #[error("integer overflow: {left} {symbol} {right} does not fit in an int")]
    Overflow { symbol: char, left: i64, right: i64 },
    #[error("integer overflow: -({}) does not fit in an int", i64::MIN)]
    NegationOverflow,
    #[error("{} does not fit in an int", Number::Float(*.0))]
    NotAnInt(f64),
    #[error("{0} does not fit in a float")]
    NotAFloat(Number),
    #[error("the quotient of these ints does not fit in a float")]
    QuotientTooLarge,
    #[error("an empty list has no head")]
    HeadOfEmpty,
    #[error("an empty list has no tail")]
    TailOfEmpty,
    #[error("index {index} is outside {}", valid_indexes(*size))]
    IndexOutOfRange { index: Number, size: u64 },
    #[error("there is no random number from {low} to {high}")]
    EmptyRange { low: Number, high: Number },
    #[error("the function ended without returning a value")]
    MissingReturn,
    #[error("the input {} is not {}", lamb_ir::spelling::quoted(line), described(*wanted))]
    BadInput { line: String, wanted: Type },
    #[error("the input ended where {} was expected", described(*wanted))]
    EndOfInput { wanted: Type },
    #[error("cannot read the input: {0}")]
    Input(io::Error),
    #[error("cannot write the output: {0}")]
    Output(io::Error),
    #[error("out of memory")]
    OutOfMemory,
    #[error("the program was stopped")]
    Stopped,
}

fn valid_indexes(size: u64) -> String {
    match size.checked_sub(1) {
        Some(last) => format!("0..={last}"),
        None => "an array of no cells".to_owned(),
    }
}

fn described(ty: Type) -> &'static str {
    match ty {
        Type::Int => "an int",
        Type::Float => "a float",
        Type::Bool => "`True` or `False`",
        Type::Text | Type::Char | Type::List(_) | Type::Function(_) | Type::Array(_) => {
            "a line of UTF-8 text"
        }
    }
}

/// An operand, as an error shows it.
#[derive(Clone, Debug)]
pub enum Number {
    Int(i64),
    BigInt(Box<BigInt>),
    Float(f64),
}

impl From<&BigInt> for Number {
    fn from(value: &BigInt) -> Self {
        Self::BigInt(Box::new(value.clone()))
    }
}

/// About 60 digits. Spelling out a far longer number could take longer than the run did.
const MAX_BITS_SHOWN: usize = 200;

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Int(value) => write!(formatter, "{value}"),
            Self::BigInt(ref value) if value.bit_len() <= MAX_BITS_SHOWN => {
                write!(formatter, "{value}")
            }
            Self::BigInt(ref value) => {
                let digits = (value.bit_len() as f64 * std::f64::consts::LOG10_2).ceil();
                write!(formatter, "a number of about {digits} digits")
            }
            Self::Float(value) => {
                let mut text = String::new();
                push_float(&mut text, value, FloatNotation::JavaScript);
                formatter.write_str(&text)
            }
        }
    }
}
