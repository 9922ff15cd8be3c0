//! Searches for the edit of the tokens that best repairs a syntax error.

use std::cell::Cell;
use std::ops::Range;
use std::str::SplitAsciiWhitespace;

use lamb_ir::spelling::closest_keyword;

use super::trial::{Parser, Trial};
use super::{Recovery, layout};
use crate::syntax::edit::{Cause, Edit, Repair};
use crate::syntax::errors::ErrorSite;
use crate::syntax::{Spanned, Stream, Token};

/// How many tokens before the unexpected one may be the wrong one.
const WINDOW: usize = 8;
/// An edit that does not repair the whole function must let the parser advance by this many tokens,
/// and reach another line.
const MIN_PROGRESS: usize = 3;
/// The most tokens that are inserted to complete an unfinished program.
const MAX_ENDING_TOKENS: usize = 200;

impl Repair {
    /// Returns the tokens whose meaning is uncertain after the repair. The parser stopped at `at`.
    pub(super) fn doubt(
        &self,
        recovery: &Recovery,
        stream: Stream<'_, '_>,
        at: usize,
    ) -> Option<Range<usize>> {
        let Range { start, end } = self.edit.removed;
        match self.cause {
            Cause::Semicolon => None,
            Cause::Bracket if self.edit.inserted == ["}"] => None,
            Cause::Skipped => Some(start..end),
            Cause::Cut => {
                Some(recovery.function_around(stream, start.saturating_sub(1)).start..end)
            }
            Cause::Bracket => Some((recovery.doubt_around)(stream, start..end)),
            Cause::Misspelling | Cause::UnknownKeyword | Cause::Guess | Cause::Ending => {
                Some((recovery.doubt_around)(stream, start..end.max(at)))
            }
        }
    }

