//! Finds which of the optional features a compiler does without.

use std::collections::BTreeSet;

use lamb_frontend::Language;
use lamb_profile::{Feature, ProfileFile};

use crate::compiler::Passing;
use crate::examiner::Examiner;
use crate::probe::{Fit, best};
use crate::profile::Profile;
use crate::{parallel, spellings};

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
        let mut rest = Vec::new();
        // The spelling of one feature may matter to the next, so those that have a choice go first.
        for feature in optional_features(self.profile.language) {
            let spellings = self.spelled(|current| spellings::of_feature(current, feature));
            if feature == Feature::Input && self.delivery.passing == Passing::TextOnInput {
                // The program takes the place of the input.
                lacks.insert(feature);
            } else if varies && spellings.len() > 1 {
                match self.spelling_of(feature, spellings) {
                    Some(profile) => self.profile = profile,
                    None => _ = lacks.insert(feature),
                }
            } else if given.lacks.is_none() {
                rest.push(feature);
            }
        }
        let is_lacking = |&feature: &Feature| {
            self.spelling_of(feature, vec![self.profile.clone()]).is_none().then_some(feature)
        };
        lacks.extend(
            parallel::map(&rest, self.compiler.workers(), is_lacking).into_iter().flatten(),
        );
        self.profile.lacks = given.lacks.clone().unwrap_or(lacks);
    }

    /// Returns `None` if the compiler refuses the feature in each of these spellings.
    fn spelling_of(&self, feature: Feature, spellings: Vec<Profile>) -> Option<Profile> {
        // A narrow number or an unset variable shows in its value. Any other feature is there if
        // the program starts, and whatever goes wrong after that is a fault.
        let shows_in_value =
            matches!(feature, Feature::WideInts | Feature::DoubleFloats | Feature::UnsetVariables);
        let least = if shows_in_value { Fit::Right } else { Fit::Failing };
        let trials = self.try_spellings(&feature.to_string(), spellings)?;
        // Only a refusal says that a feature is missing. After a crash or a hang its cases run, in
        // the spelling that caused it, and so they fail.
        let chosen = best(&trials).filter(|trial| trial.fit >= least);
        chosen.or(trials.iter().find(|trial| trial.broke_down)).map(|trial| trial.profile.clone())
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
