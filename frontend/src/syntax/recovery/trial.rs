//! Runs the parser on an edited copy of the tokens, to see how far it gets.

use std::cell::Cell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::MAX_PARSED_TOKENS;
use crate::syntax::attempt::{Failure, Reason, attempt};
use crate::syntax::{Edit, Input, Parsed, Spanned, Token};

/// [`shortened`] only leaves out runs of at least this many tokens.
const MIN_GAP: usize = 100;

pub(super) type Parser<'a, 's> = &'a dyn Fn(Input<'_, 's>) -> Parsed<'s, ()>;

/// Tries edits at or after token `from`.
pub(super) struct Trial<'a, 's> {
    parser: Parser<'a, 's>,
    tokens: &'a [Spanned<'s>],
    /// Tokens that put the parser in the same state as `tokens[..from]`, but may be fewer.
    prefix: Vec<Spanned<'s>>,
    from: usize,
    work: &'a Cell<usize>,
}

impl<'a, 's> Trial<'a, 's> {
    /// Prepares for an error at `tokens[at]`, where the parser wants one of `expected`.
    pub(super) fn new(
        parser: Parser<'a, 's>,
        tokens: &'a [Spanned<'s>],
        Range { start: from, end: at }: Range<usize>,
        expected: &[String],
        work: &'a Cell<usize>,
    ) -> Self {
        let mut trial = Self { parser, tokens, prefix: shortened(&tokens[..from]), from, work };
        let stops_alike = |failure: Failure| {
            failure.at == at
                && matches!(failure.reason, Reason::Expected(found) if found == expected)
        };
        if trial.prefix.len() < from
            && !trial
                .run(&Edit::insert(at, &[]), tokens.len().min(at + 1), None)
                .is_some_and(stops_alike)
        {
            trial.prefix = tokens[..from].to_vec();
        }
        trial
    }

    pub(super) fn has_budget(&self) -> bool {
        self.work.get() < MAX_PARSED_TOKENS
    }

    /// Parses the edited tokens up to `end`, and returns where the parser stops. That position is
    /// an index into the tokens before the edit.
    fn run(&self, edit: &Edit, end: usize, last: Option<&Spanned<'s>>) -> Option<Failure> {
        let Range { start: cut, end: resume } = edit.removed;
        let inserted: Vec<_> = edit.new_tokens(self.tokens, 0).collect();
        let before = self.prefix.iter().chain(&self.tokens[self.from..cut]).chain(&inserted);
        let count_before = before.clone().count();
        let outcome = attempt(self.parser, before.chain(&self.tokens[resume..end]).chain(last));
        let taken =
            outcome.as_ref().map_or_else(|failure| failure.at, |()| count_before + end - resume);
        self.work.set(self.work.get() + taken + 1);
        let Failure { at, reason } = outcome.err()?;
        Some(Failure { at: at.checked_sub(count_before).map_or(0, |after| resume + after), reason })
    }

    /// Returns where the parser stops after an edit, or `None` if it reaches `horizon`.
    pub(super) fn stop(&self, edit: &Edit, horizon: usize) -> Option<usize> {
        let end = horizon.clamp(edit.removed.end, self.tokens.len());
        let failure = self.run(edit, end, None)?;
        (failure.at < end || end == self.tokens.len()).then_some(failure.at)
    }

    /// Returns the terminals that may follow an edit.
    pub(super) fn expected(&self, edit: &Edit) -> Vec<String> {
        let span = self.tokens.last().map(|(_, span)| *span).unwrap_or_default();
        match self.run(edit, edit.removed.end, Some(&(Token::Fixed(""), span))) {
            Some(Failure { reason: Reason::Expected(expected), .. }) => expected,
            Some(Failure { reason: Reason::Refused(_), .. }) | None => Vec::new(),
        }
    }
}

/// Leaves out runs of whole functions, statements and elements, so that a trial costs the same in a
/// file of any length.
///
/// If the same pair of adjacent tokens occurs twice inside one bracket, the parser is probably in
/// the same state both times, so the tokens in between can be left out. The caller checks this.
fn shortened<'s>(tokens: &[Spanned<'s>]) -> Vec<Spanned<'s>> {
    #[derive(Default)]
    struct Level<'s> {
        first_meetings: FxHashMap<(&'s str, &'s str), usize>,
        gap: Range<usize>,
    }
    let class =
        |token: &Token<'s>| if let Token::Fixed(text) = *token { text } else { token.kind() };
    let mut levels = vec![Level::default()];
    for (at, (token, _)) in tokens.iter().enumerate() {
        if let Some(((previous, _), level)) =
            at.checked_sub(1).map(|at| &tokens[at]).zip(levels.last_mut())
            && previous.is_any(&[";", ",", "}", ")"])
        {
            let first = *level.first_meetings.entry((class(previous), class(token))).or_insert(at);
            if at - first > level.gap.len() {
                level.gap = first..at;
            }
        }
        match token.nesting() {
            1 => levels.push(Level::default()),
            -1 if levels.len() > 1 => _ = levels.pop(),
            _ => {}
        }
    }
    let mut kept = Vec::new();
    let mut start = 0;
    for Level { gap, .. } in levels.into_iter().filter(|level| level.gap.len() >= MIN_GAP) {
        kept.extend_from_slice(&tokens[start..gap.start]);
        start = gap.end;
    }
    kept.extend_from_slice(&tokens[start..]);
    kept
}
