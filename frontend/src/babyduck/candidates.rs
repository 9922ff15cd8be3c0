//! The tokens of a BabyDuck program before its words are resolved, each with the roles that it
//! may have. A position beyond either end of the file holds nothing.

use crate::dialect::{Role, Roles, Spellings};
use crate::syntax::{Spanned, Token, closers, starts_with};

pub(super) struct Candidates<'a, 's> {
    /// A reserved word is a keyword already. Every other word is still a name.
    pub(super) tokens: &'a [Spanned<'s>],
    roles: Vec<Roles>,
    closers: Vec<Option<usize>>,
    /// How many more brackets open than close. It is 0 unless the file has a mistake.
    pub(super) unclosed_brackets: isize,
}

impl<'a, 's> Candidates<'a, 's> {
    pub(super) fn new(source: &str, tokens: &'a [Spanned<'s>], further: &Spellings) -> Self {
        let roles = |(token, span): &Spanned<'s>| match token.kind() {
            "name" | "keyword" => Roles::of(&source[span.range()], further),
            _ => Roles::default(),
        };
        Self {
            tokens,
            roles: tokens.iter().map(roles).collect(),
            closers: closers(tokens),
            unclosed_brackets: tokens.iter().map(|(token, _)| token.nesting()).sum(),
        }
    }

    pub(super) fn roles(&self, at: usize) -> Roles {
        self.roles.get(at).copied().unwrap_or_default()
    }

    pub(super) fn may_be(&self, at: usize, roles: &[Role]) -> bool {
        roles.iter().any(|&role| self.roles(at).has(role))
    }

    /// Returns the word at a position, unless it is reserved.
    pub(super) fn name(&self, at: usize) -> Option<&'s str> {
        let Token::Name(name) = self.tokens.get(at)?.0 else { return None };
        Some(name)
    }

    pub(super) fn is_name(&self, at: usize) -> bool {
        self.name(at).is_some()
    }

    /// Returns whether the tokens from a position on match a [pattern](crate::syntax::starts_with).
    pub(super) fn is(&self, at: usize, pattern: &str) -> bool {
        starts_with(self.tokens.get(at..).unwrap_or_default(), pattern)
    }

    /// Returns the token after the brackets that open at `at`.
    pub(super) fn after_brackets(&self, at: usize) -> Option<usize> {
        Some((*self.closers.get(at)?)? + 1)
    }

    /// Returns whether all that is left from a position on is the program's ending, as in `; end.`.
    pub(super) fn is_ending(&self, at: usize) -> bool {
        let at = at + usize::from(self.is(at, ";"));
        self.is(at, "EDGE") || self.may_be(at, &[Role::End]) && self.is(at + 1, ";¦.¦EDGE EDGE")
    }
}
