//! `lamb check`

use std::path::PathBuf;
use std::process::ExitCode;

use lamb_driver::{Error, Program, render};
use lamb_frontend::Language;

use super::files::read_source;
use super::values;

/// Report the mistakes in programs without running them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb check --format json homework/*.duck")]
pub(super) struct Check {
    /// The programs, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The language [default: from the extension, else the content]
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    lang: Option<Language>,
    #[arg(long, value_enum, default_value = "text", help = "How to report the mistakes")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For people, on standard error
    Text,
    /// One object on a line for each, on standard output
    Json,
}

impl Check {
    pub(super) fn execute(self) -> Result<ExitCode, Error> {
        let mut worst = None;
        for file in &self.files {
            let Err(error) = read_source(file).and_then(|source| Program::load(source, self.lang))
            else {
                continue;
            };
            match self.format {
                Format::Text => {
                    if worst.is_some() {
                        super::tell("");
                    }
                    super::report(&error);
                }
                Format::Json => write_json(&error, &file.display().to_string())?,
            }
            worst = worst.max(Some(error.status));
        }
        Ok(worst.map_or(ExitCode::SUCCESS, |status| ExitCode::from(status as u8)))
    }
}

fn write_json(error: &Error, file: &str) -> Result<(), Error> {
    // JSON may hold these control characters raw, but a terminal would obey them.
    let escaped = |character: char| match character {
        '\x7f'..='\u{9f}' => format!("\\u{:04x}", u32::from(character)),
        _ => character.to_string(),
    };
    let lines: String =
        render::json(&error.report, file).iter().map(|object| format!("{object}\n")).collect();
    super::write_reasons(&lines.chars().map(escaped).collect::<String>())
}
