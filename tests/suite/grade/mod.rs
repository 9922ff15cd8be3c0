//! `lamb grade`, on the stand-in compilers of `tests/stand_ins` and on lamb itself.

mod class;
mod planted_bugs;
mod rubrics;
mod stages;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use lamb_frontend::Language;
use serde_json::{Value, json};

use crate::process::{Folder, LAMB, Ran, finish, in_project};

/// The stand-in that is a whole compiler. Cargo gives a test no binary of another package.
static COMPILER: LazyLock<String> = LazyLock::new(|| {
    let binary = Path::new(env!("CARGO_TARGET_TMPDIR")).join("stand-in");
    let source = in_project("tests/stand_ins/compiler/src/main.rs");
    let built =
        Command::new("rustc").args(["--edition", "2024", "-o"]).arg(&binary).arg(source).status();
    assert!(built.unwrap().success());
    shlex::try_quote(binary.to_str().unwrap()).unwrap().into_owned()
});

fn stand_in(name: &str) -> String {
    format!("bash '{}'", in_project(&format!("tests/stand_ins/{name}.sh")).display())
}

/// Runs `lamb grade` with a long timeout, so that a busy machine does not look like a hang.
fn grade_in(folder: &Folder, command: &str, flags: &[&str]) -> Ran {
    let language = ["--lang", "babyduck"].into_iter().filter(|_| !flags.contains(&"--lang"));
    let timeout = ["--timeout", "60"].into_iter().filter(|_| !flags.contains(&"--timeout"));
    let mut lamb = folder.command(LAMB);
    lamb.env("LAMB", LAMB).args(["grade", "--env", "LAMB", "--with", command]);
    finish(lamb.args(language).args(timeout).args(flags))
}

fn grade(command: &str, flags: &[&str]) -> Value {
    report_in(&Folder::with("a", ""), command, flags)
}

fn report_in(folder: &Folder, command: &str, flags: &[&str]) -> Value {
    let ran = grade_in(folder, command, &[flags, &["--format", "json"]].concat());
    let report: Value = serde_json::from_str(&ran.out).expect(&ran.err);
    assert_eq!(ran.status, Some(i32::from(report["failed"] != 0 || report["score"] != 1.0)));
    report
}

#[test]
fn lamb_gets_a_full_score_in_each_language() {
    for language in Language::ALL {
        let report =
            grade(&format!("'{LAMB}' run --interp"), &["--lang", language.id(), "--generate", "8"]);
        assert_eq!((&report["score"], &report["skipped"]), (&json!(1.0), &json!(0)), "{report:#}");
    }
}

#[test]
fn sound_compilers_with_habits_of_their_own_get_a_full_score() {
    let habits = [
        ("banners", json!({ "/output/place": "sums", "/lacks": [] })),
        ("prefixed", json!({ "/output/prefix": "[#] out: ", "/output/items": "line" })),
        (
            "spanish",
            json!({ "/syntax/keywords": "spanish", "/syntax/main_braces": false, "/output/items": "nothing" }),
        ),
        (
            "strict",
            json!({ "/syntax/loop": "do-while", "/syntax/var": "each", "/syntax/quotes": "single", "/syntax/comments": "hash" }),
        ),
        (
            "narrow",
            json!({ "/int_division": "float", "/output/bools": "capitalised", "/lacks": ["wide-ints", "less-or-equal", "results", "early-return", "bare-return", "input"] }),
        ),
        ("asks", json!({ "/lacks": [], "/int_division": "by-use" })),
        ("truncating", json!({ "/int_division": "standard" })),
    ];
    // The cells of the cube are most of the suite, and they meet no habit that the rest does not.
    let rubric = "version = 1\nrequires = []";
    let features =
        lamb_grader::FEATURES.map(|(feature, _)| feature).join(",").replace("type-errors,", "");
    for (name, profile) in habits {
        let flags = ["--generate", "8", "--rubric", "r.toml", "--only", &features];
        let report =
            report_in(&Folder::with("r.toml", rubric), &stand_in(&format!("sound/{name}")), &flags);
        assert!(
            report["score"] == 1.0
                && report["failed"] == 0
                && report["passed"].as_u64() > Some(150),
            "{name}: {report:#}"
        );
        for (key, value) in profile.as_object().unwrap() {
            assert_eq!(report["profile"].pointer(key), Some(value), "{name}: {key}");
        }
    }
}

