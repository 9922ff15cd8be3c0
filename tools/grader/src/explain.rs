//! Groups failures by their cause, and shrinks one program of each group to a small example.
//!
//! The constructs that are left in a shrunk program are the suspects. The other cases clear
//! some of them, and the rest are the group's *key*. A case belongs to the group if it has the key,
//! and passes without it.
//!
//! All limits are numbers of runs, so that a report does not depend on the speed of the machine.

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::complaint::generalised;
use crate::examiner::{Examiner, Failure, Outcome};
use crate::feature_probes::optional_features;
use crate::judge::Fault;
use crate::parallel::{self, in_order};
use crate::reference::{expected, needs};
use crate::sample::Sample;
use crate::tree::facts::Facts;

/// The runs for shrinking one program, and for all the groups of a report.
const RUNS_FOR_ONE: usize = 60;
const RUNS_FOR_ALL: usize = 240;
/// A run that hangs counts as this many. It also gets only this part of the usual time.
const HANG_COST: usize = 3;
const LINES_AT_A_GLANCE: usize = 15;
/// A longer program holds a bit of everything, and taking one construct out of it is slow.
const LONGEST_TO_REDUCE: usize = 30;

pub(crate) struct Failed<'a> {
    pub(crate) feature: &'static str,
    pub(crate) name: &'a str,
    /// The program that failed, which may be the valid twin of the case's own.
    pub(crate) sample: &'a Sample,
    pub(crate) failure: &'a Failure,
}

pub(crate) struct Group {
    /// The feature of the group's first case.
    pub(crate) feature: &'static str,
    pub(crate) cases: Vec<String>,
    pub(crate) failure: Failure,
    /// The required feature that the compiler refuses, if that is the cause.
    pub(crate) missing: Option<String>,
}

struct Key {
    feature: &'static str,
    constructs: Vec<String>,
    /// The numbers of cases with these constructs that failed and that passed.
    failures: usize,
    passes: usize,
}

pub(crate) struct Explainer<'a> {
    examiner: &'a Examiner<'a>,
    /// The facts of the valid programs that passed.
    passed: Vec<Facts>,
    runs_left: usize,
}

impl<'a> Explainer<'a> {
    pub(crate) fn new(examiner: &'a Examiner<'a>, passed: Vec<Facts>, may_run: bool) -> Self {
        Self { examiner, passed, runs_left: if may_run { RUNS_FOR_ALL } else { 0 } }
    }

    pub(crate) fn groups(mut self, mut rest: Vec<Failed<'_>>, step: impl Fn()) -> Vec<Group> {
        let mut groups: Vec<(Group, Option<Key>)> = Vec::new();
        while !rest.is_empty() {
            let first = rest.remove(0);
            let (failure, facts) = self.shrink(first.sample, first.failure);
            // Without the key, a shrunk program passes. So it belongs to any group whose key it has.
            let earlier = groups.iter().position(|(group, key)| {
                failure.slip.is_some() && failure.slip == group.failure.slip
                    || key.as_ref().is_some_and(|key| {
                        key.fits(&group.failure, first.feature, &failure, &facts)
                    })
            });
            let key = failure.is_of_valid_program.then(|| self.key(first.feature, &facts, &rest));
            let members = match &key {
                Some(key) => self.members(key, &failure, &rest),
                None => rest.iter().map(|other| other.failure.has_cause_of(&failure)).collect(),
            };
            let mut members = members.into_iter();
            let others = rest.extract_if(.., |_| members.next() == Some(true));
            let cases: Vec<_> = [first.name]
                .into_iter()
                .chain(others.map(|each| each.name))
                .map(str::to_owned)
                .collect();
            cases.iter().for_each(|_| step());
            match earlier {
                Some(at) => groups[at].0.cases.extend(cases),
                None => groups
                    .push((Group { feature: first.feature, cases, failure, missing: None }, key)),
            }
        }
        groups.into_iter().map(|(group, _)| group).collect()
    }

