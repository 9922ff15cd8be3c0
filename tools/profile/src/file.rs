//! A profile as it is stored: reading it, writing it, and the options that it gives the front end.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU8;
use std::path::Path;

use lamb_driver::Error;
use lamb_frontend::dialect::{Dialect, Role};
use lamb_frontend::options::{Allowance, Colon, Indent, Style};
use lamb_frontend::{Language, Options};
use lamb_ir::Diagnostic;
use lamb_ir::classic::IntDivision;
use lamb_ir::spelling::{did_you_mean, quoted};
use lamb_listing::Form;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::output::Output;
use crate::{FILE_NAME, Feature, FileKind};

/// What a released version accepts must load for ever, so a change may only add to version 1.
const PROFILE: FileKind =
    FileKind { name: "profile", version: 1, top_keys: &["int_division", "allows", "language"] };

/// Each part may be left out. The grader then probes for it, and other commands take the default.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProfileFile {
    version: Option<u32>,
    language: Option<Spanned<String>>,
    pub int_division: Option<Division>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub allows: BTreeSet<Allowance>,
    pub lacks: Option<BTreeSet<Feature>>,
    syntax: Option<Dialect>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    words: BTreeMap<Role, Vec<Keyword>>,
    pub output: Option<Output>,
    pub listing: Option<Form>,
    format: Option<Format>,
    #[serde(skip)]
    is_hint: bool,
}

/// What an int divided by an int is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Division {
    /// As the language says, but that BabyDuck always truncates.
    #[default]
    Standard,
    /// BabyDuck's own rule: a quotient that is used as a float keeps its fraction.
    ByUse,
    Float,
}

impl Division {
    /// Returns the rule that replaces a language's own, if one does.
    pub fn rule(self, language: Language) -> Option<IntDivision> {
        match self {
            Self::Standard => language.has_dialects().then_some(IntDivision::TowardZero),
            Self::ByUse => None,
            Self::Float => Some(IntDivision::Float),
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String")]
struct Keyword(String);

impl TryFrom<String> for Keyword {
    type Error = String;

    fn try_from(word: String) -> Result<Self, String> {
        let letters = word.strip_suffix('!').unwrap_or(&word);
        let is_word = letters
            .starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && letters.chars().all(|each| each.is_alphanumeric() || "_-".contains(each));
        let complaint = || format!("{} cannot be a keyword: it must be one word", quoted(&word));
        is_word.then(|| Self(word.clone())).ok_or_else(complaint)
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Format {
    indent: Option<Step>,
    colon: Option<Colon>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(untagged, expecting = "the indent is a number of spaces, or \"tab\"")]
enum Step {
    Spaces(NonZeroU8),
    Tab(Tab),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Tab {
    Tab,
}

impl ProfileFile {
    /// Makes a profile that settles the dialect, and nothing else so far.
    pub fn new(language: Language, dialect: &Dialect) -> Self {
        let keywords = |words: &Vec<String>| words.iter().cloned().map(Keyword).collect();
        Self {
            version: Some(PROFILE.version),
            language: Some(Spanned::new(0..0, language.id().to_owned())),
            syntax: Some(dialect.clone()),
            words: dialect.words.iter().map(|(&role, words)| (role, keywords(words))).collect(),
            ..Self::default()
        }
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        // One that lamb finds by its name can be nothing else, so it need not say what it is.
        let needs_version = path.file_name().is_none_or(|name| name != FILE_NAME);
        FileKind::read(path, |text| Self::parse(text, needs_version))
    }

    pub fn parse(text: &str, needs_version: bool) -> Result<Self, Box<Diagnostic>> {
        let file: Self = PROFILE.parse(text, needs_version)?;
        let Some(id) = &file.language else { return Ok(file) };
        let Some(language) = file.language() else {
            let help =
                did_you_mean(id.get_ref(), Language::with_aliases().map(Language::chosen_id));
            let reason = format!("there is no language {}", quoted(id.get_ref()));
            return Err(PROFILE.error(id.span(), &reason).maybe_help(help).into());
        };
        let is_for_dialects = !file.words.is_empty()
            || !file.allows.is_empty()
            || file.int_division == Some(Division::ByUse);
        if is_for_dialects && !language.has_dialects() {
            let reason = format!(
                "{language} has no dialects, and takes no `[words]`, `allows` or `\"by-use\"`"
            );
            return Err(PROFILE.error(id.span(), &reason).into());
        }
        Ok(file)
    }

    pub fn language(&self) -> Option<Language> {
        Language::from_id(self.language.as_ref()?.get_ref())
    }

    pub fn is_for(&self, language: Language) -> bool {
        self.language().is_none_or(|own| own == language)
    }

    pub fn has_syntax(&self) -> bool {
        self.syntax.is_some()
    }

    /// Whether the grader is to take `[syntax]` as it is, and not as a place to start probing.
    pub fn settles_syntax(&self) -> bool {
        self.has_syntax() && !self.is_hint
    }

    /// Keeps from an older profile of the same language what this one does not settle.
    pub fn over(self, old: Self) -> Self {
        if old.language() != self.language() {
            return self;
        }
        Self {
            int_division: self.int_division.or(old.int_division),
            allows: &self.allows | &old.allows,
            output: self.output.or(old.output),
            listing: self.listing.or(old.listing),
            format: self.format.or(old.format),
            ..self
        }
    }

    pub fn is_hint(&self) -> bool {
        self.is_hint
    }

    /// Keeps what a student may say about their own compiler, which excuses nothing.
    pub fn into_hint(self) -> Self {
        Self { lacks: None, allows: BTreeSet::new(), is_hint: true, ..self }
    }

    /// Returns the dialect of `[syntax]`, or else `usual`, with the profile's words.
    pub fn dialect(&self, usual: Dialect) -> Dialect {
        let mut dialect = self.syntax.clone().unwrap_or(usual);
        let plain = |words: &Vec<Keyword>| words.iter().map(|word| word.0.clone()).collect();
        dialect.words.extend(self.words.iter().map(|(&role, words)| (role, plain(words))));
        dialect
    }

    /// Returns what the front end must know to read and run programs as this profile says.
    pub fn options(&self) -> Options {
        let language = self.language();
        let dialect = self.dialect(Dialect::default());
        let mut allows = self.allows.clone();
        allows.extend((dialect.main_keyword && !dialect.end_keyword).then_some(Allowance::NoEnd));
        let indent = |step: Step| match step {
            Step::Spaces(columns) => Indent { columns, is_tab: false },
            Step::Tab(Tab::Tab) => Indent::TAB,
        };
        let style =
            |Format { indent: step, colon }: Format| Style { indent: step.map(indent), colon };
        // A profile that names no language can only mean BabyDuck by a rule of division.
        let divides = language.unwrap_or(Language::BABYDUCK);
        Options {
            language: language.or(self.int_division.map(|_| divides)).map(Language::id),
            words: dialect.further_words(),
            allows,
            int_division: self.int_division.and_then(|division| division.rule(divides)),
            printing: self.output.as_ref().map(Output::printing).unwrap_or_default(),
            style: self.format.map(style).unwrap_or_default(),
        }
    }

    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("a profile is plain data")
    }

    /// Returns the same text, without the keys whose values are the same in `usual`.
    pub fn to_brief_toml(&self, usual: &Self) -> String {
        let usual = usual.to_toml();
        let full = self.to_toml();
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
