//! Renames a symbol, unless that would change what the program means.
//!
//! There is no list of rules for which names clash. Instead the renamed text is analysed again, and
//! must have the same words with the same meanings. This also catches `a-b` in BabyDuck, which a
//! new name can turn from a subtraction into one name.

use lamb_ir::spelling::quoted;
use lamb_ir::{Diagnostic, Fix, Span};

use super::{Index, Meaning, WordKind};
use crate::analysis::{Symbol, SymbolKind};
use crate::options::Unit;

impl Index {
    /// Returns the word at `offset` and its symbol, or a sentence that says why not.
    pub fn renamable(&self, offset: usize) -> Result<(Span, &Symbol), String> {
        match self.meaning_at(offset) {
            Some((span, Meaning::Declared(own))) if own.kind != SymbolKind::MainBlock => {
                Ok((span, own))
            }
            Some((span, _)) => Err(format!(
                "`{}` belongs to {}, so it cannot be renamed.",
                &self.text[span.range()],
                self.language
            )),
            None => Err("There is no variable, parameter or function here.".to_owned()),
        }
    }

    /// Returns the spans to replace with `name`, or a sentence that says why that is refused.
    pub fn rename(&self, offset: usize, name: &str) -> Result<Vec<Span>, String> {
        let (_, symbol) = self.renamable(offset)?;
        let places = self.occurrences(symbol);
        let edits = places.iter().map(|&span| (span, name.to_owned())).collect();
        let text = Fix { title: String::new(), edits }.applied(&self.text);
        let renamed = Self::new(self.language, Unit::new(&text, &self.options));
        let declaration = renamed.words.get(self.word_number(symbol.name));
        if !self.is_one_word(name) || declaration.is_none_or(|word| word.kind != WordKind::Name) {
            return Err(format!("{} cannot be a name in {}.", quoted(name), self.language));
        }
        let old = &self.text[symbol.name.range()];
        let refusal =
            |reason: &str| Err(format!("`{old}` cannot be renamed to `{name}`: {reason}."));
        let known: Vec<usize> =
            self.analysis.errors.iter().map(|each| self.place_of(each)).collect();
        let is_new = |error: &&Diagnostic| !known.contains(&renamed.place_of(error));
        if let Some(error) = renamed.analysis.errors.iter().find(is_new) {
            return refusal(&error.message);
        }
        if let Some(at) = (0..self.words.len()).find(|&at| self.role(at) != renamed.role(at)) {
            let line = self.text[..self.words[at].span.start()].matches('\n').count() + 1;
            return refusal(&format!("that would change what line {line} means"));
        }
        Ok(places)
    }

    fn is_one_word(&self, name: &str) -> bool {
        let tokens = self.language.definition.syntax.lex(name).tokens;
        matches!(tokens[..], [(_, span)] if span.range() == (0..name.len()))
    }

    /// Returns the kind of a word, and the index of the word that declares it.
    fn role(&self, at: usize) -> Option<(WordKind, Option<usize>)> {
        let kind = self.words.get(at)?.kind;
        Some((kind, self.definition(at).map(|name| self.word_number(name))))
    }

    fn place_of(&self, error: &Diagnostic) -> usize {
        self.word_number(error.primary.span)
    }

    /// Returns the first word that does not end before a span starts.
    pub(super) fn word_number(&self, span: Span) -> usize {
        self.words.partition_point(|word| word.span.end() <= span.start())
    }
}
