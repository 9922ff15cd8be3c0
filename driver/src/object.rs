//! Object files of every language: reading them, writing them, and showing their classic quadruples.

use lamb_frontend::Language;
use lamb_ir::spelling::{did_you_mean, excerpt};
use lamb_ir::{Diagnostic, IntRange, Origins, Sheet, Table, Verified, classic, obj};

use crate::Program;
use crate::error::{Error, Status};
use crate::notation::Notation;

type Loaded<T> = Result<T, Box<Diagnostic>>;

pub(crate) fn is_object_file(text: &str) -> bool {
    let language = classic::language_of(text).and_then(|(id, _)| Language::from_id(id));
    language.is_some() || obj::is_object_file(text)
}

/// `None` for a Lambdish file, which starts with a count and names no language.
fn read_classic(text: &str) -> Loaded<Option<classic::Object>> {
    let Some((id, span)) = classic::language_of(text) else { return Ok(None) };
    let Some(format) = Language::from_id(id).and_then(Language::classic_format) else {
        let ids =
            || Language::ALL.into_iter().filter_map(|each| Some(each.classic_format()?.language));
        return Err(Diagnostic::new(span, format!("no object file starts with `{}`", excerpt(id)))
            .help(format!("the first word is one of: {}", ids().collect::<Vec<_>>().join(", ")))
            .maybe_help(did_you_mean(id, ids()))
            .into());
    };
    classic::read(text, format).map(Some)
}

pub(crate) fn read(text: &str, ints: IntRange) -> Loaded<Verified> {
    match read_classic(text)? {
        Some(object) => Ok(classic::lift(&object, ints)?.0),
        None => obj::read(text),
    }
}

pub(crate) fn read_for_trace(text: &str, ints: IntRange) -> Loaded<(Verified, Origins)> {
    match read_classic(text)? {
        Some(object) => classic::lift(&object, ints),
        None => obj::read_for_trace(text),
    }
}

/// A program as its language's original compiler would leave it.
pub enum Classic<'a> {
    Lambdish(obj::View<'a>),
    Imperative(classic::Object),
}

impl<'a> Classic<'a> {
    pub fn of(program: &'a Program) -> Result<Self, Error> {
        let (text, rejected) =
            (&program.source.text, |error: Box<Diagnostic>| program.rejection(*error));
        match program.notation {
            Notation::Quads => {
                let message = format!(
                    "`{}` is in no source language, so it has no classic form",
                    program.source.name
                );
                Err(Error::new(Status::Usage, message)
                    .help("`lamb emit quads` and `symbols` work on it"))
            }
            Notation::Object => match read_classic(text).map_err(rejected)? {
                Some(object) => Ok(Self::Imperative(object)),
                None => {
                    obj::View::of_file(text, &program.quads).map(Self::Lambdish).map_err(rejected)
                }
            },
            Notation::Named(language) | Notation::Detected(language) => match language
                .compile_classic(text)
            {
                Some(compiled) => compiled
                    .map(Self::Imperative)
                    .map_err(|errors| program.notation.rejection(&program.source, errors)),
                None => obj::View::of_source(&program.quads).map(Self::Lambdish).map_err(rejected),
            },
        }
    }

    pub fn sheet(&self) -> Sheet {
        match self {
            Self::Lambdish(view) => view.sheet(),
            Self::Imperative(object) => object.sheet(),
        }
    }

    pub fn directory(&self) -> Vec<Table> {
        match self {
            Self::Lambdish(view) => view.directory(),
            Self::Imperative(object) => object.directory(),
        }
    }

    /// The text of the object file.
    pub fn into_file(self) -> String {
        match self {
            Self::Lambdish(view) => view.into_file(),
            Self::Imperative(object) => classic::write(&object),
        }
    }
}
