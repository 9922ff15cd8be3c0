//! Records which parts of the source the repairs have changed or put in doubt. The checker drops
//! any error that touches them, since the repair may have caused it.

use std::ops::Range;

use lamb_ir::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::Recovery;
use crate::syntax::{Edit, Name, Stream, Token, starts_with};

#[derive(Default)]
pub(crate) struct Damage<'s> {
    doubtful: Vec<Span>,
    /// The names in the doubtful text. That text may have been meant to declare any of them.
    names: FxHashSet<&'s str>,
    /// The scopes that may have lost a declaration, each with whether it certainly lost one.
    incomplete_scopes: Vec<(Span, bool)>,
}

impl<'s> Damage<'s> {
    pub(super) fn add(
        &mut self,
        recovery: &Recovery,
        stream: Stream<'_, 's>,
        doubt: Range<usize>,
        edit: &Edit,
    ) {
        let tokens = stream.tokens;
        self.doubtful.push(extent(stream, doubt.clone()));
        for at in doubt.clone() {
            if let Token::Name(name) = tokens[at].0 {
                self.names.insert(name);
            }
        }
        if doubt.clone().any(|at| starts_with(&tokens[at..], recovery.declaring)) {
            let depth: isize = tokens[..doubt.start].iter().map(|(token, _)| token.nesting()).sum();
            let scope = match depth {
                1.. => recovery.function_around(stream, doubt.start),
                _ => 0..tokens.len(),
            };
            self.incomplete_scopes.push((extent(stream, scope), edit.inserted.contains(&"NAME")));
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.doubtful.extend(other.doubtful);
        self.names.extend(other.names);
        self.incomplete_scopes.extend(other.incomplete_scopes);
    }

    pub(crate) fn touches(&self, span: Span) -> bool {
        self.doubtful.iter().any(|doubt| overlap(*doubt, span))
    }

    /// Returns whether an error points at anything doubtful.
    pub(crate) fn explains(&self, error: &Diagnostic) -> bool {
        error.secondary.iter().chain([&error.primary]).any(|label| self.touches(label.span))
    }

    /// Returns whether the damaged text may have declared a name. If the name is close to a known
    /// one (`is_near_miss`), it is more likely to be misspelt.
    pub(crate) fn may_declare(&self, name: Name<'_>, is_near_miss: bool) -> bool {
        let hides = |&(scope, is_sure): &(Span, bool)| {
            overlap(scope, name.span) && (is_sure || !is_near_miss)
        };
        self.names.contains(name.text) || self.incomplete_scopes.iter().any(hides)
    }
}

/// Returns the span of some tokens and of the gap before them, where a repair may insert more.
fn extent(stream: Stream<'_, '_>, Range { start, end }: Range<usize>) -> Span {
    let after = |count: usize| stream.tokens[..count].last().map_or(0, |(_, span)| span.end());
    Span::new(after(start), after(end))
}

/// An inserted token has an empty span, which overlaps even at the edge of `doubt`.
fn overlap(doubt: Span, span: Span) -> bool {
    match span.range().is_empty() {
        true => (doubt.start()..=doubt.end()).contains(&span.start()),
        false => span.start() < doubt.end() && doubt.start() < span.end(),
    }
}
