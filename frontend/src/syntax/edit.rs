//! An edit of the tokens that repairs a syntax error. Recovery picks it, and the error explains it.

use std::ops::Range;

use lamb_ir::Span;

use super::token::{Spanned, Token};

#[derive(Clone)]
pub(crate) struct Edit {
    pub(super) removed: Range<usize>,
    pub(super) inserted: Vec<&'static str>,
}

impl Edit {
    pub(crate) fn insert(at: usize, terminals: &[&'static str]) -> Self {
        Self { removed: at..at, inserted: terminals.to_vec() }
    }

    pub(crate) fn remove(removed: Range<usize>) -> Self {
        Self { removed, inserted: Vec::new() }
    }

    pub(super) fn replace(removed: Range<usize>, terminal: &'static str) -> Self {
        Self { removed, inserted: vec![terminal] }
    }

    pub(crate) fn apply(self, tokens: &mut Vec<Spanned<'_>>, file_start: usize) {
        let inserted: Vec<_> = self.new_tokens(tokens, file_start).collect();
        tokens.splice(self.removed, inserted);
    }

    /// Returns the inserted tokens. Their spans are empty, and lie at the position of the edit.
    pub(super) fn new_tokens<'s>(
        &self,
        tokens: &[Spanned<'s>],
        file_start: usize,
    ) -> impl Iterator<Item = Spanned<'s>> {
        let replaced = tokens[self.removed.clone()].first().map(|(_, span)| span.start());
        let previous = tokens[..self.removed.start].last().map(|(_, span)| span.end());
        let offset = replaced.or(previous).unwrap_or(file_start);
        self.inserted.iter().map(move |&terminal| {
            let token = match terminal {
                "NAME" => Token::Name(""),
                "INT" => Token::Int("1"),
                "FLOAT" => Token::Float("1"),
                "TEXT" => Token::Text("".into()),
                fixed => Token::Fixed(fixed),
            };
            (token, Span::new(offset, offset))
        })
    }
}

/// Why an edit was tried.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    /// A line or a block ends without its `;`.
    Semicolon,
    /// A name looks like a misspelt keyword.
    Misspelling,
    /// A name stands where only a keyword can, and the file has no other word for that keyword.
    UnknownKeyword,
    /// The layout of the text shows where a bracket is missing or surplus.
    Bracket,
    /// Inserting, removing or replacing one token happens to work.
    Guess,
    /// Nothing small helps, so a statement or a function is taken out.
    Skipped,
    /// The rest of a function is removed. Its start is kept, so that an editor can still use it.
    Cut,
    /// The file ends before the program does.
    Ending,
}

pub(super) struct Repair {
    pub(super) edit: Edit,
    pub(super) cause: Cause,
}
