//! `lamb test`, on lamb itself and on other implementations.

use lamb_frontend::Language;

use crate::process::{Folder, LAMB, Ran, in_project};

const FAILS: &str = "main {\n  out(1);\n  out(1 / 0);\n}";

#[track_caller]
fn reports(ran: &Ran, status: i32, texts: &[&str]) {
    let has_all = texts.iter().all(|text| ran.out.contains(text));
    assert!(ran.status == Some(status) && has_all, "{}{}", ran.out, ran.err);
}

#[test]
fn the_conformance_cases_pass() {
    let cases = in_project("tests/conformance");
    let ran = Folder::empty().lamb(&["test", "--timeout", "300", cases.to_str().unwrap()]);
    reports(&ran, 0, &[" passed, 0 failed\n"]);
    assert!(ran.out.split(' ').next().unwrap().parse::<u32>().unwrap() > 226);
}

#[test]
fn each_kind_of_mismatch_is_shown() {
    let folder = Folder::with("a.lsh", "[1, 2]")
        .and("a.out", "[1, 3]\n")
        .and("b.lsh", "[1, 2]")
        .and("b.out", "[1,  2]")
        .and("c.ly", FAILS)
        .and("c.out", "1 ")
        .and("c.fail", "runtime 2")
        .and("d.ly", FAILS)
        .and("e.lsh", "1")
        .and("e.fail", "soon")
        .and("notes.txt", "no program");
    insta::assert_snapshot!(
        "mismatches",
        folder.lamb(&["test", "."]).fails(1, "5 tests failed").out
    );
    reports(&folder.lamb_line("test --ignore-whitespace a.lsh b.lsh"), 1, &["1 passed, 1 failed"]);
    reports(&folder.lamb(&["test", "--lang", "luyer", "."]), 1, &["0 passed, 2 failed"]);
    folder.lamb(&["test", "missing"]).fails(66, "cannot read `missing`");
    folder.lamb(&["test", "--lang", "japtor", "."]).fails(66, "no program to test");
}

#[test]
fn bless_writes_what_the_test_then_expects() {
    let folder = Folder::with("a.ly", FAILS)
        .and("b.roonie", "program p; main { var int n; read(n); print(n); }")
        .and("b.in", "7\n")
        .and("b.fail", "compile 1")
        .and("c.lsh", "\n+(1)")
        .and("c.out", "stale");
    reports(&folder.lamb(&["test", "--bless", "."]), 0, &["3 blessed"]);
    assert_eq!(
        ["a.out", "a.fail", "b.out", "c.fail"].map(|name| folder.read(name)),
        ["1 ", "runtime 3\n", "7", "compile 2\n"]
    );
    assert!(!folder.path("b.fail").exists() && !folder.path("c.out").exists());
    reports(&folder.lamb(&["test", "."]), 0, &["3 passed"]);
    folder.and("a.lsh", "1").lamb(&["test", "--bless", "."]).fails(73, "a name of its own");
}

#[test]
fn each_run_has_a_limit_on_time_and_memory() {
    let folder = Folder::with("loop.ly", "main { while (true) { } }")
        .and("big.ly", "int : a[1000000]; main { a[1] = 1; }");
    reports(&folder.lamb(&["test", "--timeout", "0.3", "loop.ly"]), 1, &["ran out of time"]);
    reports(&folder.lamb_line("test --bless --timeout 0.3 loop.ly"), 1, &["ran out of time"]);
    reports(&folder.lamb(&["test", "--max-memory", "1M", "big.ly"]), 1, &["limit of 1M"]);
    let folder = folder.and("big.out", "65536\n");
    let limited = folder.lamb_line("test --max-memory 64M --with \"bash -c 'ulimit -d'\" big.ly");
    reports(&limited, 0, &["1 passed"]);
    reports(&folder.lamb(&["test", "--with", "yes", "big.ly"]), 1, &["printed more than 64 MiB"]);
}

