//! The built-in cases: those that are written out, those of the semantic cube, and generated ones.

mod cube;
mod lambdish_cube;
mod written;

use std::collections::BTreeSet;

use lamb_frontend::Language;
use lamb_generator::Generator;
use lamb_profile::Feature;

use crate::profile::Profile;
use crate::reference::{Unfit, expected, needs};
use crate::sample::Sample;
use crate::stage::Stage;
pub(crate) use written::probe;

/// The parts of a suite in the order in which a course builds them, with their default weights.
/// Those that BabyDuck has add up to 100.
pub const FEATURES: [(&str, u8); 27] = [
    ("output", 3),
    ("variables", 4),
    ("expressions", 7),
    ("precedence", 6),
    ("floats", 6),
    ("strings", 2),
    ("conditions", 8),
    ("logic", 4),
    ("loops", 8),
    ("calls", 6),
    ("parameters", 6),
    ("scopes", 5),
    ("results", 4),
    ("recursion", 5),
    ("arrays", 10),
    ("lists", 10),
    ("lambdas", 6),
    ("built-ins", 3),
    ("input", 2),
    ("comments", 1),
    ("lexical-errors", 2),
    ("syntax-errors", 4),
    ("name-errors", 6),
    (TYPE_ERRORS, 8),
    ("run-time-errors", 2),
    (OPTIONAL, 2),
    (GENERATED, 6),
];
const TYPE_ERRORS: &str = "type-errors";
pub(crate) const OPTIONAL: &str = "optional";
pub(crate) const GENERATED: &str = "generated";
/// One in several generated programs keeps to the features that a rubric requires.
const TRIES_FOR_EACH: usize = 50;
const MAX_GENERATED_LINES: usize = 100;

#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) feature: &'static str,
    pub(crate) name: String,
    pub(crate) sample: Sample,
    pub(crate) kind: Kind,
    /// It is skipped for a compiler that lacks one of these.
    pub(crate) needs: BTreeSet<Feature>,
}

#[derive(Clone)]
pub(crate) enum Kind {
    Valid,
    /// A refusal proves something only if the *twin* passes, which is the same without the error.
    Invalid {
        twin: Sample,
    },
    /// A compiler may do without this feature, but must not crash or hang on it.
    Optional(Feature),
}

impl Case {
    /// Returns `None` unless the sample means the same to every sound compiler of the language.
    pub(crate) fn valid(
        language: Language,
        feature: &'static str,
        name: &str,
        sample: Sample,
    ) -> Option<Self> {
        let needs = needs(&sample, language)?;
        Some(Self { feature, name: format!("{feature}/{name}"), sample, kind: Kind::Valid, needs })
    }

    /// Returns `None` unless the language takes the twin and not the sample.
    pub(crate) fn invalid(
        language: Language,
        feature: &'static str,
        name: &str,
        sample: Sample,
        twin: Sample,
    ) -> Option<Self> {
        let is_invalid = is_invalid(language, &sample);
        let case = Self::valid(language, feature, name, twin).filter(|_| is_invalid)?;
        Some(Self { sample, kind: Kind::Invalid { twin: case.sample }, ..case })
    }

    /// The first stage at which a compiler must pass it.
    pub(crate) fn stage(&self, language: Language) -> Stage {
        let (Kind::Invalid { .. }, standard) = (&self.kind, Profile::standard(language)) else {
            return Stage::Syntax;
        };
        match (self.feature, expected(&self.sample, &standard)) {
            ("lexical-errors" | "syntax-errors", _) => Stage::Syntax,
            (_, Err(Unfit::Invalid(objection))) if objection.is_static => Stage::Semantics,
            _ => Stage::Run,
        }
    }

    /// The program that must run.
    pub(crate) fn valid_sample(&self) -> &Sample {
        match &self.kind {
            Kind::Invalid { twin } => twin,
            Kind::Valid | Kind::Optional(_) => &self.sample,
        }
    }
}

pub(crate) fn is_invalid(language: Language, sample: &Sample) -> bool {
    matches!(expected(sample, &Profile::standard(language)), Err(Unfit::Invalid(_)))
}

