//! The built-in cases and probes. They are in the files of `suite/`, where each has a heading,
//! `=== FEATURE/NAME`, and then its text. It may end with:
//!
//! - `--- input TEXT`, its standard input;
//! - `--- break OLD -> NEW`, an edit that gives it an error. The compiler must run the program
//!   without the edit, and refuse it with the edit.
//!
//! A file is written in one language, but its cases belong to each that can spell them.

use lamb_frontend::Language;
use lamb_generator::Generator;

use crate::profile::Profile;
use crate::reference::{expected, fails};
use crate::sample::Sample;
use lamb_profile::Feature;

/// In the order in which a course builds them.
pub const FEATURES: [&str; 26] = [
    "output",
    "variables",
    "expressions",
    "precedence",
    "floats",
    "strings",
    "conditions",
    "logic",
    "loops",
    "calls",
    "parameters",
    "scopes",
    "results",
    "recursion",
    "arrays",
    "lists",
    "lambdas",
    "built-ins",
    "input",
    "comments",
    "lexical-errors",
    "syntax-errors",
    "name-errors",
    "type-errors",
    "run-time-errors",
    GENERATED,
];
const GENERATED: &str = "generated";
/// One in several generated programs fits a narrow profile.
const TRIES_FOR_EACH: usize = 50;
const MAX_GENERATED_LINES: usize = 100;

/// Each file with its language, and whether other languages share it.
const FILES: [(&str, bool, &str); 6] = [
    ("babyduck", true, include_str!("../suite/common.txt")),
    ("babyduck", true, include_str!("../suite/errors.txt")),
    ("roonie", true, include_str!("../suite/arrays.txt")),
    ("luyer", false, include_str!("../suite/luyer.txt")),
    ("japtor", false, include_str!("../suite/japtor.txt")),
    ("lambdish", false, include_str!("../suite/lambdish.txt")),
];
const PROBES: [(&str, bool, &str); 2] = [
    ("babyduck", true, include_str!("../suite/probes.txt")),
    ("lambdish", false, include_str!("../suite/lambdish_probes.txt")),
];

pub(crate) struct Case {
    pub(crate) feature: &'static str,
    pub(crate) name: String,
    pub(crate) sample: Sample,
    /// What to replace in the text, and with what, to give it an error.
    pub(crate) edit: Option<(&'static str, &'static str)>,
}

/// The cases that mean something in the language as it is described.
pub(crate) fn cases(language: Language) -> Vec<Case> {
    let standard = Profile::standard(language);
    let belongs = |case: &Case| {
        let is_broken = |(old, new): (&str, &str)| {
            fails(language, &case.sample.spelled(&standard).replace(old, new))
        };
        expected(&case.sample, &standard).is_ok() && case.edit.is_none_or(is_broken)
    };
    let mut cases: Vec<_> = read(&FILES, language, |_| true).filter(belongs).collect();
    cases.sort_by_key(|case| FEATURES.iter().position(|feature| *feature == case.feature));
    cases
}

pub(crate) fn probe(language: Language, name: &str) -> Option<Sample> {
    read(&PROBES, language, |heading| heading == name).next().map(|case| case.sample)
}

/// Programs that keep to the profile.
pub(crate) fn generated(profile: &Profile, seed: u64, count: usize) -> Vec<Case> {
    let generator =
        Generator::of(profile.language.id()).expect("every language has a generator").core();
    let fitting =
        generator.programs(seed).take(count.saturating_mul(TRIES_FOR_EACH)).filter_map(|program| {
            let mut sample = Sample::from_source(profile.language, &program.text, "")?;
            sample.has_comments &= !profile.lacks.contains(&Feature::Comments);
            let is_short = program.text.lines().count() <= MAX_GENERATED_LINES;
            (is_short && expected(&sample, profile).is_ok_and(|prints| !prints.is_empty()))
                .then_some(sample)
        });
    let named = fitting.take(count).zip(1..).map(|(sample, number): (Sample, usize)| Case {
        feature: GENERATED,
        name: format!("{GENERATED}/{number}"),
        sample,
        edit: None,
    });
    named.collect()
}

fn read(
    files: &'static [(&str, bool, &str)],
    language: Language,
    is_wanted: impl Fn(&str) -> bool + Copy,
) -> impl Iterator<Item = Case> {
    let is_imperative = language != Language::LAMBDISH;
    let usable = files
        .iter()
        .filter(move |(id, is_shared, _)| *id == language.id() || *is_shared && is_imperative);
    usable.flat_map(move |(id, _, text)| {
        let entries = text.split("=== ").skip(1).filter_map(|entry| entry.split_once('\n'));
        let wanted = entries.filter(move |(heading, _)| is_wanted(heading.trim()));
        wanted.map(|(heading, body)| {
            case(id, heading.trim(), body).expect("the suite is well formed")
        })
    })
}

fn case(id: &str, heading: &'static str, body: &'static str) -> Option<Case> {
    let (code, option) =
        body.split_once("--- ").map_or((body, ""), |(code, option)| (code, option.trim()));
    let input = option.strip_prefix("input ").map(|words| words.replace(' ', "\n") + "\n");
    let edit = option.strip_prefix("break ").and_then(|edit| edit.split_once(" -> "));
    // The files leave out the frame, and `main` too where there is nothing else.
    let source = match id {
        "babyduck" if code.contains("main") => format!("program p;\n{code}end"),
        "babyduck" => format!("program p; main {{\n{code}}} end"),
        "roonie" | "japtor" => format!("program p;\n{code}"),
        _ => code.to_owned(),
    };
    let sample = Sample::from_source(Language::from_id(id)?, &source, &input.unwrap_or_default())?;
    Some(Case { feature: heading.split('/').next()?, name: heading.to_owned(), sample, edit })
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn each_language_has_enough_cases_and_each_case_has_a_language() {
        let mut unused: HashSet<String> = Language::ALL
            .into_iter()
            .flat_map(|language| read(&FILES, language, |_| true))
            .map(|case| case.name)
            .collect();
        for language in Language::ALL {
            let cases = cases(language);
            assert!(
                cases.len() >= if language.id() == "babyduck" { 100 } else { 50 },
                "{language}: {}",
                cases.len()
            );
            assert_eq!(
                cases.iter().map(|case| &case.name).collect::<HashSet<_>>().len(),
                cases.len()
            );
            for case in cases {
                assert!(FEATURES.contains(&case.feature), "{}", case.name);
                unused.remove(&case.name);
            }
        }
        assert_eq!(unused, HashSet::new());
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

    #[test]
    fn every_probe_means_something_in_babyduck() {
        let standard =
            Profile::standard(Language::from_id("babyduck").expect("the language exists"));
        for probe in read(&PROBES, standard.language, |_| true) {
            assert!(expected(&probe.sample, &standard).is_ok(), "{}", probe.name);
        }
    }
}