#[test]
fn another_implementation_is_compared_with_the_out_file_or_else_with_lamb() {
    let folder = Folder::with("a.lsh", "+(1, 2)")
        .and("b.lsh", "+(2, 2)")
        .and("b.out", "3\n")
        .and("c.lsh", "+(2, 2)")
        .and("d.lsh", "+(1)");
    let ran = folder.lamb(&["test", "--with", "bash -c 'echo 3' {}", "."]);
    reports(&ran, 1, &["FAIL ./c.lsh", "-4\n    +3", "FAIL ./d.lsh: the command succeeded"]);
    reports(&ran, 1, &["2 passed, 2 failed"]);
    reports(&folder.lamb(&["test", "--with", "false", "d.lsh"]), 0, &["1 passed"]);
    folder.lamb(&["test", "--with", "./missing {}", "d.lsh"]).fails(2, "cannot start `./missing`");
}

#[test]
fn a_crash_is_no_refusal() {
    let folder = Folder::with("good.lsh", "1").and("bad.lsh", "+(1)");
    for (ending, verdict) in [
        ("echo 'TypeError: too few operands' >&2; exit 1", "2 passed"),
        ("echo 'AttributeError: no visit' >&2; exit 1", "FAIL ./bad.lsh: the command crashed"),
        ("exit 139", "FAIL ./bad.lsh: the command crashed"),
    ] {
        let script = format!(
            "'{LAMB}' run \"$1\" && exit; echo 'Traceback (most recent call last):' >&2; {ending}"
        );
        std::fs::write(folder.path("run.sh"), script).unwrap();
        let ran = folder.lamb(&["test", "--with", "sh run.sh", "."]);
        assert!(ran.out.contains(verdict), "{ending}: {ran:?}");
    }
}

