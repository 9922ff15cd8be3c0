//! The `[output]` table of a profile: where a compiler writes a program's output, and how it looks.

use lamb_frontend::options::{LineForm, Printing};
use lamb_ir::{BoolNotation, FloatNotation};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Output {
    pub stream: Stream,
    pub place: Place,
    /// What stands around each line. A `#` stands for any number.
    pub prefix: String,
    pub suffix: String,
    /// Whether lines of the compiler's own come between the program's.
    pub chatter: bool,
    pub items: Separator,
    pub after_print: Ending,
    pub floats: Precision,
    /// Whose way of writing a float this is. It matters to `lamb run`, and not to a grade.
    pub notation: Option<Notation>,
    /// Whether an int may be written as `4.0`.
    pub ints_as_floats: bool,
    pub bools: Option<Bools>,
    /// Whether a string keeps its quotes.
    pub quotes: bool,
    /// The exit status after a sound program.
    pub status: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stream {
    #[default]
    Stdout,
    Stderr,
}

/// How the program's output is found among the compiler's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Place {
    /// Between two sums that lamb adds to `main`, which no listing of the program shows.
    #[default]
    Sums,
    /// Between two plain numbers, for a compiler that cannot add.
    Numbers,
    /// Between two variables that hold those numbers, for a compiler that prints nothing else.
    Variables,
    /// The last line that looks like a value. Lambdish prints only one.
    LastValue,
    FirstValue,
}

/// What stands between the items of one `print`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Separator {
    #[default]
    Space,
    Line,
    Nothing,
    Comma,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    #[default]
    Line,
    Space,
    Nothing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Bools {
    #[default]
    Lowercase,
    Capitalised,
    Uppercase,
    Digits,
    Spanish,
}

/// How much of a float is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Precision {
    #[default]
    Exact,
    Digits(u8),
    Decimals(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Notation {
    Python,
    Go,
    JavaScript,
    Java,
    Rust,
}

impl Notation {
    pub const ALL: [Self; 5] = [Self::Python, Self::Go, Self::JavaScript, Self::Java, Self::Rust];
}

impl Bools {
    pub fn notation(self) -> BoolNotation {
        match self {
            Self::Lowercase => BoolNotation::Lowercase,
            Self::Capitalised => BoolNotation::Capitalised,
            Self::Uppercase => BoolNotation::Uppercase,
            Self::Digits => BoolNotation::Digits,
            Self::Spanish => BoolNotation::Spanish,
        }
    }
}

impl Output {
    pub fn has_one_value(&self) -> bool {
        matches!(self.place, Place::LastValue | Place::FirstValue)
    }

    pub fn printing(&self) -> Printing {
        let separator = match self.items {
            Separator::Space => " ",
            Separator::Line => "\n",
            Separator::Nothing => "",
            Separator::Comma => ", ",
        };
        let ending = match self.after_print {
            Ending::Line => "\n",
            Ending::Space => " ",
            Ending::Nothing => "",
        };
        Printing {
            floats: self.float_notation(),
            bools: self.bools.map(Bools::notation),
            line: LineForm {
                separator,
                ending,
                has_ints_as_floats: self.ints_as_floats,
                has_quotes: self.quotes,
            },
            prefix: self.prefix.clone(),
            suffix: self.suffix.clone(),
        }
    }

    fn float_notation(&self) -> Option<FloatNotation> {
        // Of the notations that have a point in `4.0`, Python's is the commonest.
        let notation = self.notation.or(self.ints_as_floats.then_some(Notation::Python));
        Some(match self.floats {
            Precision::Digits(count) => FloatNotation::Digits(count),
            Precision::Decimals(count) if self.notation.is_some() => FloatNotation::Rounded(count),
            Precision::Decimals(count) => FloatNotation::Decimals(count),
            Precision::Exact => match notation? {
                Notation::Python => FloatNotation::Python,
                Notation::Go => FloatNotation::Go,
                Notation::JavaScript => FloatNotation::JavaScript,
                Notation::Java => FloatNotation::Java,
                Notation::Rust => FloatNotation::Rust,
            },
        })
    }
}
