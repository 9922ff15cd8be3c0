//! Sends each grade where the flags say: to standard output, and to files.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use lamb_driver::render::printable;
use lamb_driver::{Error, Status};
use lamb_grader::report::{self, Table, junit};
use lamb_grader::{Grade, Plan};

use crate::cli::files;
use crate::cli::output::{tell, write_reasons};

/// The folder for a class's reports, unless `--out` names one.
pub(super) const DEFAULT_FOLDER: &str = "lamb-grades";
const CSV_FILE: &str = "grades.csv";
const FEEDBACK_FOLDER: &str = "feedback";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
    /// For people
    Text,
    /// One object on a line for each compiler
    Json,
    /// One row for each compiler
    Csv,
    /// JUnit XML, with one suite for each compiler
    Junit,
    /// The results.json of a Gradescope autograder
    Gradescope,
}

pub(super) struct Reports {
    format: Format,
    /// There is one only for a class.
    table: Option<Table>,
    folder: Option<PathBuf>,
    csv: String,
    suites: Vec<junit::Suite>,
    told: HashSet<String>,
}

impl Reports {
    /// `names` are those of a class's submissions.
    pub(super) fn begin(
        format: Format,
        plan: &Plan,
        names: Option<&[&str]>,
        folder: Option<PathBuf>,
    ) -> Result<Self, Error> {
        folder.iter().try_for_each(|folder| make_folder(&folder.join(FEEDBACK_FOLDER)))?;
        folder.iter().try_for_each(|folder| files::check_writable(&folder.join(CSV_FILE)))?;
        let table = names.map(|names| Table::new(names.iter().copied()));
        if format == Format::Csv {
            // A script that reads the output may not expect the mark, so it is there only if needed.
            let has_accents = names.unwrap_or_default().iter().any(|name| !name.is_ascii());
            write_reasons(&report::csv_heading(plan, has_accents))?;
        } else if let (Format::Text, Some(table)) = (format, &table) {
            write_reasons(&table.heading())?;
        }
        let csv = report::csv_heading(plan, true);
        Ok(Self { format, table, folder, csv, suites: Vec::new(), told: HashSet::new() })
    }

    pub(super) fn add(&mut self, name: &str, grade: &Grade) -> Result<(), Error> {
        let shows_notes = match self.format {
            Format::Text => self.table.is_none(),
            Format::Json | Format::Gradescope => true,
            Format::Csv | Format::Junit => false,
        };
        let new = grade.notes.iter().filter(|&note| !shows_notes && self.told.insert(note.clone()));
        new.for_each(|note| tell(&printable(&format!("note: {name}: {note}"))));
        match (self.format, &self.table) {
            (Format::Text, Some(table)) => write_reasons(&table.row(grade))?,
            (Format::Text, None) => write_reasons(&report::text(grade))?,
            (Format::Json, _) => write_reasons(&report::json(grade))?,
            (Format::Csv, _) => write_reasons(&report::csv_row(grade))?,
            (Format::Gradescope, _) => write_reasons(&report::gradescope(grade))?,
            (Format::Junit, _) => self.suites.push(junit::Suite::of(grade)),
        }
        // The files are written as the grades come, so that an interrupt loses none.
        let Some(folder) = &self.folder else { return Ok(()) };
        self.csv += &report::csv_row(grade);
        files::write(&folder.join(CSV_FILE), &self.csv)?;
        files::write(&folder.join(FEEDBACK_FOLDER).join(format!("{name}.txt")), report::text(grade))
    }

    pub(super) fn end(self) -> Result<(), Error> {
        if self.format == Format::Junit {
            write_reasons(&junit::document("lamb grade", &self.suites))?;
        }
        if let Some(folder) = self.folder {
            let [csv, feedback] = [CSV_FILE, FEEDBACK_FOLDER].map(|name| folder.join(name));
            tell(&format!(
                "The grades are in `{}`, and a report for each student is in `{}`.",
                csv.display(),
                feedback.display()
            ));
        }
        Ok(())
    }
}

/// Returns a folder that does not exist yet, since an instructor may have edited an earlier one.
pub(super) fn new_folder() -> PathBuf {
    let numbered = (2..).map(|number: u64| format!("{DEFAULT_FOLDER}-{number}"));
    let mut names = [DEFAULT_FOLDER.to_owned()].into_iter().chain(numbered).map(PathBuf::from);
    names.find(|name| name.symlink_metadata().is_err()).expect("the names are endless")
}

/// Saves the failing programs of a grade.
pub(super) fn keep(grade: &mut Grade, folder: &Path) -> Result<(), Error> {
    for (path, text) in report::failing_programs(grade, folder) {
        make_folder(folder)?;
        files::write(&path, text)?;
    }
    Ok(())
}

pub(super) fn make_folder(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|cause| {
        Error::io(Status::Unwritable, &format!("make `{}`", folder.display()), &cause)
    })
}
