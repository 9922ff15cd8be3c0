//! Grades one compiler: probes it, runs the cases, and explains what failed.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use lamb_frontend::Language;

use crate::compiler::{Compiler, Setup};
use crate::examiner::{Examiner, Outcome};
use crate::explain::{Failed, Group};
use crate::judge::Fault;
use crate::parallel::in_order;
use crate::profile::Profile;
use crate::start::Problem;
use crate::suite::{self, Case};
use lamb_profile::{Division, ProfileFile};

/// After this many hangs have been confirmed, the others are believed.
const HANGS_TO_CONFIRM: usize = 2;
/// Likewise for failures of any kind, if none has gone away.
const FAILURES_TO_CONFIRM: usize = 20;
/// Shrinking goes on until the whole grading has taken this long, within these bounds.
const USUAL_TIME: Duration = Duration::from_secs(75);
const SHRINKING_TIME: [Duration; 2] = [Duration::from_secs(20), Duration::from_secs(45)];

/// What to check, which is the same for every submission.
pub struct Plan {
    language: Language,
    given: ProfileFile,
    cases: Vec<Case>,
    generated: usize,
    seed: u64,
    shrinks: bool,
}

impl Plan {
    /// `only` names the features to check. With none, all are.
    pub fn new(language: Language, given: ProfileFile, only: &[String]) -> Self {
        let mut cases = suite::cases(language);
        cases.retain(|case| only.is_empty() || only.iter().any(|feature| feature == case.feature));
        Self { language, given, cases, generated: 0, seed: 0, shrinks: true }
    }

    pub fn generating(self, generated: usize, seed: u64) -> Self {
        Self { generated, seed, ..self }
    }

    /// For a report that shows no programs.
    pub fn without_shrinking(self) -> Self {
        Self { shrinks: false, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.cases.is_empty() && self.generated == 0
    }
}

/// Told of each phase and its number of steps, and then of each step.
pub trait Progress {
    fn begin(&self, phase: &str, steps: usize);
    fn step(&self);
}

pub struct Grade {
    /// The command, or the submission's folder.
    pub(crate) name: String,
    pub(crate) language: Language,
    pub profile: Result<Profile, Problem>,
    pub(crate) results: Vec<CaseResult>,
    pub(crate) groups: Vec<Group>,
    pub(crate) time: Duration,
    /// The ways in which the isolation of its runs fell short.
    pub notes: Vec<String>,
}

pub(crate) struct CaseResult {
    pub(crate) feature: &'static str,
    pub(crate) name: String,
    /// `None` if the compiler ran no program at all, which fails every case.
    pub(crate) outcome: Option<Outcome>,
    pub(crate) time: Duration,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) passed: usize,
    pub(crate) failed: usize,
    pub(crate) skipped: usize,
}

impl Tally {
    pub(crate) fn of<'a>(results: impl IntoIterator<Item = &'a CaseResult>) -> Self {
        let mut tally = Self::default();
        for result in results {
            *match result.outcome {
                Some(Outcome::Passed) => &mut tally.passed,
                Some(Outcome::Failed(_)) | None => &mut tally.failed,
                Some(Outcome::Skipped(_)) => &mut tally.skipped,
            } += 1;
        }
        tally
    }

    /// The share of the cases that passed, among those that were not skipped.
    pub(crate) fn score(self) -> f64 {
        self.passed as f64 / (self.passed + self.failed).max(1) as f64
    }
}

impl Grade {
    pub fn has_failed(&self) -> bool {
        self.profile.is_err() || Tally::of(&self.results).failed > 0
    }

    pub(crate) fn by_feature(&self) -> impl Iterator<Item = (&'static str, &[CaseResult])> {
        self.results
            .chunk_by(|one, next| one.feature == next.feature)
            .map(|results| (results[0].feature, results))
    }
}

