//! How a file spells the keywords of its grammar.

pub(crate) struct Vocabulary {
    /// What messages call the language.
    pub(crate) language: &'static str,
    /// Returns the spelling of a terminal, or `None` if that is the terminal's own name.
    pub(crate) spelling: fn(&str) -> Option<&'static str>,
    /// Terminals that only some dialects use. Errors never list them as expected.
    pub(crate) variants: &'static [&'static str],
}

impl Vocabulary {
    /// Returns the vocabulary of a language whose keywords are spelled just as in its grammar.
    pub(crate) const fn plain(language: &'static str) -> Self {
        Self { language, spelling: |_| None, variants: &[] }
    }

    pub(crate) fn spell<'a>(&self, terminal: &'a str) -> &'a str {
        (self.spelling)(terminal).unwrap_or(terminal)
    }

    /// Respells the keywords that stand between backticks in a hint.
    pub(crate) fn respell(&self, hint: &str) -> String {
        let parts = hint.split('`').enumerate().map(|(position, part)| {
            if position % 2 == 0 { part.to_owned() } else { self.respell_code(part) }
        });
        parts.collect::<Vec<_>>().join("`")
    }

    pub(super) fn respell_code(&self, code: &str) -> String {
        let is_separator = |character: char| !character.is_alphanumeric();
        let pieces = code.split_inclusive(is_separator).flat_map(|piece| {
            let (word, separator) = piece.split_at(piece.trim_end_matches(is_separator).len());
            [self.spell(word), separator]
        });
        pieces.collect()
    }
}
