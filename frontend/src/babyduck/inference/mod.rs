//! Works out the keywords of some programs, and what their compiler allows.
//!
//! A *theory* gives roles to some words, and names some allowances. The front end itself tests
//! each theory, so nothing here knows the grammar. There are two searches. The first finds roles
//! under which a file parses. Many roles parse alike, as `int` and `float` do, so the second moves
//! to neighbouring theories for as long as that leaves fewer errors, or a more likely program.

mod evidence;
mod parsing;
mod places;
mod theory;

use std::collections::BTreeSet;

use crate::dialect::{Role, Spellings};
use crate::options::Allowance;
use crate::stack::on_large_stack;
use evidence::{Cost, File};
use theory::{SIMILAR_ROLES, Theory};

/// An alternative that is less likely by no more than this makes a word's role a guess.
const MAX_DOUBT_OF_RIVAL: usize = 3;
/// A word gets a role that is unusual for it only when the usual ones lead no further. These are
/// the percentages of unusual uses that each round accepts.
const MAX_MISFITS: [usize; 3] = [2, 25, 101];
/// Only so many files, the shortest first, are searched for what their words mean.
const MAX_FILES: usize = 60;

#[derive(Default)]
pub struct Inference {
    pub words: Vec<FoundWord>,
    pub allows: BTreeSet<Allowance>,
}

impl Inference {
    pub fn spellings(&self) -> Spellings {
        let mut spellings = Spellings::new();
        for found in &self.words {
            spellings.entry(found.role).or_default().push(found.word.clone());
        }
        spellings
    }
}

pub struct FoundWord {
    pub word: String,
    pub role: Role,
    /// Another role that fits the programs about as well.
    pub rival: Option<Role>,
}

/// Returns what makes as many of these programs valid as it can, and nothing that they do not need.
pub fn infer(texts: &[&str]) -> Inference {
    on_large_stack(|| {
        let all: Vec<File<'_>> = texts.iter().map(|text| File::new(text)).collect();
        // A declared name wins over a keyword, so no theory changes a program that is valid already.
        let mut invalid: Vec<_> =
            all.iter().filter(|file| !file.is_valid(&Theory::default())).collect();
        invalid.sort_by_key(|file| file.text.len());
        invalid.truncate(MAX_FILES);
        Search { all: &all, invalid }.run()
    })
}

struct Search<'a, 's> {
    all: &'a [File<'s>],
    invalid: Vec<&'a File<'s>>,
}

impl Search<'_, '_> {
    fn run(&self) -> Inference {
        let theory = MAX_MISFITS
            .into_iter()
            .fold(Theory::default(), |theory, max| self.with_words(theory, max));
        let theory = self.improved(theory, |search, theory| {
            let allowing = Allowance::ALL.map(|each| theory.allowing(each));
            search.other_words(theory).into_iter().chain(allowing).collect()
        });
        let theory = self.pruned(theory);
        let found = |(word, role): &(String, Role)| FoundWord {
            word: word.clone(),
            role: *role,
            rival: self.rival(&theory, word, *role),
        };
        Inference { words: theory.words.iter().map(found).collect(), allows: theory.allows.clone() }
    }

    fn with_words(&self, mut theory: Theory, max_misfit: usize) -> Theory {
        // A better guess at one file's words may let another file parse.
        loop {
            let mut next = theory.clone();
            for file in &self.invalid {
                next = parsing::complete(file, self.all, &next, max_misfit).unwrap_or(next);
            }
            next = self.improved(next, Self::other_words);
            if self.cost(&next) >= self.cost(&theory) {
                return theory;
            }
            theory = next;
        }
    }

    fn cost(&self, theory: &Theory) -> Cost {
        let misfits =
            theory.words.iter().map(|(word, role)| evidence::misfit(word, *role, self.all));
        let doubt = theory.doubt() + misfits.sum::<usize>();
        let own = Cost { allowances: theory.allows.len(), doubt, ..Cost::default() };
        self.invalid.iter().fold(own, |sum, file| sum + file.cost(theory))
    }

    /// Moves to the best neighbour, again and again, until none is better.
    fn improved(
        &self,
        mut theory: Theory,
        neighbours: impl Fn(&Self, &Theory) -> Vec<Theory>,
    ) -> Theory {
        let mut cost = self.cost(&theory);
        loop {
            let rated = neighbours(self, &theory).into_iter().map(|each| (self.cost(&each), each));
            match rated.min_by_key(|&(cost, _)| cost) {
                Some((lower, better)) if lower < cost => (cost, theory) = (lower, better),
                Some(_) | None => return theory,
            }
        }
    }

    /// Returns the theories that drop a word, change its role, or explain an undeclared name.
    fn other_words(&self, theory: &Theory) -> Vec<Theory> {
        let mut others: Vec<_> = theory.words.iter().map(|word| theory.without(word)).collect();
        others.extend(theory.reassignments());
        for entry @ (word, _) in &theory.words {
            let fitting = Role::all().filter(|&role| evidence::misfit(word, role, self.all) == 0);
            others.extend(fitting.map(|role| theory.without(entry).with(word, role)));
        }
        for file in &self.invalid {
            for word in file.undeclared_names(theory) {
                others.extend(parsing::LIKE_NAMES.map(|role| theory.with(word, role)));
            }
        }
        others.sort();
        others.dedup();
        others.retain(|other| {
            other.words.iter().all(|(word, role)| evidence::may_mean(word, *role, self.all))
        });
        others
    }

    /// Drops whatever only served a file that is invalid all the same.
    fn pruned(&self, theory: Theory) -> Theory {
        let valid = self.cost(&theory).invalid_files;
        let keep_if_as_good = |kept: Theory, smaller: Theory| {
            if self.cost(&smaller).invalid_files == valid { smaller } else { kept }
        };
        let kept = theory.words.iter().fold(theory.clone(), |kept, word| {
            let smaller = kept.without(word);
            keep_if_as_good(kept, smaller)
        });
        theory.allows.iter().fold(kept, |kept, allowance| {
            let mut smaller = kept.clone();
            smaller.allows.remove(allowance);
            keep_if_as_good(kept, smaller)
        })
    }

    fn rival(&self, theory: &Theory, word: &str, role: Role) -> Option<Role> {
        let best = self.cost(theory);
        let is_as_good = |other: &Theory| {
            let cost = self.cost(other);
            Cost { doubt: cost.doubt.saturating_sub(MAX_DOUBT_OF_RIVAL), ..cost } <= best
        };
        // These pairs of roles give a program the same meaning.
        let means_the_same = |other: Role| {
            [[Role::Void, Role::Function], [Role::Then, Role::Do]]
                .iter()
                .any(|pair| pair.contains(&role) && pair.contains(&other))
        };
        let similar = SIMILAR_ROLES.iter().find(|group| group.contains(&role))?;
        let mut others =
            similar.iter().copied().filter(|&other| other != role && !means_the_same(other));
        others.find(|&other| {
            evidence::may_mean(word, other, self.all) && is_as_good(&theory.exchanging(role, other))
        })
    }
}
