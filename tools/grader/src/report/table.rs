//! A class with one row for each submission, for a terminal and as CSV.

use lamb_driver::render::printable;

use super::text::extras;
use crate::plan::Plan;
use crate::rerun::Rerun;
use crate::score::{Grade, Tally};

const COLUMNS: [&str; 6] = ["submission", "score", "passed", "failed", "skipped", "problem"];
const LAST_COLUMNS: [&str; 3] = ["missing", "extras", "command"];

pub struct Table {
    width: usize,
}

impl Table {
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        Self {
            width: names
                .chain([COLUMNS[0]])
                .map(|name| name.chars().count())
                .max()
                .unwrap_or_default(),
        }
    }

    pub fn heading(&self) -> String {
        format!(
            "{:width$}  score  passed  failed  skipped  started with\n",
            COLUMNS[0],
            width = self.width
        )
    }

    pub fn row(&self, grade: &Grade) -> String {
        let tally @ Tally { passed, failed, skipped, .. } = grade.tally();
        let remarks = [
            grade.rerun.as_ref().map(Rerun::brief_summary),
            grade.trouble().map(|trouble| format!("problem: {trouble}")),
        ];
        format!(
            "{:width$}  {:>4}%  {passed:>6}  {failed:>6}  {skipped:>7}  {}\n",
            on_one_line(&grade.name),
            tally.out_of(100),
            on_one_line(&Vec::from_iter(remarks.into_iter().flatten()).join("  ")),
            width = self.width
        )
    }
}

/// Excel reads a file as UTF-8 only if it starts with a byte order mark.
pub fn csv_heading(plan: &Plan, has_mark: bool) -> String {
    let columns = COLUMNS.into_iter().chain(plan.features()).chain(LAST_COLUMNS);
    format!("{}{}", if has_mark { "\u{feff}" } else { "" }, csv_line(columns.map(str::to_owned)))
}

pub fn csv_row(grade: &Grade) -> String {
    let share = |tally: Tally| format!("{:.3}", f64::from(tally.out_of(1000)) / 1000.0);
    let tally = grade.tally();
    let counts = [tally.passed, tally.failed, tally.skipped].map(|count| count.to_string());
    let features = grade.by_feature().map(|(_, results)| share(Tally::of(results)));
    let last = [
        grade.missing().join(", "),
        extras(grade),
        grade.rerun.as_ref().map(Rerun::summary).unwrap_or_default(),
    ];
    let first = [as_text_cell(&grade.name), share(tally)].into_iter().chain(counts);
    let problem = as_text_cell(&grade.trouble().unwrap_or_default());
    csv_line(
        first.chain([problem]).chain(features).chain(last.iter().map(|text| as_text_cell(text))),
    )
}

fn on_one_line(text: &str) -> String {
    printable(text).replace(['\n', '\t'], " ")
}

/// A spreadsheet takes a cell that starts with one of these for a formula, unless a quote comes
/// first.
fn as_text_cell(text: &str) -> String {
    let text = on_one_line(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

fn csv_line(cells: impl Iterator<Item = String>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let bytes = writer.write_record(cells).ok().and_then(|()| writer.into_inner().ok());
    String::from_utf8_lossy(&bytes.expect("writing to memory cannot fail")).into_owned()
}
