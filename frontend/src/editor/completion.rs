//! Completion and signature help: the names that fit at the cursor, and the call around it.

use lamb_ir::Span;
use rustc_hash::FxHashSet;

use super::{Index, Meaning, Word, WordKind};

pub struct Suggestion<'a> {
    pub word: &'a str,
    /// `None` for a keyword.
    pub meaning: Option<Meaning<'a>>,
}

pub struct Call<'a> {
    pub callee: Meaning<'a>,
    /// The number of the argument that holds the cursor, from 0.
    pub argument: usize,
}

impl Index {
    /// Returns the names in scope, innermost first, or none inside a comment, string or number.
    pub fn suggestions(&self, offset: usize) -> Vec<Suggestion<'_>> {
        if self.is_in_comment_or_literal(offset) {
            return Vec::new();
        }
        let declared = self.scopes.visible(offset).map(|symbol| Suggestion {
            word: &self.text[symbol.name.range()],
            meaning: Some(Meaning::Declared(symbol)),
        });
        let builtins =
            self.builtins.iter().filter(|each| each.name.starts_with(char::is_alphabetic));
        let builtins = builtins
            .map(|each| Suggestion { word: &each.name, meaning: Some(Meaning::Builtin(each)) });
        let keywords = self.keywords.iter().map(|word| Suggestion { word, meaning: None });
        let mut seen = FxHashSet::default();
        declared.chain(builtins).chain(keywords).filter(|each| seen.insert(each.word)).collect()
    }

    /// Returns the start of a word that a suggestion would replace.
    pub fn typed_before(&self, offset: usize) -> Span {
        let word = self.word_before(offset).filter(|word| {
            offset <= word.span.end() && matches!(word.kind, WordKind::Name | WordKind::Keyword)
        });
        Span::new(word.map_or(offset, |word| word.span.start()), offset)
    }

    /// Returns the innermost call around `offset` whose callee is known.
    pub fn call_around(&self, offset: usize) -> Option<Call<'_>> {
        let mut depth = 0_usize;
        let mut argument = 0;
        for at in (1..self.words.partition_point(|word| word.span.start() < offset)).rev() {
            match (self.spelling(at), depth) {
                (";" | "{" | "}", _) => return None,
                (")" | "]", _) => depth += 1,
                ("(" | "[", 1..) => depth -= 1,
                (",", 0) => argument += 1,
                ("(", 0) if let Some(callee) = self.callee(at - 1) => {
                    // The last parameter of `print(values...)` stands for all the rest.
                    let takes_any = callee.signature().text.contains("...");
                    return Some(Call { callee, argument: if takes_any { 0 } else { argument } });
                }
                ("(" | "[", 0) => argument = 0,
                _ => {}
            }
        }
        None
    }

    fn callee(&self, at: usize) -> Option<Meaning<'_>> {
        let is_declaration = self.definition(at) == Some(self.words[at].span);
        self.meaning(at).filter(|each| each.signature().parameters.is_some() && !is_declaration)
    }

    fn word_before(&self, offset: usize) -> Option<Word> {
        self.words[..self.words.partition_point(|word| word.span.start() < offset)].last().copied()
    }

    fn is_in_comment_or_literal(&self, offset: usize) -> bool {
        let comments = &self.analysis.comments;
        let comment = comments[..comments.partition_point(|each| each.start() < offset)].last();
        comment.is_some_and(|comment| offset <= comment.end())
            || self.word_before(offset).is_some_and(|Word { kind, span, .. }| match kind {
                WordKind::Text => offset < span.end(),
                // A string or a comment that is not closed yet is invalid.
                WordKind::Number | WordKind::Invalid => offset <= span.end(),
                WordKind::Name | WordKind::Keyword | WordKind::Symbol => false,
            })
    }
}
