//! The reports for other programs: JSON, and Gradescope's results.

use lamb_driver::render::{json_line, printable};
use serde_json::{Value, json};

use super::{clipped, text};
use crate::markers::MARKERS;
use crate::rerun::Rerun;
use crate::score::{Grade, Tally};
use crate::stage::Stage;

const GRADESCOPE_POINTS: f64 = 100.0;

/// One line.
pub fn json(grade: &Grade) -> String {
    let counts = |tally: Tally, mut object: Value| {
        object["passed"] = tally.passed.into();
        object["failed"] = tally.failed.into();
        object["skipped"] = tally.skipped.into();
        object
    };
    let with_points = |tally: Tally, mut object: Value| {
        let rounded = |points: f64| (points * 1e6).round() / 1e6;
        object["points"] = rounded(tally.earned).into();
        object["max_points"] = rounded(tally.possible).into();
        counts(tally, object)
    };
    let groups = grade.groups_with_commands().map(|(group, command)| {
        let failure = &group.failure;
        json!({
            "feature": group.feature, "cases": group.cases, "reason": group.reason(), "program": failure.program,
            "input": failure.input, "expected": clipped(&failure.expected), "actual": clipped(&failure.actual),
            "ending": failure.ending.to_string(), "command": command, "listing": clipped(&failure.listing),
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
        .map(|(feature, results)| with_points(Tally::of(results), json!({ "feature": feature })));
    let extras =
        grade.extras().into_iter().map(|(extra, tally)| counts(tally, json!({ "feature": extra })));
    let tally = grade.tally();
    let object = json!({
        "compiler": grade.name,
        "command": grade.rerun.as_ref().map(Rerun::summary),
        "language": grade.language.id(),
        "stage": grade.stage.name(),
        "stage_reached": problem.and_then(|problem| problem.stage_reached).map(Stage::name),
        "score": tally.score(),
        "problem": grade.trouble(),
        "notes": grade.notes,
        "profile": grade.profile.as_ref().ok().map(|profile| profile.file()),
        "features": features.collect::<Value>(),
        "missing": grade.missing(),
        "extras": extras.collect::<Value>(),
        "failures": groups.chain(unstarted).collect::<Value>(),
    });
    json_line(&with_points(tally, object))
}

/// One test for each feature, worth its share of the points. Every format is set to plain text,
/// since Gradescope can also show output as HTML.
pub fn gradescope(grade: &Grade) -> String {
    let total = grade.tally();
    let scaled = |share: f64| (share * GRADESCOPE_POINTS * 100.0).round() / 100.0;
    let points = |points: f64| scaled(points / total.possible.max(f64::MIN_POSITIVE));
    let tests = grade.by_feature().filter_map(|(feature, results)| {
        let Tally { passed, failed, skipped, earned, possible } = Tally::of(results);
        let groups = grade.groups.iter().filter(|group| results.iter().any(|result| group.cases.contains(&result.name)));
        let details: String = groups.map(|group| format!("\n{}\n{}", group.reason(), group.failure.detail())).collect();
        (passed + failed > 0 || possible > 0.0).then(|| {
            json!({
                "name": feature, "score": points(earned), "max_score": points(possible),
                "status": if failed == 0 && earned >= possible { "passed" } else { "failed" },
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
        "score": scaled(total.score()), "execution_time": grade.time.as_secs(), "output": printable(&output),
        "output_format": "text", "test_output_format": "text", "test_name_format": "text",
        "tests": tests.collect::<Value>(),
    }))
}
