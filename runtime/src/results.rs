//! The results of a program, which are what `Print` is given: how they are written, and a copy of
//! one that outlives its run.

use std::sync::OnceLock;

use lamb_ir::{Literal, Type};

use crate::Scalar;

/// A result with more values than this is not copied.
pub const MAX_COPIED_VALUES: usize = 100_000;

#[derive(Clone, Copy, Default)]
pub struct Results<'a> {
    pub char_lists: CharLists,
    /// Gets a copy of the first result, unless that holds a function or is very long.
    pub copy: Option<&'a OnceLock<Value>>,
}

/// How a list of chars is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CharLists {
    /// Like any other list: `[h, i]`.
    #[default]
    Listed,
    /// As it is if it is the whole result, and otherwise in quotes: `hi` and `["hi"]`.
    Text,
    /// Always in quotes: `"hi"`.
    Quoted,
}

/// A value that `Print` takes. A back end supplies the iterator over its own lists.
#[derive(Clone)]
pub enum Printable<Elements> {
    Scalar(Scalar<'static>),
    Char(char),
    Function,
    /// The type is that of the elements.
    List(Elements, Type),
}

/// A result that belongs to no back end.
#[derive(Clone, Debug)]
pub enum Value {
    Scalar(Literal),
    List(Vec<Value>),
}

impl<Elements: Iterator<Item = Self>> Printable<Elements> {
    /// Copies the value, if it has no function and at most `room` parts.
    pub(crate) fn copied(self, room: &mut usize) -> Option<Value> {
        *room = room.checked_sub(1)?;
        Some(Value::Scalar(match self {
            Self::Scalar(Scalar::Int(value)) => Literal::Int(value),
            Self::Scalar(Scalar::BigInt(value)) => Literal::BigInt(value.clone()),
            Self::Scalar(Scalar::Float(value)) => Literal::Float(value),
            Self::Scalar(Scalar::Bool(value)) => Literal::Bool(value),
            Self::Scalar(Scalar::Text(text)) => Literal::Text(text.to_owned()),
            Self::Char(value) => Literal::Char(value),
            Self::Function => return None,
            Self::List(elements, _) => {
                return elements
                    .map(|each| each.copied(room))
                    .collect::<Option<_>>()
                    .map(Value::List);
            }
        }))
    }
}

/// Appends a character as a Lambdish literal has it between these quotes.
pub fn push_escaped(text: &mut String, character: char, quote: char) {
    if character == quote || matches!(character, '\\' | '\n' | '\t' | '\r' | '\0') {
        text.extend(character.escape_debug());
    } else {
        text.push(character);
    }
}
