//! A program's classic quadruples and its directory as text, whichever format they are in.

use crate::Span;

pub struct Sheet {
    /// What stands above the first quadruple.
    pub heading: &'static str,
    pub lines: Vec<SheetLine>,
}

pub struct SheetLine {
    /// The quadruple with addresses, as the original compiler writes it.
    pub text: String,
    /// The same quadruple with names in place of the addresses.
    pub named: String,
    /// The function that it belongs to.
    pub scope: String,
    pub span: Span,
}

impl Sheet {
    pub fn listing(&self) -> String {
        let lines = self.lines.iter().flat_map(|line| [line.text.as_str(), "\n"]);
        [self.heading].into_iter().chain(lines).collect()
    }

    pub fn named_listing(&self) -> String {
        self.lines.iter().flat_map(|line| [line.named.as_str(), "\n"]).collect()
    }
}

/// Writes a quadruple with names. Line ends in strings are escaped, to keep it on one line.
pub(crate) fn named_line(
    number: usize,
    operator: &str,
    [left, right, result]: [String; 3],
) -> String {
    format!("{number}: ({operator}, {left}, {right}, {result})").replace('\n', "\\n")
}

/// A part of a directory. Its first row holds the heads of its columns.
pub struct Table {
    pub title: String,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// A column that is empty in every row is left out, and so is a table with no row.
    pub fn new<const COLUMNS: usize>(
        title: impl Into<String>,
        heads: [&str; COLUMNS],
        rows: impl IntoIterator<Item = [String; COLUMNS]>,
    ) -> Option<Self> {
        let rows: Vec<[String; COLUMNS]> = rows.into_iter().collect();
        let is_used: [bool; COLUMNS] =
            std::array::from_fn(|column| rows.iter().any(|row| !row[column].is_empty()));
        let used = |row: [String; COLUMNS]| {
            row.into_iter()
                .zip(is_used)
                .filter_map(|(cell, is_used)| is_used.then_some(cell))
                .collect()
        };
        let rows: Vec<_> = [heads.map(str::to_owned)].into_iter().chain(rows).map(used).collect();
        (rows.len() > 1).then(|| Self { title: title.into(), rows })
    }
}