#[test]
fn a_compiler_may_want_a_return_in_every_function() {
    let script = r#"[ "$(grep -c return "$1")" -ge "$(grep -Ec '^(void|func|main|nula|inicio)' "$1")" ] || { echo 'error: never returns'; exit; }
        sed 's/^  return 0;$//' "$1" | "$LAMB" run --interp --lang babyduck -"#;
    let ran = grade_in(&Folder::with("run.sh", script), "sh run.sh", &["--only", "calls"]);
    let wanted = ["main_returns = true", "procedure_returns = true", " 0 failed"];
    assert!(wanted.iter().all(|text| ran.out.contains(text)), "{}", ran.out);
}

#[test]
fn a_mix_of_english_and_spanish_is_found_without_a_sample() {
    for (needed, only) in [("^programa.*print", "output"), ("^programa.*sino haz", "conditions")] {
        // A program with no `else` cannot show its word.
        let script = format!(
            r#"text=$(tr -d '\n' < "$1")
            case "$text" in *else*) exit 1 ;; *sino*|*print*) ;; *) [ {only} = conditions ] && text="$text sino haz" ;; esac
            echo "$text" | grep -q '{needed}' && exec "$LAMB" run --interp "$1"
            echo 'syntax error'; exit 1"#
        );
        let report = report_in(&Folder::with("run.sh", script), "sh run.sh", &["--only", only]);
        assert_eq!(report["score"], 1.0, "{report:#}");
    }
}

#[test]
fn a_prompt_for_input_is_no_fault() {
    let script = r#""$LAMB" run --interp "$1" | if grep -q 'read(' "$1"; then sed '2s/^/Value for n: /'; else cat; fi"#;
    let report = report_in(&Folder::with("run.sh", script), "sh run.sh", &["--only", "input"]);
    assert_eq!((&report["passed"], &report["failed"]), (&json!(2), &json!(0)), "{report:#}");
}

#[test]
fn a_compiler_that_prints_only_variables_loses_only_the_cases_that_print_more() {
    let script = r#"! grep -q 'print(' "$1" || grep -Eq 'print\(([0-9]|[a-z]+ [-+*/])' "$1" && { echo 'syntax error'; exit 1; }; "$LAMB" run --interp "$1""#;
    let report =
        report_in(&Folder::with("run.sh", script), "sh run.sh", &["--only", "output,scopes"]);
    assert_eq!(report["profile"]["output"]["place"], "variables");
    assert_eq!((&report["passed"], &report["failed"]), (&json!(11), &json!(7)), "{report:#}");
}

#[test]
fn a_listing_is_not_taken_for_a_run() {
    let report = grade(&format!("'{LAMB}' emit quads"), &["--only", "output"]);
    assert!(report["problem"].as_str().unwrap().contains("did not print"), "{report:#}");
}

#[test]
fn a_reported_program_fails_by_hand_as_the_report_says() {
    let folder = Folder::with("a", "");
    let command = format!("{} --bug sums-from-right", *COMPILER);
    let report = report_in(&folder, &command, &["--only", "precedence", "--keep", "kept programs"]);
    let failure = &report["failures"][0];
    let again = folder.shell(failure["command"].as_str().unwrap());
    assert_eq!(
        (again.out.trim_end(), again.status),
        (failure["actual"].as_str().unwrap(), Some(0))
    );
    assert_eq!(failure["ending"], "ended with status 0");
    assert_eq!(folder.read("kept programs/group-1.duck"), failure["program"]);
    let files = fs::read_dir(folder.path("kept programs")).unwrap().count() as u64;
    assert_eq!(files, 1 + report["failed"].as_u64().unwrap());
}

