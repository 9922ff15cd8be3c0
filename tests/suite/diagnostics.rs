//! Each diagnostic, as a user sees it. `tests/diagnostics` holds the mistakes, each under a line
//! that starts with `===`.

use std::fs;

use lamb::{Backend, Program};

use crate::process::{Folder, LAMB, SOURCE_EXTENSIONS, files_under, finish, in_project, run};

#[test]
fn each_mistake_has_its_message() {
    for extension in SOURCE_EXTENSIONS.into_iter().chain(["obj", "quads"]) {
        let mistakes =
            fs::read_to_string(in_project(&format!("tests/diagnostics/mistakes.{extension}")))
                .unwrap();
        let reports = mistakes.split("=== ").skip(1).map(|case| {
            let (title, source) = case.split_once('\n').unwrap();
            let [interpreted, native] = [Backend::Interpreter, Backend::Jit]
                .map(|backend| report(extension, title, source, backend));
            assert_eq!(interpreted, native);
            format!("=== {title}\n{native}\n")
        });
        insta::assert_snapshot!(extension, reports.collect::<Vec<_>>().join("\n"));
    }
}

#[test]
fn each_beginner_s_mistake_is_named_by_check() {
    let reports = files_under("tests/mistakes", &SOURCE_EXTENSIONS).into_iter().map(|path| {
        let name = path.file_name().unwrap().to_str().unwrap();
        let ran = Folder::with(name, fs::read(&path).unwrap()).lamb(&["check", name]);
        assert_eq!(ran.status, Some(if ran.err.starts_with("warning") { 0 } else { 65 }), "{name}");
        format!("=== {name}\n{}", ran.err)
    });
    insta::assert_snapshot!("beginners", reports.collect::<Vec<_>>().join("\n"));
}

fn report(extension: &str, title: &str, source: &str, backend: Backend) -> String {
    let compiled = Program::compile(&format!("test.{extension}"), source);
    assert_eq!(compiled.is_ok(), title.starts_with("run:"), "{title}: {compiled:?}");
    compiled
        .and_then(|program| program.run(backend, &mut &b"2.5\n"[..], &mut Vec::new()))
        .expect_err(title)
        .to_string()
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let is_clean = |text: &str| {
        !text.contains(|each: char| each.is_control() && each != '\n' || each == '\u{202e}')
    };
    let source = "// a comment that is long enough for this not to be taken for a binary file\n[\"\x1b[2J\u{9b}\x07\u{202e}\", 1]";
    // Windows allows no control character of ASCII in a name.
    let name = if cfg!(windows) { "a\u{9b}.lsh" } else { "a\x1b.lsh" };
    let folder = Folder::with(name, source).and("stray.lsh", "+(1, \x1b)");
    assert!(is_clean(&folder.lamb(&["check", name]).fails(65, "\u{241b}[2J").err));
    assert!(is_clean(
        &folder.lamb(&["check", "stray.lsh"]).fails(65, "control character U+001B").err
    ));
    assert!(is_clean(&folder.lamb(&["check", "--format", "json", name]).out));

    let reader = Folder::with("a.roonie", "program p; main { var int n; read(n); }");
    assert!(is_clean(&reader.run(&["a.roonie"], b"\x1b[2J\n").fails(70, "is not an int").err));
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let folder = Folder::with("a.lsh", "+(1)");
    let is_coloured = |variables: &[(&str, &str)]| {
        finish(folder.command(LAMB).args(["check", "a.lsh"]).envs(variables.iter().copied()))
            .err
            .contains('\x1b')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_very_long_line_or_name_is_cut_short() {
    let ran = run("a.lsh", format!("[{}{}]", "1, ".repeat(50_000), "x".repeat(50_000)));
    assert!(ran.fails(65, "a.lsh:1:150002").err.len() < 2000, "{} bytes", ran.err.len());
}

#[test]
fn json_has_one_object_for_each_diagnostic() {
    let folder = Folder::with("a.lsh", "func né :: => num (1)\n1")
        .and("b.ly", "int : n;\nint : n;\nmain { out(m); }")
        .and("good.lsh", "1");
    let ran =
        folder.lamb(&["check", "--format", "json", "a.lsh", "good.lsh", "b.ly", "missing.lsh"]);
    assert_eq!((ran.status, ran.err.as_str()), (Some(66), ""));
    insta::assert_snapshot!("json", ran.out);
}

#[test]
fn a_second_expression_is_one_error() {
    for entries in ["f()\n[1, 2]", "f()\nf()", "1\n+(1, f())", "[1]\n\"a\"\n"] {
        let ran = run("a.lsh", format!("func f :: => num (1)\n{entries}"));
        ran.fails(65, "this is a second").fails(65, "a.lsh:3:1");
        assert_eq!(ran.err.matches("error: ").count(), 1, "{}", ran.err);
    }
}

#[test]
fn a_backtick_or_an_empty_text_is_quoted_readably() {
    run("a.ly", "main { out(`a`); }").fails(65, "the character \"`\" cannot");
    run("a.obj", "1\nPrint -1 -1 `\n0\n").fails(65, "\"`\" is not a whole number");
    run("a.quads", "quads 1\nfunc `f`()\nreturn\n").fails(65, "found \"`f`\"");
    let reader = Folder::with("a.roonie", "program p; main { var int n; read(n); }");
    reader.run(&["a.roonie"], b"\n").fails(70, "the input \"\" is not an int");
}
