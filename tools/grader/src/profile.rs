//! A *profile* holds the legitimate choices that one compiler has made: its dialect, the features
//! that it lacks, and how it prints. This file also reads and writes profiles as TOML.

use std::collections::BTreeSet;

use lamb_frontend::Language;
use lamb_frontend::dialect::Dialect;
use serde::{Deserialize, Serialize};

use crate::feature::Feature;

/// What a released version accepts must load for ever, so a change may only add to version 1.
const VERSION: u32 = 1;

#[derive(Clone)]
pub struct Profile {
    pub(crate) language: Language,
    pub(crate) division: Division,
    pub(crate) lacks: BTreeSet<Feature>,
    pub(crate) syntax: Dialect,
    pub(crate) output: Output,
}

/// A profile as it is stored. Each part that is left out is probed.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProfileFile {
    version: Option<u32>,
    language: Option<String>,
    pub(crate) int_division: Option<Division>,
    pub(crate) lacks: Option<BTreeSet<Feature>>,
    pub(crate) syntax: Option<Dialect>,
    pub(crate) output: Option<Output>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Output {
    pub(crate) stream: Stream,
    pub(crate) place: Place,
    /// What stands around each line. A `#` stands for any number.
    pub(crate) prefix: String,
    pub(crate) suffix: String,
    /// Whether lines of the compiler's own come between the program's.
    pub(crate) chatter: bool,
    pub(crate) items: Separator,
    pub(crate) after_print: Ending,
    pub(crate) floats: Precision,
    /// Whether an int may be written as `4.0`.
    pub(crate) ints_as_floats: bool,
    pub(crate) bools: Bools,
    /// Whether a string keeps its quotes.
    pub(crate) quotes: bool,
    /// The exit status after a sound program.
    pub(crate) status: i32,
}

/// What an int divided by an int is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Division {
    /// As the language says, but that BabyDuck always truncates.
    #[default]
    Standard,
    /// BabyDuck's own rule: a quotient that is used as a float keeps its fraction.
    ByUse,
    Float,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Stream {
    #[default]
    Stdout,
    Stderr,
}

/// How the program's output is found among the compiler's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Place {
    /// Between two sums that lamb adds to `main`, which no listing of the program shows.
    #[default]
    Sums,
    /// Between two plain numbers, for a compiler that cannot add.
    Numbers,
    /// The last line that looks like a value. Lambdish prints only one.
    LastValue,
    FirstValue,
}

/// What stands between the items of one `print`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Separator {
    #[default]
    Space,
    Line,
    Nothing,
    Comma,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Ending {
    #[default]
    Line,
    Space,
    Nothing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Bools {
    #[default]
    Lowercase,
    Capitalised,
    Uppercase,
    Digits,
    Spanish,
}

/// How much of a float is written. Its notation does not matter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Precision {
    #[default]
    Exact,
    Digits(u8),
    Decimals(u8),
}

impl Profile {
    /// The language as its description has it.
    pub fn standard(language: Language) -> Self {
        let place = if language == Language::LAMBDISH { Place::LastValue } else { Place::Sums };
        let output = Output { place, ..Output::default() };
        Self {
            language,
            division: Division::Standard,
            lacks: BTreeSet::new(),
            syntax: Dialect::default(),
            output,
        }
    }

    pub(crate) fn is_for(&self, language_id: &str) -> bool {
        self.language.id() == language_id
    }

    pub(crate) fn file(&self) -> ProfileFile {
        ProfileFile {
            version: Some(VERSION),
            language: Some(self.language.id().to_owned()),
            int_division: Some(self.division),
            lacks: Some(self.lacks.clone()),
            syntax: Some(self.syntax.clone()),
            output: Some(self.output.clone()),
        }
    }

    pub fn to_toml(&self) -> String {
        toml::to_string(&self.file()).expect("a profile is plain data")
    }

    /// The same profile, without the keys that have their defaults.
    pub(crate) fn to_brief_toml(&self) -> String {
        let full = self.to_toml();
        let usual = Self { output: Output::default(), ..Self::standard(self.language) }.to_toml();
        let says_something = |line: &&str| {
            !line.is_empty()
                && (line.starts_with('[')
                    || line.starts_with("version")
                    || !usual.lines().any(|other| other == *line))
        };
        let mut kept: Vec<&str> = Vec::new();
        for line in full.lines().filter(says_something) {
            kept.pop_if(|last| last.starts_with('[') && line.starts_with('['));
            kept.push(line);
        }
        kept.pop_if(|last| last.starts_with('['));
        kept.iter().map(|line| format!("{line}\n")).collect()
    }
}

impl ProfileFile {
    /// An error says what is wrong with the text.
    pub fn parse(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            version: Option<u32>,
        }
        let explained = |error: toml::de::Error| {
            let line = error.span().map_or(1, |span| text[..span.start].matches('\n').count() + 1);
            format!("line {line}: {}", error.message())
        };
        // A later version may have keys that this one does not know.
        match toml::from_str::<Header>(text).map_err(explained)?.version {
            Some(VERSION) => {}
            Some(other) => {
                return Err(format!(
                    "it is in version {other} of the format, and this lamb reads version {VERSION}"
                ));
            }
            None => return Err(format!("it must start with `version = {VERSION}`")),
        }
        let file: Self = toml::from_str(text).map_err(explained)?;
        match &file.language {
            Some(id) if file.language().is_none() => Err(format!("there is no language `{id}`")),
            Some(_) | None => Ok(file),
        }
    }

    pub fn language(&self) -> Option<Language> {
        Language::from_id(self.language.as_ref()?)
    }

    /// A `place` that is for other languages gives way to the default of this one.
    pub(crate) fn output_in(&self, language: Language) -> Option<Output> {
        let given = self.output.clone()?;
        let standard = Profile::standard(language).output;
        let fits = given.has_one_value() == standard.has_one_value();
        Some(if fits { given } else { Output { place: standard.place, ..given } })
    }
}

/// The name that a profile has for a feature.
pub(crate) fn name_of(feature: Feature) -> String {
    serde_json::json!(feature).as_str().unwrap_or_default().to_owned()
}