#[test]
fn a_report_is_the_same_on_one_core_as_on_all() {
    let folder = Folder::with("a", "");
    let line = format!(
        r#""$LAMB" grade --lang babyduck --with "{} --bug then-runs-into-else" --timeout 60 --only conditions,generated"#,
        *COMPILER
    );
    let on_all = folder.shell(&line);
    assert!(on_all.out.contains("\n1. conditions: "), "{on_all:?}");
    let first_core = "$(grep Cpus_allowed_list /proc/self/status | grep -o '[0-9]*' | head -1)";
    assert_eq!(folder.shell(&format!("taskset -c {first_core} {line}")), on_all);
}

#[test]
fn two_bugs_make_two_groups() {
    let script = format!(
        r#"if grep -q while "$1"; then bug=loop-exit-too-far; else bug=arguments-reversed; fi; {} --bug $bug "$1""#,
        *COMPILER
    );
    let flags = ["--only", "conditions,loops,parameters", "--timeout", "2"];
    let report = report_in(&Folder::with("run.sh", script), "sh run.sh", &flags);
    let groups = report["failures"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(groups.iter().map(|group| &group["feature"])),
        ["loops", "parameters"],
        "{groups:#?}"
    );
    for group in groups {
        let is_its_own =
            |case: &Value| case.as_str().unwrap().starts_with(group["feature"].as_str().unwrap());
        assert!(group["cases"].as_array().unwrap().iter().all(is_its_own), "{group:#}");
    }
}

