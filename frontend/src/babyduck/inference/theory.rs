//! One guess at a dialect's words and allowances, and the guesses that are one step away.

use std::collections::BTreeSet;

use super::evidence::is_familiar;
use crate::dialect::Role;
use crate::options::{Allowance, Options};

const STATEMENTS: &[Role] = &[Role::If, Role::ElseIf, Role::While];
const CLOSERS: &[Role] = &[Role::EndIf, Role::EndWhile];

/// Groups of roles that can stand in the same places, the likeliest first.
pub(super) const SIMILAR_ROLES: [&[Role]; 7] = [
    &[Role::Void, Role::Int, Role::Float, Role::Bool, Role::String, Role::Function],
    STATEMENTS,
    &[Role::Print, Role::Return, Role::Read],
    &[Role::Then, Role::Do],
    CLOSERS,
    &[Role::True, Role::False],
    &[Role::And, Role::Or],
];

/// How much doubt it casts that a word does not look like its role, or that a role has two words.
const UNFAMILIAR: usize = 20;
const SECOND_WORD: usize = 12;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Theory {
    pub(super) words: BTreeSet<(String, Role)>,
    pub(super) allows: BTreeSet<Allowance>,
}

impl Theory {
    pub(super) fn options(&self) -> Options {
        let mut options = Options { allows: self.allows.clone(), ..Options::default() };
        for (word, role) in &self.words {
            options.words.entry(*role).or_default().push(word.clone());
        }
        options
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.words.iter().any(|&(_, own)| own == role)
    }

    pub(super) fn with(&self, word: &str, role: Role) -> Self {
        let mut larger = self.clone();
        larger.words.insert((word.to_owned(), role));
        larger
    }

    pub(super) fn without(&self, word: &(String, Role)) -> Self {
        let mut smaller = self.clone();
        smaller.words.remove(word);
        smaller
    }

    pub(super) fn allowing(&self, allowance: Allowance) -> Self {
        let mut larger = self.clone();
        larger.allows.insert(allowance);
        larger
    }

    /// Gives the words of each role the other one.
    pub(super) fn exchanging(&self, one: Role, other: Role) -> Self {
        let exchanged = |role: Role| {
            if role == one {
                other
            } else if role == other {
                one
            } else {
                role
            }
        };
        let words = self.words.iter().map(|(word, role)| (word.clone(), exchanged(*role)));
        Self { words: words.collect(), allows: self.allows.clone() }
    }

    /// Returns the theories in which a word has a similar role, alone or by an exchange.
    pub(super) fn reassignments(&self) -> Vec<Self> {
        let mut all = Vec::new();
        for entry @ (word, role) in &self.words {
            let similar = SIMILAR_ROLES.iter().filter(|group| group.contains(role)).copied();
            for &other in similar.flatten().filter(|&other| other != role) {
                all.extend([self.without(entry).with(word, other), self.exchanging(*role, other)]);
            }
        }
        all.extend(self.other_statements());
        all
    }

    /// Returns every way to give roles to the words of branches and loops. They depend on each
    /// other, so that changing one or two at a time may never reach the best.
    fn other_statements(&self) -> Vec<Self> {
        const MAX_WAYS: usize = 400;
        let mut all = vec![self.clone()];
        for entry @ (word, role) in &self.words {
            let Some(group) = [STATEMENTS, CLOSERS].into_iter().find(|group| group.contains(role))
            else {
                continue;
            };
            let ways = all
                .iter()
                .flat_map(|each| group.iter().map(|&other| each.without(entry).with(word, other)));
            all = ways.take(MAX_WAYS).collect();
        }
        all
    }

    /// Returns how unlikely the theory is in itself, whatever the programs say.
    pub(super) fn doubt(&self) -> usize {
        let of_word = |(word, role): &(String, Role)| {
            let rank =
                SIMILAR_ROLES.iter().find_map(|group| group.iter().position(|each| each == role));
            rank.unwrap_or(0) + if is_familiar(word, *role) { 0 } else { UNFAMILIAR }
        };
        // The search takes the `do` of a loop for a `then` too.
        let of_role = |role: Role| self.words.iter().filter(|&&(_, own)| own == role).count();
        let second_words = Role::all()
            .filter(|&role| role != Role::Then)
            .map(|role| of_role(role).saturating_sub(1));
        self.words.iter().map(of_word).sum::<usize>() + SECOND_WORD * second_words.sum::<usize>()
    }
}
