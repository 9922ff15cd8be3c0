//! The one-line errors that stop a compilation or a run.

use std::fmt;

pub(crate) type Outcome<T> = Result<T, Error>;

#[derive(Debug)]
pub(crate) enum Error {
    Syntax(usize, String),
    Semantic(usize, String),
    Runtime(usize, String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Syntax(line, text) => write!(f, "Syntax error on line {line}: {text}"),
            Self::Semantic(line, text) => write!(f, "Semantic error on line {line}: {text}"),
            Self::Runtime(line, text) => write!(f, "Runtime error on line {line}: {text}"),
        }
    }
}
