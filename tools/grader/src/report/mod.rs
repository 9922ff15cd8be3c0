//! A grade in each of its formats. What a compiler wrote stays text in all of them.

mod data;
pub mod junit;
mod kept;
mod table;
mod text;

use std::collections::BTreeSet;

use lamb_ir::spelling::cut_short;

use crate::examiner::Failure;
use crate::explain::Group;
use crate::score::{Grade, TIME};
pub use data::{gradescope, json};
pub use kept::failing_programs;
pub use table::{Table, csv_heading, csv_row};
pub use text::text;

const MAX_LINES: usize = 40;
const LONGEST_LINE: usize = 200;

/// The start and the end of a text that may be of any size. A traceback ends with its message.
fn clipped(text: &str) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    if lines.len() > MAX_LINES {
        lines.splice(MAX_LINES / 2..lines.len() - MAX_LINES / 2, ["..."]);
    }
    lines.into_iter().map(|line| cut_short(line, LONGEST_LINE)).collect::<Vec<_>>().join("\n")
}

pub(crate) fn indented(text: &str) -> String {
    let indent =
        |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") };
    text.lines().map(indent).collect()
}

impl Failure {
    /// What the compiler did wrong.
    pub(crate) fn summary(&self) -> String {
        format!("the compiler {}", self.fault)
    }

    /// What the compiler said about it, which may be nothing.
    pub(crate) fn message(&self) -> String {
        clipped(&self.message)
    }

    /// What the compiler did wrong and what it said, on one line.
    pub(crate) fn reason(&self) -> String {
        let separator = if self.message.is_empty() { "" } else { ": " };
        format!("{}{separator}{}", self.summary(), self.message())
    }

    /// The program, with the expected and the actual output.
    pub(crate) fn detail(&self) -> String {
        let part = |title: &str, text: &str| {
            format!(
                "{title}:\n{}",
                indented(&if text.is_empty() { "(nothing)".to_owned() } else { clipped(text) })
            )
        };
        let input = if self.input.is_empty() { String::new() } else { part("input", &self.input) };
        let program = format!("program:\n{}{input}", indented(&self.program));
        let outputs = part("expected", &self.expected) + &part("actual", &self.actual);
        if self.listing.is_empty() {
            format!("{program}{outputs}it {}\n", self.ending)
        } else {
            format!("{program}{}{outputs}", part("quadruples", &self.listing))
        }
    }
}

impl Group {
    pub(crate) fn reason(&self) -> String {
        match &self.missing {
            Some(feature) => {
                format!("the rubric requires `{feature}`, and {}", self.failure.reason())
            }
            None => self.failure.reason(),
        }
    }
}

impl Grade {
    /// Each group, with the command that runs its program again.
    fn groups_with_commands(&self) -> impl Iterator<Item = (&Group, String)> {
        self.rerun.iter().flat_map(|rerun| {
            let numbered = self.groups.iter().zip(1..);
            numbered.map(|(group, number)| {
                (group, rerun.command(&rerun.file(number), &group.failure.input))
            })
        })
    }

    /// The features that the rubric requires and the compiler refuses.
    fn missing(&self) -> Vec<&str> {
        let lost = self
            .results
            .iter()
            .filter(|result| result.points > 0.0)
            .filter_map(|result| result.lack());
        Vec::from_iter(lost.filter(|&lack| lack != TIME).collect::<BTreeSet<_>>())
    }
}
