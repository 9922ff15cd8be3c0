//! Chooses which of a diagnostic's quick fixes to offer.
//!
//! A hint is written for a kind of mistake, so its edit may not suit every instance. For example,
//! `and` can replace `&&` only where it may stand between its operands. Each edit is therefore
//! tried on a copy of the text first.

use lamb_ir::{Diagnostic, Fix, Span};

use super::{Index, Word, WordKind};
use crate::options::Unit;
use crate::stack::on_large_stack;

/// Each trial parses the whole text, and a longer menu of fixes would help nobody.
const MAX_TRIALS: usize = 6;

impl Index {
    /// Returns the fixes of the first few diagnostics, each with its diagnostic.
    pub fn fixes<'a>(&self, diagnostics: &[&'a Diagnostic]) -> Vec<(&'a Diagnostic, Fix)> {
        let candidates = diagnostics.iter().flat_map(|&diagnostic| {
            diagnostic.fixes.iter().map(move |fix| (diagnostic, self.repeated(fix)))
        });
        candidates.take(MAX_TRIALS).filter(|(_, fix)| self.leaves_sound_syntax(fix)).collect()
    }

    /// Repeats a fix at each use of a name with an invalid character, which is reported only once.
    fn repeated(&self, fix: &Fix) -> Fix {
        let [(span, text)] = &fix.edits[..] else { return fix.clone() };
        let at = self.word_number(*span);
        let holds_edit =
            |word: &&Word| word.span.start() <= span.start() && span.end() <= word.span.end();
        let is_name =
            self.spelling(at).ends_with(|last: char| last.is_alphanumeric() || last == '_');
        let bad_name = self.words.get(at).filter(|word| word.kind == WordKind::Invalid && is_name);
        let Some(word) = bad_name.filter(holds_edit) else { return fix.clone() };

        let skipped = span.start() - word.span.start();
        let namesakes =
            (0..self.words.len()).filter(|&each| self.spelling(each) == self.spelling(at));
        let starts = namesakes.map(|each| self.words[each].span.start() + skipped);
        let edits =
            starts.map(|start| (Span::new(start, start + span.range().len()), text.clone()));
        Fix { title: fix.title.clone(), edits: edits.collect() }
    }

    /// Returns whether the fixed text parses through the first edit and the word after it.
    fn leaves_sound_syntax(&self, fix: &Fix) -> bool {
        let Some((span, text)) = fix.edits.first() else { return false };
        let syntax = self.language.definition.syntax;
        let fixed = fix.applied(&self.text);
        let unit = Unit::new(&fixed, &self.options);
        let errors = on_large_stack(|| syntax.parse(unit, syntax.recognise).1.errors);
        if errors.is_empty() {
            return true;
        }
        let tokens = syntax.lex(unit).tokens;
        let end = span.start() + text.len();
        let next = tokens.iter().find(|(_, word)| word.end() > end);
        let edited = span.start()..=next.map_or(end, |(_, word)| word.start());
        // Ignore an error at the last word, which may only mean that the text is unfinished.
        let last = tokens.last().map(|(_, word)| *word);
        let mut places = errors.iter().map(|error| error.primary.span);
        !places.any(|place| edited.contains(&place.start()) && Some(place) != last)
    }
}
