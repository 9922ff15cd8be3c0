//! `lamb init` writes a `lamb.toml` under which some programs are valid.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use lamb_driver::{Error, Notation, Program, Source, Status, render::printable};
use lamb_frontend::Language;
use lamb_ir::counted;
use lamb_profile::FILE_NAME;

use super::files::read_source;
use super::output::{report, tell, write_reasons};
use super::programs;

/// Write a lamb.toml for your dialect of BabyDuck, from your own programs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb init tests/*.txt")]
pub(super) struct Init {
    /// Valid programs, or folders of them. The more there are, the less lamb has to guess
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

impl Init {
    pub(super) fn execute(self) -> Result<ExitCode, Error> {
        if std::fs::symlink_metadata(FILE_NAME).is_ok() {
            return Err(unwritable(&io::ErrorKind::AlreadyExists.into()));
        }
        let mut sources = self.sources()?;
        let texts: Vec<&str> = sources.iter().map(|source| source.text.as_str()).collect();
        let draft = lamb_profile::draft(&texts);
        let options = Arc::new(draft.options);
        let mut left_out = Vec::new();
        for source in &mut sources {
            source.options = Arc::clone(&options);
            if let Err(error) = Program::check(source.clone(), Some(Language::BABYDUCK)) {
                report(&error.first());
                tell("");
                left_out.push(format!("  {}\n", source.name));
            }
        }
        let valid = sources.len() - left_out.len();
        if valid == 0 {
            let message = format!("no {FILE_NAME} makes any of these valid, so none was written");
            return Err(Error::new(Status::Rejected, message));
        }
        let written =
            File::create_new(FILE_NAME).and_then(|mut file| file.write_all(draft.text.as_bytes()));
        written.map_err(|cause| unwritable(&cause))?;

        let mut summary = format!(
            "Wrote {FILE_NAME}, which accounts for {valid} of {}.\n",
            counted(sources.len(), "program")
        );
        summary.extend(draft.findings.iter().map(|finding| format!("  {finding}\n")));
        if draft.findings.is_empty() {
            summary +=
                "  lamb knows all their words already, and they need nothing to be allowed\n";
        }
        if !left_out.is_empty() {
            summary += &format!("These still have errors:\n{}", left_out.concat());
        }
        write_reasons(&printable(&summary))?;
        Ok(if left_out.is_empty() {
            ExitCode::SUCCESS
        } else {
            ExitCode::from(Status::Rejected as u8)
        })
    }

    fn sources(&self) -> Result<Vec<Source>, Error> {
        // Unknown keywords hide a program's language, so a folder's `.txt` files are all taken.
        let files = programs::find_if(&self.paths, |path| {
            path.extension().and_then(|extension| extension.to_str()).is_some_and(|extension| {
                let language = Notation::from_extension(extension).and_then(Notation::language);
                language == Some(Language::BABYDUCK) || extension.eq_ignore_ascii_case("txt")
            })
        })?;
        if files.is_empty() {
            return Err(Error::new(Status::Unreadable, "there is no program to learn from")
                .help("in a folder, a program needs an extension of BabyDuck's, or `.txt`"));
        }
        files.iter().map(|file| read_source(file)).collect()
    }
}

fn unwritable(cause: &io::Error) -> Error {
    if cause.kind() == io::ErrorKind::AlreadyExists {
        return Error::new(Status::Unwritable, format!("there is a {FILE_NAME} here already"))
            .help("edit it, or move it away and run `lamb init` again");
    }
    Error::io(Status::Unwritable, &format!("write `{FILE_NAME}`"), cause)
}