    /// Chooses the one or two constructs that best predict a failure. If none do, all are needed.
    fn key(&self, feature: &'static str, facts: &Facts, others: &[Failed<'_>]) -> Key {
        let valid = others.iter().filter(|other| other.failure.is_of_valid_program);
        let failed: Vec<Facts> = valid.map(|other| other.sample.facts()).collect();
        let key = |constructs: Vec<String>| {
            let count =
                |all: &[Facts]| all.iter().filter(|facts| facts.has_all(&constructs)).count();
            Key { feature, failures: 1 + count(&failed), passes: count(&self.passed), constructs }
        };
        let mut constructs: Vec<String> = facts.constructs.keys().cloned().collect();
        // The rarest comes last, as the most likely to be at fault.
        constructs.sort_by_cached_key(|each| Reverse(key(vec![each.clone()]).passes));
        let with_earlier = |last: usize| {
            let pairs = constructs[..last].iter().map(|one| vec![one.clone()]).chain([Vec::new()]);
            pairs
                .map(|earlier| key([&earlier[..], &constructs[last..=last]].concat()))
                .collect::<Vec<_>>()
        };
        let all = key(constructs.clone());
        let few = (0..constructs.len()).flat_map(with_earlier);
        // A key is refuted by a program that passed, and has only some of the same constructs.
        let is_part = |passed: &&Facts| {
            passed.constructs.keys().all(|each| facts.count(each) > 0)
                && !passed.has_all(&constructs)
        };
        let parts: Vec<_> = self.passed.iter().filter(is_part).collect();
        let few = few.filter(|each| parts.iter().all(|part| !part.has_all(&each.constructs)));
        let good = few.filter(|each| each.predicts_failure() || each.passes == all.passes);
        good.max_by_key(|each| each.failures as isize - each.passes as isize).unwrap_or(all)
    }

    /// Says for each of the other failures whether it belongs to the group.
    fn members(&mut self, key: &Key, failure: &Failure, others: &[Failed<'_>]) -> Vec<bool> {
        let fits = |other: &Failed<'_>| {
            key.fits(failure, other.feature, other.failure, &other.sample.facts())
        };
        let mut members: Vec<bool> = others.iter().map(fits).collect();
        let is_short = |at: usize| others[at].failure.program.lines().count() <= LONGEST_TO_REDUCE;
        // Half of the runs are kept for the later groups.
        let doubtful = (0..others.len()).filter(|&at| members[at] && is_short(at));
        let doubtful: Vec<usize> = doubtful.take(self.runs_left / 2).collect();
        self.runs_left -= doubtful.len();
        let fails_without = |&at: &usize| {
            let reduced =
                key.constructs.last().and_then(|each| self.without(others[at].sample, each));
            reduced.is_some_and(|sample| self.examiner.judge(&sample).failure().is_some())
        };
        let verdicts = parallel::map(&doubtful, self.examiner.compiler.workers(), fails_without);
        for (at, has_another_cause) in doubtful.into_iter().zip(verdicts) {
            members[at] = !has_another_cause;
        }
        members
    }

    /// Takes a construct out of a sample, and as little else as it can.
    fn without(&self, sample: &Sample, construct: &str) -> Option<Sample> {
        let facts = sample.facts();
        let count = facts.count(construct);
        if count == 0 {
            return Some(sample.clone());
        }
        let mut candidates = sample.simpler();
        candidates.sort_by_key(|candidate| Reverse(candidate.source.len()));
        let has_fewer = |candidate: &Sample| {
            let own = candidate.facts();
            own.count(construct) < count
                && own.is_within(&facts)
                && expected(candidate, &self.examiner.profile).is_ok()
        };
        self.without(&candidates.into_iter().find(has_fewer)?, construct)
    }

    /// A smaller sample keeps the cause if it fails in the same way and has nothing new in it. An
    /// invalid program is small already.
    fn shrink(&mut self, sample: &Sample, failure: &Failure) -> (Failure, Facts) {
        let budget = if failure.is_of_valid_program { self.runs_left.min(RUNS_FOR_ONE) } else { 0 };
        let is_hasty =
            failure.fault == Fault::Hung && self.examiner.compiler.setup.timeout.is_none();
        let timeout = self.examiner.timeout / if is_hasty { HANG_COST as u32 } else { 1 };
        let mut examiner = Examiner { timeout, ..self.examiner.clone() };
        // A smaller program must not come to depend on an unset variable, or another such feature.
        let language = examiner.profile.language;
        let unneeded = needs(sample, language).map(|own| &optional_features(language) - &own);
        examiner.profile.lacks.extend(unneeded.unwrap_or_default());
        let mut shrinker = Shrinker { examiner, budget, tried: HashSet::new(), resume: 0 };
        let mut best = (sample.clone(), failure.clone());
        while let Some(smaller) = shrinker.step(&best.0, failure) {
            best = smaller;
        }
        self.runs_left -= budget - shrinker.budget;
        let (sample, mut shown) = best;
        if budget > 0
            && !shown.listing.is_empty()
            && let Some((diagnosis, is_slip)) = self.examiner.diagnose(&sample)
        {
            shown.slip = is_slip.then(|| generalised(&diagnosis.replace('`', ""), &shown.listing));
            shown.message = diagnosis;
        }
        // The report shows the very program that ran, so even a change of its lines needs a run.
        let is_long = shown.program.lines().count() > LINES_AT_A_GLANCE
            && self.runs_left > 0
            && shown.listing.is_empty();
        let tucked = is_long.then(|| self.examiner.judge(&sample.tucked()));
        let tucked =
            tucked.as_ref().and_then(Outcome::failure).filter(|again| again.has_cause_of(failure));
        (tucked.cloned().unwrap_or(shown), sample.facts())
    }
}

