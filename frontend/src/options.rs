//! What a front end is given: a text, and the choices that a `lamb.toml` makes for it.

use std::collections::BTreeSet;
use std::fmt;
use std::num::NonZeroU8;
use std::sync::LazyLock;

use lamb_ir::classic::IntDivision;
use lamb_ir::{BoolNotation, FloatNotation, IntRange};
use serde::{Deserialize, Serialize};

use crate::dialect::Spellings;

/// A compilation unit. A plain text converts to one that has the default options.
#[derive(Clone, Copy)]
pub struct Unit<'s> {
    pub text: &'s str,
    pub options: &'s Options,
    pub ints: IntRange,
}

impl<'s> Unit<'s> {
    pub fn new(text: &'s str, options: &'s Options) -> Self {
        Self { text, options, ints: IntRange::Bits64 }
    }

    pub fn with_ints(self, ints: IntRange) -> Self {
        Self { ints, ..self }
    }
}

impl<'s> From<&'s str> for Unit<'s> {
    fn from(text: &'s str) -> Self {
        Self::new(text, Options::none())
    }
}

impl<'s> From<&'s String> for Unit<'s> {
    fn from(text: &'s String) -> Self {
        text.as_str().into()
    }
}

/// Whatever is left at its default is as the language specifies it.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The id of the language that these options are for. Without one, they are for all.
    pub language: Option<&'static str>,
    pub words: Spellings,
    pub allows: BTreeSet<Allowance>,
    pub int_division: Option<IntDivision>,
    pub printing: Printing,
    pub style: Style,
}

impl Options {
    pub fn none() -> &'static Self {
        static NONE: LazyLock<Options> = LazyLock::new(Options::default);
        &NONE
    }

    /// Returns these options if they are for the language, and otherwise the defaults.
    pub fn for_language(&self, id: &str) -> &Self {
        if self.language.is_none_or(|own| own == id) { self } else { Self::none() }
    }
}

/// Something that is a mistake in most classes, but that some compilers accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Allowance {
    /// A float that goes to an int is truncated toward zero.
    FloatInInt,
    /// A comparison that is used as a number is 1 or 0.
    ComparisonInInt,
    /// An int condition holds unless it is 0.
    IntCondition,
    /// A program with a `main` needs no `end`.
    NoEnd,
}

impl Allowance {
    pub const ALL: [Self; 4] =
        [Self::FloatInInt, Self::ComparisonInInt, Self::IntCondition, Self::NoEnd];

    /// Says which line of `lamb.toml` allows this.
    pub(crate) fn advice(self) -> String {
        format!(
            "if your compiler accepts this, add `allows = [\"{self}\"]` at the top of lamb.toml"
        )
    }
}

impl fmt::Display for Allowance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// How a program's output looks.
#[derive(Clone, Debug, Default)]
pub struct Printing {
    pub floats: Option<FloatNotation>,
    pub bools: Option<BoolNotation>,
    /// This applies to the languages whose `print` writes a line.
    pub line: LineForm,
    /// What stands around each line. Whoever runs the program adds these.
    pub prefix: String,
    pub suffix: String,
}

#[derive(Clone, Copy, Debug)]
pub struct LineForm {
    pub separator: &'static str,
    pub ending: &'static str,
    pub has_ints_as_floats: bool,
    pub has_quotes: bool,
}

impl Default for LineForm {
    fn default() -> Self {
        Self { separator: " ", ending: "\n", has_ints_as_floats: false, has_quotes: false }
    }
}

/// The choices of layout. The formatter takes those that are left open from the file itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub indent: Option<Indent>,
    pub colon: Option<Colon>,
}

/// One step of indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Indent {
    /// The width of the step. A tab counts as this many columns.
    pub columns: NonZeroU8,
    pub is_tab: bool,
}

impl Indent {
    pub const TAB: Self =
        Self { columns: NonZeroU8::new(4).expect("four is not zero"), is_tab: true };
}

impl Default for Indent {
    fn default() -> Self {
        Self { columns: const { NonZeroU8::new(2).expect("two is not zero") }, is_tab: false }
    }
}

/// The spaces around the colon of a declaration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Colon {
    /// `x : int`
    #[default]
    Spaced,
    /// `x: int`
    SpaceAfter,
    /// `x:int`
    Tight,
}
