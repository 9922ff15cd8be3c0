//! From a source to a verified program, and from its faults to errors.

use std::sync::Arc;

use lamb_frontend::Language;
use lamb_ir::{Diagnostic, IntRange, Verified, quads};
use lamb_runtime::{Fault, RunError};

use crate::error::{Error, Report, Status};
use crate::explain::{Limits, explain};
use crate::notation::Notation;
use crate::object;
use crate::source::Source;

/// A program that has passed every check.
#[derive(Debug)]
pub struct Program {
    pub source: Arc<Source>,
    pub notation: Notation,
    pub quads: Verified,
}

impl Program {
    pub fn load(source: Source, language: Option<Language>) -> Result<Self, Error> {
        Self::load_with(source, language, IntRange::Bits64)
    }

    pub fn load_with(
        source: Source,
        language: Option<Language>,
        ints: IntRange,
    ) -> Result<Self, Error> {
        let (notation, source) = (Notation::of(&source, language)?, Arc::new(source));
        let compiled = match notation {
            Notation::Object => object::read(&source.text, ints).map_err(|error| vec![*error]),
            Notation::Quads => quads::read(&source.text, ints),
            Notation::Named(language) | Notation::Detected(language) => {
                language.compile_with(&source.text, ints)
            }
        };
        let quads = compiled.map_err(|errors| notation.rejection(&source, errors))?;
        Ok(Self { source, notation, quads })
    }

    /// The functions of a Lambdish source, and as their entry its text from `entry_start` on.
    pub fn load_with_entry(source: Source, entry_start: usize) -> Result<Self, Error> {
        let source = Arc::new(source);
        let quads = Language::compile_lambdish_with_entry(&source.text, entry_start)
            .map_err(|errors| Error::in_source(Status::Rejected, &source, errors))?;
        Ok(Self { source, notation: Notation::Named(Language::LAMBDISH), quads })
    }

    /// What is valid, but most likely not meant. `None` if there is no such thing.
    pub fn warnings(&self) -> Option<Report> {
        let diagnostics = self.notation.language()?.analyse(&self.source.text).warnings;
        let source = Arc::clone(&self.source);
        (!diagnostics.is_empty()).then_some(Report::InSource { source, diagnostics })
    }

    /// What to tell the user if the language was a guess, and another comes close.
    pub fn language_notice(&self) -> Option<String> {
        let Notation::Detected(language) = self.notation else { return None };
        let (rival, word) = lamb_frontend::unfinished_rival(&self.source.text, language)?;
        Some(format!(
            "note: this file was read as {language}, but with a final `{word}` it would be {rival}, \
             which prints differently; `--lang {}` or `--lang {}` settles it",
            language.id(),
            rival.id()
        ))
    }

    /// For a program that is sound, but that some format or view cannot hold.
    pub fn rejection(&self, error: Diagnostic) -> Error {
        Error::in_source(Status::Rejected, &self.source, vec![error])
    }

    pub fn failure(&self, error: &RunError, limits: Limits) -> Error {
        match &error.fault {
            Fault::Output(cause) => Error::output(cause),
            _ => Error::in_source(Status::Failed, &self.source, vec![explain(error, self, limits)]),
        }
    }
}
