//! Error recovery: builds a syntax tree even from a source with syntax errors.
//!
//! The grammars have no recovery rules. Where the parser stops, small edits of the tokens are
//! tried, and the one that lets it get furthest is applied. If none helps, the statement or the
//! function is removed. Then the parser starts again. This is the error repair of Burke and Fisher.
//!
//! An edit may not be what the author meant. So [`Damage`] records the text that it puts in doubt,
//! and the checker reports no error about that text.

mod damage;
mod layout;
mod repair;
mod runaway;
mod trial;

use std::cell::Cell;
use std::ops::Range;

use lamb_ir::{Diagnostic, Span};

use super::attempt::{Reason, attempt};
use super::edit::{Cause, Edit, Repair};
use super::errors::ErrorSite;
use super::pattern::ends_with;
use super::{
    Input, Lexed, Parsed, ScanInput, Spanned, Stream, Syntax, Token, Vocabulary, starts_with,
};
use crate::options::Unit;
use damage::Damage;
use repair::Search;
use trial::Parser;

/// Nobody reads more syntax errors than this.
const MAX_SYNTAX_ERRORS: usize = 20;
/// There may be more repairs than errors, since a repair that follows from another is not reported.
const MAX_REPAIRS: usize = 100;
/// Recovery gives up when the parser has gone over this many tokens.
const MAX_PARSED_TOKENS: usize = 4_000_000;

/// What recovery needs to know of a language.
pub(crate) struct Recovery {
    /// The terminals that a repair may insert, most likely first. Of those that parse alike, one is
    /// enough. Repeatedly inserting the first one that fits must complete any program.
    pub(crate) terminals: &'static str,
    /// Whether a function, or another part of the top level, starts at a token.
    pub(crate) starts_function: fn(Stream<'_, '_>, usize) -> bool,
    /// Returns the statement around a token, which can be removed without breaking the syntax.
    pub(crate) statement_around: fn(Stream<'_, '_>, usize) -> Option<Range<usize>>,
    /// Returns the tokens whose meaning is uncertain once the given ones have been edited.
    pub(crate) doubt_around: fn(Stream<'_, '_>, Range<usize>) -> Range<usize>,
    /// Suggests where a bracket is missing or extra, from evidence other than indentation.
    pub(crate) bracket_edits: fn(&[Spanned<'_>], Range<usize>) -> Vec<Edit>,
    /// A pattern for a token that only declarations have.
    pub(crate) declaring: &'static str,
    /// Patterns for the token before and the token after a name that is declared or assigned.
    pub(crate) around_own_name: [&'static str; 2],
}

impl Recovery {
    /// Estimates from the tokens whether a name is declared, for use before there is a tree.
    pub(super) fn is_declared(&self, tokens: &[Spanned<'_>], name: &str) -> bool {
        let [before, after] = self.around_own_name;
        let mut uses = (0..tokens.len()).filter(|&at| tokens[at].0 == Token::Name(name));
        uses.any(|at| ends_with(&tokens[..at], before) || starts_with(&tokens[at + 1..], after))
    }

    /// Returns the function that holds a token.
    pub(crate) fn function_around(&self, stream: Stream<'_, '_>, at: usize) -> Range<usize> {
        let count = stream.tokens.len();
        let starts = |&each: &usize| (self.starts_function)(stream, each);
        let start = (0..count.min(at + 1)).rfind(starts).unwrap_or(0);
        start..(at + 1..count).find(starts).unwrap_or(count)
    }
}

/// All that parsing found, besides the tree.
pub(crate) struct ParseReport<'s> {
    pub(crate) syntax: &'static Syntax,
    pub(crate) vocabulary: Vocabulary<'s>,
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) damage: Damage<'s>,
    pub(crate) comments: Vec<Span>,
}

/// Suppresses cascaded errors, which are those that only follow from an earlier one.
#[derive(Default)]
struct CascadeFilter<'s> {
    /// An error before this token is part of the last mistake.
    quiet_until: usize,
    /// Up to this token, unbalanced brackets may have been caused by the last repair.
    unpaired_until: Option<usize>,
    /// An invalid name or an unknown keyword is one mistake, however often it is used.
    bad_words: Vec<&'s str>,
}

impl Syntax {
    /// Parses a text, repairing its errors. There is no tree only if repair fails.
    pub(crate) fn parse<'s, T>(
        &'static self,
        unit: Unit<'s>,
        parser: impl Fn(Input<'_, 's>) -> Parsed<'s, T>,
    ) -> (Option<T>, ParseReport<'s>) {
        self.parse_from(unit, 0, &|tokens| tokens, parser)
    }

    /// Parses the text from `start` on. `complete` may add implied tokens to those that are written.
    pub(crate) fn parse_from<'s, T>(
        &'static self,
        unit: Unit<'s>,
        start: usize,
        complete: &dyn Fn(Vec<Spanned<'s>>) -> Vec<Spanned<'s>>,
        parser: impl Fn(Input<'_, 's>) -> Parsed<'s, T>,
    ) -> (Option<T>, ParseReport<'s>) {
        let Unit { text: source, options, .. } = unit;
        let mut false_openers = Vec::new();
        let work = Cell::new(0);
        loop {
            let scan_input = ScanInput { source, options, start, false_openers: &false_openers };
            let Lexed { tokens, comments } = (self.tokenise)(scan_input);
            let vocabulary = self.vocabulary_of(unit, &tokens);
            let errors = Vec::new();
            let damage = Damage::default();
            let mut parse_report =
                ParseReport { syntax: self, vocabulary, errors, damage, comments };
            match parse_report.parse(scan_input, complete(tokens), &parser, &work) {
                Ok(tree) => return (tree, parse_report),
                Err(FalseOpener(offset)) => false_openers.push(offset),
            }
        }
    }
}

