//! Grades one compiler: probes it, runs the cases, and explains what failed.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use lamb_profile::ProfileFile;

use crate::compiler::{Compiler, Setup};
use crate::examiner::{Examiner, Outcome};
use crate::explain::{Explainer, Failed, Group};
use crate::plan::Plan;
use crate::profile::Profile;
use crate::rerun::Rerun;
use crate::rubric::Rubric;
use crate::score::{Grade, TIME};
use crate::stage::Stage;
use crate::start::Problem;
use crate::suite::{self, Case, Kind};
use crate::{listing, parallel};

/// Told of each phase and its number of steps, and then of each step.
pub trait Progress: Sync {
    fn begin(&self, phase: &str, steps: usize);
    fn step(&self);
}

pub fn grade(name: String, setup: Setup<'_>, plan: &Plan, progress: &dyn Progress) -> Grade {
    grade_with(name, setup, plan, &plan.given, progress)
}

/// Takes a profile for this compiler alone, in place of the plan's.
pub(crate) fn grade_with(
    name: String,
    setup: Setup<'_>,
    plan: &Plan,
    given: &ProfileFile,
    progress: &dyn Progress,
) -> Grade {
    let start = Instant::now();
    progress.begin("probing", 0);
    let mut grade = Grade::of_problem(name, Problem::default(), plan);
    let graded = Compiler::new(setup).map_err(Problem::from).and_then(|compiler| {
        grade.notes = compiler.notes();
        // Only the rubric can allow a mistake, and it never insists on one.
        let mut strict = given.clone();
        let allows = &std::mem::take(&mut strict.allows) & &plan.rubric.allows;
        let Rubric { language, stage, .. } = plan.rubric;
        let mut examiner =
            Examiner::at_stage(&compiler, language, &strict, stage).map_err(|mut problem| {
                if compiler.is_past_deadline() {
                    return "the deadline came before its first case".to_owned().into();
                }
                if stage == Stage::Run && problem.does_read {
                    problem.stage_reached = Examiner::stage_reached(&compiler, language, &strict);
                }
                if let Some(reached) = problem.stage_reached {
                    problem.summary +=
                        &format!("; it {}, which `--stage {reached}` grades", reached.deed());
                }
                problem
            })?;
        grade.notes.extend(
            examiner
                .profile
                .listing
                .iter()
                .filter(|_| !compiler.is_past_deadline())
                .filter_map(listing::what_is_unknown),
        );
        examiner.tolerated = plan.rubric.allows.clone();
        examiner.checks_error_lines = plan.rubric.checks_error_lines;
        examiner.fill_in(&mut grade, plan, progress);
        Ok(Profile { allows, ..examiner.profile })
    });
    Grade { profile: graded, time: start.elapsed(), ..grade }
}

/// The outcome of each twin, by its source. Many cases share one.
type Twins = Mutex<HashMap<String, Outcome>>;

impl Examiner<'_> {
    fn fill_in(&self, grade: &mut Grade, plan: &Plan, progress: &dyn Progress) {
        progress.begin("checking", plan.cases.len());
        let twins = Twins::default();
        let timed = |(case, _): &(Case, f64)| -> (Outcome, Duration) {
            let start = Instant::now();
            let outcome = self.check(case, &twins);
            progress.step();
            (outcome, start.elapsed())
        };
        let checked = parallel::map(&plan.cases, self.compiler.workers(), timed);
        let mut outcomes: Vec<_> = plan.cases.iter().zip(&checked).collect();
        // The failures that cost points are explained first.
        outcomes.sort_by_key(|((_, points), _)| *points == 0.0);
        let mut failures = Vec::new();
        let mut passed = Vec::new();
        for ((case, _), (outcome, _)) in outcomes {
            if let Some(failure) = outcome.failure() {
                let sample =
                    if failure.is_of_valid_program { case.valid_sample() } else { &case.sample };
                failures.push(Failed { feature: case.feature, name: &case.name, sample, failure });
            } else if matches!(outcome, Outcome::Passed) && !matches!(case.kind, Kind::Optional(_))
            {
                passed.push(case.valid_sample().facts());
            }
        }
        progress.begin("explaining", failures.len());
        grade.groups =
            Explainer::new(self, passed, plan.explains).groups(failures, || progress.step());

        for (result, (outcome, time)) in grade.results.iter_mut().zip(checked) {
            result.outcome = Some(outcome);
            result.time = time;
        }
        if plan.explains {
            grade.groups.extend(self.missing_features(grade));
        }
        grade.rerun = Some(Rerun::new(&self.compiler.setup, self.delivery));
    }

    fn check(&self, case: &Case, twins: &Twins) -> Outcome {
        if self.compiler.is_past_deadline() {
            return Outcome::Skipped(TIME.to_owned());
        }
        let outcome = match (&case.kind, case.needs.intersection(&self.profile.lacks).next()) {
            (_, Some(feature)) => Outcome::Skipped(feature.to_string()),
            (Kind::Valid, None) => self.judge(&case.sample),
            // The probe has shown a proper refusal.
            (Kind::Optional(feature), None) if self.profile.lacks.contains(feature) => {
                Outcome::Passed
            }
            (Kind::Optional(_), None) => self.judge_manners(&case.sample),
            (Kind::Invalid { twin }, None) => {
                let known = || twins.lock().unwrap_or_else(PoisonError::into_inner);
                let earlier = known().get(&twin.source).cloned();
                let of_twin = earlier.unwrap_or_else(|| self.judge(twin));
                known().insert(twin.source.clone(), of_twin.clone());
                if matches!(of_twin, Outcome::Passed) { self.judge(&case.sample) } else { of_twin }
            }
        };
        // The deadline may have cut the run short.
        let is_unfair = outcome.failure().is_some() && self.compiler.is_past_deadline();
        if is_unfair { Outcome::Skipped(TIME.to_owned()) } else { outcome }
    }

    /// Makes a group for each feature that the compiler refuses and the rubric requires.
    fn missing_features(&self, grade: &Grade) -> Vec<Group> {
        let profile = Profile { lacks: [].into(), ..self.profile.clone() };
        let expecting_all = Self { profile, ..self.clone() };
        let group = |lack: String| {
            let lost = grade
                .results
                .iter()
                .filter(|result| result.points > 0.0 && result.lack() == Some(&lack));
            let lost: Vec<_> = lost.collect();
            let feature = lost.first().filter(|_| !self.compiler.is_past_deadline())?.feature;
            let failure = expecting_all
                .judge(&suite::probe(self.profile.language, &lack)?)
                .failure()?
                .clone();
            let cases = lost.iter().map(|result| result.name.clone()).collect();
            Some(Group { feature, cases, failure, missing: Some(lack) })
        };
        self.profile.lacks.iter().map(ToString::to_string).filter_map(group).collect()
    }
}
