//! A program to give to a compiler, before it is written in that compiler's dialect.

use lamb_frontend::dialect::Dialect;
use lamb_frontend::printer::{Layout, print};
use lamb_frontend::tree::{Program, build};
use lamb_frontend::{Language, Unit};
use lamb_profile::Feature;

use crate::profile::Profile;
use crate::tree::facts::{self, Facts};
use crate::tree::{portable, shrink};
use crate::{lambdish, markers};

/// It holds text and not a tree, since a tree borrows its text and cannot move between threads.
#[derive(Clone)]
pub(crate) struct Sample {
    /// The language of `source`, which need not be the compiler's.
    language: Language,
    pub(crate) source: String,
    /// Whether the compiler gets a comment before each statement.
    pub(crate) has_comments: bool,
    pub(crate) input: String,
    pub(crate) edit: Option<Edit>,
    /// A probe is not about printing, so it prints numbers in whatever way works for the markers.
    pub(crate) is_probe: bool,
    is_tucked: bool,
}

/// A change that no tree can hold, such as a syntax error. It is made once the program is spelled.
#[derive(Clone)]
pub(crate) enum Edit {
    Replace(String, String),
    DropLastWord,
    Append(String),
}

impl Sample {
    fn new(language: Language, source: String) -> Self {
        let has_comments = !language.comments(&source).is_empty();
        Self {
            language,
            source,
            has_comments,
            input: String::new(),
            edit: None,
            is_probe: false,
            is_tucked: false,
        }
    }

    /// Returns `None` if the source cannot be written in other dialects.
    pub(crate) fn from_source(language: Language, source: &str, input: &str) -> Option<Self> {
        let sample = Self { input: input.to_owned(), ..Self::new(language, source.to_owned()) };
        if language == Language::LAMBDISH {
            return Some(sample);
        }
        // Rewriting can lose an error. The result always has a `main`, for example.
        let respelled = portable::spelled(sample.tree()?, &Profile::standard(language), false);
        let compiles = |text: &str| language.compile(text).is_ok();
        (compiles(source) == compiles(&respelled)).then_some(sample)
    }

    pub(crate) fn from_tree(language: Language, program: &Program<'_>) -> Option<Self> {
        Self::from_source(language, &source_of(program, language), "")
    }

    /// Takes a program that may have a profile's own words.
    pub(crate) fn from_dialect(language: Language, unit: Unit<'_>, input: &str) -> Option<Self> {
        if unit.options.words.is_empty() {
            return Self::from_source(language, unit.text, input);
        }
        let tree = portable::from_parsed(language.imperative_tree(unit)?.ok()?)?;
        Self::from_source(language, &source_of(&tree, language), input)
    }

    /// A program that prints the markers and nothing else. In Lambdish it has only the first.
    pub(crate) fn smallest(language: Language) -> Self {
        let source = if language == Language::LAMBDISH {
            let [[one, other], _] = markers::TERMS;
            format!("func sum :: num a, num b => num (+(a, b))\nsum({one}, {other})\n")
        } else {
            let main = build::body(Vec::new(), Vec::new());
            source_of(&build::program(Vec::new(), Vec::new(), main), language)
        };
        Self::new(language, source)
    }

    /// The same program with an error. It stays a tree if it can, so that it fits every dialect.
    pub(crate) fn broken(&self, edit: Edit) -> Self {
        let as_tree = matches!(edit, Edit::Replace(..))
            .then(|| Self::from_source(self.language, &edit.applied_to(&self.source), &self.input));
        as_tree.flatten().unwrap_or_else(|| Self { edit: Some(edit), ..self.clone() })
    }

    /// The smallest program, with a syntax error that comes after every keyword but the last.
    pub(crate) fn smallest_invalid(language: Language) -> Self {
        let [[_, first], [_, last]] = markers::TERMS;
        let term = if language == Language::LAMBDISH { first } else { last };
        Self {
            edit: Some(Edit::Replace(term.to_owned(), format!("{term} +"))),
            ..Self::smallest(language)
        }
    }

    /// The same program in two lines fewer, unless a comment could swallow a marker.
    pub(crate) fn tucked(&self) -> Self {
        Self { is_tucked: !self.has_comments, ..self.clone() }
    }

    /// The tree in portable form. Lambdish has none: it has no dialects, so its text will do.
    pub(crate) fn tree(&self) -> Option<Program<'_>> {
        portable::from_parsed(self.language.imperative_tree(&self.source)?.ok()?)
    }

    /// The program in the compiler's dialect.
    pub(crate) fn spelled(&self, profile: &Profile) -> String {
        self.written(|program| portable::spelled(program, profile, self.has_comments))
    }

    /// The program as the compiler gets it, with statements that print the markers.
    pub(crate) fn marked(&self, profile: &Profile) -> String {
        self.written(|mut program| {
            // lamb runs a listing itself, and needs no markers to find the output.
            if profile.listing.is_none() {
                markers::add(&mut program, profile.output.place, self.is_probe);
            }
            let text = portable::spelled(program, profile, self.has_comments);
            if self.is_tucked { markers::tuck_in(text) } else { text }
        })
    }

    fn written(&self, write: impl FnOnce(Program<'_>) -> String) -> String {
        let text = self.tree().map_or_else(|| self.source.clone(), write);
        self.edit.iter().fold(text, |text, edit| edit.applied_to(&text))
    }

    pub(crate) fn facts(&self) -> Facts {
        let Some(program) = self.tree() else { return lambdish::facts(&self.source) };
        let mut facts = facts::of(&program);
        if self.has_comments {
            facts.add(Feature::Comments);
        }
        if let Some(Edit::Replace(old, new)) = &self.edit {
            facts.note(&format!("{new:?} for {old:?}"));
        }
        facts
    }

    /// The samples that are one step simpler. Some of them are not valid.
    pub(crate) fn simpler(&self) -> Vec<Self> {
        let with =
            |source| Self { source, input: self.input.clone(), edit: self.edit.clone(), ..*self };
        let Some(program) = self.tree() else {
            return lambdish::simpler(&self.source).into_iter().map(with).collect();
        };
        let programs = shrink::simpler(&program, &self.source);
        let mut all: Vec<_> =
            programs.iter().map(|program| with(source_of(program, self.language))).collect();
        all.insert(1, Self { has_comments: false, edit: None, ..all[0].clone() });
        all
    }
}

impl Edit {
    fn applied_to(&self, text: &str) -> String {
        match self {
            Self::Replace(old, new) => text.replace(old, new),
            Self::DropLastWord => {
                let rest = text.trim_end().trim_end_matches(|each: char| !each.is_whitespace());
                format!("{}\n", rest.trim_end())
            }
            Self::Append(line) => format!("{text}{line}\n"),
        }
    }
}

/// A text that parses to the same portable tree.
fn source_of(program: &Program<'_>, language: Language) -> String {
    print(program, language, &Dialect::default(), Layout::Compact)
}
