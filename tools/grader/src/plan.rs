//! What to check, and what each case is worth. It is the same for every submission.

use lamb_frontend::Language;
use lamb_profile::ProfileFile;

use crate::rubric::{INSTRUCTOR, Rubric};
use crate::stage::Stage;
use crate::suite::{self, Case, GENERATED, OPTIONAL};

pub struct Plan {
    pub(crate) rubric: Rubric,
    pub(crate) given: ProfileFile,
    /// Each with its points. A case of an extra has none.
    pub(crate) cases: Vec<(Case, f64)>,
    pub(crate) explains: bool,
}

/// Which of the cases to run.
pub struct Selection<'a> {
    /// The names of some features. With none, all are checked.
    pub only: &'a [String],
    pub generated: usize,
    pub seed: u64,
}

impl Plan {
    pub fn new(rubric: Rubric, given: ProfileFile, selection: &Selection<'_>) -> Self {
        let Rubric { language, stage, ref extras, .. } = rubric;
        let Selection { only, generated, seed } = *selection;
        let is_wanted = |feature: &str| only.is_empty() || only.iter().any(|each| each == feature);
        let mut built_in = suite::cases(language, &is_wanted);
        if is_wanted(OPTIONAL) && given.lacks.is_none() {
            built_in.extend(suite::optional(language, extras));
        }
        if is_wanted(GENERATED) {
            built_in.extend(suite::generated(language, extras, seed, generated));
        }
        let is_due = |case: &Case| stage == Stage::Run || case.stage(language) <= stage;
        // A listing says nothing of how a machine keeps its values, nor of what extras it has.
        built_in.retain(|case| {
            is_due(case) && (stage != Stage::Quads || case.needs.is_disjoint(extras))
        });
        let mut cases = Vec::new();
        for of_feature in built_in.chunk_by(|one, next| one.feature == next.feature) {
            let counts = |case: &Case| case.needs.is_disjoint(extras);
            let share = rubric.weights[of_feature[0].feature]
                / of_feature.iter().filter(|case| counts(case)).count() as f64;
            cases.extend(
                of_feature
                    .iter()
                    .map(|case| (case.clone(), if counts(case) { share } else { 0.0 })),
            );
        }
        cases.extend(
            rubric
                .own_cases
                .iter()
                .filter(|(case, _)| is_wanted(INSTRUCTOR) && is_due(case))
                .cloned(),
        );
        Self { rubric, given, cases, explains: true }
    }

    /// For a report that shows no programs.
    pub fn without_explanations(self) -> Self {
        Self { explains: false, ..self }
    }

    pub fn language(&self) -> Language {
        self.rubric.language
    }

    /// Whether the user has named the profile, which then holds for every submission.
    pub(crate) fn has_named_profile(&self) -> bool {
        !self.given.is_hint()
    }

    pub fn is_empty(&self) -> bool {
        self.cases.is_empty()
    }

    pub fn has_points(&self) -> bool {
        self.cases.iter().any(|&(_, points)| points > 0.0)
    }

    /// The features that have cases, in their order.
    pub(crate) fn features(&self) -> Vec<&'static str> {
        let mut features: Vec<_> = self.cases.iter().map(|(case, _)| case.feature).collect();
        features.dedup();
        features
    }
}
