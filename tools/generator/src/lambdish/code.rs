//! Lambdish types, and expressions laid out to fit a line.

use std::fmt;

const LINE_WIDTH: usize = 88;

#[derive(Clone, PartialEq)]
pub enum Type {
    Num,
    Bool,
    Char,
    List(Box<Type>),
    Function(Vec<Type>, Box<Type>),
}

impl Type {
    pub fn list(self) -> Self {
        Self::List(Box::new(self))
    }

    pub fn element(&self) -> Option<&Self> {
        let Self::List(element) = self else { return None };
        Some(element)
    }

    /// How many brackets deep it is.
    pub fn depth(&self) -> usize {
        match self {
            Self::Num | Self::Bool | Self::Char => 0,
            Self::List(inner) | Self::Function(_, inner) => 1 + inner.depth(),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Num => formatter.write_str("num"),
            Self::Bool => formatter.write_str("bool"),
            Self::Char => formatter.write_str("char"),
            Self::List(element) => write!(formatter, "[{element}]"),
            Self::Function(parameters, result) => {
                write!(
                    formatter,
                    "({}=> {result})",
                    parameter_list(parameters.iter().map(Self::to_string))
                )
            }
        }
    }
}

/// Joins parameters with commas, and adds the space that goes before the `=>`.
pub fn parameter_list(parameters: impl Iterator<Item = String>) -> String {
    let list = parameters.collect::<Vec<_>>().join(", ");
    if list.is_empty() { list } else { list + " " }
}

#[derive(Clone)]
pub struct Code {
    open: String,
    items: Vec<Code>,
    close: &'static str,
}

impl Code {
    pub fn word(text: impl ToString) -> Self {
        Self::between(text.to_string(), [], "")
    }

    pub fn call(callee: impl fmt::Display, arguments: impl Into<Vec<Self>>) -> Self {
        Self::between(format!("{callee}("), arguments, ")")
    }

    pub fn between(open: String, items: impl Into<Vec<Self>>, close: &'static str) -> Self {
        Self { open, items: items.into(), close }
    }

    /// Whether it is a list with no elements, which is also how a type is written.
    pub fn reads_as_type(&self) -> bool {
        self.items.is_empty() && self.open.starts_with('[')
    }

    /// The code on one line if it fits, and otherwise with each item on a line of its own.
    pub fn laid_out(&self, indent: usize) -> String {
        let line = self.to_string();
        if indent + line.len() <= LINE_WIDTH || self.items.is_empty() {
            return line;
        }
        let inner = indent + 4;
        let items: Vec<_> = self
            .items
            .iter()
            .map(|item| format!("{:inner$}{}", "", item.laid_out(inner)))
            .collect();
        format!("{}\n{}\n{:indent$}{}", self.open, items.join(",\n"), "", self.close)
    }
}

impl From<&str> for Code {
    fn from(text: &str) -> Self {
        Self::word(text)
    }
}

impl From<i64> for Code {
    fn from(number: i64) -> Self {
        Self::word(number)
    }
}

impl From<&Self> for Code {
    fn from(code: &Self) -> Self {
        code.clone()
    }
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items: Vec<_> = self.items.iter().map(Self::to_string).collect();
        write!(formatter, "{}{}{}", self.open, items.join(", "), self.close)
    }
}
