//! The report for a person at a terminal.

use std::collections::BTreeSet;

use lamb_driver::render::printable;
use lamb_ir::counted;

use super::{clipped, indented};
use crate::examiner::Outcome;
use crate::grade::{Grade, Tally};
use crate::start::Problem;

const MAX_NAMES: usize = 5;
const ADVICE: &str = "\
What to try:
  - Save that program as a file, and run the command on it by hand. It must compile the program and run it.
  - Write {} where the command takes the file, as in --with 'python3 main.py {}'.
  - If the compiler always reads the same file, name that with --program-file.
  - If it takes two commands, put both in a script.
  - If it needs a variable, pass that with --env. It may write only in its own folder and $TMPDIR.
  - If its syntax is unusual, describe it in a --profile.
";

pub fn text(grade: &Grade) -> String {
    let body = match &grade.profile {
        Err(problem) => problem.explained(&grade.name),
        Ok(profile) => format!(
            "Profile:\n{}\n{}\n{}",
            indented(&profile.to_brief_toml()),
            groups(grade),
            table(grade)
        ),
    };
    printable(&format!("{}{body}\n{}\n", notes(grade), score(grade)))
}

pub(super) fn notes(grade: &Grade) -> String {
    grade.notes.iter().map(|note| format!("note: {note}\n")).collect()
}

/// For a list of submissions.
pub fn summary_line(grade: &Grade) -> String {
    let problem = grade.profile.as_ref().err().map(|problem| format!(" ({})", problem.summary));
    printable(
        &format!("{}: {}{}", grade.name, score(grade), problem.unwrap_or_default())
            .replace('\n', " "),
    ) + "\n"
}

impl Problem {
    pub fn explained(&self, name: &str) -> String {
        let mut text = format!("lamb cannot get `{name}` to run a program: {}.\n", self.summary);
        if self.did_start {
            let output = if self.output.trim().is_empty() {
                "(nothing)".to_owned()
            } else {
                clipped(&self.output)
            };
            text += &format!(
                "\nThe first program that it was given:\n{}\nWhat it printed:\n{}\n{ADVICE}",
                indented(&self.program),
                indented(&output)
            );
        }
        text
    }
}

pub(super) fn groups(grade: &Grade) -> String {
    let shown = grade.groups.iter().zip(1..).map(|(group, number): (_, usize)| {
        let more = group
            .cases
            .len()
            .checked_sub(MAX_NAMES + 1)
            .map(|more| format!(" and {} more", more + 1));
        let names = group.cases[..group.cases.len().min(MAX_NAMES)].join(", ");
        let cases =
            format!("{}: {names}{}", counted(group.cases.len(), "case"), more.unwrap_or_default());
        format!(
            "{number}. {}: {}\n{}\n",
            group.feature,
            group.failure.reason(),
            indented(&format!("{cases}\n{}", group.failure.detail()))
        )
    });
    shown.collect()
}

fn table(grade: &Grade) -> String {
    let rows = grade.by_feature().map(|(feature, results)| {
        let Tally { passed, failed, skipped } = Tally::of(results);
        let reasons = results.iter().filter_map(|result| {
            if let Some(Outcome::Skipped(reason)) = &result.outcome {
                Some(reason.as_str())
            } else {
                None
            }
        });
        let reasons: Vec<_> = reasons.collect::<BTreeSet<_>>().into_iter().collect();
        format!("{feature:<16} {passed:>6} {failed:>6} {skipped:>7}  {}", reasons.join(", "))
            .trim_end()
            .to_owned()
            + "\n"
    });
    format!("{:<16} passed failed skipped  for lack of\n{}", "feature", rows.collect::<String>())
}

pub(super) fn score(grade: &Grade) -> String {
    let tally @ Tally { passed, failed, skipped } = Tally::of(&grade.results);
    // Only a compiler without a failure gets 100.
    format!(
        "{passed} passed, {failed} failed, {skipped} skipped: score {}%",
        (tally.score() * 100.0).floor()
    )
}
