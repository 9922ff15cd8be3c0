//! What a score is made of.

use serde_json::{Value, json};

use super::{COMPILER, grade, grade_in, report_in};
use crate::process::{Folder, in_project};

/// The stand-in, but that it does something else for the programs that match a pattern.
fn except(pattern: &str, deed: &str) -> Folder {
    Folder::with(
        "run.sh",
        format!(r#"grep -Eq '{pattern}' "$1" && {{ {deed}; }}; {} "$1""#, *COMPILER),
    )
}

const REFUSAL: &str = "echo 'syntax error' >&2; exit 1";

#[test]
fn doing_less_never_scores_more() {
    let flags = ["--only", "calls,results", "--timeout", "2"];
    let refusing = report_in(&except("return", REFUSAL), "sh run.sh", &flags);
    let faulty = grade(&format!("{} --bug return-runs-on", *COMPILER), &flags);
    assert_eq!((&refusing["max_points"], &faulty["max_points"]), (&json!(10.0), &json!(10.0)));
    assert_eq!((&refusing["score"], &refusing["failed"]), (&json!(0.6), &json!(0)));
    assert!(faulty["score"].as_f64() > Some(0.6) && faulty["score"].as_f64() < Some(1.0));
    assert_eq!(refusing["missing"], json!(["results"]));
    let reason = refusing["failures"][0]["reason"].as_str().unwrap();
    assert!(reason.starts_with("the rubric requires `results`"), "{reason}");
}

#[test]
fn an_extra_earns_nothing_but_a_crash_on_it_costs() {
    let flags = ["--only", "output,comments,optional"];
    let sound = report_in(&except("^$", "true"), "sh run.sh", &flags);
    assert_eq!((&sound["score"], &sound["max_points"]), (&json!(1.0), &json!(5.0)));
    assert_eq!(
        sound["extras"],
        json!([{ "feature": "comments", "passed": 0, "failed": 0, "skipped": 2 }])
    );
    let crashing = report_in(&except("//", "kill -SEGV $$"), "sh run.sh", &flags);
    assert!(crashing["score"].as_f64() < Some(1.0));
    assert_eq!(crashing["failures"][0]["cases"][0], "optional/comments");
}

#[test]
fn only_the_rubric_can_allow_a_mistake_or_excuse_a_feature() {
    let command = format!("{} --bug end-optional", *COMPILER);
    let own = "version = 1\nallows = ['no-end']\nlacks = ['results']";
    let folder = Folder::with("lamb.toml", own).and("r.toml", "version = 1\nallows = ['no-end']");
    let only = ["--only", "syntax-errors,results"];
    let counts = |report: Value| (report["failed"].clone(), report["max_points"].clone());
    assert_eq!(counts(report_in(&folder, &command, &only)), (json!(1), json!(8.0)));
    let named = [&only[..], &["--profile", "lamb.toml"]].concat();
    assert_eq!(
        report_in(&folder, &command, &named)["failures"][0]["cases"],
        json!(["syntax-errors/no-end"])
    );
    let lenient = [&only[..], &["--rubric", "r.toml"]].concat();
    for command in [&command, &*COMPILER] {
        assert_eq!(counts(report_in(&folder, command, &lenient)), (json!(0), json!(8.0)));
    }
}

#[test]
fn a_rubric_of_version_1_still_loads() {
    let rubric = in_project("tests/formats/rubric1/rubric.toml");
    let flags =
        ["--rubric", rubric.to_str().unwrap(), "--only", "output,comments,name-errors,instructor"];
    let points = |report: Value| {
        [&report["points"], &report["max_points"]].map(|each| each.as_f64().unwrap())
    };
    // The stand-in has no comments.
    assert_eq!(points(grade(&COMPILER, &flags)), [6.0, 8.5]);
    assert_eq!(
        points(grade(&format!("{} --bug assignment-declares", *COMPILER), &flags)),
        [5.0, 8.5]
    );
    assert_eq!(points(grade(&format!("{} --dialect 1", *COMPILER), &flags)), [6.0, 8.5]);
}

#[test]
fn a_rubric_may_ask_for_the_line_of_an_error() {
    let script = format!(r#"{} "$1" 2>&1 | sed 's/line [0-9]*/line 99/'"#, *COMPILER);
    let folder = Folder::with("run.sh", script).and("r.toml", "version = 1\nerror_lines = true");
    let only = ["--only", "syntax-errors,name-errors"];
    let strict = [&only[..], &["--rubric", "r.toml"]].concat();
    assert_eq!(report_in(&folder, &COMPILER, &strict)["score"], 1.0);
    assert_eq!(report_in(&folder, "sh run.sh", &only)["score"], 1.0);
    let report = report_in(&folder, "sh run.sh", &strict);
    assert_eq!((&report["score"], report["failures"].as_array().unwrap().len()), (&json!(0.0), 1));
    assert!(
        report["failures"][0]["expected"].as_str().unwrap().starts_with("(an error on line 6"),
        "{report:#}"
    );
}

#[test]
fn the_saved_rubric_is_the_default_one() {
    let folder = Folder::with("a", "");
    let save = ["grade", "--lang", "babyduck", "--save-rubric", "r.toml"];
    folder.lamb(&save).prints("");
    folder.lamb(&save).fails(73, "exists already");
    insta::assert_snapshot!("rubric", folder.read("r.toml"));
    let usual = report_in(&folder, "false", &[]);
    assert_eq!(usual["max_points"], 100.0);
    assert_eq!(report_in(&folder, "false", &["--rubric", "r.toml"]), usual);
}

#[test]
fn a_faulty_rubric_is_explained() {
    let case = |file: &str| format!("version = 1\n[[case]]\nfile = '{file}'");
    for (text, status, message) in [
        ("version = 2".to_owned(), 2, "version 2"),
        ("version = 1\n[weights]\nlops = 1".to_owned(), 2, "did you mean `loops`"),
        ("version = 1\n[weights]\nloops = -1".to_owned(), 2, "a weight is from 0"),
        ("version = 1\nrequires = ['arrays']".to_owned(), 2, "unknown variant `arrays`"),
        ("version = 1\nlanguage = 'luyer'".to_owned(), 2, "the rubric is for Luyer"),
        (case("absent.duck"), 66, "absent.duck"),
        (case("broken.duck"), 2, "no syntax error"),
        (case("endless.duck"), 2, "must end within"),
    ] {
        let folder = Folder::with("r.toml", text)
            .and("broken.duck", "program p; main { print(; } end")
            .and("endless.duck", "program p; main { while (1 < 2) do { }; } end");
        grade_in(&folder, "true", &["--rubric", "r.toml"]).fails(status, message);
    }
}
