//! Searches, depth first, for roles under which one file parses. Each step gives one more word a
//! role, and must let the parser get further.

use std::cmp::Reverse;

use super::evidence::{File, may_mean, misfit};
use super::theory::Theory;
use crate::babyduck::SYNTAX;
use crate::dialect::Role;
use crate::options::{Allowance, Unit};
use crate::syntax::{Spanned, Stream, Token, starts_with};

/// The search for one file gives up when it has parsed this many bytes, or this often.
const MAX_PARSED_BYTES: usize = 10_000_000;
const MAX_PARSES: usize = 2500;
/// How many tokens before and after the unexpected one may be the unknown keyword.
const MAX_LOOKBACK: usize = 40;
const MAX_LOOKAHEAD: usize = 1;

/// The roles of the words that parse as names too, so that only the checker stumbles on them.
pub(super) const LIKE_NAMES: [Role; 6] =
    [Role::Print, Role::Read, Role::Return, Role::Not, Role::True, Role::False];

/// Extends a theory until the file parses. Returns `None` if it has a mistake that no word explains.
pub(super) fn complete(
    file: &File<'_>,
    all: &[File<'_>],
    theory: &Theory,
    max_misfit: usize,
) -> Option<Theory> {
    let budget = MAX_PARSES.min(MAX_PARSED_BYTES / file.text.len().max(1));
    let mut search = Search { file, all, max_misfit, budget };
    let stop = search.stop(theory);
    search.extend(theory, stop)
}

struct Search<'a, 's> {
    file: &'a File<'s>,
    all: &'a [File<'s>],
    max_misfit: usize,
    /// How many more parses are allowed.
    budget: usize,
}

impl Search<'_, '_> {
    /// Returns the offset at which the parser stops, or `usize::MAX` if it accepts the file.
    fn stop(&mut self, theory: &Theory) -> usize {
        self.budget = self.budget.saturating_sub(1);
        SYNTAX.stops_at(Unit::new(self.file.text, &theory.options())).unwrap_or(usize::MAX)
    }

    fn extend(&mut self, theory: &Theory, stop: usize) -> Option<Theory> {
        if stop == usize::MAX {
            return Some(theory.clone());
        }
        if self.budget == 0 {
            return None;
        }
        // The parser alone would often be led astray, since it takes `else x = 1;` as readily as
        // `endif x = 1;`. So the roles that fit all the uses of a word come first.
        for alike in self.steps(theory, stop).chunk_by(|one, next| one.0 == next.0) {
            let steps = alike.iter().map(|(_, step)| (self.stop(step), step));
            let mut steps: Vec<_> = steps.filter(|&(further, _)| further > stop).collect();
            steps.sort_by_cached_key(|(further, step)| (Reverse(*further), step.doubt()));
            if let Some(found) =
                steps.iter().find_map(|(further, step)| self.extend(step, *further))
            {
                return Some(found);
            }
        }
        None
    }

    /// Returns the theories that might get past an offset, each with its misfit, the least first.
    fn steps(&self, theory: &Theory, stop: usize) -> Vec<(usize, Theory)> {
        let options = theory.options();
        let tokens = SYNTAX.lex(Unit::new(self.file.text, &options)).tokens;
        let stream = Stream { source: self.file.text, tokens: &tokens };
        let unexpected = tokens.partition_point(|(_, span)| span.start() < stop);
        let earlier = (unexpected.saturating_sub(MAX_LOOKBACK)..unexpected).rev();
        let start = earlier.take_while(|&at| !tokens[at].0.is_any(&[";", "{", "}"])).last();
        let near = start.unwrap_or(unexpected)..=unexpected + MAX_LOOKAHEAD;

        let mut guesses = Vec::new();
        for (at, (token, _)) in tokens.iter().enumerate() {
            let word = stream.text(at);
            let is_word = word.chars().all(|each| each.is_alphanumeric() || "_-".contains(each));
            if matches!(token, Token::Name(_) | Token::Invalid(_)) && is_word {
                // A closing word shows far above it that a body has no braces, or is the main one.
                let closes = at > 0
                    && tokens[at - 1].0.is_any(&[";", "}", "]", "end_if", "end_while"])
                    && tokens
                        .get(at + 1)
                        .is_none_or(|(next, _)| !next.is_any(&["=", "(", ",", ":"]));
                let roles = Role::all().filter(|role| {
                    near.contains(&at) || closes && matches!(role, Role::End | Role::EndFunction)
                });
                guesses.extend(roles.map(|role| (word, role)));
            } else if token.is("end") && at == unexpected {
                guesses.extend(
                    [Role::EndIf, Role::EndWhile, Role::EndFunction].map(|role| (word, role)),
                );
            }
        }
        guesses.sort_unstable();
        guesses.dedup();
        guesses.retain(|&(word, role)| may_mean(word, role, self.all) && !is_name(&tokens, word));
        // One type parses as well as another, so it is enough to try one for each word.
        guesses.sort_by_key(|&(word, role)| (word, Role::TYPES.contains(&role), theory.has(role)));
        guesses.dedup_by_key(|&mut (word, role)| {
            (word, Some(role).filter(|role| !Role::TYPES.contains(role)))
        });
        let step = |(word, role): (&str, Role)| {
            // A `function` parses wherever a type or `void` starts a function, and in more headers.
            let is_narrower = role == Role::Void || Role::TYPES.contains(&role);
            (misfit(word, role, self.all) + usize::from(is_narrower), theory.with(word, role))
        };
        let mut steps: Vec<_> = guesses.into_iter().map(step).collect();
        steps.push((2, theory.allowing(Allowance::NoEnd)));
        steps.retain(|&(misfit, _)| misfit <= self.max_misfit);
        steps.sort_by_key(|&(misfit, _)| misfit);
        steps
    }
}

/// Returns whether a word is surely a name, since it is assigned to or has a type before it.
pub(super) fn is_name(tokens: &[Spanned<'_>], word: &str) -> bool {
    (1..tokens.len()).filter(|&at| tokens[at].0 == Token::Name(word)).any(|at| {
        let follows_result = at >= 3 && starts_with(&tokens[at - 3..], ") :");
        let follows_type =
            starts_with(&tokens[at - 1..], "int¦float¦bool¦string¦void¦function NAME (¦,¦;¦)");
        starts_with(&tokens[at + 1..], "=") || follows_type && !follows_result
    })
}
