//! The cases and probes in the files of `suite/`. Each has a heading, `=== FEATURE/NAME`, and then
//! its text. It may end with one of these lines:
//!
//! - `--- input WORDS` gives its standard input.
//! - `--- write OLD -> NEW` changes how the program is typed, and not what it means.
//! - `--- break OLD -> NEW` gives it an error. So do `--- append TEXT` and `--- drop-last-word`.
//!
//! `OLD` and `NEW` may be in quotes, as in JSON. A file is written in one language, but its cases
//! belong to each language in which they are valid, or have their error.

use lamb_frontend::Language;

use super::{Case, feature_named};
use crate::sample::{Edit, Sample};

/// Each file with its language, and whether other languages share it.
type File = (&'static str, bool, &'static str);

const CASES: [File; 6] = [
    ("babyduck", true, include_str!("../../suite/common.txt")),
    ("babyduck", true, include_str!("../../suite/errors.txt")),
    ("roonie", true, include_str!("../../suite/arrays.txt")),
    ("luyer", false, include_str!("../../suite/luyer.txt")),
    ("japtor", false, include_str!("../../suite/japtor.txt")),
    ("lambdish", false, include_str!("../../suite/lambdish.txt")),
];
const PROBES: [File; 2] = [
    ("babyduck", true, include_str!("../../suite/probes.txt")),
    ("lambdish", false, include_str!("../../suite/lambdish_probes.txt")),
];

struct Entry {
    language_id: &'static str,
    heading: &'static str,
    body: &'static str,
}

pub(super) fn cases(language: Language, is_wanted: &dyn Fn(&str) -> bool) -> Vec<Case> {
    let case = |entry: Entry| {
        let (feature, name) = entry.heading.split_once('/').expect("a heading has two parts");
        let feature = feature_named(feature).expect("the feature exists");
        match is_wanted(feature).then(|| entry.read())? {
            (sample, None) => Case::valid(language, feature, name, sample),
            (twin, Some(error)) => Case::invalid(language, feature, name, twin.broken(error), twin),
        }
    };
    entries(&CASES, language).filter_map(case).collect()
}

pub(crate) fn probe(language: Language, name: &str) -> Option<Sample> {
    let (mut sample, _) = entries(&PROBES, language).find(|entry| entry.heading == name)?.read();
    sample.is_probe = true;
    Some(sample)
}

fn entries(files: &'static [File], language: Language) -> impl Iterator<Item = Entry> {
    let is_imperative = language != Language::LAMBDISH;
    let usable = files
        .iter()
        .filter(move |(id, is_shared, _)| *id == language.id() || *is_shared && is_imperative);
    usable.flat_map(|&(language_id, _, text)| {
        let entries = text.split("=== ").skip(1).filter_map(|entry| entry.split_once('\n'));
        entries.map(move |(heading, body)| Entry { language_id, heading: heading.trim(), body })
    })
}

impl Entry {
    /// Returns the valid program, and the edit that gives it an error if there is one.
    fn read(&self) -> (Sample, Option<Edit>) {
        let (code, option) = self.body.split_once("--- ").unwrap_or((self.body, ""));
        let (verb, argument) = option.trim().split_once(' ').unwrap_or((option.trim(), ""));
        // The files leave out the frame, and `main` too where there is nothing else.
        let source = match self.language_id {
            "babyduck" if code.contains("main") => format!("program p;\n{code}end"),
            "babyduck" => format!("program p; main {{\n{code}}} end"),
            "roonie" | "japtor" => format!("program p;\n{code}"),
            _ => code.to_owned(),
        };
        let language = Language::from_id(self.language_id).expect("the language exists");
        let mut sample = Sample::from_source(language, &source, "")
            .unwrap_or_else(|| panic!("{} cannot be written in other dialects", self.heading));
        let replacement = || {
            let (old, new) = argument.split_once(" -> ").expect("a replacement has an arrow");
            let unquoted = |text: &str| serde_json::from_str(text).unwrap_or(text.to_owned());
            Edit::Replace(unquoted(old), unquoted(new))
        };
        match verb {
            "" => {}
            "input" => sample.input = argument.replace(' ', "\n") + "\n",
            "write" => sample.edit = Some(replacement()),
            "break" => return (sample, Some(replacement())),
            "append" => return (sample, Some(Edit::Append(argument.to_owned()))),
            "drop-last-word" => return (sample, Some(Edit::DropLastWord)),
            _ => panic!("{} has an unknown option", self.heading),
        }
        (sample, None)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::reference::needs;

    #[test]
    fn each_case_has_a_language() {
        let all = Language::ALL.into_iter().flat_map(|language| entries(&CASES, language));
        let mut unused: BTreeSet<&str> = all.map(|entry| entry.heading).collect();
        for case in Language::ALL.into_iter().flat_map(|language| cases(language, &|_| true)) {
            unused.remove(case.name.as_str());
        }
        assert_eq!(unused, BTreeSet::new());
    }

    #[test]
    fn every_probe_means_something_in_babyduck() {
        for entry in entries(&PROBES, Language::BABYDUCK) {
            assert!(needs(&entry.read().0, Language::BABYDUCK).is_some(), "{}", entry.heading);
        }
    }
}
