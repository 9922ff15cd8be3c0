//! `lamb grade --stage`, and `lamb run` on a student's own listing.

use std::fs;

use lamb_frontend::Language;
use serde_json::Value;

use super::{COMPILER, grade, grade_in, report_in};
use crate::process::{Folder, LAMB, in_project};
use crate::seeds::{is_long_run, seeds};

const SAVINGS: &str = "62.5 over 256.25 over 395.3125 3";

fn words(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

fn in_listings(name: &str) -> String {
    fs::read_to_string(in_project("tests/listings").join(name)).unwrap()
}

#[track_caller]
fn assert_sound(report: &Value) {
    assert!(
        report["score"] == 1.0 && report["failed"] == 0 && report["passed"].as_u64() >= Some(30),
        "{report:#}"
    );
}

#[test]
fn a_parser_and_a_checker_pass_their_own_stages() {
    // This dialect reports an error on standard output, and still ends with status 0.
    for (stage, dialect) in [("syntax", ""), ("semantics", "--dialect 35")] {
        let command = format!("{} --stage {stage} {dialect}", *COMPILER);
        assert_sound(&grade(
            &command,
            &["--stage", stage, "--only", "loops,calls,lexical-errors,syntax-errors,name-errors"],
        ));
    }
}

#[test]
fn lamb_s_checker_passes_both_stages_in_each_language() {
    for (language, stage) in
        Language::ALL.into_iter().zip(["syntax", "semantics"].into_iter().cycle())
    {
        let flags = [
            "--lang",
            language.id(),
            "--stage",
            stage,
            "--only",
            "output,calls,scopes,recursion,lists,lambdas,syntax-errors,name-errors",
        ];
        assert_sound(&grade(&format!("'{LAMB}' check"), &flags));
    }
}

#[test]
fn a_refusal_needs_neither_a_status_nor_the_word_error() {
    for verdicts in [
        "&& echo yes || echo no",
        "|| echo nope",
        "&& echo 'all is well'; echo done",
        "; echo \"Syntax errors: $?\"",
    ] {
        let script = format!(r#"{} --stage semantics "$1" >/dev/null 2>&1 {verdicts}"#, *COMPILER);
        let flags = ["--stage", "semantics", "--only", "output,syntax-errors,name-errors"];
        assert_sound(&report_in(&Folder::with("run.sh", script), "sh run.sh", &flags));
    }
    for command in ["true", "false", "cat", "echo yes"] {
        assert_eq!(
            grade(command, &["--stage", "syntax", "--only", "output"])["passed"],
            0,
            "{command}"
        );
    }
}

#[test]
fn each_stage_finds_its_own_bugs_and_no_later_ones() {
    let failed = |stage: &str, bug: &str| {
        let flags = ["--stage", stage, "--only", "loops,syntax-errors,name-errors"];
        let report = grade(&format!("{} --stage {stage} --bug {bug}", *COMPILER), &flags);
        report["failures"][0]["cases"][0].as_str().map(str::to_owned)
    };
    assert_eq!(failed("syntax", "semicolon-optional").unwrap(), "syntax-errors/no-semicolon");
    assert_eq!(failed("syntax", "duplicate-function"), None);
    assert_eq!(
        failed("semantics", "duplicate-function").unwrap(),
        "name-errors/function-declared-twice"
    );
    assert_eq!(failed("semantics", "loop-exit-too-far"), None);
}

#[test]
fn a_compiler_that_runs_nothing_is_told_which_stage_it_has_reached() {
    for (flags, stage) in [
        ("--stage syntax", "syntax"),
        ("--stage semantics", "semantics"),
        ("--listing boxed", "quads"),
    ] {
        let report = grade(&format!("{} {flags}", *COMPILER), &["--only", "output"]);
        assert_eq!(report["stage_reached"], stage, "{report:#}");
        assert!(report["problem"].as_str().unwrap().contains(&format!("`--stage {stage}`")));
    }
}

#[test]
fn each_form_of_listing_is_learnt_and_can_then_be_run() {
    let forms = Folder::empty().shell(&format!("{} --listings", *COMPILER)).out;
    let forms: Vec<&str> = forms.lines().collect();
    assert!(forms.len() >= 10);
    let count = if is_long_run() { forms.len() as u64 } else { 40 };
    for form in seeds(count).map(|seed| forms[seed as usize * 3 % forms.len()]) {
        let folder = Folder::with("a", "");
        let command = format!("{} --listing {form}", *COMPILER);
        let only = "output,strings,loops,calls,scopes,results,recursion";
        assert_sound(&report_in(
            &folder,
            &command,
            &["--stage", "quads", "--only", only, "--save-profile", "p.toml"],
        ));
        let folder = folder.and("savings.duck", in_listings("savings.duck"));
        folder.shell(&format!("{command} savings.duck > rows; cat output.obj >> rows"));
        let ran = folder.run(&["--profile", "p.toml", "rows"], b"");
        if form == "bare-addresses" {
            ran.fails(65, "print the table of constants");
        } else {
            assert_eq!(words(&ran.out), SAVINGS, "{form}: {}", ran.err);
        }
    }
}

#[test]
fn a_wrong_listing_is_explained_in_its_own_rows() {
    for (form, bug, feature, reason) in [
        (
            "addresses",
            "else-target-off-by-one",
            "conditions",
            "row 2 jumps to 4, but the `else` starts at 5",
        ),
        ("labels", "else-target-off-by-one", "conditions", "but the `else` starts at row 6"),
        (
            "codes-file",
            "loop-back-off-by-one",
            "loops",
            "row 6 jumps to 3, but the loop's test starts at 2",
        ),
        (
            "tuples",
            "operands-swapped",
            "precedence",
            "`12` must be on the left, and `4` on the right",
        ),
        (
            "boxed",
            "temporary-reused-early",
            "precedence",
            "row 2 overwrites `t1`, but the value that row 1 put there",
        ),
        ("tuples", "sums-from-right", "precedence", "but at that point the program prints"),
        ("json", "arguments-reversed", "parameters", "pass their arguments in the wrong order"),
        (
            "short-rows",
            "fraction-loses-zeros",
            "floats",
            "row 1 prints 0.625, but at that point the program prints 0.0625",
        ),
    ] {
        let command = format!("{} --listing {form} --bug {bug}", *COMPILER);
        let report = grade(&command, &["--stage", "quads", "--only", feature]);
        let [first] = &report["failures"].as_array().unwrap()[..] else {
            panic!("{bug}: {report:#}")
        };
        let lines = |field: &str| first[field].as_str().unwrap().lines().count();
        assert!(first["reason"].as_str().unwrap().contains(reason), "{bug}: {first:#}");
        assert!(lines("program") <= 15 && (2..=15).contains(&lines("listing")), "{bug}: {first:#}");
    }
}

#[test]
fn quadruples_for_expressions_alone_pass_their_part() {
    let script =
        format!(r#"{} --listing tuples "$1" | grep -Ev 'GotoF|ERA|PARAM|GOSUB'"#, *COMPILER);
    let flags = ["--stage", "quads", "--only", "expressions,precedence"];
    let report = report_in(&Folder::with("run.sh", script), "sh run.sh", &flags);
    assert_sound(&report);
    assert!(report["notes"][0].as_str().unwrap().contains("none for `goto_false`"), "{report:#}");
}

#[test]
fn a_virtual_machine_s_fault_is_no_fault_of_the_listing() {
    let command = format!("{} --listing addresses --run --bug print-no-literal", *COMPILER);
    let script = format!(r#"{command} "$1" 2>/dev/null; true"#);
    let flags = ["--stage", "quads", "--only", "output,loops,calls"];
    assert_sound(&report_in(&Folder::with("run.sh", script), "sh run.sh", &flags));
}

#[test]
fn a_form_that_cannot_be_learnt_names_the_key_that_settles_it() {
    let folder = Folder::with("a", "");
    let ran = grade_in(
        &folder,
        &format!("{} --stage semantics", *COMPILER),
        &["--stage", "quads", "--only", "output"],
    );
    assert!(
        ran.out.contains("found no rows") && ran.out.contains("`multiply` under `[listing.rows]`"),
        "{}",
        ran.out
    );
    grade_in(&folder, "true", &["--lang", "luyer", "--stage", "quads"])
        .fails(2, "only for BabyDuck");
}

fn with_listing(form: &str, edit: impl Fn(String) -> String) -> Folder {
    Folder::with("lamb.toml", in_listings(&format!("{form}.toml")))
        .and("rows.obj", edit(in_listings(&format!("{form}.txt"))))
}

#[test]
fn a_profile_of_version_1_still_runs_its_listing() {
    for form in ["addresses", "codes", "names"] {
        let as_on_windows = |text: String| format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for folder in [with_listing(form, |text| text), with_listing(form, as_on_windows)] {
            let ran = folder.run(&["rows.obj"], b"");
            assert_eq!(words(&ran.out), SAVINGS, "{form}: {}", ran.err);
        }
    }
    // The profile changes nothing for a program that is no listing.
    let folder = with_listing("names", |text| text).and("savings.txt", in_listings("savings.duck"));
    assert_eq!(folder.run(&["savings.txt"], b"").out, folder.run(&["rows.obj"], b"").out);
    let trace = folder.lamb(&["run", "--trace", "rows.obj"]).err;
    assert!(
        words(&trace).contains("main 14 ('*', 'year', '20', 't6') # year = 0, t6 <- 0"),
        "{trace}"
    );
}

#[test]
fn a_listing_that_cannot_be_read_gets_an_error_at_its_row() {
    for (form, old, new, place, message) in [
        ("addresses", "(GOTOF, 9000", "(GOTOZ, 9000", "rows.obj:33:", "none of the forms"),
        ("codes", "14\t21000", "41\t21000", "rows.obj:33:", "none of the forms"),
        ("addresses", "13: (*", "31: (*", "rows.obj:35:", "number does not follow"),
        (
            "addresses",
            "9000, -, 28",
            "9000, -, None",
            "rows.obj:33:",
            "row 11 jumps to `None`, which is no row",
        ),
        (
            "addresses",
            "-, -, 25",
            "-, -, 3",
            "rows.obj:44:",
            "row 22 jumps to `3`, which is outside `main`",
        ),
        ("addresses", "grow, -, 1)", "grow, -, 2)", "rows.obj:39:", "where no function starts"),
        (
            "addresses",
            "-, -, 8)",
            "-, -, -)",
            "rows.obj:22:",
            "row 0 jumps to `-`, which is no row",
        ),
        ("names", "gosub", "gosb", "rows.obj:28:", "the nearest is `gosub`"),
        ("names", "'100', 't6'", "'100', 't60'", "rows.obj:25:", "row 15 reads `t60`"),
        ("names", "None, 'par2'", "None, 'par1'", "rows.obj:27:", "that the call has already"),
    ] {
        let folder = with_listing(form, |text| text.replace(old, new));
        folder.lamb(&["run", "rows.obj"]).fails(65, place).fails(65, message);
    }
}

#[test]
fn a_listing_without_a_directory_runs_only_where_that_makes_no_difference() {
    let run = |rows: &[&str]| {
        let numbered = rows.iter().zip(1..).map(|(row, number)| format!("{number} {row}\n"));
        with_listing("names", |_| numbered.clone().collect()).lamb(&["run", "rows.obj"])
    };
    let halved = |value: &str| {
        run(&[
            &format!("= {value} None x"),
            "/ x 2 t1",
            "print None None t1",
            "newline None None None",
        ])
    };
    halved("7.0").prints("3.5\n");
    halved("7").fails(65, "whether `x` is an int or a float");
    let called = |body: &str| {
        run(&[
            "goto None None 4",
            body,
            "endfunc None None None",
            "= 1 None g",
            "gosub f None 2",
            "print None None g",
            "newline None None None",
        ])
    };
    called("+ g 1 g").prints("2\n");
    called("= 2 None g").fails(65, "whether that is a local or a global");
}

#[test]
fn a_listing_that_never_ends_is_stopped() {
    let folder = with_listing("addresses", |text| {
        text.replace("27: (GOTO, -, -, 10)", "27: (GOTO, -, -, 27)")
    });
    folder.lamb(&["run", "rows.obj"]).fails(70, "out of time");
}

#[test]
fn a_damaged_listing_gives_an_error_or_runs_alike_on_both_back_ends() {
    for seed in seeds(120) {
        let mut random = fastrand::Rng::with_seed(seed);
        let form = ["addresses", "codes", "names"][seed as usize % 3];
        let text = in_listings(&format!("{form}.txt"));
        let mut cells: Vec<&str> = text.split_inclusive([' ', '\t', '\n']).collect();
        let [from, to] = [(); 2].map(|()| random.usize(cells.len() / 4..cells.len()));
        cells[to] = cells[from];
        let [interpreted, native] = with_listing(form, |_| cells.concat())
            .run_on_each(&["--timeout", "0.5", "rows.obj"], b"");
        assert!(matches!(interpreted.status, Some(0 | 65 | 70)), "{seed}: {}", interpreted.err);
        assert!(
            interpreted == native || interpreted.err.contains("out of"),
            "{seed}: {interpreted:?} {native:?}"
        );
    }
}
