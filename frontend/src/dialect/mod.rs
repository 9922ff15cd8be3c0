//! The ways in which implementations of BabyDuck spell one program.

mod role;

use serde::{Deserialize, Serialize};

pub(crate) use role::Roles;
pub use role::{Case, Role, Spellings};

/// One choice of keywords and punctuation. The default is the course's own.
///
/// A profile stores it as the tables `[syntax]` and `[words]`, so its names must not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Dialect {
    pub keywords: Keywords,
    pub case: Case,
    /// The words that replace those of `keywords`. The words for `else if` and for closing a
    /// statement are written only if they are here.
    #[serde(skip)]
    pub words: Spellings,

    /// Whether the program's name is followed by `:`, and not by `;`.
    pub colon_after_name: bool,
    /// Without the keyword, the last block is the main one.
    pub main_keyword: bool,
    pub main_parentheses: bool,
    pub main_braces: bool,
    /// Whether those are square brackets.
    pub main_brackets: bool,
    pub semicolon_after_main: bool,
    pub end_keyword: bool,
    /// Whether `main` ends with `return 0;`, as in C.
    pub main_returns: bool,
    /// What follows the last keyword.
    pub ending: String,

    pub var: Section,
    /// Whether a program must declare some global.
    pub needs_var: bool,
    pub type_first: bool,
    /// Whether a type that comes first is followed by `:`.
    pub colon_after_type: bool,
    /// Whether one declaration may have several names.
    pub name_lists: bool,

    pub blocks: Block,
    /// The word between the condition of an `if` and its block, if any.
    pub then: String,
    /// Whether that word follows `else` too.
    pub then_after_else: bool,
    pub else_if: bool,
    pub semicolon_before_else: bool,
    pub semicolon_after_if: bool,
    #[serde(rename = "loop")]
    pub loop_form: Loop,
    pub semicolon_after_loop: bool,

    /// What a function without a result starts with, where that is not the keyword for `void`.
    pub procedure: String,
    /// Whether such a function must end with `return;`.
    pub procedure_returns: bool,
    pub colon_after_header: bool,
    /// Whether the type of a result follows the parameters, as in `func f() : int`.
    pub result_last: bool,
    pub function_body: Routine,
    pub semicolon_after_function: bool,
    /// Whether a Spanish dialect has the English `return` and `read`.
    pub english_return: bool,

    pub quotes: Quotes,
    pub comments: Comment,
    pub logic: Logic,
    pub not_equal: NotEqual,
}

impl Dialect {
    /// Returns the word that this dialect writes for a role.
    pub fn spell(&self, role: Role) -> String {
        let is_spanish = match self.keywords {
            Keywords::English => false,
            Keywords::SpanishVar if role == Role::Var => false,
            Keywords::Spanish | Keywords::SpanishVar => {
                !(self.english_return && matches!(role, Role::Return | Role::Read))
            }
        };
        let own = self.own_word(role).map(str::to_owned);
        own.unwrap_or_else(|| self.case.applied_to(role.usual_word(is_spanish)))
    }

    /// Returns the word for a role, if the dialect names one of its own.
    pub fn own_word(&self, role: Role) -> Option<&str> {
        let listed = self.words.get(&role).into_iter().flatten();
        let keyed = self.keyed_words().filter(|&(own, _)| own == role).map(|(_, word)| word);
        keyed.chain(listed).next().map(String::as_str)
    }

    /// Returns all the words that a lexer must be told of.
    pub fn further_words(&self) -> Spellings {
        let mut words = self.words.clone();
        for (role, word) in self.keyed_words() {
            words.entry(role).or_default().push(word.clone());
        }
        words
    }

    /// Returns the words that have keys of their own in `[syntax]`.
    fn keyed_words(&self) -> impl Iterator<Item = (Role, &String)> {
        let keyed = [(Role::Then, &self.then), (Role::Function, &self.procedure)];
        keyed.into_iter().filter(|(_, word)| !word.is_empty())
    }
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            keywords: Keywords::default(),
            case: Case::default(),
            words: Spellings::new(),
            colon_after_name: false,
            main_keyword: true,
            main_parentheses: false,
            main_braces: true,
            main_brackets: false,
            semicolon_after_main: false,
            end_keyword: true,
            main_returns: false,
            ending: String::new(),
            var: Section::default(),
            needs_var: false,
            type_first: false,
            colon_after_type: false,
            name_lists: true,
            blocks: Block::default(),
            then: String::new(),
            then_after_else: false,
            else_if: false,
            semicolon_before_else: false,
            semicolon_after_if: true,
            loop_form: Loop::default(),
            semicolon_after_loop: true,
            procedure: String::new(),
            procedure_returns: false,
            colon_after_header: false,
            result_last: false,
            function_body: Routine::default(),
            semicolon_after_function: true,
            english_return: false,
            quotes: Quotes::default(),
            comments: Comment::default(),
            logic: Logic::default(),
            not_equal: NotEqual::default(),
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
    /// `[ vars statements ]`
    AllInBrackets,
    /// `vars statements finf`
    ClosingWord,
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum NotEqual {
    #[default]
    #[serde(rename = "!=")]
    Bang,
    #[serde(rename = "<>")]
    Diamond,
}
