//! A program to give to a compiler, before it is spelt in that compiler's dialect.

use lamb_frontend::Language;
use lamb_generator::tree::{Expr, Facts, Program, Stmt, Target};

use crate::import::import;
use crate::lambdish;
use crate::profile::{Place, Profile};

/// The numbers that a program prints first and last, each as two terms.
const MARKERS: [[u32; 2]; 2] = [[70_000, 3071], [80_000, 9043]];

pub(crate) fn markers() -> [String; 2] {
    MARKERS.map(|[one, other]| (one + other).to_string())
}

#[derive(Clone)]
pub(crate) struct Sample {
    pub(crate) code: Code,
    pub(crate) input: String,
}

#[derive(Clone)]
pub(crate) enum Code {
    Imperative(Program),
    /// It has one spelling, so its text will do.
    Lambdish(String),
}

impl Sample {
    /// `None` if the source cannot be spelt in other dialects.
    pub(crate) fn from_source(language: Language, source: &str, input: &str) -> Option<Self> {
        let code = match Target::of(language.id()) {
            Some(_) => {
                let program = import(language, source)?;
                // A tree cannot hold every error. It always has a `main`, for one.
                let respelled = spelled(&program, &Profile::standard(language));
                let compiles = |text: &str| language.compile(text).is_ok();
                (compiles(source) == compiles(&respelled)).then_some(Code::Imperative(program))?
            }
            None => Code::Lambdish(source.to_owned()),
        };
        Some(Self { code, input: input.to_owned() })
    }

    /// A program that prints the markers and nothing else. In Lambdish it has only the first.
    pub(crate) fn smallest(language: Language) -> Self {
        let [[one, other], _] = MARKERS;
        let code = match Target::of(language.id()) {
            Some(_) => Code::Imperative(Program::default()),
            None => Code::Lambdish(format!(
                "func sum :: num a, num b => num (+(a, b))\nsum({one}, {other})\n"
            )),
        };
        Self { code, input: String::new() }
    }

    /// As a person should read it.
    pub(crate) fn spelled(&self, profile: &Profile) -> String {
        match &self.code {
            Code::Imperative(program) => spelled(program, profile),
            Code::Lambdish(text) => text.clone(),
        }
    }

    /// As the compiler gets it.
    pub(crate) fn marked(&self, profile: &Profile) -> String {
        let Code::Imperative(program) = &self.code else { return self.spelled(profile) };
        let [first, last] = MARKERS.map(|[one, other]| {
            let sum = Expr::binary(Expr::int(one), "+", Expr::int(other));
            Stmt::Print(vec![if profile.output.place == Place::Numbers {
                Expr::int(one + other)
            } else {
                sum
            }])
        });
        let mut program = program.clone();
        // A `return` ends the program too, and nothing after it runs.
        program.main.each_block(&mut |block| {
            if let Some(end) = block.iter().position(|each| matches!(each, Stmt::Return(_))) {
                block.insert(end, last.clone());
            }
        });
        program.main.body.insert(0, first);
        program.main.body.push(last);
        spelled(&program, profile)
    }

    pub(crate) fn facts(&self) -> Facts {
        match &self.code {
            Code::Imperative(program) => program.facts(),
            Code::Lambdish(text) => lambdish::facts(text),
        }
    }

    /// The samples that are one step simpler. Some of them are not valid.
    pub(crate) fn simpler(&self) -> Vec<Self> {
        let codes: Vec<_> = match &self.code {
            Code::Imperative(program) => {
                program.simpler().into_iter().map(Code::Imperative).collect()
            }
            Code::Lambdish(text) => {
                lambdish::simpler(text).into_iter().map(Code::Lambdish).collect()
            }
        };
        codes.into_iter().map(|code| Self { code, input: self.input.clone() }).collect()
    }
}

pub(crate) fn spelled(program: &Program, profile: &Profile) -> String {
    let target =
        Target::of(profile.language.id()).expect("a tree is only made for an imperative language");
    program.spelled(target, &profile.syntax)
}
