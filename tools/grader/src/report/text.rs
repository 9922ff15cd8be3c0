//! The report for a person at a terminal.

use std::collections::BTreeSet;

use lamb_driver::render::printable;
use lamb_ir::counted;

use super::{clipped, indented};
use crate::score::{CaseResult, Grade, Tally};
use crate::start::Problem;

const MAX_NAMES: usize = 5;
const ADVICE: &str = "\
What to try:
  - Save that program as a file, and run the command on it by hand. It must compile the program and run it,
    unless you choose an earlier --stage.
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
            "{}Profile:\n{}\n{}{}",
            command(grade),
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

/// Says how the compiler was started, unless that is just as the user typed it.
fn command(grade: &Grade) -> String {
    let chosen = grade.rerun.iter().filter(|rerun| rerun.is_in_submission());
    chosen
        .map(|rerun| {
            format!("In the submission's folder, lamb ran:\n{}\n", indented(&rerun.summary()))
        })
        .collect()
}

impl Problem {
    pub fn explained(&self, name: &str) -> String {
        let mut text = format!("lamb cannot grade `{name}`: {}.\n", self.summary);
        if self.did_start {
            let output = if self.output.trim().is_empty() {
                "(nothing)".to_owned()
            } else {
                clipped(&self.output)
            };
            text += &format!(
                "\nThe first program that it was given:\n{}\nWhat it printed:\n{}\n{}",
                indented(&self.program),
                indented(&output),
                if self.stage_reached.is_some() { "" } else { ADVICE }
            );
        } else if !self.output.is_empty() {
            text += &format!("\nWhat it printed:\n{}", indented(&clipped(&self.output)));
        }
        text
    }
}

fn groups(grade: &Grade) -> String {
    let is_kept = grade.rerun.as_ref().is_some_and(|rerun| rerun.kept_in.is_some());
    let advice =
        if is_kept { "to run it again" } else { "save the program, and run it again with" };
    let shown =
        grade.groups_with_commands().zip(1..).map(|((group, command), number): (_, usize)| {
            let more = group
                .cases
                .len()
                .checked_sub(MAX_NAMES + 1)
                .map(|more| format!(" and {} more", more + 1));
            let names = group.cases[..group.cases.len().min(MAX_NAMES)].join(", ");
            let cases = format!(
                "{}: {names}{}",
                counted(group.cases.len(), "case"),
                more.unwrap_or_default()
            );
            format!(
                "{number}. {}: {}\n{}\n",
                group.feature,
                group.reason(),
                indented(&format!("{cases}\n{}{advice}: {command}", group.failure.detail()))
            )
        });
    shown.collect()
}

fn table(grade: &Grade) -> String {
    let rows = grade.by_feature().map(|(feature, results)| {
        let Tally { passed, failed, skipped, earned, possible } = Tally::of(results);
        let lacks =
            Vec::from_iter(results.iter().filter_map(CaseResult::lack).collect::<BTreeSet<_>>());
        let points = if possible > 0.0 {
            format!("{} of {}", in_brief(earned), in_brief(possible))
        } else {
            "extra".to_owned()
        };
        let row = format!(
            "{feature:<16} {points:>11} {passed:>6} {failed:>6} {skipped:>7}  {}",
            lacks.join(", ")
        );
        format!("{}\n", row.trim_end())
    });
    format!(
        "{:<16} {:>11} passed failed skipped  for lack of\n{}",
        "feature",
        "points",
        rows.collect::<String>()
    )
}

/// Rounds down, so that lost points always show.
fn in_brief(points: f64) -> f64 {
    (points * 100.0 + 1e-6).floor() / 100.0
}

/// Lists the extras that the compiler has.
pub(super) fn extras(grade: &Grade) -> String {
    let all = grade
        .extras()
        .into_iter()
        .filter(|(_, tally)| grade.profile.is_ok() && tally.passed + tally.failed > 0);
    let described = all.map(|(extra, Tally { passed, failed, .. })| match failed {
        0 => extra.to_string(),
        _ => format!("{extra} (fails {failed} of {})", passed + failed),
    });
    Vec::from_iter(described).join(", ")
}

/// The last lines of a report.
pub(super) fn score(grade: &Grade) -> String {
    let tally @ Tally { passed, failed, skipped, .. } = grade.tally();
    let lines = [
        ("Required, and missing", grade.missing().join(", ")),
        ("Extras, which earn no points", extras(grade)),
        ("Not finished", grade.trouble().filter(|_| grade.profile.is_ok()).unwrap_or_default()),
    ];
    let lines = lines.into_iter().filter(|(_, text)| !text.is_empty());
    let lines: String = lines.map(|(title, text)| format!("{title}: {text}\n")).collect();
    format!(
        "{lines}{passed} passed, {failed} failed, {skipped} skipped: score {}%",
        tally.out_of(100)
    )
}