    fn changes_brackets(&self, tokens: &[Spanned<'_>]) -> bool {
        let Edit { removed, inserted } = &self.edit;
        tokens[removed.clone()].iter().any(|(token, _)| token.nesting() != 0)
            || inserted.iter().any(|&terminal| Token::Fixed(terminal).nesting() != 0)
    }

    pub(super) fn is_about_brackets(&self, tokens: &[Spanned<'_>]) -> bool {
        self.cause == Cause::Ending || self.changes_brackets(tokens)
    }

    /// Returns whether the edit changes a bracket, or removes an unclosed string or comment, which
    /// may have swallowed one.
    pub(super) fn may_unpair_brackets(&self, tokens: &[Spanned<'_>]) -> bool {
        let removed = &tokens[self.edit.removed.clone()];
        self.changes_brackets(tokens)
            || removed.iter().any(|(token, _)| matches!(token, Token::Invalid(_)))
    }
}

pub(super) struct Search<'a, 's> {
    site: &'a ErrorSite<'a, 's>,
    recovery: &'static Recovery,
    /// The function of the last token that the parser took.
    function: Range<usize>,
    parser: Parser<'a, 's>,
    work: &'a Cell<usize>,
    /// The best repair so far, and the token at which the parser then stops, if it does.
    best: Option<(Repair, Option<usize>)>,
}

impl<'a, 's> Search<'a, 's> {
    pub(super) fn new(
        site: &'a ErrorSite<'a, 's>,
        parser: Parser<'a, 's>,
        work: &'a Cell<usize>,
    ) -> Self {
        let recovery = site.syntax.recovery;
        let function = recovery.function_around(site.stream, site.at.saturating_sub(1));
        Self { site, recovery, function, parser, work, best: None }
    }

    pub(super) fn best(mut self) -> Option<Repair> {
        let ErrorSite { stream, at, .. } = *self.site;
        let window = at.saturating_sub(WINDOW);
        let near = self.trial(self.site.word_places().into_iter().fold(window, usize::min));
        self.try_likely_edits(&near);
        self.try_unknown_keywords(&near);
        self.try_brackets();
        if let Some(foreign) = &self.site.foreign {
            self.try_any_token(&near, foreign.tokens.clone());
        }
        for place in (window..=at).rev().chain(self.site.word_places()) {
            self.try_any_token(&near, place..place);
            if place < stream.tokens.len() {
                self.try_any_token(&near, place..place + 1);
            }
        }
        // Where one keyword is unknown, the next one on the line is likely to be unknown too.
        let is_keyword = self.best.as_ref().is_some_and(|(Repair { edit, cause }, _)| {
            matches!(cause, Cause::UnknownKeyword | Cause::Misspelling)
                && self.is_lacking(edit.inserted[0])
        });
        let progress = if is_keyword { at + 1 } else { stream.line_end(at).max(at + MIN_PROGRESS) };
        if at < stream.tokens.len() {
            return self.take_if_past(progress).or_else(|| self.skip());
        }
        self.take_if_past(progress).or_else(|| self.ending(&near))
    }

    fn trial(&self, from: usize) -> Trial<'a, 's> {
        let ErrorSite { stream, at, expected, .. } = *self.site;
        Trial::new(self.parser, stream.tokens, from.min(at)..at, expected, self.work)
    }

    fn is_settled(&self) -> bool {
        matches!(self.best, Some((_, None)))
    }

    /// Tries an edit, and keeps it if the parser gets further than with any earlier one.
    fn consider(&mut self, trial: &Trial<'_, 's>, edit: Edit, cause: Cause) {
        if self.is_settled() || !trial.has_budget() {
            return;
        }
        // Parse into the next function, since unbalanced brackets only cause an error there.
        let next_function = match self.site.at < self.function.end {
            true => self.function.end,
            false => self.recovery.function_around(self.site.stream, self.site.at).end,
        };
        let stop = trial.stop(&edit, next_function.max(edit.removed.end) + MIN_PROGRESS);
        let distance = |stop: Option<usize>| stop.unwrap_or(usize::MAX);
        if self.best.as_ref().is_none_or(|(_, best)| distance(stop) > distance(*best)) {
            self.best = Some((Repair { edit, cause }, stop));
        }
    }

    fn take_if_past(&mut self, token: usize) -> Option<Repair> {
        let (repair, stop) = self.best.take()?;
        stop.is_none_or(|stop| stop >= token).then_some(repair)
    }

    fn terminals(&self) -> SplitAsciiWhitespace<'static> {
        self.recovery.terminals.split_ascii_whitespace()
    }

    fn try_likely_edits(&mut self, trial: &Trial<'_, 's>) {
        let ErrorSite { stream, at, vocabulary, .. } = *self.site;
        for place in self.site.word_places() {
            let Some(&(Token::Name(name), _)) = stream.tokens.get(place) else { continue };
            let expected = trial.expected(&Edit::insert(place, &[]));
            let keywords = self.terminals().filter(|terminal| {
                terminal.contains(char::is_lowercase)
                    && expected.iter().any(|each| each == terminal)
            });
            let spelling =
                closest_keyword(name, keywords.clone().flat_map(|each| vocabulary.words_for(each)));
            if let Some(keyword) = keywords
                .clone()
                .find(|each| vocabulary.words_for(each).any(|word| Some(word) == spelling))
                && !self.recovery.is_declared(stream.tokens, name)
            {
                self.consider(trial, Edit::replace(place..place + 1, keyword), Cause::Misspelling);
            }
        }
        let ends_statement = stream.starts_line(at) || stream.tokens[at].0.is("}");
        if ends_statement && at > 0 && !stream.tokens[at - 1].0.is_any(&[";", "{"]) {
            self.consider(trial, Edit::insert(at, &[";"]), Cause::Semicolon);
        }
    }

    fn is_lacking(&self, terminal: &str) -> bool {
        let vocabulary = self.site.vocabulary;
        vocabulary.role(terminal).is_some_and(|role| vocabulary.lacks(role))
    }

    /// Tries an undeclared name as each keyword that the file has no word for.
    fn try_unknown_keywords(&mut self, trial: &Trial<'_, 's>) {
        let stream = self.site.stream;
        for place in self.site.word_places() {
            let Some(&(Token::Name(name), _)) = stream.tokens.get(place) else { continue };
            if name.is_empty() || self.recovery.is_declared(stream.tokens, name) {
                continue;
            }
            let lacking: Vec<_> = self.terminals().filter(|each| self.is_lacking(each)).collect();
            for keyword in lacking {
                self.consider(
                    trial,
                    Edit::replace(place..place + 1, keyword),
                    Cause::UnknownKeyword,
                );
            }
        }
    }

    fn try_brackets(&mut self) {
        let ErrorSite { stream, at, .. } = *self.site;
        if self.is_settled() {
            return;
        }
        let mut edits = (self.recovery.bracket_edits)(stream.tokens, self.function.clone());
        edits.extend(layout::bracket_edits(stream, self.function.clone()));
        edits.retain(|edit| edit.removed.start <= at);
        if let Some(first) = edits.iter().map(|edit| edit.removed.start).min() {
            let trial = self.trial(first);
            edits.into_iter().for_each(|edit| self.consider(&trial, edit, Cause::Bracket));
        }
    }

    /// Tries removing some tokens, and then replacing them with each terminal.
    fn try_any_token(&mut self, trial: &Trial<'_, 's>, removed: Range<usize>) {
        if self.is_settled() || !trial.has_budget() {
            return;
        }
        if !removed.is_empty() {
            self.consider(trial, Edit::remove(removed.clone()), Cause::Guess);
        }
        let expected = trial.expected(&Edit::insert(removed.start, &[]));
        for terminal in
            self.terminals().filter(|terminal| expected.iter().any(|each| each == terminal))
        {
            self.consider(trial, Edit::replace(removed.clone(), terminal), Cause::Guess);
        }
    }

    /// Removes as little as lets the parser go on: the statement, its lines, or the function.
    fn skip(&mut self) -> Option<Repair> {
        let ErrorSite { stream, at, .. } = *self.site;
        let own_function = self.recovery.function_around(stream, at);
        let line = stream.line_start(at)..stream.line_end(at);
        let statement = (self.recovery.statement_around)(stream, at);
        let ways =
            statement.into_iter().flat_map(|statement| [statement.start..line.end, statement]);
        let small: Vec<_> = ways.chain([line.clone()]).collect();
        let large = vec![
            own_function.clone(),
            self.function.clone(),
            self.function.start..own_function.end,
        ];
        if let Some(repair) =
            self.remove_any(small).or_else(|| self.cut()).or_else(|| self.remove_any(large))
        {
            return Some(repair);
        }
        // The parser may stop again at once, if the next function starts with an error.
        let edit = Edit::remove(self.function.start..own_function.end);
        self.trial(at).has_budget().then_some(Repair { edit, cause: Cause::Skipped })
    }

    fn remove_any(&mut self, ranges: Vec<Range<usize>>) -> Option<Repair> {
        let trial = self.trial(ranges.iter().map(|range| range.start).min()?);
        for range in ranges.into_iter().filter(|range| !range.is_empty()) {
            let edit = Edit::remove(range);
            if self.goes_on_after(&trial, &edit) {
                self.consider(&trial, edit, Cause::Skipped);
            }
        }
        self.take_if_past(self.site.at)
    }

    fn goes_on_after(&self, trial: &Trial<'_, 's>, edit: &Edit) -> bool {
        let ErrorSite { stream, at, .. } = *self.site;
        let goal = (edit.removed.end.max(at) + MIN_PROGRESS).min(stream.tokens.len());
        trial.stop(edit, goal).is_none_or(|stop| stop >= goal)
    }

    /// Closes the function where the parser stopped, if that is in its body.
    fn cut(&self) -> Option<Repair> {
        let ErrorSite { stream, at, .. } = *self.site;
        let nesting: isize =
            stream.tokens[self.function.start..at].iter().map(|(token, _)| token.nesting()).sum();
        let trial = self.trial(at);
        let rest = Edit::remove(at..self.function.end.max(at));
        let edit = (nesting > 0)
            .then(|| self.completed(&trial, rest, |edit| self.goes_on_after(&trial, edit)))??;
        Some(Repair { edit, cause: Cause::Cut })
    }

    fn ending(&self, trial: &Trial<'_, 's>) -> Option<Repair> {
        let parses = |edit: &Edit| trial.stop(edit, usize::MAX).is_none();
        let edit = self.completed(trial, Edit::insert(self.site.at, &[]), parses)?;
        Some(Repair { edit, cause: Cause::Ending })
    }

    /// Extends an edit with the first terminal that fits, again and again, until `is_enough`.
    fn completed(
        &self,
        trial: &Trial<'_, 's>,
        mut edit: Edit,
        is_enough: impl Fn(&Edit) -> bool,
    ) -> Option<Edit> {
        while edit.inserted.len() < MAX_ENDING_TOKENS && trial.has_budget() {
            let expected = trial.expected(&edit);
            edit.inserted.push(
                self.terminals().find(|terminal| expected.iter().any(|each| each == terminal))?,
            );
            if is_enough(&edit) {
                return Some(edit);
            }
        }
        None
    }
}
