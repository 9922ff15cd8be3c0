//! Chooses which of a diagnostic's fixes to offer.
//!
//! A hint is written for a kind of mistake, and its edit may not fit every instance: `and` takes the
//! place of `&&` only where it can stand between its operands. So each edit is tried first.

use lamb_ir::{Diagnostic, Fix, Span};

use super::{Index, Word, WordKind};

impl Index {
    pub fn fixes(&self, diagnostic: &Diagnostic) -> Vec<Fix> {
        let fixes = diagnostic.fixes.iter().map(|fix| self.repeated(fix));
        fixes.filter(|fix| self.leaves_sound_syntax(fix)).collect()
    }

    /// A name that is spelled with a wrong character is reported once, and mended everywhere.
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

    /// Whether the parser gets through the first edit, and through the word after it.
    fn leaves_sound_syntax(&self, fix: &Fix) -> bool {
        let Some((span, text)) = fix.edits.first() else { return false };
        let fixed = Self::new(self.language, fix.applied(&self.text));
        let end = span.start() + text.len();
        let next = fixed.words.get(fixed.word_number(Span::new(end, end)));
        let edited = span.start()..=next.map_or(end, |word| word.span.start());
        let errors = &fixed.analysis.errors[..fixed.analysis.syntax_errors];
        // An error at the last word may be about what is not there yet.
        let last = fixed.words.last().map(|word| word.span);
        let mut places = errors.iter().map(|error| error.primary.span);
        !places.any(|place| edited.contains(&place.start()) && Some(place) != last)
    }
}
