//! Spots the declarations of a BabyDuck program among its tokens, before there is a tree.

use super::candidates::Candidates;
use crate::dialect::Role;
use crate::syntax::{Spanned, starts_with};

/// What a word does in a declaration.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    None,
    /// A type, or another word that starts a function.
    Type,
    Variable,
    Function,
}

/// The roles of the words that may start a function.
pub(super) const OPENERS: [Role; 6] =
    [Role::Int, Role::Float, Role::Bool, Role::String, Role::Void, Role::Function];

/// Returns whether a function starts at a token. Keywords must already be resolved.
pub(super) fn starts_function(tokens: &[Spanned<'_>], at: usize) -> bool {
    let is_bare = at > 0 && tokens[at - 1].0.is("bare_function");
    // In a body with no braces, a call may follow the type of the result.
    let is_result = at > 1 && starts_with(&tokens[at - 2..], ") :");
    tokens[at].0.is_any(&["main", "bare main", "bare_function"])
        || starts_with(&tokens[at..], "void¦function¦int¦float¦bool¦string NAME (")
            && !is_bare
            && !is_result
}

/// Returns the part that each token plays.
pub(super) fn parts(words: &Candidates<'_, '_>) -> Vec<Part> {
    let mut spotter = Spotter {
        words,
        parts: vec![Part::None; words.tokens.len()],
        has_type_before_colon: false,
    };
    // The program's own name declares nothing, even if a `:` follows it.
    let start = if words.may_be(0, &[Role::Program]) && words.is(1, "NAME :") { 3 } else { 0 };
    for at in start..words.tokens.len() {
        if words.tokens[at].0.is(":") {
            spotter.around_colon(at);
        } else if spotter.parts[at] == Part::None && words.may_be(at, &OPENERS) {
            spotter.after_opener(at);
        }
    }
    spotter.parts
}

struct Spotter<'a, 's> {
    words: &'a Candidates<'a, 's>,
    parts: Vec<Part>,
    /// Whether the file has declared a variable as in `int: a`. Then `bool: string` declares `string`.
    has_type_before_colon: bool,
}

impl Spotter<'_, '_> {
    /// Spots `a, b : int`, and the result type in `f() : int`.
    fn around_colon(&mut self, colon: usize) {
        let words = self.words;
        let mut name = colon.wrapping_sub(1);
        if words.is(name, ")") && words.may_be(colon + 1, &OPENERS) {
            self.parts[colon + 1] = Part::Type;
        }
        // In `vars: a` and `entero: a`, the word before the colon is a keyword.
        let may_be_keyword = words.may_be(name, &Role::TYPES) || words.may_be(name, &[Role::Var]);
        if !words.is_name(name) || may_be_keyword && !self.ends_with_type(colon) {
            return;
        }
        self.parts[name] = Part::Variable;
        // In a list of parameters, the word before the comma is the previous one's type.
        while words.is(name.wrapping_sub(2), "NAME ,") && !self.is_parameter_type(name - 2) {
            name -= 2;
            self.parts[name] = Part::Variable;
        }
        if words.may_be(colon + 1, &Role::TYPES) {
            self.parts[colon + 1] = Part::Type;
        }
    }

    fn ends_with_type(&self, colon: usize) -> bool {
        let is_declared = self.has_type_before_colon && self.words.is_name(colon + 1);
        self.words.may_be(colon + 1, &Role::TYPES)
            && !self.words.is(colon + 2, "NAME¦:")
            && !is_declared
    }

    fn is_parameter_type(&self, at: usize) -> bool {
        let owner = self.parts.get(at.wrapping_sub(2));
        self.words.is(at.wrapping_sub(1), ":") && owner == Some(&Part::Variable)
    }

    /// Spots `int f(`, `int a, b` and `int : a, b`.
    fn after_opener(&mut self, opener: usize) {
        let words = self.words;
        let is_reserved = !words.is_name(opener);
        if words.is(opener + 1, "NAME (") {
            // Inside a statement, `string and (b)` is an expression.
            let may_be_operator = words.may_be(opener + 1, &[Role::And, Role::Or]);
            if is_reserved || !may_be_operator || words.is(opener.wrapping_sub(1), ";¦}¦]¦var") {
                self.parts[opener..opener + 2].copy_from_slice(&[Part::Type, Part::Function]);
            }
            return;
        }
        let has_colon = words.is(opener + 1, ":");
        let mut name = opener + 1 + usize::from(has_colon);
        let is_named_like_a_type = has_colon && self.ends_with_type(opener + 1);
        let is_type = words.may_be(opener, &Role::TYPES)
            && words.is(name + 1, ",¦;¦)")
            && !is_named_like_a_type;
        if !words.is_name(name) || !is_reserved && !is_type {
            return;
        }
        self.parts[opener] = Part::Type;
        self.parts[name] = Part::Variable;
        self.has_type_before_colon |= has_colon;
        while words.is(name + 1, ", NAME") && !words.is(name + 3, "NAME¦:") {
            name += 2;
            self.parts[name] = Part::Variable;
        }
    }
}
