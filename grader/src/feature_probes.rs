//! Finds which of the optional features a compiler does without.

use std::collections::BTreeSet;

use lamb_generator::tree::{Comment, Feature, Keywords, Logic, Target};

use crate::examiner::Examiner;
use crate::probe::Fit;
use crate::profile::{Profile, ProfileFile, name_of};

/// What the original of some other language than BabyDuck lacks.
const SUPERSETS: [Feature; 12] = [
    Feature::WideInts,
    Feature::DoubleFloats,
    Feature::UnsetVariables,
    Feature::Negation,
    Feature::NegatedBrackets,
    Feature::IntAsFloatArgument,
    Feature::ComparedBools,
    Feature::Not,
    Feature::EmptyBlocks,
    Feature::EarlyReturn,
    Feature::LaterFunctions,
    Feature::Comments,
];

/// What only some implementations of BabyDuck have, besides.
const VARIANTS: [Feature; 13] = [
    Feature::Equal,
    Feature::LessOrEqual,
    Feature::GreaterOrEqual,
    Feature::MixedComparisons,
    Feature::IntToFloat,
    Feature::PrintedBools,
    Feature::BoolVariables,
    Feature::Logic,
    Feature::StringVariables,
    Feature::MainLocals,
    Feature::Shadowing,
    Feature::Results,
    Feature::Input,
];

impl Examiner<'_> {
    pub(crate) fn probe_features(&mut self, given: &ProfileFile) {
        let is_babyduck = Target::of(self.profile.language.id()) == Some(Target::BabyDuck);
        let mut lacks = BTreeSet::new();
        for feature in VARIANTS.into_iter().filter(|_| is_babyduck).chain(SUPERSETS) {
            let spellings = if is_babyduck && given.syntax.is_none() {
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
            if self.choose(&name_of(feature), spellings, least).is_some_and(|fit| fit < least) {
                lacks.insert(feature);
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
