//! Groups failures by their cause, and shrinks one program of each group to a small example.

use std::collections::{BTreeSet, HashSet};
use std::time::{Duration, Instant};

use crate::examiner::{Examiner, Failure, Outcome};
use crate::judge::Fault;
use crate::reference::expected;
use crate::sample::Sample;

/// Each try runs the compiler, which may be slow or may hang.
const TIME_FOR_ONE: Duration = Duration::from_secs(15);
/// A program that hangs is tried many times, so each try gets this part of the usual time.
const HANG_TIME_DIVISOR: u32 = 3;

/// A case that failed. It has no sample if its program is meant to have an error, and so is small.
pub(crate) struct Failed<'a> {
    pub(crate) feature: &'static str,
    pub(crate) name: &'a str,
    pub(crate) sample: Option<&'a Sample>,
    pub(crate) failure: &'a Failure,
}

pub(crate) struct Group {
    /// The feature of the group's first case.
    pub(crate) feature: &'static str,
    pub(crate) cases: Vec<String>,
    pub(crate) failure: Failure,
    /// What the shrunk program is made of. `None` if it was not shrunk.
    constructs: Option<BTreeSet<String>>,
}

impl Examiner<'_> {
    /// A case joins a group if it fails in the same way and holds all that the group's shrunk
    /// program does. Without a shrunk program, its feature has to do. Shrinking stops at `end`.
    pub(crate) fn explain(
        &self,
        failures: &[Failed<'_>],
        end: Instant,
        mut progress: impl FnMut(),
    ) -> Vec<Group> {
        let mut groups: Vec<Group> = Vec::new();
        for &Failed { feature, name, sample, failure } in failures {
            let constructs = sample.map(|sample| sample.facts().constructs);
            let explains = |group: &&mut Group| {
                group.failure.has_cause_of(failure)
                    && match (&group.constructs, &constructs) {
                        (Some(needed), Some(present)) => needed.is_subset(present),
                        (Some(_), None) => false,
                        (None, _) => group.feature == feature,
                    }
            };
            if let Some(group) = groups.iter_mut().find(explains) {
                group.cases.push(name.to_owned());
            } else {
                let (failure, constructs) = match sample.filter(|_| Instant::now() < end) {
                    Some(sample) => {
                        let (small, failure) =
                            self.shrink(sample, failure, end.min(Instant::now() + TIME_FOR_ONE));
                        (failure, Some(small.facts().constructs))
                    }
                    None => (failure.clone(), None),
                };
                // Two programs may shrink to the same one by different ways.
                match groups.iter_mut().find(|group| group.failure.program == failure.program) {
                    Some(group) => group.cases.push(name.to_owned()),
                    None => groups.push(Group {
                        feature,
                        cases: vec![name.to_owned()],
                        failure,
                        constructs,
                    }),
                }
            }
            progress();
        }
        groups
    }

    /// A smaller sample keeps the cause if it fails in the same way and has nothing new in it.
    fn shrink(&self, sample: &Sample, failure: &Failure, end: Instant) -> (Sample, Failure) {
        let mut best = (sample.clone(), failure.clone());
        let mut tried = HashSet::new();
        let is_hasty = failure.fault == Fault::Hung && self.compiler.setup.timeout.is_none();
        let timeout = self.timeout / if is_hasty { HANG_TIME_DIVISOR } else { 1 };
        let examiner = Self { timeout, ..self.clone() };
        // The changes before the last one that helped have just been tried, so they go last.
        let mut resume = 0;
        loop {
            let constructs = best.0.facts().constructs;
            let length = best.0.spelled(&self.profile).len();
            let mut candidates: Vec<_> = best.0.simpler().into_iter().enumerate().collect();
            let start = resume.min(candidates.len());
            candidates.rotate_left(start);
            let smaller = candidates.into_iter().take_while(|_| Instant::now() < end).find_map(
                |(position, candidate)| {
                    let text = candidate.spelled(&self.profile);
                    let is_worth_a_run = text.len() < length
                        && candidate.facts().constructs.is_subset(&constructs)
                        && tried.insert(text)
                        && expected(&candidate, &self.profile).is_ok();
                    match is_worth_a_run.then(|| examiner.judge(&candidate))? {
                        Outcome::Failed(again) if again.has_cause_of(failure) => {
                            Some((position, (candidate, *again)))
                        }
                        Outcome::Failed(_) | Outcome::Passed | Outcome::Skipped(_) => None,
                    }
                },
            );
            let Some((position, found)) = smaller else { return best };
            resume = position;
            best = found;
        }
    }
}
