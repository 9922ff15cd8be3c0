//! The record that each language fills in. [`crate::language`] has the list of languages.

use crate::front_end::FrontEnd;
use crate::imperative::ImperativeFrontEnd;
use crate::syntax::Syntax;

pub(crate) struct Definition {
    pub(crate) name: &'static str,
    /// What a user types to choose the language.
    pub(crate) id: &'static str,
    /// Other names that choose it.
    pub(crate) aliases: &'static [Alias],
    /// In lower case, the usual one first.
    pub(crate) extensions: &'static [&'static str],
    pub(crate) syntax: &'static Syntax,
    pub(crate) front_end: &'static dyn FrontEnd,
    /// `None` for Lambdish, which has a tree of its own.
    pub(crate) imperative: Option<&'static ImperativeFrontEnd>,
    /// What the table of symbols calls the type `float`.
    pub(crate) float_name: &'static str,
    /// Patterns of tokens which show that a valid program was meant to be in this language, even if
    /// an `end` would make it valid in another.
    pub(crate) own_patterns: &'static [&'static str],
}

/// Another name under which the language is taught. Every dialect is accepted under each name.
pub(crate) struct Alias {
    pub(crate) id: &'static str,
    /// The extension of the programs that lamb generates under this name.
    pub(crate) extension: &'static str,
    pub(crate) is_spanish: bool,
}
