//! How a file spells the keywords of its grammar.

use lamb_ir::Diagnostic;
use lamb_ir::spelling::closest_keyword;

use crate::dialect::Role;

pub(crate) struct Vocabulary<'s> {
    /// What messages call the language.
    pub(crate) language: &'static str,
    /// Terminals with their spellings. Any other terminal is spelled as its own name.
    pub(crate) spellings: Vec<(&'static str, &'s str)>,
    /// Terminals with a second usual word, which a misspelling may be meant as.
    pub(crate) synonyms: &'static [(&'static str, &'static str)],
    /// Terminals that only some dialects use. Errors never list them as expected.
    pub(crate) variants: &'static [&'static str],
    /// The roles that the file has a keyword for, or `None` if the language has no dialects.
    pub(crate) written_roles: Option<Vec<Role>>,
}

impl<'s> Vocabulary<'s> {
    /// Returns the vocabulary of a language whose keywords are spelled just as in its grammar.
    pub(crate) fn plain(language: &'static str) -> Self {
        Self { language, spellings: Vec::new(), synonyms: &[], variants: &[], written_roles: None }
    }

    pub(crate) fn spell<'a>(&self, terminal: &'a str) -> &'a str
    where
        's: 'a,
    {
        let own = self.spellings.iter().find(|&&(each, _)| each == terminal);
        own.map_or(terminal, |&(_, spelling)| spelling)
    }

    /// Returns the words that a terminal may be written as.
    pub(crate) fn words_for(&self, terminal: &'static str) -> impl Iterator<Item = &'s str> {
        let synonyms = self.synonyms.iter().filter(move |(each, _)| *each == terminal);
        synonyms.map(|&(_, word)| word).chain([terminal]).map(|word| self.spell(word))
    }

    /// Returns the word for a terminal that a name is likely to be a misspelling of.
    pub(crate) fn misspelt_as(&self, terminal: &'static str, name: &str) -> Option<&'s str> {
        closest_keyword(name, self.words_for(terminal))
    }

    /// Returns the role of a terminal, if a `lamb.toml` can give it further words.
    pub(crate) fn role(&self, terminal: &str) -> Option<Role> {
        Role::named(terminal).filter(|_| self.written_roles.is_some())
    }

    pub(crate) fn role_spelled(&self, word: &str) -> Option<Role> {
        self.role(self.spellings.iter().find(|&&(_, spelling)| spelling == word)?.0)
    }

    /// Returns whether the file has no keyword for a role, so that an unknown word may be one.
    pub(crate) fn lacks(&self, role: Role) -> bool {
        self.written_roles.as_ref().is_some_and(|written| !written.contains(&role))
    }

    /// Adds to an error's help the line of `lamb.toml` that would give a word a role.
    pub(crate) fn offering(&self, role: Option<Role>, word: &str, error: Diagnostic) -> Diagnostic {
        let Some(role) = role else { return error };
        let usual = self.spell(role.name());
        error
            .further_help(&format!("if `{word}` is your word for `{usual}`, {}", role.advice(word)))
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