impl Key {
    /// Whether three in five of the cases with the key fail.
    fn predicts_failure(&self) -> bool {
        2 * self.failures >= 3 * self.passes
    }

    /// One wrong jump may show as a wrong number, a hang or a crash, but a compile error is the same
    /// each time. A key that predicts nothing says little, so then the feature must agree too.
    fn fits(&self, own: &Failure, feature: &str, other: &Failure, facts: &Facts) -> bool {
        let is_alike = if self.predicts_failure() {
            other.has_cause_of(own) || own.has_started && other.has_started
        } else {
            other.has_cause_of(own) && (feature == self.feature || !own.signature.is_empty())
        };
        is_alike && other.is_of_valid_program && facts.has_all(&self.constructs)
    }
}

struct Shrinker<'a> {
    examiner: Examiner<'a>,
    budget: usize,
    tried: HashSet<String>,
    /// The changes before the last one that helped have just been tried, so they go last.
    resume: usize,
}

impl Shrinker<'_> {
    /// Finds the first simpler sample that fails in the same way. Later ones may run meanwhile, but
    /// they leave no trace, so the number of cores makes no difference.
    fn step(&mut self, sample: &Sample, failure: &Failure) -> Option<(Sample, Failure)> {
        let examiner = &self.examiner;
        if self.budget == 0 || examiner.compiler.is_past_deadline() {
            return None;
        }
        let facts = sample.facts();
        let length = sample.spelled(&examiner.profile).len();
        let mut candidates: Vec<_> = sample.simpler().into_iter().enumerate().collect();
        let start = self.resume.min(candidates.len());
        candidates.rotate_left(start);
        let tried_before = self.tried.clone();
        let attempt = |at: usize| {
            let candidate = &candidates[at].1;
            let text = candidate.spelled(&examiner.profile);
            let is_worth_a_run = (text.len() < length
                || sample.edit.is_some() && candidate.edit.is_none())
                && !tried_before.contains(&text)
                && candidate.facts().is_within(&facts)
                && expected(candidate, &examiner.profile).is_ok();
            is_worth_a_run.then(|| (at, text, examiner.judge(candidate)))
        };
        let consider = |attempted: Option<(usize, String, Outcome)>| {
            let Some((at, text, outcome)) = attempted else { return Ok(()) };
            if !self.tried.insert(text) {
                return Ok(());
            }
            let again = outcome.failure().filter(|_| !examiner.compiler.is_past_deadline());
            let hangs = again.is_some_and(|again| again.fault == Fault::Hung);
            self.budget = self.budget.saturating_sub(if hangs { HANG_COST } else { 1 });
            match again.filter(|again| again.has_cause_of(failure)) {
                Some(again) => Err(Some((at, Box::new(again.clone())))),
                None if self.budget == 0 => Err(None),
                None => Ok(()),
            }
        };
        let workers = examiner.compiler.workers();
        let (at, again) = in_order(candidates.len(), workers, attempt, consider).err()??;
        let (position, smaller) = candidates.swap_remove(at);
        self.resume = position;
        Some((smaller, *again))
    }
}