pub(crate) fn feature_named(name: &str) -> Option<&'static str> {
    FEATURES.iter().map(|&(feature, _)| feature).find(|&feature| feature == name)
}

/// The cases that mean something in the language, in the order of their features.
pub(crate) fn cases(language: Language, is_wanted: &dyn Fn(&str) -> bool) -> Vec<Case> {
    let mut cases = written::cases(language, is_wanted);
    if cube::FEATURES.into_iter().any(is_wanted) {
        cases.extend(if language == Language::LAMBDISH {
            lambdish_cube::cases()
        } else {
            cube::cases(language, is_wanted(TYPE_ERRORS))
        });
    }
    cases.retain(|case| is_wanted(case.feature));
    cases.sort_by_key(|case| FEATURES.iter().position(|&(feature, _)| feature == case.feature));
    cases
}

/// One case for each feature that does not count, so that a crash on it still does.
pub(crate) fn optional(language: Language, extras: &BTreeSet<Feature>) -> Vec<Case> {
    let case = |&feature: &Feature| {
        Some(Case {
            feature: OPTIONAL,
            name: format!("{OPTIONAL}/{feature}"),
            sample: probe(language, &feature.to_string())?,
            kind: Kind::Optional(feature),
            needs: BTreeSet::new(),
        })
    };
    extras.iter().filter_map(case).collect()
}

/// Random programs that need none of the extras.
pub(crate) fn generated(
    language: Language,
    extras: &BTreeSet<Feature>,
    seed: u64,
    count: usize,
) -> Vec<Case> {
    let generator = Generator::of(language.id()).expect("every language has a generator").core();
    let standard = Profile::standard(language);
    let programs = generator.programs(seed).take(count.saturating_mul(TRIES_FOR_EACH));
    let short = programs.filter(|program| program.text.lines().count() <= MAX_GENERATED_LINES);
    let fitting = short.filter_map(|program| {
        let mut sample = Sample::from_source(language, &program.text, "")?;
        sample.has_comments &= !extras.contains(&Feature::Comments);
        sample.facts().features.is_disjoint(extras).then_some(())?;
        let case = Case::valid(language, GENERATED, "", sample)?;
        let prints = || expected(&case.sample, &standard).is_ok_and(|prints| !prints.is_empty());
        (case.needs.is_disjoint(extras) && prints()).then_some(case)
    });
    let numbered = fitting.take(count).zip(1_usize..);
    numbered.map(|(case, number)| Case { name: format!("{GENERATED}/{number}"), ..case }).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn each_language_has_cases_with_names_of_their_own() {
        for language in Language::ALL {
            let cases = cases(language, &|_| true);
            let names: HashSet<_> = cases.iter().map(|case| &case.name).collect();
            assert!(cases.len() >= 300, "{language}: {}", cases.len());
            assert_eq!(names.len(), cases.len(), "{language}");
        }
    }

    #[test]
    fn a_core_program_reads_no_unset_variable_and_has_no_wide_literal() {
        for language in Language::ALL.into_iter().filter(|&language| language != Language::LAMBDISH)
        {
            let profile =
                Profile { lacks: [Feature::UnsetVariables].into(), ..Profile::standard(language) };
            let generator =
                Generator::of(language.id()).expect("the language has a generator").core();
            let mut sound = 0;
            for program in generator.programs(0).take(150) {
                let sample = Sample::from_source(language, &program.text, "")
                    .expect("a core program is a tree");
                let result = expected(&sample, &Profile::standard(language));
                assert!(result.is_err() || expected(&sample, &profile).is_ok(), "{}", program.text);
                let mut words = program.text.split(|each: char| !each.is_ascii_digit());
                assert!(
                    words.all(|digits| digits.is_empty() || digits.parse::<i32>().is_ok()),
                    "{}",
                    program.text
                );
                sound += usize::from(result.is_ok());
            }
            assert!(sound > 20, "{language}: {sound}");
        }
    }
}
