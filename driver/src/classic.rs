//! A program in the form that its language's original compiler would give it: the quadruples, the
//! function directory and the object file.

use lamb_ir::{Diagnostic, Sheet, Table, classic, obj};

use crate::error::{Error, Status};
use crate::notation::Notation;
use crate::object::read_classic;
use crate::program::Program;

pub enum Classic<'a> {
    Lambdish(obj::View<'a>),
    Imperative(classic::Object),
}

impl<'a> Classic<'a> {
    pub fn of(program: &'a Program) -> Result<Self, Error> {
        let text = &program.source.text;
        let rejected = |error: Box<Diagnostic>| program.rejection(*error);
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
                .compile_classic(program.source.unit())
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

    /// Returns the text of the object file.
    pub fn into_file(self) -> String {
        match self {
            Self::Lambdish(view) => view.into_file(),
            Self::Imperative(object) => classic::write(&object),
        }
    }
}
