//! Finds which of the optional features a compiler does without.

use std::collections::BTreeSet;

use lamb_frontend::Language;
use lamb_profile::{Feature, ProfileFile};

use crate::compiler::Passing;
use crate::examiner::Examiner;
use crate::probe::Fit;
use crate::spellings;

/// The features that a compiler of the language may do without. All others are its core.
///
/// They are those that the language's original implementation lacks, as the language's page lists
/// them, and those that depend on the language in which a compiler is written. Comments are among
/// them, since hardly two implementations agree on those.
pub(crate) fn optional_features(language: Language) -> BTreeSet<Feature> {
    let own: &[Feature] = match language.id() {
        "lambdish" => return [Feature::Negation].into(),
        "babyduck" => &[
            Feature::Equal,
            Feature::LessOrEqual,
            Feature::GreaterOrEqual,
            Feature::IntToFloat,
            Feature::PrintedBools,
            Feature::BoolVariables,
            Feature::Logic,
            Feature::StringVariables,
            Feature::MainLocals,
            Feature::Results,
            Feature::Input,
            Feature::IntAsFloatArgument,
            Feature::ComparedBools,
            Feature::Not,
        ],
        "luyer" => &[Feature::IntAsFloatArgument, Feature::ComparedBools, Feature::Not],
        "japtor" => &[Feature::IntAsFloatArgument, Feature::Not],
        _ => &[],
    };
    let common = [
        Feature::WideInts,
        Feature::DoubleFloats,
        Feature::UnsetVariables,
        Feature::Negation,
        Feature::NegatedBrackets,
        Feature::EarlyReturn,
        Feature::BareReturn,
        Feature::LaterFunctions,
        Feature::Comments,
    ];
    own.iter().copied().chain(common).collect()
}

impl Examiner<'_> {
    pub(crate) fn probe_features(&mut self, given: &ProfileFile) {
        let varies = self.profile.language.has_dialects() && !given.settles_syntax();
        let mut lacks = BTreeSet::new();
        for feature in optional_features(self.profile.language) {
            let spellings = if varies {
                self.spelled(|current| spellings::of_feature(current, feature))
            } else {
                vec![self.profile.clone()]
            };
            if given.lacks.is_some() && spellings.len() == 1 {
                continue;
            }
            // The program takes the place of the input.
            if feature == Feature::Input && self.delivery.passing == Passing::TextOnInput {
                lacks.insert(feature);
                continue;
            }
            // A narrow number or an unset variable shows in its value. Any other feature is there
            // if the program starts, and whatever goes wrong after that is a fault.
            let shows_in_value = matches!(
                feature,
                Feature::WideInts | Feature::DoubleFloats | Feature::UnsetVariables
            );
            let least = if shows_in_value { Fit::Right } else { Fit::Failing };
            let Some(trials) = self.try_spellings(&feature.to_string(), spellings) else {
                continue;
            };
            if self.take_best(&trials, least) >= least {
                continue;
            }
            // Only a refusal says that a feature is missing. After a crash or a hang its cases run,
            // in the spelling that caused it, and so they fail.
            match trials.into_iter().find(|trial| trial.broke_down) {
                Some(trial) => self.profile = trial.profile,
                None => _ = lacks.insert(feature),
            }
        }
        self.profile.lacks = given.lacks.clone().unwrap_or(lacks);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suite;

    /// Otherwise a rubric that requires the feature would give it no points.
    #[test]
    fn each_optional_feature_has_a_probe_and_a_case() {
        let mut without_case = Vec::new();
        for language in Language::ALL {
            let cases = suite::cases(language, &|_| true);
            for feature in optional_features(language) {
                let has_probe = suite::probe(language, &feature.to_string()).is_some();
                if !has_probe || !cases.iter().any(|case| case.needs.contains(&feature)) {
                    without_case.push((language.id(), feature));
                }
            }
        }
        assert_eq!(without_case, []);
    }
}
