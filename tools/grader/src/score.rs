//! A grade: what became of each case, and the points that this earns.

use std::collections::BTreeSet;
use std::time::Duration;

use lamb_frontend::Language;
use lamb_profile::Feature;

use crate::examiner::Outcome;
use crate::explain::Group;
use crate::plan::Plan;
use crate::profile::Profile;
use crate::rerun::Rerun;
use crate::stage::Stage;
use crate::start::Problem;

/// What a case is skipped for lack of, once `--deadline` has passed.
pub(crate) const TIME: &str = "time";

pub struct Grade {
    /// The command, or the submission's name.
    pub(crate) name: String,
    pub(crate) language: Language,
    pub(crate) stage: Stage,
    pub profile: Result<Profile, Problem>,
    pub(crate) rerun: Option<Rerun>,
    pub(crate) results: Vec<CaseResult>,
    pub(crate) groups: Vec<Group>,
    pub(crate) time: Duration,
    /// Whatever else the reader should know, such as where isolation fell short.
    pub notes: Vec<String>,
}

pub(crate) struct CaseResult {
    pub(crate) feature: &'static str,
    pub(crate) name: String,
    pub(crate) points: f64,
    /// The extras that it needs.
    pub(crate) extras: BTreeSet<Feature>,
    /// `None` if the compiler ran no program at all, which fails every case.
    pub(crate) outcome: Option<Outcome>,
    pub(crate) time: Duration,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) passed: usize,
    pub(crate) failed: usize,
    pub(crate) skipped: usize,
    pub(crate) earned: f64,
    pub(crate) possible: f64,
}

impl Tally {
    pub(crate) fn of<'a>(results: impl IntoIterator<Item = &'a CaseResult>) -> Self {
        let mut tally = Self::default();
        for result in results {
            tally.possible += result.points;
            match result.outcome {
                Some(Outcome::Passed) => {
                    tally.passed += 1;
                    tally.earned += result.points;
                }
                Some(Outcome::Failed(_)) | None => tally.failed += 1,
                Some(Outcome::Skipped(_)) => tally.skipped += 1,
            }
        }
        tally
    }

    /// From 0 to 1. Where only extras were checked, it is the share of their cases that passed.
    pub(crate) fn score(self) -> f64 {
        if self.possible > 0.0 {
            // The sum of some shares may be a hair off what they add up to.
            return (self.earned / self.possible * 1e12).round() / 1e12;
        }
        self.passed as f64 / (self.passed + self.failed + self.skipped).max(1) as f64
    }

    /// The score out of `full`, rounded down so that only a perfect one is full.
    pub(crate) fn out_of(self, full: u32) -> u32 {
        (self.score() * f64::from(full) + 1e-9).floor() as u32
    }
}

impl Grade {
    /// The grade of a compiler that runs no program.
    pub(crate) fn of_problem(name: String, problem: Problem, plan: &Plan) -> Self {
        let results = plan.cases.iter().map(|(case, points)| CaseResult {
            feature: case.feature,
            name: case.name.clone(),
            points: *points,
            extras: &case.needs & &plan.rubric.extras,
            outcome: None,
            time: Duration::ZERO,
        });
        Self {
            name,
            language: plan.language(),
            stage: plan.rubric.stage,
            profile: Err(problem),
            rerun: None,
            results: results.collect(),
            groups: Vec::new(),
            time: Duration::ZERO,
            notes: Vec::new(),
        }
    }

    pub fn has_failed(&self) -> bool {
        let tally = self.tally();
        tally.failed > 0 || tally.earned < tally.possible
    }

    pub(crate) fn tally(&self) -> Tally {
        Tally::of(&self.results)
    }

    pub(crate) fn by_feature(&self) -> impl Iterator<Item = (&'static str, &[CaseResult])> {
        self.results
            .chunk_by(|one, next| one.feature == next.feature)
            .map(|results| (results[0].feature, results))
    }

    /// How each extra fared. A case that needs several counts only if it ran.
    pub(crate) fn extras(&self) -> Vec<(Feature, Tally)> {
        let all: BTreeSet<_> = self.results.iter().flat_map(|result| &result.extras).collect();
        let tally = |extra: Feature| {
            let is_its_own = |result: &&CaseResult| {
                result.extras.contains(&extra)
                    && (result.extras.len() == 1 || result.lack().is_none())
            };
            (extra, Tally::of(self.results.iter().filter(is_its_own)))
        };
        all.into_iter().copied().map(tally).collect()
    }

    /// Says what kept the grading from its end, if anything did.
    pub(crate) fn trouble(&self) -> Option<String> {
        let late = self.results.iter().filter(|result| result.lack() == Some(TIME)).count();
        let deadline =
            || format!("the deadline came before {} could run", lamb_ir::counted(late, "case"));
        let problem = self.profile.as_ref().err().map(|problem| problem.summary.clone());
        problem.or_else(|| (late > 0).then(deadline))
    }
}

impl CaseResult {
    /// What it was skipped for lack of.
    pub(crate) fn lack(&self) -> Option<&str> {
        if let Some(Outcome::Skipped(lack)) = &self.outcome { Some(lack) } else { None }
    }
}
