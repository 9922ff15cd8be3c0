//! `lamb build` writes a program's object file.

use std::path::PathBuf;

use lamb_driver::{Classic, Error, Program, Status};
use same_file::is_same_file;

use super::files;
use super::files::is_stream;
use super::output::write_output;
use super::reading::Reading;

/// Compile a program to an .obj file of its classic quadruples
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb build primes.lsh -o build/primes.obj")]
pub(super) struct Build {
    /// The program, or - for standard input
    file: PathBuf,
    /// The file to write, or - for standard output [default: beside the program]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Build {
    pub(super) fn beside(file: PathBuf) -> Self {
        Self { file, output: None, reading: Reading::default() }
    }

    pub(super) fn execute(self) -> Result<(), Error> {
        let program = Program::load(self.reading.source(&self.file)?, self.reading.lang)?;
        if program.notation.language().is_none() {
            let message = format!("`{}` holds quadruples already", program.source.name);
            return Err(Error::new(Status::Rejected, message).help("`lamb run` runs it as it is"));
        }
        let text = Classic::of(&program)?.into_file();

        let beside = || {
            if is_stream(&self.file) { self.file.clone() } else { self.file.with_extension("obj") }
        };
        let output = self.output.clone().unwrap_or_else(beside);
        if is_stream(&output) {
            return write_output(&text);
        }
        // Comparing paths would miss a hard link. `is_same_file` opens both, which would block on a
        // pipe.
        let are_files = output.is_file() && self.file.is_file();
        if are_files && is_same_file(&output, &self.file).unwrap_or(false) {
            let message = format!("cannot write `{}`: it is the program itself", output.display());
            return Err(Error::new(Status::Unwritable, message).help("name another file with `-o`"));
        }
        lamb_system::finish_writes_before_termination();
        files::write(&output, text)
    }
}
