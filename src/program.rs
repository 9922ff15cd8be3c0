//! From a source to a verified program, and from there to a run on either back end.

use std::io::{BufRead, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use lamb_frontend::Language;
use lamb_ir::{Diagnostic, Verified, obj};
use lamb_runtime::{Environment, Fault, Random};

use crate::error::{Error, Status};
use crate::explain::{Limits, explain};
use crate::source::Source;

/// A way to run a program. Both give the same output and the same errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Runs the quadruples as they are.
    Interpreter,
    /// Compiles them to native code first.
    Jit,
}

/// A program that has passed every check.
#[derive(Debug)]
pub struct Program {
    pub(crate) source: Arc<Source>,
    /// An object file has none.
    pub(crate) language: Option<Language>,
    pub(crate) quads: Verified,
}

/// What a text is written in.
#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Object,
    Named(Language),
    Detected(Language),
}

impl Program {
    /// Compiles `source`. Errors call it `name`, whose extension chooses the language; if that is
    /// not a known one, the content does.
    ///
    /// # Errors
    /// If the program has a mistake, or its language cannot be told.
    pub fn compile(name: &str, source: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::load(Source::from_bytes(name.to_owned(), source.as_ref())?, None)
    }

    /// Runs the program with the default limit on memory, and none on time.
    ///
    /// # Errors
    /// If the program meets a run-time error or the limit, or the back end lacks this machine.
    pub fn run(
        &self,
        backend: Backend,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<(), Error> {
        let (limits, stop) = (Limits::default(), AtomicBool::new(false));
        let environment = Environment {
            input,
            output,
            seed: Random::fresh_seed(),
            memory: limits.memory,
            stop: &stop,
        };
        let outcome = self.execute(backend, environment, limits);
        outcome.and(output.flush().map_err(|cause| Error::output(&cause)))
    }

    pub(crate) fn load(source: Source, language: Option<Language>) -> Result<Self, Error> {
        let notation =
            language.map(Notation::Named).or_else(|| notation_of(&source)).ok_or_else(|| {
                let ids = Language::ALL.map(Language::id).join(", ");
                Error::new(
                    Status::Rejected,
                    format!("cannot tell which language `{}` is written in", source.name),
                )
                .help(format!("choose one with `--lang`: {ids}"))
            })?;
        let source = Arc::new(source);
        let compiled = match notation {
            Notation::Object => obj::read(&source.text).map_err(|error| vec![*error]),
            Notation::Named(language) => language.compile(&source.text),
            Notation::Detected(language) => language.compile(&source.text).map_err(|errors| {
                let note =
                    format!("this file was read as {language}; `--lang` chooses another language");
                errors.into_iter().map(|error| error.note(&note)).collect()
            }),
        };
        let language = match notation {
            Notation::Object => None,
            Notation::Named(language) | Notation::Detected(language) => Some(language),
        };
        Self::from_compiled(source, language, compiled)
    }

    /// The functions of a Lambdish source, with `entry` in place of its own.
    pub(crate) fn load_with_entry(
        source: Source,
        language: Option<Language>,
        entry: &str,
    ) -> Result<Self, Error> {
        match language.map(Notation::Named).or_else(|| notation_of(&source)) {
            None => {}
            Some(Notation::Named(language) | Notation::Detected(language))
                if language == Language::LAMBDISH => {}
            Some(_) => {
                let message =
                    format!("`--eval` needs a Lambdish source, and `{}` is not one", source.name);
                return Err(Error::new(Status::Usage, message));
            }
        }
        let source = Arc::new(source.with_entry(entry));
        let compiled = Language::compile_lambdish_with_entry(
            &source.text,
            source.entry_start.unwrap_or_default(),
        );
        Self::from_compiled(source, Some(Language::LAMBDISH), compiled)
    }

    fn from_compiled(
        source: Arc<Source>,
        language: Option<Language>,
        compiled: Result<Verified, Vec<Diagnostic>>,
    ) -> Result<Self, Error> {
        match compiled {
            Ok(quads) => Ok(Self { source, language, quads }),
            Err(errors) => Err(Error::in_source(Status::Rejected, &source, errors)),
        }
    }

    pub(crate) fn execute(
        &self,
        backend: Backend,
        environment: Environment<'_>,
        limits: Limits,
    ) -> Result<(), Error> {
        let outcome = match backend {
            Backend::Interpreter => lamb_vm::run(&self.quads, environment),
            Backend::Jit => {
                let settings = lamb_jit::Settings {
                    polls: limits.time.is_some(),
                    memory: limits.memory,
                    ..Default::default()
                };
                let compiled = lamb_jit::compile(&self.quads, &settings).map_err(|cause| {
                    Error::new(Status::Failed, cause.to_string())
                        .help("run the program with `--interp`")
                })?;
                compiled.run(environment)
            }
        };
        outcome.map_err(|error| match &error.fault {
            Fault::Output(cause) => Error::output(cause),
            _ => {
                let diagnostic = explain(&error, &self.quads, self.language, limits);
                Error::in_source(Status::Failed, &self.source, vec![diagnostic])
            }
        })
    }
}

fn notation_of(source: &Source) -> Option<Notation> {
    let extension = source.extension().unwrap_or_default();
    if let Some(language) = Language::from_extension(extension) {
        Some(Notation::Named(language))
    } else if extension.eq_ignore_ascii_case("obj") || obj::is_object_file(&source.text) {
        Some(Notation::Object)
    } else {
        lamb_frontend::detect(&source.text).map(Notation::Detected)
    }
}
