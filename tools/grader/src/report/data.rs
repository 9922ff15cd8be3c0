//! The reports for other programs: JSON, CSV and Gradescope's results.

use lamb_driver::render::{json_line, printable};
use serde_json::{Value, json};

use super::{clipped, text};
use crate::grade::{Grade, Tally};
use crate::sample::MARKERS;

const GRADESCOPE_POINTS: f64 = 100.0;
const COLUMNS: [&str; 6] = ["submission", "score", "passed", "failed", "skipped", "problem"];

/// One line.
pub fn json(grade: &Grade) -> String {
    let counts = |tally: Tally, mut object: Value| {
        object["passed"] = tally.passed.into();
        object["failed"] = tally.failed.into();
        object["skipped"] = tally.skipped.into();
        object
    };
    let groups = grade.groups.iter().map(|group| {
        let failure = &group.failure;
        json!({
            "feature": group.feature, "cases": group.cases, "reason": failure.reason(), "program": failure.program,
            "input": failure.input, "expected": clipped(&failure.expected), "actual": clipped(&failure.actual),
        })
    });
    let problem = grade.profile.as_ref().err();
    let unstarted = problem.map(|problem| {
        json!({
            "feature": "output", "cases": [], "reason": problem.summary, "program": problem.program,
            "input": "", "expected": MARKERS[0], "actual": clipped(&problem.output),
        })
    });
    let features = grade
        .by_feature()
        .map(|(feature, results)| counts(Tally::of(results), json!({ "feature": feature })));
    let tally = Tally::of(&grade.results);
    let object = json!({
        "compiler": grade.name,
        "language": grade.language.id(),
        "score": tally.score(),
        "problem": problem.map(|problem| &problem.summary),
        "notes": grade.notes,
        "profile": grade.profile.as_ref().ok().map(|profile| profile.file()),
        "features": features.collect::<Value>(),
        "failures": groups.chain(unstarted).collect::<Value>(),
    });
    json_line(&counts(tally, object))
}

pub fn csv_heading() -> String {
    csv_line(COLUMNS.map(str::to_owned))
}

pub fn csv_row(grade: &Grade) -> String {
    let tally @ Tally { passed, failed, skipped } = Tally::of(&grade.results);
    let problem = grade.profile.as_ref().err().map_or("", |problem| &problem.summary);
    let [passed, failed, skipped] = [passed, failed, skipped].map(|count| count.to_string());
    csv_line([
        as_text_cell(&grade.name),
        format!("{:.3}", tally.score()),
        passed,
        failed,
        skipped,
        as_text_cell(problem),
    ])
}

/// A spreadsheet takes a cell that starts with one of these for a formula, unless a quote comes
/// first.
fn as_text_cell(text: &str) -> String {
    let text = printable(text).replace(['\n', '\t'], " ");
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

fn csv_line(cells: [String; COLUMNS.len()]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let bytes = writer.write_record(cells).ok().and_then(|()| writer.into_inner().ok());
    String::from_utf8_lossy(&bytes.expect("writing to memory cannot fail")).into_owned()
}

/// One test for each feature, worth its share of the points. Every format is set to plain text,
/// since Gradescope can also show output as HTML.
pub fn gradescope(grade: &Grade) -> String {
    let total = Tally::of(&grade.results);
    let points = |cases: usize| {
        let share = cases as f64 / (total.passed + total.failed).max(1) as f64;
        (share * GRADESCOPE_POINTS * 100.0).round() / 100.0
    };
    let tests = grade.by_feature().filter_map(|(feature, results)| {
        let Tally { passed, failed, skipped } = Tally::of(results);
        let groups = grade.groups.iter().filter(|group| results.iter().any(|result| group.cases.contains(&result.name)));
        let details: String = groups.map(|group| format!("\n{}\n{}", group.failure.reason(), group.failure.detail())).collect();
        (passed + failed > 0).then(|| {
            json!({
                "name": feature, "score": points(passed), "max_score": points(passed + failed),
                "status": if failed == 0 { "passed" } else { "failed" },
                "output": printable(&format!("{passed} passed, {failed} failed, {skipped} skipped\n{details}")),
            })
        })
    });
    let output = match &grade.profile {
        Ok(profile) => format!("{}\n\n{}", text::score(grade), profile.to_brief_toml()),
        Err(problem) => problem.explained(&grade.name),
    };
    let output = text::notes(grade) + &output;
    json_line(&json!({
        "score": points(total.passed), "execution_time": grade.time.as_secs(), "output": printable(&output),
        "output_format": "text", "test_output_format": "text", "test_name_format": "text",
        "tests": tests.collect::<Value>(),
    }))
}