#[test]
fn a_file_name_stays_one_argument_and_text_in_the_xml() {
    let name = "-a b; $(touch marker) '<&\">.lsh";
    let folder = Folder::with(name, "1");
    reports(
        &folder.lamb(&["test", "--ignore-whitespace", "--with", "cat {}", "--", name]),
        0,
        &["1 passed"],
    );
    let command = r"printf '%s ]]> \033' file={}";
    let flags = ["test", "--junit", "report.xml", "--no-isolation", "--with", command, "--", name];
    let ran = folder.lamb(&flags);
    reports(&ran, 1, &["+file=/", &format!("/{name} ]]>")]);
    assert!(!folder.path("marker").exists() && !ran.out.contains('\x1b'));
    let xml = folder.read("report.xml");
    assert!(
        xml.contains(r#"tests="1" failures="1""#)
            && xml.contains("&lt;&amp;&quot;&gt;.lsh")
            && xml.contains("]]&gt; \u{241b}"),
        "{xml}"
    );
}

#[test]
fn a_command_that_hangs_is_ended_with_its_children() {
    // `yes` ends only when the grandchild that holds the pipe open has gone.
    let folder = Folder::with("a.lsh", "1").and("hang.sh", "sleep 1000 <alive &\nwait");
    reports(
        &folder.shell(
            "mkfifo alive; $LAMB test --timeout 1 --with 'bash hang.sh' a.lsh & yes >alive; wait $!",
        ),
        1,
        &["ran out of time"],
    );
    let interrupted = folder.shell("mkdir tmp; TMPDIR=$PWD/tmp $LAMB test --timeout 1000 --with 'bash hang.sh' a.lsh & { kill $!; yes; } >alive; wait; rmdir tmp && echo gone");
    assert_eq!(interrupted.out, "gone\n");
}

#[test]
fn a_wrong_implementation_is_caught_and_shrunk() {
    let minus_groups_right = format!(
        "sed -E 's/([a-z0-9]+) - ([a-z0-9]+ - [a-z0-9]+)([;)])/\\1 - (\\2)\\3/' \"$1\" | '{LAMB}' run --interp --lang babyduck -"
    );
    let folder = Folder::with("wrong.sh", minus_groups_right);
    let ran =
        folder.lamb_line("test --with 'bash wrong.sh {}' --generate 200 --lang babyduck --core");
    reports(&ran, 1, &["FAIL lamb gen --lang babyduck --seed "]);
    let (_, shrunk) = ran.out.split_once("shrinks to:\n").unwrap();
    let program = shrunk.split("--- expected").next().unwrap().trim_end();
    assert!(program.lines().count() < 15 && program.matches(" - ").count() >= 2, "{program}");
}

#[test]
fn generated_programs_pass_on_lamb() {
    for language in Language::ALL {
        let line = format!("test --generate 10 --core --lang {}", language.id());
        reports(&Folder::empty().lamb_line(&line), 0, &["10 passed"]);
    }
}

#[test]
fn core_programs_use_no_superset() {
    let supersets: [(&str, &[&str]); 5] = [
        ("lambdish", &["'é'", "' '"]),
        ("luyer", &["ret;", "(-", "= -", "!(", "\"zeros\""]),
        (
            "babyduck",
            &[
                "<=",
                ">=",
                "==",
                "return",
                "bool",
                "true",
                "(-",
                "= -",
                "main {\n    var",
                ") {\n    var",
                ";\nvar total : int;\nvar",
            ],
        ),
        ("roonie", &["(-", "= -", "        return"]),
        ("japtor", &["return;", "(-", "= -", "!("]),
    ];
    for (id, marks) in supersets {
        let language = Language::from_id(id).unwrap();
        let generator = lamb_generator::Generator::of(id).unwrap();
        let all = |generator: lamb_generator::Generator| {
            (0..300).map(|seed| generator.program(seed).text).collect::<Vec<_>>()
        };
        let full = all(generator).concat();
        let core = all(generator.core());
        for mark in marks {
            assert!(full.contains(mark), "{id} never has `{mark}`");
            assert_eq!(core.iter().find(|text| text.contains(mark)), None, "`{mark}`");
        }
        assert!(core.iter().all(|text| language.compile(text).is_ok()
            && (id != "lambdish" || text.ends_with("\nresult()\n"))));
    }
}

#[test]
fn a_command_that_passes_no_sound_program_passes_nothing() {
    let folder = Folder::with("good.lsh", "1").and("bad.lsh", "+(1)");
    for command in ["false", "true", "sh missing.sh {}"] {
        let ran = folder.lamb(&["test", "--with", command, "."]);
        reports(&ran, 1, &["FAIL ./bad.lsh", "0 passed, 2 failed"]);
    }
    reports(&folder.lamb(&["test", "--with", &format!("'{LAMB}' run"), "."]), 0, &["2 passed"]);
}

#[test]
fn each_fault_is_shrunk_without_turning_into_another() {
    let script = format!(
        "grep -q while \"$1\" && {{ echo 'cannot loop' >&2; exit 1; }}\n\
         grep -q float \"$1\" && {{ echo 'cannot use fractions' >&2; exit 1; }}\n'{LAMB}' run --interp \"$1\""
    );
    let flags = ["test", "--with", "sh two.sh", "--generate", "30", "--lang", "babyduck", "--core"];
    let out = Folder::with("two.sh", script).lamb(&flags).out;
    let shrunk: Vec<_> =
        out.split("shrinks to:").skip(1).map(|rest| rest.split("FAIL").next().unwrap()).collect();
    let has = |word: &str, message: &str| {
        shrunk.iter().any(|text| text.contains(word) && text.contains(message))
    };
    assert!(
        shrunk.len() == 2 && has("while", "cannot loop") && has("float", "cannot use fractions"),
        "{out}"
    );
}

#[test]
fn cr_lf_in_an_output_or_an_expectation_is_a_line_end() {
    let folder = Folder::with("a.duck", "program p; main { print(1); print(2); } end")
        .and("a.out", "1\r\n2\r\n");
    reports(&folder.lamb(&["test", "."]), 0, &["1 passed"]);
    let command = r#"sh -c "printf '1\r\n2\r\n'""#;
    reports(
        &folder.and("a.out", "1\n2\n").lamb(&["test", "--with", command, "."]),
        0,
        &["1 passed"],
    );
}

#[test]
fn the_command_keeps_its_backslashes_and_is_told_of_a_pipe() {
    let folder = Folder::with("a.lsh", "1").and("a.out", "C:\\Users\\x\\c.py #1 | ");
    let ran = folder.lamb(&["test", "--with", r"printf '%s %s %s %.0s' C:\Users\x\c.py #1 |", "."]);
    reports(ran.fails(0, "no shell runs the command"), 0, &["1 passed"]);
}

#[test]
fn the_memory_limit_can_be_lifted_and_lifts_itself_for_a_sanitizer() {
    let script =
        "[ \"$(ulimit -d)\" = \"$(cat own)\" ] || { echo \"$COMPLAINT\" >&2; exit 1; }; echo 1";
    let folder = Folder::with("a.lsh", "1").and("run.sh", script);
    let test = |complaint: &str, flag: &str| {
        folder.shell(&format!("ulimit -d > own; COMPLAINT='{complaint}' $LAMB test --env COMPLAINT --max-memory 512M {flag} --with 'bash run.sh' a.lsh"))
    };
    reports(&test("", ""), 1, &["0 passed, 1 failed"]);
    reports(&test("", "--no-memory-limit"), 0, &["1 passed"]);
    reports(&test("ERROR: AddressSanitizer failed to allocate", ""), 0, &["1 passed"]);
}

#[test]
fn under_nohup_a_hangup_changes_nothing() {
    let folder = Folder::with("a.lsh", "1")
        .and("run.sh", "read -r line < started; read -r line < go; echo 1");
    let script = "mkfifo started go; nohup $LAMB test --with 'sh run.sh' a.lsh & echo > started; kill -HUP $!; sleep 0.3; kill -0 $! && echo > go; wait $!";
    reports(&folder.shell(script), 0, &["1 passed"]);
}

#[test]
fn lang_finds_programs_among_text_files() {
    let folder = Folder::with("a.txt", "program p; var n : int; main { } end")
        .and("notes.txt", "Run it on Monday.");
    reports(&folder.lamb(&["test", "--lang", "babyduck", "."]), 0, &["1 passed, 0 failed"]);
}

#[test]
fn junit_has_times_and_its_path_is_checked_first() {
    let folder = Folder::with("a.lsh", "1");
    folder
        .lamb(&["test", "--junit", "missing/r.xml", "--no-isolation", "--with", "touch ran", "."])
        .fails(73, "cannot write `missing/r.xml`");
    assert!(!folder.path("ran").exists());
    folder.lamb(&["test", "--junit", "r.xml", "."]);
    let xml = folder.read("r.xml");
    assert!(xml.lines().any(|line| line.contains("<testsuite ") && line.contains(" time=\"")));
}

#[test]
fn with_a_profile_each_program_is_written_in_that_dialect() {
    let command = format!("bash '{}'", in_project("tests/stand_ins/sound/spanish.sh").display());
    let folder = Folder::with("a.duck", "program p; main { print(1, 2.5); } end")
        .and("b.duck", "program p; main { n = 1; } end")
        .and("c.duck", "program p; main { print(1 <= 2); } end")
        .and("p.toml", "version = 1\nlanguage = 'babyduck'\nlacks = ['less-or-equal']");
    let test = |flags: &str| {
        folder.shell(&format!(
            "$LAMB test . --env LAMB --with \"{command}\" --generate 3 --core --lang babyduck {flags}"
        ))
    };
    reports(
        &test("--profile p.toml"),
        0,
        &["SKIP ./c.duck: it needs less-or-equal", "5 passed, 0 failed, 1 skipped"],
    );
    reports(&test(""), 1, &["0 passed, 6 failed"]);
}

#[test]
fn through_a_profile_lamb_fails_no_conformance_case() {
    for language in Language::ALL.map(|language| language.id()) {
        let folder = Folder::with("p.toml", format!("version = 1\nlanguage = '{language}'"));
        let cases = in_project(&format!("tests/conformance/{language}"));
        let command = format!("'{LAMB}' run --interp");
        let cases = cases.to_str().unwrap();
        let ran = folder.lamb(&["test", cases, "--with", &command, "--profile", "p.toml"]);
        reports(&ran, 0, &[" 0 failed"]);
        assert!(ran.out.matches("SKIP").count() < 20, "{}", ran.out);
    }
}

#[test]
fn generated_babyduck_has_strings_several_items_and_comments() {
    let generator = lamb_generator::Generator::of("babyduck").unwrap();
    for (generator, marks) in
        [(generator, ["print(\"value\", ", "// "]), (generator.core(), ["print('value', ", "** "])]
    {
        let all: String = generator.programs(0).take(50).map(|program| program.text).collect();
        assert!(marks.iter().all(|mark| all.contains(mark)), "{marks:?}");
    }
}