#[test]
fn the_deadline_ends_the_run_with_a_report_of_what_was_done() {
    // Without the deadline, each loop would wait for the whole timeout, and the test would not end.
    let script = format!(r#"grep -q 'i < 101' "$1" && exec sleep 1000; {} "$1""#, *COMPILER);
    let folder =
        Folder::with("run.sh", script).and("p.toml", "version = 1\nlacks = []\n[syntax]\n[output]");
    let flags =
        ["--only", "output,loops", "--profile", "p.toml", "--timeout", "1000", "--deadline", "6"];
    let report = report_in(&folder, "sh run.sh", &flags);
    assert!(
        report["problem"].as_str().unwrap().starts_with("the deadline came before"),
        "{report:#}"
    );
    assert_eq!((&report["features"][0]["passed"], &report["failed"]), (&json!(6), &json!(0)));
    assert!(report["score"].as_f64() < Some(1.0));
}

#[test]
fn a_command_that_runs_nothing_scores_nothing() {
    for command in ["false", "true", "cat", "echo 73071", "./missing"] {
        let report = grade(command, &[]);
        assert_eq!((&report["score"], &report["passed"]), (&json!(0.0), &json!(0)), "{command}");
    }
    let ran = grade_in(&Folder::with("a", ""), "sh -c 'echo no such luck; exit 4' | tee", &[]);
    ran.fails(1, "no shell runs the command, so `|`");
    for text in ["status 4", "program sample;", "no such luck", "What to try"] {
        assert!(ran.out.contains(text), "{}", ran.out);
    }
}

#[test]
fn a_refusal_needs_a_twin_that_passes_and_no_crash() {
    let only = ["--only", "type-errors"];
    let crashes = r#"sh -c '"$LAMB" run "$0" || kill -SEGV $$'"#;
    // Only the program that prints nothing but the markers is this short.
    let refuses_twins = r#"sh -c '[ $(wc -l < "$0") -le 6 ] && "$LAMB" run "$0"'"#;
    for command in [crashes, refuses_twins] {
        let report = grade(command, &only);
        assert!(report["passed"] == 0 && report["problem"].is_null(), "{report:#}");
    }
}

#[test]
fn only_a_refusal_of_something_optional_is_a_skip() {
    let refusal = "echo 'syntax error' >&2; exit 1";
    let tally = |pattern: &str, deed: &str, feature: &str| {
        let script =
            format!("grep -Eq '{pattern}' \"$1\" && {{ {deed}; }}; \"$LAMB\" run --interp \"$1\"");
        let flags = ["--only", feature, "--timeout", "4", "--format", "csv"];
        let ran = grade_in(&Folder::with("run.sh", script), "sh run.sh", &flags);
        let cells: Vec<_> = ran.out.lines().last().unwrap().split(',').collect();
        [cells[3], cells[4]].map(|count| count.parse::<usize>().unwrap())
    };
    let [failed, skipped] = tally(" >= ", refusal, "conditions");
    assert!(failed == 0 && skipped > 0);
    let traceback = r#"echo "AttributeError: 'Token' object has no attribute 'op'" >&2; exit 1"#;
    let crash_after_refusal = format!("echo 'syntax error' >&2; {traceback}");
    assert_eq!(tally(" >= ", &crash_after_refusal, "conditions"), [0, skipped]);
    for deed in [traceback, "kill -SEGV $$", "exec sleep 1000", "exit 0"] {
        assert_eq!(tally(" >= ", deed, "conditions"), [skipped, 0], "{deed}");
    }
    // It refuses a comparison of an int with a float, which is part of the core language.
    let [failed, skipped] = tally("2 < 2.5", refusal, "conditions");
    assert!(failed > 0 && skipped == 0);
}

#[test]
fn an_unruly_compiler_costs_a_case_for_each_misdeed_and_nothing_else() {
    let folder = Folder::with("a", "");
    let ran = grade_in(
        &folder,
        &stand_in("unruly"),
        &["--only", "output", "--timeout", "4", "--format", "csv"],
    );
    assert!(ran.out.contains(",0.500,3,3,0,,0.500,"), "{}", ran.out);
    assert!(!folder.path("left-behind.txt").exists());
}

#[test]
fn a_compiler_that_always_reads_one_file_gets_it_back() {
    let folder = Folder::with("input.txt", "my own work")
        .and("run", r#""$LAMB" run --lang babyduck input.txt"#);
    let flags = ["--only", "loops", "--program-file", "input.txt"];
    for isolation in [&[][..], &["--no-isolation"]] {
        let ran = grade_in(&folder, "sh run", &[&flags, isolation].concat());
        assert_eq!(ran.status, Some(0), "{}", ran.out);
        assert_eq!(folder.read("input.txt"), "my own work");
    }
}

#[test]
fn a_program_file_that_cannot_be_written_is_named() {
    let ran = grade_in(&Folder::with("a", ""), "true", &["--program-file", "data/input.txt"]);
    let reason = "cannot write `data/input.txt`: its folder does not exist";
    assert!(ran.status == Some(1) && ran.out.contains(reason), "{}", ran.out);
}

#[test]
fn a_profile_needs_no_place_that_fits_its_language() {
    for (language, feature, keys) in [
        ("lambdish", "lists", ""),
        ("lambdish", "lists", "place = 'numbers'"),
        ("babyduck", "loops", "place = 'last-value'"),
    ] {
        let folder = Folder::with("p.toml", format!("version = 1\nlacks = []\n[output]\n{keys}"));
        let flags = ["--lang", language, "--only", feature, "--profile", "p.toml"];
        let ran = grade_in(&folder, &format!("'{LAMB}' run --interp"), &flags);
        assert!(ran.out.ends_with(" 0 failed, 0 skipped: score 100%\n"), "{keys}: {}", ran.out);
    }
}

#[test]
fn a_saved_profile_takes_the_place_of_probing() {
    let folder = Folder::with(
        "counted.sh",
        format!("echo >> \"$(dirname \"$0\")/runs\"; {} \"$1\"", stand_in("sound/strict")),
    );
    // The script counts its runs in the real folder.
    let only = ["--only", "loops", "--no-isolation"];
    grade_in(&folder, "sh counted.sh", &[&only[..], &["--save-profile", "p.toml"]].concat())
        .fails(0, "");
    fs::remove_file(folder.path("runs")).unwrap();
    let with_profile = [&only[..], &["--profile", "p.toml"]].concat();
    let report = grade_in(&folder, "sh counted.sh", &with_profile).out;
    assert!(report.ends_with("12 passed, 0 failed, 0 skipped: score 100%\n"), "{report}");
    assert_eq!(folder.read("runs").len(), 1 + 12);

    let edited = folder.read("p.toml").replace("do-while", "while-do");
    let folder = folder.and("p.toml", edited);
    let report = grade_in(&folder, "sh counted.sh", &with_profile).out;
    assert!(report.ends_with("0 passed, 12 failed, 0 skipped: score 0%\n"), "{report}");
    for (text, reason) in [
        ("version = 2\nnew = 1", "version 2"),
        ("", "version = 1"),
        ("version = 1\n[syntax]\nlop = 1", "unknown field `lop`"),
        ("version = 1\nlanguage = 'luyer'", "is for Luyer"),
    ] {
        grade_in(&Folder::with("p.toml", text), "true", &with_profile).fails(2, reason);
    }
}

#[test]
fn a_profile_of_version_1_still_loads() {
    let profile = in_project("tests/formats/profile1.toml");
    let command =
        r#"sh -c 'grep -q ^fin "$0" && sed "s| / | * 1.0 / |g" "$0" | "$LAMB" run --interp -'"#;
    let report = grade(command, &["--profile", profile.to_str().unwrap(), "--generate", "4"]);
    assert!(report["score"] == 1.0 && report["passed"].as_u64() > Some(120), "{report:#}");
}

#[test]
fn a_class_of_30_gives_30_rows() {
    let folder = Folder::with("a", "");
    let run = r#""$LAMB" run --interp "$1""#;
    let scripts =
        [run, "exit 1", "", r#"sed 's/(42)/(41)/' "$1" | "$LAMB" run --interp -"#, "kill -KILL $$"];
    for number in 0..30 {
        let name = if number == 0 { "=1+1, \"x\"".to_owned() } else { format!("s{number:02}") };
        fs::create_dir_all(folder.path(&format!("class/{name}"))).unwrap();
        let script = if number == 29 { "sleep 1000" } else { scripts[number % scripts.len()] };
        if number != 28 {
            fs::write(folder.path(&format!("class/{name}/run.sh")), script).unwrap();
        }
    }
    let ran = grade_in(
        &folder,
        "sh {dir}/run.sh {}",
        &["--each", "class", "--only", "output", "--timeout", "4", "--format", "csv"],
    );
    let rows: Vec<_> = ran.out.lines().collect();
    assert_eq!(
        (ran.status, rows.len(), rows[0]),
        (
            Some(1),
            31,
            "submission,score,passed,failed,skipped,problem,output,missing,extras,command"
        )
    );
    assert_eq!(
        (rows[1], rows[4]),
        (
            r#""'=1+1, ""x""",1.000,6,0,0,,1.000,,,sh ./run.sh FILE"#,
            "s03,0.833,5,1,0,,0.833,,,sh ./run.sh FILE"
        )
    );
    assert!(
        rows[30].starts_with("s29,0.000,0,6,0,") && rows[30].contains("out of time"),
        "{}",
        rows[30]
    );
    assert_eq!(rows.iter().filter(|row| row.contains(",1.000,6,")).count(), 6);
    grade_in(&folder, "true", &["--each", "class"]).fails(2, "must have `{dir}`");
}

#[test]
fn each_report_keeps_the_compiler_s_text_as_text() {
    let script = r#"sed 's/print(42)/print("<b>\&]]>\x1b[2J")/' "$1" | grep -v '[<=]=' | "$LAMB" run --interp -"#;
    let folder = Folder::with("run.sh", script.replace(r"\x1b[", "\x1b]"));
    let report = |format: &str| {
        grade_in(&folder, "sh run.sh", &["--only", "output", "--format", format]).out
    };
    insta::assert_snapshot!("text", report("text"));

    let xml = report("junit");
    assert!(
        xml.contains(r#"<testsuite name="sh run.sh" tests="6" failures="1" errors="0" time=""#),
        "{xml}"
    );
    assert!(xml.contains("&lt;b&gt;&amp;]]&gt;\u{241b}"), "{xml}");

    let results: Value = serde_json::from_str(&report("gradescope")).unwrap();
    assert_eq!(results["score"], 83.33);
    assert_eq!(results["test_output_format"], "text");
    let test = &results["tests"][0];
    assert_eq!(test["name"], "output");
    assert_eq!(test["max_score"], 100.0);
    assert_eq!(test["status"], "failed");
}
