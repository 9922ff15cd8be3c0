//! `lamb check` prints errors and warnings, as text or as JSON.

use std::path::PathBuf;
use std::process::ExitCode;

use annotate_snippets::Renderer;
use lamb_driver::{Error, Program, render};

use super::output::{tell, write_reasons};
use super::reading::Reading;

/// Report the errors and warnings in programs without running them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb check --format json homework/*.duck")]
pub(super) struct Check {
    /// The programs, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[arg(long, value_enum, default_value = "text", help = "How to report the mistakes")]
    format: Format,
    /// List warnings in JSON too. The text always has them
    #[arg(long)]
    warnings: bool,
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
        let mut has_spoken = false;
        let is_text = matches!(self.format, Format::Text);
        for file in &self.files {
            let report = match self
                .reading
                .source(file)
                .and_then(|source| Program::check(source, self.reading.lang))
            {
                Ok(warnings) => warnings.filter(|_| is_text || self.warnings),
                Err(error) => {
                    worst = worst.max(Some(error.status));
                    Some(error.report)
                }
            };
            let Some(report) = report else { continue };
            match self.format {
                Format::Text => {
                    if std::mem::replace(&mut has_spoken, true) {
                        tell("");
                    }
                    tell(&render::text(&report, &Renderer::styled()));
                }
                Format::Json => {
                    let objects = render::json(&report, &file.display().to_string());
                    write_reasons(&objects.iter().map(render::json_line).collect::<String>())?;
                }
            }
        }
        Ok(worst.map_or(ExitCode::SUCCESS, |status| ExitCode::from(status as u8)))
    }
}
