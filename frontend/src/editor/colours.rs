//! Classifies the words of a text by their meaning, for semantic highlighting.

use lamb_ir::Span;

use super::{Index, Meaning, WordKind};
use crate::analysis::SymbolKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Comment,
    Keyword,
    Type,
    Number,
    Text,
    Builtin,
    Use(SymbolKind),
    Declaration(SymbolKind),
}

impl Index {
    /// Returns the coloured spans in order. Punctuation and unknown names have no colour.
    pub fn colours(&self) -> Vec<(Span, Colour)> {
        let words = self.words.iter().enumerate().filter_map(|(at, word)| {
            let colour = match word.kind {
                WordKind::Number => Colour::Number,
                WordKind::Text => Colour::Text,
                WordKind::Keyword if word.is_type => Colour::Type,
                WordKind::Keyword => Colour::Keyword,
                WordKind::Name | WordKind::Symbol => match self.meaning(at)? {
                    Meaning::Builtin(_) => Colour::Builtin,
                    Meaning::Declared(own) if own.name == word.span => {
                        Colour::Declaration(own.kind)
                    }
                    Meaning::Declared(symbol) => Colour::Use(symbol.kind),
                },
                WordKind::Invalid => return None,
            };
            Some((word.span, colour))
        });
        let comments = self.analysis.comments.iter().map(|&span| (span, Colour::Comment));
        let mut all: Vec<_> = words.chain(comments).collect();
        all.sort_by_key(|&(span, _)| span);
        all
    }
}
