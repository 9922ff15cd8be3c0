//! The ways in which implementations of BabyDuck spell one program.

use serde::{Deserialize, Serialize};

use super::keywords::SPANISH;

/// One choice of keywords and punctuation. The default is the course's own.
///
/// The grader stores it as the `[syntax]` table of a profile, so its names must not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Dialect {
    pub keywords: Keywords,
    pub main_parentheses: bool,
    pub main_braces: bool,
    /// Whether `main` ends with `return 0;`, as in C.
    pub main_returns: bool,
    /// What follows the last keyword.
    pub ending: String,

    pub var: Section,
    /// Whether a program must declare some global.
    pub needs_var: bool,
    pub type_first: bool,
    /// Whether one declaration may have several names.
    pub name_lists: bool,

    pub blocks: Block,
    /// The word between the condition of an `if` and its block, if any.
    pub then: String,
    pub else_if: bool,
    pub semicolon_after_if: bool,
    #[serde(rename = "loop")]
    pub loop_form: Loop,
    pub semicolon_after_loop: bool,

    /// What a function without a result starts with, where that is not the keyword for `void`.
    pub procedure: String,
    /// Whether such a function must end with `return;`.
    pub procedure_returns: bool,
    pub colon_after_header: bool,
    pub function_body: Routine,
    pub semicolon_after_function: bool,
    /// Whether a Spanish dialect has the English `return` and `read`.
    pub english_return: bool,

    pub quotes: Quotes,
    pub comments: Comment,
    pub logic: Logic,
}

impl Dialect {
    /// How this dialect writes a keyword.
    pub(crate) fn spell(&self, english: &'static str) -> &'static str {
        let stays_english = match self.keywords {
            Keywords::English => true,
            Keywords::SpanishVar if english == "var" => true,
            Keywords::Spanish | Keywords::SpanishVar => {
                self.english_return && matches!(english, "return" | "read")
            }
        };
        if stays_english { english } else { SPANISH.spell(english) }
    }
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            keywords: Keywords::default(),
            main_parentheses: false,
            main_braces: true,
            main_returns: false,
            ending: String::new(),
            var: Section::default(),
            needs_var: false,
            type_first: false,
            name_lists: true,
            blocks: Block::default(),
            then: String::new(),
            else_if: false,
            semicolon_after_if: true,
            loop_form: Loop::default(),
            semicolon_after_loop: true,
            procedure: String::new(),
            procedure_returns: false,
            colon_after_header: false,
            function_body: Routine::default(),
            semicolon_after_function: true,
            english_return: false,
            quotes: Quotes::default(),
            comments: Comment::default(),
            logic: Logic::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Keywords {
    #[default]
    English,
    Spanish,
    /// Spanish, but with `var` for `vars`.
    SpanishVar,
}

/// How the declarations of a scope start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Section {
    /// One `var` before them all.
    #[default]
    Once,
    /// A `var` before each.
    Each,
    /// `var:`
    Colon,
    /// `var { ... }`
    Braces,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Block {
    #[default]
    Braces,
    Brackets,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Loop {
    /// `while (c) do { }`
    #[default]
    WhileDo,
    /// `while (c) { }`
    While,
    /// `do { } while (c);`
    DoWhile,
    /// `while { } do (c);`
    WhileBlockDo,
}

/// Where a function has its locals and its statements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Routine {
    /// `[ vars { } ]`
    #[default]
    Brackets,
    /// `vars { }`
    VarsFirst,
    /// `{ vars statements }`
    VarsInside,
    /// `{ vars { } }`
    InnerBraces,
    /// `[ vars ] { }`
    VarsInBrackets,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Quotes {
    #[default]
    Double,
    Single,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Comment {
    /// `// text`
    #[default]
    Slashes,
    /// `# text`
    Hash,
    /// `/* text */`
    SlashStar,
    /// `** text **`
    Stars,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Logic {
    /// `&&`, `||` and `!`
    #[default]
    Symbols,
    /// `and`, `or` and `not`
    Words,
}
