//! All that the grader knows of one compiler's legitimate choices, once it has probed for them.

use std::collections::BTreeSet;

use lamb_frontend::Language;
use lamb_frontend::dialect::Dialect;
use lamb_frontend::options::Allowance;
use lamb_profile::output::{Output, Place};
use lamb_profile::{Division, Feature, ProfileFile};

#[derive(Clone)]
pub struct Profile {
    pub(crate) language: Language,
    pub(crate) division: Division,
    pub(crate) allows: BTreeSet<Allowance>,
    pub(crate) lacks: BTreeSet<Feature>,
    pub(crate) syntax: Dialect,
    pub(crate) output: Output,
}

impl Profile {
    /// The language as its description has it.
    pub fn standard(language: Language) -> Self {
        let place = if language == Language::LAMBDISH { Place::LastValue } else { Place::Sums };
        Self {
            language,
            division: Division::Standard,
            allows: BTreeSet::new(),
            lacks: BTreeSet::new(),
            syntax: Dialect::default(),
            output: Output { place, ..Output::default() },
        }
    }

    /// The standard profile, with the spelling and the output that a file gives.
    pub(crate) fn starting_from(language: Language, given: &ProfileFile) -> Self {
        let standard = Self::standard(language);
        // A `place` that is for other languages gives way to the default of this one.
        let fitted =
            |output: Output| match output.has_one_value() == standard.output.has_one_value() {
                true => output,
                false => Output { place: standard.output.place, ..output },
            };
        let output = given.output.clone().map_or(standard.output.clone(), fitted);
        Self {
            allows: given.allows.clone(),
            syntax: given.dialect(Dialect::default()),
            output,
            ..standard
        }
    }

    pub(crate) fn is_for(&self, language_id: &str) -> bool {
        self.language.id() == language_id
    }

    pub fn file(&self) -> ProfileFile {
        let mut file = ProfileFile::new(self.language, &self.syntax);
        file.int_division = Some(self.division);
        file.allows = self.allows.clone();
        file.lacks = Some(self.lacks.clone());
        file.output = Some(self.output.clone());
        file
    }

    /// The profile as a file, without the keys that have their defaults.
    pub(crate) fn to_brief_toml(&self) -> String {
        let usual = Self { output: Output::default(), ..Self::standard(self.language) };
        self.file().to_brief_toml(&usual.file())
    }
}
