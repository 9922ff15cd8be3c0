//! All that the grader knows of one compiler's legitimate choices, once it has probed for them.

use std::collections::BTreeSet;

use lamb_frontend::dialect::Dialect;
use lamb_frontend::options::Allowance;
use lamb_frontend::{Language, Options};
use lamb_listing::Form;
use lamb_profile::output::{Output, Place};
use lamb_profile::{Division, Feature, ProfileFile};

use crate::stage::Stage;

#[derive(Clone)]
pub struct Profile {
    pub(crate) language: Language,
    pub(crate) division: Division,
    pub(crate) allows: BTreeSet<Allowance>,
    pub(crate) lacks: BTreeSet<Feature>,
    pub(crate) syntax: Dialect,
    pub(crate) output: Output,
    pub(crate) listing: Option<Form>,
    /// The stage at which all this was found. Only the last one shows the output.
    pub(crate) stage: Stage,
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
            listing: None,
            stage: Stage::Run,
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

    /// What lamb needs to give a program in the standard spelling this compiler's meaning.
    pub(crate) fn options(&self) -> Options {
        Options {
            int_division: self.division.rule(self.language),
            allows: self.allows.clone(),
            ..Options::default()
        }
    }

    pub(crate) fn is_for(&self, language_id: &str) -> bool {
        self.language.id() == language_id
    }

    pub fn file(&self) -> ProfileFile {
        let mut file = ProfileFile::new(self.language, &self.syntax);
        file.int_division = (self.stage >= Stage::Quads).then_some(self.division);
        file.allows = self.allows.clone();
        file.lacks = Some(self.lacks.clone());
        file.output = (self.stage == Stage::Run).then(|| self.output.clone());
        file.listing = self.listing.clone();
        file
    }

    /// The profile as a file, without the keys that have their defaults.
    pub(crate) fn to_brief_toml(&self) -> String {
        let usual = Self { output: Output::default(), ..Self::standard(self.language) };
        let usual = Self { listing: Some(Form::default()), ..usual };
        self.file().to_brief_toml(&usual.file())
    }
}
