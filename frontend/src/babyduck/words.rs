//! Decides what the words of a BabyDuck program are, which depends on its declarations.
//!
//! In an expression, `a-b` is one name if such a variable is visible, and otherwise a subtraction.
//! `bool`, `true`, `false` and `return` are keywords only where they cannot be names. Declarations
//! come before their uses and are easy to spot, so this is settled on the tokens, before parsing.

use lamb_ir::Span;
use rustc_hash::FxHashSet;

use super::lexer::KEYWORDS;
use crate::syntax::{Spanned, Token, starts_with};

pub(super) fn resolve<'s>(tokens: &[Spanned<'s>]) -> Vec<Spanned<'s>> {
    let mut resolver = Resolver { functions: function_names(tokens), ..Resolver::default() };
    for at in 0..tokens.len() {
        resolver.take(&tokens[at..]);
    }
    resolver.resolved
}

fn starts_function(tokens: &[Spanned<'_>]) -> bool {
    starts_with(tokens, "void¦int¦float¦bool NAME (")
}

fn function_names<'s>(tokens: &[Spanned<'s>]) -> Names<'s> {
    let mut names = Names::default();
    for at in 1..tokens.len() {
        if let Token::Name(name) = tokens[at].0
            && starts_function(&tokens[at - 1..])
        {
            names.add(name);
        }
    }
    names
}

#[derive(Default)]
struct Names<'s> {
    names: FxHashSet<&'s str>,
    /// Looking only at words of these lengths keeps a very long word from being hashed again and again.
    lengths: FxHashSet<usize>,
    longest: usize,
}

impl<'s> Names<'s> {
    fn add(&mut self, name: &'s str) {
        self.names.insert(name);
        self.lengths.insert(name.len());
        self.longest = self.longest.max(name.len());
    }

    fn has(&self, word: &str) -> bool {
        self.lengths.contains(&word.len()) && self.names.contains(word)
    }
}

#[derive(Default)]
struct Resolver<'s> {
    functions: Names<'s>,
    globals: Names<'s>,
    /// `None` until the first function.
    locals: Option<Names<'s>>,
    brace_depth: usize,
    /// Whether the last token belongs to a `var` section.
    in_section: bool,
    resolved: Vec<Spanned<'s>>,
}

impl<'s> Resolver<'s> {
    /// Resolves the first of `tokens`.
    fn take(&mut self, tokens: &[Spanned<'s>]) {
        let (token, span) = tokens[0].clone();
        let follows =
            |texts: &[&str]| self.resolved.last().is_some_and(|(last, _)| last.is_any(texts));
        let precedes = |texts: &[&str]| tokens.get(1).is_some_and(|(next, _)| next.is_any(texts));
        let starts_statement = follows(&[";", "{", "}", "var"]);
        let starts_header = self.brace_depth == 0 && (token.is("main") || starts_function(tokens));
        if starts_header {
            self.locals = Some(Names::default());
        }
        if starts_statement || token.is("var") {
            self.in_section = token.is("var") || (self.in_section && precedes(&[",", ":"]));
        }
        self.brace_depth =
            (self.brace_depth + usize::from(token.is("{"))).saturating_sub(token.is("}").into());

        let resolved = match token {
            Token::Name(word @ "bool") if starts_header || follows(&[":"]) => Token::Fixed(word),
            Token::Name(word) if self.in_section || precedes(&[":"]) => {
                self.locals.as_mut().unwrap_or(&mut self.globals).add(word);
                token
            }
            Token::Name(word @ "return")
                if starts_statement && !precedes(&["="]) && !self.functions.has(word) =>
            {
                Token::Fixed(word)
            }
            Token::Name(word) if self.brace_depth > 0 && !starts_statement => {
                return self.split(word, span, precedes(&["("]));
            }
            other => other,
        };
        self.resolved.push((resolved, span));
    }

    /// Splits a word of an expression into names and minus signs.
    fn split(&mut self, word: &'s str, span: Span, is_called: bool) {
        let mut start = 0;
        while start < word.len() {
            let rest = &word[start..];
            let (token, length) = if rest.starts_with('-') {
                (Token::Fixed("-"), 1)
            } else if is_called && self.functions.has(rest) {
                (Token::Name(rest), rest.len())
            } else if let Some(name) = self.longest_variable(rest) {
                (Token::Name(name), name.len())
            } else if KEYWORDS.contains(&rest) || matches!(rest, "true" | "false") {
                (Token::Fixed(rest), rest.len())
            } else {
                (Token::Name(rest), rest.len())
            };
            self.resolved
                .push((token, Span::new(span.start() + start, span.start() + start + length)));
            start += length;
        }
    }

    fn longest_variable(&self, word: &'s str) -> Option<&'s str> {
        let scopes = || self.locals.iter().chain([&self.globals]);
        let longest = scopes().map(|scope| scope.longest).max()?;
        (1..=longest.min(word.len()))
            .rev()
            .filter(|&end| end == word.len() || word.as_bytes()[end] == b'-')
            .map(|end| &word[..end])
            .find(|prefix| scopes().any(|scope| scope.has(prefix)))
    }
}
