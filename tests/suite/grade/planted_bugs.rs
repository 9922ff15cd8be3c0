//! The grader measured by mutation: each bug of the stand-in must cost points, and no dialect may.

use std::sync::LazyLock;

use serde_json::Value;

use super::{COMPILER, grade, report_in};
use crate::process::Folder;
use crate::seeds::seeds;

/// Each bug that costs points, with the first feature in which it does.
const BUGS: [(&str, &str); 68] = [
    ("less-or-equal-as-less", "conditions"),
    ("keyword-prefix", "variables"),
    ("unknown-character-skipped", "lexical-errors"),
    ("greedy-string", "strings"),
    ("minus-joins-number", "expressions"),
    ("flat-precedence", "expressions"),
    ("sums-from-right", "precedence"),
    ("products-from-right", "precedence"),
    ("minus-takes-sum", "expressions"),
    ("end-optional", "syntax-errors"),
    ("text-after-end", "syntax-errors"),
    ("semicolon-optional", "syntax-errors"),
    ("duplicate-variable", "name-errors"),
    ("duplicate-function", "name-errors"),
    ("assignment-declares", "name-errors"),
    ("global-hides-local", "scopes"),
    ("locals-leak", "scopes"),
    ("list-types-last-name", "variables"),
    ("float-times-int", "floats"),
    ("int-over-float", "floats"),
    ("comparison-arithmetic", "type-errors"),
    ("float-into-int", "type-errors"),
    ("mixed-equality-refused", "conditions"),
    ("if-unchecked", "type-errors"),
    ("loop-unchecked", "type-errors"),
    ("first-argument-checked", "type-errors"),
    ("extra-arguments", "type-errors"),
    ("missing-arguments", "type-errors"),
    ("arguments-reversed", "parameters"),
    ("void-as-value", "type-errors"),
    ("return-runs-on", "results"),
    ("return-unchecked", "type-errors"),
    ("result-not-copied", "results"),
    ("then-runs-into-else", "conditions"),
    ("loop-exit-too-far", "loops"),
    ("inner-loop-jumps-out", "loops"),
    ("temporaries-shared", "recursion"),
    ("constants-by-value", "floats"),
    ("locals-shared", "recursion"),
    ("int-stays-int", "floats"),
    ("division-floors", "expressions"),
    ("print-first-item", "output"),
    ("print-address", "variables"),
    ("print-no-literal", "output"),
    ("fraction-loses-zeros", "floats"),
    ("names-ignore-case", "variables"),
    ("empty-string-refused", "strings"),
    ("empty-block-refused", "conditions"),
    ("minus-only-first", "expressions"),
    ("no-false-bottom", "expressions"),
    ("hiding-refused", "scopes"),
    ("call-of-unknown-skipped", "name-errors"),
    ("int-argument-refused", "parameters"),
    ("negation-is-int", "floats"),
    ("void-returns-value", "type-errors"),
    ("loop-repeats-comparison", "loops"),
    ("negate-in-place", "expressions"),
    ("else-jump-overwritten", "conditions"),
    ("inner-call-drops-arguments", "results"),
    ("parameters-set-in-turn", "recursion"),
    ("zero-result-missing", "results"),
    ("globals-restored", "calls"),
    ("parameter-offset-ignores-type", "parameters"),
    ("string-names-variable", "strings"),
    ("else-target-off-by-one", "conditions"),
    ("operands-swapped", "expressions"),
    ("temporary-reused-early", "expressions"),
    ("loop-back-off-by-one", "loops"),
];
/// The default rubric takes no points for these. Unset variables are an extra, rounding is a habit
/// of output, and the originals of most of the languages read a global as late as this.
const TOLERATED: [&str; 3] = ["locals-not-cleared", "print-two-decimals", "global-read-late"];

fn check_bug(bug: &str, feature: &str, flags: &[&str]) {
    let folder = Folder::with("a", "");
    let flags = [flags, &["--timeout", "2", "--keep", "kept"]].concat();
    let report = report_in(&folder, &format!("{} --bug {bug}", *COMPILER), &flags);
    let first = &report["failures"][0];
    assert!(
        report["score"].as_f64() < Some(1.0) && first["feature"] == feature,
        "{bug}: {report:#}"
    );
    assert!(first["program"].as_str().unwrap().lines().count() <= 15, "{bug}: {first:#}");
    // Each program that fails, and so the one that is shown, meets the bug.
    let differs = format!(
        r#"run() {{ timeout 2 {} "$@" 2>&1 | head -c 9999; echo "${{PIPESTATUS[0]}}"; }}
        for file in kept/*.duck; do [ "$(run "$file")" != "$(run --bug {bug} "$file")" ] || echo "$file"; done"#,
        *COMPILER
    );
    folder.shell(&differs).prints("");
    // The bug is not taken for a dialect, which would cost other cases too.
    let sound: &Value = &SOUND["profile"];
    for key in ["syntax", "int_division"] {
        assert_eq!(report["profile"][key], sound[key], "{bug}");
    }
}

static SOUND: LazyLock<Value> = LazyLock::new(|| grade(&COMPILER, &["--only", "output"]));

#[test]
fn every_bug_is_listed() {
    let mut listed: Vec<_> = BUGS.iter().map(|&(bug, _)| bug).chain(TOLERATED).collect();
    let all = Folder::empty().shell(&format!("{} --bugs | LC_ALL=C sort", *COMPILER)).out;
    listed.sort_unstable();
    assert_eq!(listed, Vec::from_iter(all.lines()));
}

#[test]
fn each_bug_costs_points_and_is_shown_in_a_few_lines() {
    for seed in seeds(24) {
        // These are from all over the list. As many seeds as there are bugs take each one.
        let (bug, feature) = BUGS[seed as usize * 23 % BUGS.len()];
        check_bug(bug, feature, &["--only", feature]);
    }
}

#[test]
#[ignore = "it takes several minutes"]
fn each_bug_comes_first_in_a_whole_report() {
    for (bug, feature) in BUGS {
        check_bug(bug, feature, &[]);
    }
}

#[test]
fn no_sound_dialect_raises_an_alarm() {
    for seed in seeds(3) {
        let command = format!("{} --dialect {}", *COMPILER, seed + 2);
        let folder =
            Folder::with("example.txt", Folder::empty().shell(&format!("{command} --sample")).out);
        let report = report_in(&folder, &command, &[]);
        assert!(report["score"] == 1.0 && report["failed"] == 0, "{command}: {report:#}");
    }
}

#[test]
fn a_dialect_with_several_oddities_is_found_from_the_compiler_s_errors() {
    for seed in [3, 13] {
        let report = grade(&format!("{} --dialect {seed}", *COMPILER), &["--only", "calls"]);
        assert_eq!(report["score"], 1.0, "{seed}: {report:#}");
    }
}