pub fn grade(name: String, setup: Setup<'_>, plan: &Plan, progress: &dyn Progress) -> Grade {
    let start = Instant::now();
    let language = plan.language;
    progress.begin("probing", 0);
    let compiler = Compiler::new(setup);
    let notes = compiler.iter().flat_map(Compiler::notes).collect();
    let examiner = match &compiler {
        Ok(compiler) => Examiner::new(compiler, language, &plan.given),
        Err(summary) => Err(Problem { summary: summary.clone(), ..Problem::default() }),
    };
    let standard = Profile::standard(language);
    let generated = suite::generated(
        examiner.as_ref().map_or(&standard, |examiner| &examiner.profile),
        plan.seed,
        plan.generated,
    );
    let cases: Vec<&Case> = plan.cases.iter().chain(&generated).collect();
    let result = |case: &Case, outcome: Option<Outcome>, time: Duration| CaseResult {
        feature: case.feature,
        name: case.name.clone(),
        outcome,
        time,
    };
    let examiner = match examiner {
        Ok(examiner) => examiner,
        Err(problem) => {
            let results = cases.iter().map(|case| result(case, None, Duration::ZERO)).collect();
            return Grade {
                name,
                language,
                profile: Err(problem),
                results,
                groups: Vec::new(),
                time: start.elapsed(),
                notes,
            };
        }
    };

    let checked = examiner.check_all(&cases, progress);
    let failures = cases.iter().zip(&checked).filter_map(|(case, checked)| {
        let Outcome::Failed(failure) = &checked.outcome else { return None };
        Some(Failed {
            feature: case.feature,
            name: &case.name,
            sample: checked.is_of_valid_program.then_some(&case.sample),
            failure,
        })
    });
    let failures: Vec<_> = failures.collect();
    progress.begin("explaining", failures.len());
    let time =
        USUAL_TIME.saturating_sub(start.elapsed()).clamp(SHRINKING_TIME[0], SHRINKING_TIME[1]);
    let end = Instant::now() + if plan.shrinks { time } else { Duration::ZERO };
    let groups = examiner.explain(&failures, end, || progress.step());
    let results = cases
        .iter()
        .zip(checked)
        .map(|(case, checked)| result(case, Some(checked.outcome), checked.time))
        .collect();
    Grade {
        name,
        language,
        profile: Ok(examiner.profile),
        results,
        groups,
        time: start.elapsed(),
        notes,
    }
}

struct Checked {
    outcome: Outcome,
    is_of_valid_program: bool,
    time: Duration,
}

impl Examiner<'_> {
    fn check_all(&self, cases: &[&Case], progress: &dyn Progress) -> Vec<Checked> {
        progress.begin("checking", cases.len());
        let mut all = Vec::new();
        let workers = self.compiler.workers();
        let Ok(()) = in_order::<_, Infallible>(
            cases.len(),
            workers,
            |at| self.check(cases[at]),
            |checked| {
                all.push(checked);
                progress.step();
                Ok(())
            },
        );
        // Two runs at once may starve each other of time, or share a file outside their copies
        // where the system allows that. So a failure counts only if it happens again on its own.
        let fault = |checked: &Checked| {
            if let Outcome::Failed(failure) = &checked.outcome { Some(failure.fault) } else { None }
        };
        let doubtful: Vec<_> =
            (0..all.len()).filter(|&at| workers > 1 && fault(&all[at]).is_some()).collect();
        progress.begin("confirming", doubtful.len());
        let mut hangs = 0;
        let mut has_interference = false;
        for (done, at) in doubtful.into_iter().enumerate() {
            if done == FAILURES_TO_CONFIRM && !has_interference {
                break;
            }
            if fault(&all[at]) != Some(Fault::Hung) || hangs < HANGS_TO_CONFIRM {
                all[at] = self.check(cases[at]);
                has_interference |= fault(&all[at]).is_none();
                hangs += usize::from(fault(&all[at]) == Some(Fault::Hung));
            }
            progress.step();
        }
        all
    }

    /// A refusal proves something only if the same program without the error passes.
    fn check(&self, case: &Case) -> Checked {
        let start = Instant::now();
        let (outcome, is_of_valid_program) = match (self.judge(&case.sample), case.edit) {
            // Where the quotient of two ints is a float, dividing by zero need not be an error.
            (Outcome::Passed, Some(_))
                if self.profile.division == Division::Float && case.sample.facts().divides_ints =>
            {
                (Outcome::Skipped("int-division".to_owned()), false)
            }
            (Outcome::Passed, Some((old, new))) => {
                (self.judge_invalid(&case.sample, |text| text.replace(old, new)), false)
            }
            (outcome, _) => (outcome, true),
        };
        Checked { outcome, is_of_valid_program, time: start.elapsed() }
    }
}
