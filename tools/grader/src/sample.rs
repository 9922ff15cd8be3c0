//! A program to give to a compiler, before it is written in that compiler's dialect.

use lamb_frontend::dialect::Dialect;
use lamb_frontend::printer::{Layout, print};
use lamb_frontend::tree::{Expr, ExprKind, Main, Program, Stmt, StmtKind, build};
use lamb_frontend::{Language, Unit};

use crate::lambdish;
use crate::profile::Profile;
use crate::tree::facts::{self, Facts};
use crate::tree::{each_block_of, portable, shrink};
use lamb_profile::Feature;
use lamb_profile::output::Place;

/// The *markers* are the numbers that a program prints first and last. They show where its output
/// lies among all that the compiler writes.
pub(crate) const MARKERS: [&str; 2] = ["73071", "89043"];
/// Each marker as a sum, which no listing of the program can be mistaken for.
const TERMS: [[&str; 2]; 2] = [["70000", "3071"], ["80000", "9043"]];

/// It holds text and not a tree, since a tree borrows its text and cannot move between threads.
#[derive(Clone)]
pub(crate) struct Sample {
    /// The language of `source`, which need not be the compiler's.
    language: Language,
    pub(crate) source: String,
    /// Whether the compiler gets a comment before each statement.
    pub(crate) has_comments: bool,
    pub(crate) input: String,
}

impl Sample {
    /// Returns `None` if the source cannot be written in other dialects.
    pub(crate) fn from_source(language: Language, source: &str, input: &str) -> Option<Self> {
        let has_comments = !language.comments(source).is_empty();
        let sample =
            Self { language, source: source.to_owned(), has_comments, input: input.to_owned() };
        if language == Language::LAMBDISH {
            return Some(sample);
        }
        // Rewriting can lose an error. The result always has a `main`, for example.
        let respelled = portable::spelled(sample.tree()?, &Profile::standard(language), false);
        let compiles = |text: &str| language.compile(text).is_ok();
        (compiles(source) == compiles(&respelled)).then_some(sample)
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
            let [[one, other], _] = TERMS;
            format!("func sum :: num a, num b => num (+(a, b))\nsum({one}, {other})\n")
        } else {
            let main = build::body(Vec::new(), Vec::new());
            source_of(&build::program(Vec::new(), Vec::new(), main), language)
        };
        Self { language, source, has_comments: false, input: String::new() }
    }

    /// The tree in portable form. Lambdish has none: it has no dialects, so its text will do.
    pub(crate) fn tree(&self) -> Option<Program<'_>> {
        portable::from_parsed(self.language.imperative_tree(&self.source)?.ok()?)
    }

    /// The program in the compiler's dialect, as a report shows it.
    pub(crate) fn spelled(&self, profile: &Profile) -> String {
        match self.tree() {
            Some(program) => portable::spelled(program, profile, self.has_comments),
            None => self.source.clone(),
        }
    }

    /// The program as the compiler gets it, with statements that print the markers.
    pub(crate) fn marked(&self, profile: &Profile) -> String {
        let Some(mut program) = self.tree() else { return self.source.clone() };
        let int = |digits| Expr::from(ExprKind::Int(digits));
        let markers = if profile.output.place == Place::Numbers {
            MARKERS.map(int)
        } else {
            TERMS.map(|[one, other]| int(one).plus(int(other)))
        };
        let [first, last] = markers.map(|marker| Stmt::from(StmtKind::Print(vec![marker])));
        if let Main::Block(main) = &mut program.main {
            let mut is_outermost = true;
            each_block_of(&mut main.body, &mut |block| {
                // A `return` ends the program too, and nothing after it runs.
                let returns = |each: &Stmt<'_>| matches!(each.kind, StmtKind::Return(_));
                if let Some(end) = block.iter().position(returns) {
                    block.insert(end, last.clone());
                }
                if std::mem::take(&mut is_outermost) {
                    block.insert(0, first.clone());
                    block.push(last.clone());
                }
            });
        }
        portable::spelled(program, profile, self.has_comments)
    }

    pub(crate) fn facts(&self) -> Facts {
        let Some(program) = self.tree() else { return lambdish::facts(&self.source) };
        let mut facts = facts::of(&program);
        if self.has_comments {
            facts.add(Feature::Comments);
        }
        facts
    }

    /// The samples that are one step simpler. Some of them are not valid.
    pub(crate) fn simpler(&self) -> Vec<Self> {
        let with = |source| Self { source, input: self.input.clone(), ..*self };
        let Some(program) = self.tree() else {
            return lambdish::simpler(&self.source).into_iter().map(with).collect();
        };
        let programs = shrink::simpler(&program, &self.source);
        let mut all: Vec<_> =
            programs.iter().map(|program| with(source_of(program, self.language))).collect();
        all.insert(1, Self { has_comments: false, ..all[0].clone() });
        all
    }
}

/// A text that parses to the same portable tree.
fn source_of(program: &Program<'_>, language: Language) -> String {
    print(program, language, &Dialect::default(), Layout::Compact)
}
