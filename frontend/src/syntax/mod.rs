//! What all the lexers and parsers share: tokens, nesting limits, syntax errors and recovery.

mod attempt;
mod edit;
mod errors;
mod foreign;
mod idioms;
mod pattern;
mod recovery;
mod scan;
mod stray;
mod token;
mod vocabulary;

use lalrpop_util::ParseError;
use lamb_ir::{Diagnostic, Span};

use crate::dialect::Spellings;
use crate::options::Unit;
pub(crate) use edit::Edit;
pub(crate) use errors::{BEFORE_STATEMENT, Hint, hint};
pub(crate) use foreign::{IdiomHint, lacks, spells};
pub(crate) use idioms::Idiom;
pub(crate) use pattern::{occurs, starts_with};
pub(crate) use recovery::{ParseReport, Recovery};
pub(crate) use scan::{Lexed, ScanInput, Scanned, Scanner, scan};
pub use token::Name;
pub(crate) use token::{Spanned, Stream, Token, closers, indentation_at};
pub(crate) use vocabulary::Vocabulary;

/// How deep brackets, operators and statements may nest.
pub const MAX_NESTING: usize = 5000;

pub(crate) type Parsed<'s, T> = Result<T, ParseError<usize, Token<'s>, Box<Diagnostic>>>;

/// The tokens in the form that a generated parser takes.
pub(crate) type Input<'a, 's> = &'a mut dyn Iterator<Item = (usize, Token<'s>, usize)>;

/// Returns the depth of a node from those of its children, or an error if it is too deep. Checking
/// this as the tree is built bounds every later recursion over it, including its drop.
pub(crate) fn depth_over<'s>(
    children: impl IntoIterator<Item = usize>,
    span: Span,
) -> Parsed<'s, usize> {
    match children.into_iter().max().unwrap_or(0) + 1 {
        depth if depth > MAX_NESTING => Err(ParseError::User { error: too_deep(span) }),
        depth => Ok(depth),
    }
}

fn too_deep(span: Span) -> Box<Diagnostic> {
    Diagnostic::new(Span::new(span.start(), span.start() + 1), "this is nested too deeply")
        .label(format!("the limit is {MAX_NESTING} levels"))
        .note("each bracket counts, and so does each link of a chain of operators or of `else if`")
        .help("move a part of it into a function of its own")
        .into()
}

/// How one language is split into tokens, and how its syntax errors are explained.
pub(crate) struct Syntax {
    pub(crate) tokenise: for<'s> fn(ScanInput<'_, 's>) -> Lexed<'s>,
    /// Runs the grammar, and drops the tree.
    pub(crate) recognise: for<'s> fn(Input<'_, 's>) -> Parsed<'s, ()>,
    /// Returns the spellings of the keywords in the dialect of a source.
    pub(crate) vocabulary: for<'s> fn(Stream<'_, 's>, &'s Spellings) -> Vocabulary<'s>,
    /// Named sets of terminals. An error uses the name if the first two members are both expected.
    pub(crate) groups: &'static [(&'static str, &'static str)],
    pub(crate) recovery: &'static Recovery,
    /// Hints for the idioms of other languages. The first entry for an idiom is used.
    pub(crate) idiom_hints: &'static [&'static [IdiomHint]],
    /// Hints for common mistakes. The first one that matches is used.
    pub(crate) hints: &'static [&'static [Hint]],
    /// Patterns of tokens that are typical of the language.
    pub(crate) typical_patterns: &'static [&'static str],
    /// Whether a source shows something that no other language has, which settles the matter.
    pub(crate) has_unique_pattern: fn(&str, &[Spanned<'_>]) -> bool,
    /// Recognises a related language that lamb lacks. That one error replaces all the others.
    pub(crate) relative: fn(&[Spanned<'_>]) -> Option<Diagnostic>,
}

/// How much a source looks like one language. The most important field comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Resemblance {
    has_unique_pattern: bool,
    typical_patterns: usize,
    /// Where the first syntax error is.
    pub(crate) stops_at: Option<usize>,
}

impl Resemblance {
    pub(crate) fn has_evidence(self) -> bool {
        self.has_unique_pattern || self.typical_patterns > 0
    }
}

impl Syntax {
    /// Returns the comments and the tokens that are written, without those that are only implied.
    pub(crate) fn lex<'s>(&self, unit: impl Into<Unit<'s>>) -> Lexed<'s> {
        let mut lexed = self.lex_for_parser(unit.into());
        lexed.tokens.retain(|(_, span)| !span.range().is_empty());
        lexed
    }

    pub(crate) fn lex_for_parser<'s>(&self, Unit { text, options, .. }: Unit<'s>) -> Lexed<'s> {
        (self.tokenise)(ScanInput { source: text, options, start: 0, false_openers: &[] })
    }

    pub(crate) fn vocabulary_of<'s>(
        &self,
        unit: Unit<'s>,
        tokens: &[Spanned<'s>],
    ) -> Vocabulary<'s> {
        (self.vocabulary)(Stream { source: unit.text, tokens }, &unit.options.words)
    }

    /// Returns the keywords, as a vocabulary spells them.
    pub(crate) fn keywords<'s>(&self, vocabulary: &Vocabulary<'s>) -> Vec<&'s str> {
        let lists =
            self.groups.iter().map(|(_, members)| *members).chain([self.recovery.terminals]);
        let terminals = lists.flat_map(str::split_whitespace);
        let words = terminals.filter(|terminal| terminal.contains(char::is_lowercase));
        let mut keywords: Vec<_> = words.map(|terminal| vocabulary.spell(terminal)).collect();
        keywords.sort_unstable();
        keywords.dedup();
        keywords
    }

    pub(crate) fn accepts(&self, tokens: &[Spanned<'_>]) -> bool {
        attempt::attempt(&self.recognise, tokens.iter()).is_ok()
    }

    /// Returns the offset of the first syntax error. This is quick, since it does not recover.
    pub(crate) fn stops_at(&self, unit: Unit<'_>) -> Option<usize> {
        let tokens = self.lex_for_parser(unit).tokens;
        let failure = attempt::attempt(&self.recognise, tokens.iter()).err()?;
        Some(tokens.get(failure.at).map_or(unit.text.len(), |(_, span)| span.start()))
    }

    pub(crate) fn resemblance(&self, unit: Unit<'_>) -> Resemblance {
        let tokens = self.lex(unit).tokens;
        let typical = self.typical_patterns.iter().filter(|pattern| occurs(&tokens, pattern));
        Resemblance {
            has_unique_pattern: (self.has_unique_pattern)(unit.text, &tokens),
            typical_patterns: typical.count(),
            stops_at: self.stops_at(unit),
        }
    }
}
