//! A *rubric* says what a grade is made of. It is the same for every submission, so each score is
//! out of the same total.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use lamb_driver::{Error, Source, Status};
use lamb_frontend::options::Allowance;
use lamb_frontend::{Language, Options, Unit, infer};
use lamb_ir::Diagnostic;
use lamb_ir::spelling::{did_you_mean, quoted};
use lamb_profile::{Feature, FileKind};
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

use crate::feature_probes::optional_features;
use crate::sample::Sample;
use crate::stage::Stage;
use crate::suite::{self, Case, FEATURES};

/// What a released version accepts must load for ever, so a change may only add to version 1.
const RUBRIC: FileKind = FileKind {
    name: "rubric",
    version: 1,
    top_keys: &["language", "requires", "allows", "error_lines"],
};
/// The feature of the instructor's own cases.
pub const INSTRUCTOR: &str = "instructor";

pub struct Rubric {
    pub(crate) language: Language,
    pub(crate) stage: Stage,
    /// The features whose cases earn no points.
    pub(crate) extras: BTreeSet<Feature>,
    pub(crate) allows: BTreeSet<Allowance>,
    pub(crate) checks_error_lines: bool,
    pub(crate) weights: BTreeMap<&'static str, f64>,
    pub(crate) own_cases: Vec<(Case, f64)>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RubricFile {
    #[serde(rename = "version")]
    _version: IgnoredAny,
    language: Option<Spanned<String>>,
    requires: Option<BTreeSet<Feature>>,
    #[serde(default)]
    allows: BTreeSet<Allowance>,
    #[serde(default)]
    error_lines: bool,
    #[serde(default)]
    weights: BTreeMap<Spanned<String>, Weight>,
    #[serde(default, rename = "case")]
    cases: Vec<OwnCase>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OwnCase {
    file: PathBuf,
    weight: Option<Weight>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
struct Weight(f64);

impl TryFrom<f64> for Weight {
    type Error = &'static str;

    fn try_from(number: f64) -> Result<Self, Self::Error> {
        (0.0..=1e6).contains(&number).then_some(Self(number)).ok_or("a weight is from 0 to 1000000")
    }
}

impl RubricFile {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut file = FileKind::read(path, Self::parse)?;
        for case in &mut file.cases {
            case.file = path.parent().unwrap_or(path).join(&case.file);
        }
        Ok(file)
    }

    fn parse(text: &str) -> Result<Self, Box<Diagnostic>> {
        let file: Self = RUBRIC.parse(text, true)?;
        let unknown = |what: &str, name: &Spanned<String>, known: Vec<&str>| {
            let reason = format!("there is no {what} {}", quoted(name.get_ref()));
            Err(RUBRIC
                .error(name.span(), &reason)
                .maybe_help(did_you_mean(name.get_ref(), known))
                .into())
        };
        if let Some(id) = file.language.as_ref().filter(|_| file.language().is_none()) {
            return unknown(
                "language",
                id,
                Language::with_aliases().map(Language::chosen_id).collect(),
            );
        }
        match file.weights.keys().find(|name| suite::feature_named(name.get_ref()).is_none()) {
            Some(name) => unknown("feature", name, FEATURES.map(|(feature, _)| feature).into()),
            None => Ok(file),
        }
    }

    pub fn language(&self) -> Option<Language> {
        Language::from_id(self.language.as_ref()?.get_ref())
    }
}

impl Rubric {
    pub fn standard(language: Language, stage: Stage) -> Self {
        // Until there is something to run, refusing the right programs is half of a compiler's work.
        let of_errors = match stage {
            Stage::Syntax => 12.0,
            Stage::Semantics => 4.0,
            Stage::Quads | Stage::Run => 1.0,
        };
        let weight = |(feature, weight): (&'static str, u8)| {
            (
                feature,
                f64::from(weight) * if feature.ends_with("-errors") { of_errors } else { 1.0 },
            )
        };
        let mut extras = optional_features(language);
        extras.retain(|feature| !usually_required(language).contains(feature));
        Self {
            language,
            extras,
            allows: BTreeSet::new(),
            checks_error_lines: false,
            weights: FEATURES.into_iter().map(weight).collect(),
            stage,
            own_cases: Vec::new(),
        }
    }

    /// Requires every feature but these.
    pub fn excusing(language: Language, stage: Stage, lacks: BTreeSet<Feature>) -> Self {
        Self { extras: lacks, ..Self::standard(language, stage) }
    }

    pub fn new(language: Language, stage: Stage, file: RubricFile) -> Result<Self, Error> {
        let mut rubric = Self {
            allows: file.allows,
            checks_error_lines: file.error_lines,
            ..Self::standard(language, stage)
        };
        if let Some(requires) = &file.requires {
            rubric.extras = &optional_features(language) - requires;
        }
        for (name, Weight(weight)) in file.weights {
            rubric.weights.extend(suite::feature_named(name.get_ref()).zip(Some(weight)));
        }
        for OwnCase { file, weight } in file.cases {
            let mut case = own_case(language, &file)?;
            if rubric.own_cases.iter().any(|(other, _)| other.name == case.name) {
                case.name += &format!(" ({})", rubric.own_cases.len() + 1);
            }
            rubric.own_cases.push((case, weight.map_or(1.0, |Weight(weight)| weight)));
        }
        Ok(rubric)
    }

    /// The rubric as a file for an instructor to edit, without any cases of their own.
    pub fn to_toml(&self) -> String {
        let list = |names: Vec<String>| toml::Value::from(names).to_string();
        let features =
            |features: &BTreeSet<Feature>| list(features.iter().map(Feature::to_string).collect());
        let allowances =
            |all: &BTreeSet<Allowance>| list(all.iter().map(Allowance::to_string).collect());
        let cases = suite::cases(self.language, &|_| true);
        let is_used = |feature: &str| {
            cases
                .iter()
                .any(|case| case.feature == feature && case.stage(self.language) <= self.stage)
                || [suite::OPTIONAL, suite::GENERATED].contains(&feature)
        };
        let used = FEATURES.into_iter().filter(|(feature, _)| is_used(feature));
        let weights: String =
            used.map(|(feature, _)| format!("{feature} = {}\n", self.weights[feature])).collect();
        let allows = if self.language.has_dialects() {
            format!(
                "# The mistakes that a compiler may accept. The choices are\n# {}\nallows = {}\n\n",
                allowances(&Allowance::ALL.into()),
                allowances(&self.allows)
            )
        } else {
            String::new()
        };
        format!(
            "\
version = {version}
language = \"{language}\"

# The optional features that count. These others are extras, and earn no points:
# {extras}
requires = {requires}

{allows}# Whether an error message must name the line at fault.
error_lines = {error_lines}

# The cases of a feature share its points equally. A feature that only extras use has none.
[weights]
{weights}
# Your own programs, each with its points. The path starts from this file.
# [[case]]
# file = \"cases/gcd.{extension}\"
# weight = 2
",
            version = RUBRIC.version,
            language = self.language.chosen_id(),
            extras = features(&self.extras),
            requires = features(&(&optional_features(self.language) - &self.extras)),
            error_lines = self.checks_error_lines,
            extension = self.language.extension(),
        )
    }
}

/// The optional features that courses ask for, although the language's original lacks them.
fn usually_required(language: Language) -> &'static [Feature] {
    match language.id() {
        "lambdish" => &[],
        "babyduck" => &[
            Feature::Negation,
            Feature::Equal,
            Feature::LessOrEqual,
            Feature::GreaterOrEqual,
            Feature::IntToFloat,
            Feature::IntAsFloatArgument,
            Feature::Results,
            Feature::EarlyReturn,
        ],
        _ => &[Feature::Negation, Feature::EarlyReturn],
    }
}

/// A valid program must print what lamb prints for it, and an invalid one must be refused.
fn own_case(language: Language, path: &Path) -> Result<Case, Error> {
    let read = |path: &Path| match fs::read(path) {
        Ok(bytes) => Ok(Some(Source::from_bytes(path.display().to_string(), &bytes)?.text)),
        Err(cause)
            if cause.kind() == io::ErrorKind::NotFound
                && path.extension() == Some("in".as_ref()) =>
        {
            Ok(None)
        }
        Err(cause) => {
            Err(Error::io(Status::Unreadable, &format!("read `{}`", path.display()), &cause))
        }
    };
    let text = read(path)?.unwrap_or_default();
    let input = read(&path.with_extension("in"))?.unwrap_or_default();
    let unusable = |reason: &str, help: &str| {
        Error::new(Status::Usage, format!("`{}` cannot be a case: {reason}", path.display()))
            .help(help)
    };
    let words =
        if language.has_dialects() { infer(&[&text]).spellings() } else { Default::default() };
    let options = Options { words, ..Options::default() };
    let sample =
        Sample::from_dialect(language, Unit::new(&text, &options), &input).ok_or_else(|| {
            unusable(
                "it cannot be written in each student's dialect",
                "it must have no syntax error, no `random`, and no quote or escape inside a string",
            )
        })?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let case = if suite::is_invalid(language, &sample) {
        suite::probe(language, "accepted")
            .and_then(|twin| Case::invalid(language, INSTRUCTOR, &name, sample, twin))
    } else {
        Case::valid(language, INSTRUCTOR, &name, sample)
    };
    case.ok_or_else(|| {
        unusable(
            "sound compilers could differ on it",
            "it must end within 50,000 quadruples, keep its ints below 2^53, and print no infinity or -0.0",
        )
    })
}