/// The offset of a quote or comment mark that swallowed code. The source must be scanned again.
struct FalseOpener(usize);

impl<'s> ParseReport<'s> {
    /// Adds the errors of another part of the same text.
    pub(crate) fn absorb(&mut self, other: Self) {
        self.errors.extend(other.errors);
        self.damage.merge(other.damage);
    }

    fn parse<T>(
        &mut self,
        scan_input: ScanInput<'_, 's>,
        mut tokens: Vec<Spanned<'s>>,
        parser: &impl Fn(Input<'_, 's>) -> Parsed<'s, T>,
        work: &Cell<usize>,
    ) -> Result<Option<T>, FalseOpener> {
        let recognise: Parser<'_, 's> = &|input| parser(input).map(drop);
        let mut cascades = CascadeFilter::default();
        for _ in 0..MAX_REPAIRS {
            let failure = match attempt(parser, tokens.iter()) {
                Ok(tree) => return Ok(Some(tree)),
                Err(failure) => failure,
            };
            work.set(work.get() + tokens.len());
            let at = failure.at;
            let stream = Stream { source: scan_input.source, tokens: &tokens };
            let expected = match failure.reason {
                Reason::Expected(expected) => expected,
                Reason::Refused(error) => {
                    self.errors.push(*error);
                    break;
                }
            };
            if self.errors.is_empty()
                && let Some(error) = (self.syntax.relative)(&tokens)
            {
                self.errors.push(error);
                break;
            }
            if scan_input.false_openers.len() < MAX_SYNTAX_ERRORS
                && work.get() < MAX_PARSED_TOKENS
                && let Some(opener) = runaway::false_opener(stream, &self.comments, at)
            {
                return Err(FalseOpener(opener));
            }

            let syntax = self.syntax;
            let site = ErrorSite::new(syntax, &self.vocabulary, stream, at, &expected);
            let repair = Search::new(&site, recognise, work).best();
            if !cascades.explains(stream, at, repair.as_ref()) {
                self.errors.push(site.explain(scan_input.start, repair.as_ref()));
            }
            let Some(repair) = repair.filter(|_| self.errors.len() < MAX_SYNTAX_ERRORS) else {
                break;
            };
            let doubt = repair.doubt(syntax.recovery, stream, at);
            if let Some(doubt) = &doubt {
                self.damage.add(syntax.recovery, stream, doubt.clone(), &repair.edit);
            }
            cascades.record(syntax.recovery, stream, &repair, doubt.map_or(0, |doubt| doubt.end));
            repair.edit.apply(&mut tokens, scan_input.start);
        }
        Ok(None)
    }
}

impl<'s> CascadeFilter<'s> {
    /// Returns whether the error at a token follows from one that has already been reported.
    fn explains(&mut self, stream: Stream<'_, 's>, at: usize, repair: Option<&Repair>) -> bool {
        let is_bad_name = matches!(stream.tokens.get(at), Some((Token::Invalid(_), _)))
            && stream.text(at).chars().any(char::is_alphabetic)
            && !stream.text(at).starts_with(['"', '\'']);
        let unknown = repair.filter(|repair| repair.cause == Cause::UnknownKeyword);
        let bad_word =
            unknown.map(|repair| repair.edit.removed.start).or(is_bad_name.then_some(at));
        if let Some(word) = bad_word.map(|at| stream.text(at)) {
            if self.bad_words.contains(&word) {
                return true;
            }
            self.bad_words.push(word);
        }
        let is_about_brackets = repair.is_none_or(|repair| repair.is_about_brackets(stream.tokens));
        at < self.quiet_until
            || is_about_brackets && self.unpaired_until.is_some_and(|end| at <= end)
    }

    fn record(
        &mut self,
        recovery: &Recovery,
        stream: Stream<'_, 's>,
        repair: &Repair,
        doubt_end: usize,
    ) {
        let Edit { removed, inserted } = &repair.edit;
        let shifted = |at: usize| at.max(removed.end) - removed.len() + inserted.len();
        // If the repair left nothing in doubt, an error at the very next token is reported.
        self.quiet_until =
            shifted(doubt_end) + usize::from([Cause::Skipped, Cause::Cut].contains(&repair.cause));
        // An opening bracket that is put in belongs to what follows it.
        let opens = inserted.last().is_some_and(|&terminal| Token::Fixed(terminal).nesting() > 0);
        let last = if opens { removed.end } else { removed.end.saturating_sub(1) };
        let function_end = recovery.function_around(stream, last).end;
        let own = repair.may_unpair_brackets(stream.tokens).then_some(function_end);
        let earlier = self.unpaired_until.filter(|&end| end >= removed.start);
        self.unpaired_until = own.or(earlier).map(shifted);
    }
}

#[cfg(test)]
mod tests {
    use crate::Language;

    /// Returns the text that each error points at.
    fn check(luyer: &str) -> Vec<&str> {
        let errors = Language::from_id("luyer").unwrap().analyse(luyer).errors;
        errors.iter().map(|error| &luyer[error.primary.span.range()]).collect()
    }

    #[test]
    fn checking_goes_on_after_a_repair() {
        assert_eq!(check("main {\n  out(1)\n  out(n);\n}"), ["out", "n"]);
    }

    #[test]
    fn a_name_whose_declaration_is_damaged_causes_no_further_error() {
        assert_eq!(check("int n;\nmain { out(n); }"), ["n"]);
    }
}
