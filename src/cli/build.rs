//! `lamb build`

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use lamb_frontend::Language;
use lamb_ir::obj;

use super::values;
use crate::error::Status;
use crate::source::{Source, is_stream};
use crate::{Error, Program};

/// Compile a Lambdish program to the classic .obj file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb build primes.lsh -o build/primes.obj")]
pub(super) struct Build {
    /// The program, or - for standard input
    file: PathBuf,
    /// The file to write, or - for standard output [default: beside the program]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The language [default: from the extension, else the content]
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    lang: Option<Language>,
}

impl Build {
    pub(super) fn beside(file: PathBuf) -> Self {
        Self { file, output: None, lang: None }
    }

    pub(super) fn execute(self) -> Result<(), Error> {
        let program = Program::load(Source::read(&self.file)?, self.lang)?;
        if program.language != Some(Language::LAMBDISH) {
            let kind = program
                .language
                .map_or("an object file".to_owned(), |language| format!("written in {language}"));
            let message = format!(
                "only Lambdish compiles to an object file, and `{}` is {kind}",
                program.source.name
            );
            return Err(Error::new(Status::Rejected, message).help("`lamb run` runs it as it is"));
        }
        let text = obj::write(&program.quads)
            .map_err(|error| Error::in_source(Status::Rejected, &program.source, vec![*error]))?;

        let beside = || {
            if is_stream(&self.file) { self.file.clone() } else { self.file.with_extension("obj") }
        };
        let output = self.output.clone().unwrap_or_else(beside);
        if is_stream(&output) {
            return super::write_output(&text);
        }
        let action = format!("write `{}`", output.display());
        if output
            .canonicalize()
            .is_ok_and(|real| self.file.canonicalize().is_ok_and(|source| source == real))
        {
            return Err(Error::new(
                Status::Unwritable,
                format!("cannot {action}: it is the program itself"),
            )
            .help("name another file with `-o`"));
        }
        replace(&output, &text).map_err(|cause| Error::io(Status::Unwritable, &action, &cause))
    }
}

/// Leaves either the old file or the whole new one, with the old one's permissions and links.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return fs::write(path, text);
    }
    if existing.as_ref().is_some_and(|found| found.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(io::ErrorKind::NotFound)?;
    let mut draft = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    draft.as_file_mut().write_all(text.as_bytes())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}
