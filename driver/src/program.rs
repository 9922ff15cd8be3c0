//! Compiles a source to a verified program, whichever notation it is in.

use std::io::Write;
use std::sync::Arc;

use lamb_frontend::{Analysis, Entry, Language, Options};
use lamb_ir::{Diagnostic, IntRange, Origins, Verified, quads};

use crate::error::{Error, Status};
use crate::framed::Framed;
use crate::notation::Notation;
use crate::object;
use crate::render::Report;
use crate::source::Source;

/// A program that has passed every check.
#[derive(Debug)]
pub struct Program {
    pub source: Arc<Source>,
    pub notation: Notation,
    pub quads: Verified,
    /// The row that each quadruple came from, if the source is a student's own listing.
    pub(crate) origins: Option<Origins>,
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
        let notation = Notation::of(&source, language)?;
        let source = Arc::new(source);
        let compiled = match notation {
            Notation::Object => object::read(&source.text, ints).map_err(|error| vec![*error]),
            Notation::Quads => quads::read(&source.text, ints),
            Notation::Named(language) | Notation::Detected(language) => {
                language.compile(source.unit().with_ints(ints))
            }
        };
        let quads = compiled.map_err(|errors| notation.rejection(&source, errors))?;
        Ok(Self { source, notation, quads, origins: None })
    }

    /// Takes a student's own listing, which `lift` turns into quadruples.
    pub fn of_listing(
        source: Source,
        lift: impl FnOnce(&str) -> Result<(Verified, Origins), Box<Diagnostic>>,
    ) -> Result<Self, Error> {
        let notation = Notation::Object;
        let source = Arc::new(source);
        let (quads, origins) =
            lift(&source.text).map_err(|error| notation.rejection(&source, vec![*error]))?;
        Ok(Self { source, notation, quads, origins: Some(origins) })
    }

    /// Compiles a source to which another entry has been appended.
    pub fn load_with_entry(
        source: Source,
        language: Language,
        entry: Entry<'_>,
        ints: IntRange,
    ) -> Result<Self, Error> {
        let notation = Notation::Named(language);
        notation.check_encoding(&source)?;
        let source = Arc::new(source);
        let quads = language
            .compile_with_entry(source.unit().with_ints(ints), entry)
            .map_err(|errors| Error::in_source(Status::Rejected, &source, errors))?;
        Ok(Self { source, notation, quads, origins: None })
    }

    /// Returns the warnings of a source, or its errors if it has any. No quadruples are emitted.
    pub fn check(source: Source, language: Option<Language>) -> Result<Option<Report>, Error> {
        let notation = Notation::of(&source, language)?;
        let Some(language) = notation.language() else {
            return Self::load(source, None).map(|_| None);
        };
        let Analysis { errors, warnings, .. } = language.analyse(source.unit());
        let source = Arc::new(source);
        if !errors.is_empty() {
            return Err(notation.rejection(&source, errors));
        }
        Ok((!warnings.is_empty()).then_some(Report::InSource { source, diagnostics: warnings }))
    }

    /// Frames the program's output as its profile says. A file of quadruples follows no profile.
    pub fn framed<W: Write>(&self, output: W) -> Framed<'_, W> {
        let language = self.notation.language();
        let options =
            language.map_or(Options::none(), |each| self.source.options.for_language(each.id()));
        Framed::new(output, &options.printing)
    }

    /// Returns the error for a valid program that some format or view cannot hold.
    pub fn rejection(&self, error: Diagnostic) -> Error {
        Error::in_source(Status::Rejected, &self.source, vec![error])
    }
}
