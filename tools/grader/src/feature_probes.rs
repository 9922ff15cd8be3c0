//! Finds which of the optional features a compiler does without.

use std::collections::BTreeSet;

use lamb_frontend::Language;
use lamb_frontend::dialect::{Comment, Keywords, Logic};

use crate::examiner::Examiner;
use crate::probe::Fit;
use crate::profile::Profile;
use lamb_profile::Feature;
use lamb_profile::ProfileFile;

/// The features that a compiler of the language may do without. All others are its core.
///
/// They are those that the language's original implementation lacks, as the language's page lists
/// them, and those that depend on the language in which a compiler is written. Comments are among
/// them, since hardly two implementations agree on those.
fn optional_features(language: Language) -> Vec<Feature> {
    let own: &[Feature] = match language.id() {
        "lambdish" => return vec![Feature::Negation],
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
        Feature::LaterFunctions,
        Feature::Comments,
    ];
    [own, &common].concat()
}

impl Examiner<'_> {
    pub(crate) fn probe_features(&mut self, given: &ProfileFile) {
        let is_babyduck = self.profile.is_for("babyduck");
        let mut lacks = BTreeSet::new();
        for feature in optional_features(self.profile.language) {
            let spellings = if is_babyduck && !given.has_syntax() {
                self.spellings_of(feature)
            } else {
                vec![self.profile.clone()]
            };
            if given.lacks.is_some() && spellings.len() == 1 {
                continue;
            }
            // A narrow number or an unset variable shows in its value. Any other feature is there
            // if it is accepted, and a wrong value is then a fault.
            let shows_in_value = matches!(
                feature,
                Feature::WideInts | Feature::DoubleFloats | Feature::UnsetVariables
            );
            let least = if shows_in_value { Fit::Right } else { Fit::Accepted };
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

    fn spellings_of(&self, feature: Feature) -> Vec<Profile> {
        let is_spanish = self.profile.syntax.keywords != Keywords::English;
        if feature == Feature::Comments {
            let kinds = [Comment::Slashes, Comment::Hash, Comment::SlashStar, Comment::Stars];
            self.with(&kinds, |profile, kind| profile.syntax.comments = kind)
        } else if feature == Feature::Logic {
            self.with(&[Logic::Symbols, Logic::Words], |profile, logic| {
                profile.syntax.logic = logic
            })
        } else if feature == Feature::Results && is_spanish {
            self.with(&[false, true], |profile, is_english| {
                profile.syntax.english_return = is_english
            })
        } else {
            vec![self.profile.clone()]
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reference::{Unfit, expected};
    use crate::suite;

    /// Otherwise a crash on that feature would cost nothing.
    #[test]
    fn each_optional_feature_has_a_case_that_needs_it() {
        let mut without_case = Vec::new();
        for language in Language::ALL {
            let cases = suite::cases(language);
            for feature in optional_features(language) {
                let profile = Profile { lacks: [feature].into(), ..Profile::standard(language) };
                let needs_it = |case: &suite::Case| {
                    expected(&case.sample, &profile) == Err(Unfit::Lacks(feature))
                };
                if !cases.iter().any(needs_it) {
                    without_case.push((language.id(), feature));
                }
            }
        }
        assert_eq!(without_case, []);
    }
}
