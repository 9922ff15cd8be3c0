//! Every command follows the nearest `lamb.toml`, or the profile that `--profile` names.

use std::fs;

use crate::process::Folder;

const OWN_WORDS: &str =
    "language = \"babyduck\"\n[words]\nprint = [\"muestra\"]\nfunction = [\"función\"]\n";

fn program(body: &str) -> String {
    format!("program p; var n : int; x : float; main {{ {body} }} end")
}

/// Runs a program from its source, and from both kinds of quadruples, which have no profile.
#[track_caller]
fn check_meaning(profile: &str, source: &str, expected: &str) {
    let folder = Folder::with("own/lamb.toml", profile).and("own/deep/a.duck", source);
    folder.lamb(&["build", "own/deep/a.duck", "-o", "a.obj"]).prints("");
    fs::write(folder.path("a.quads"), folder.lamb(&["emit", "quads", "own/deep/a.duck"]).out)
        .unwrap();
    for file in ["own/deep/a.duck", "a.obj", "a.quads"] {
        folder.run(&[file], b"").prints(expected);
    }
}

#[test]
fn the_division_of_ints_is_as_the_profile_says() {
    let source = program("x = 7 / 2; print(x, 7 / 2);");
    check_meaning("", &source, "3.5 3\n");
    for (rule, expected) in [("by-use", "3.5 3\n"), ("standard", "3 3\n"), ("float", "3.5 3.5\n")] {
        check_meaning(&format!("int_division = \"{rule}\""), &source, expected);
    }
}

#[test]
fn each_allowance_has_its_meaning_and_without_it_the_error_gives_its_line() {
    let with_function =
        |body: &str| program(body).replace("main", "int f(k : int) { return k * 1.5; } main");
    for (allowance, source, expected) in [
        ("float-in-int", with_function("n = -2.9; print(n, f(3.9), f(1) / 2);"), "-2 4 0\n"),
        (
            "comparison-in-int",
            program(
                "n = 1 < 2; x = n > 1; print(n, x, (n > 0) * 5, -(1 < 2), (1 < 2) == 1, 1 < 2);",
            ),
            "1 0 5 -1 true true\n",
        ),
        (
            "int-condition",
            program("n = 2; while (n) { n = n - 1; } if (not n and 7) { print(n); }"),
            "0\n",
        ),
        ("no-end", "program p; main { print(1); }".to_owned(), "1\n"),
    ] {
        let line = format!("allows = [\"{allowance}\"]");
        check_meaning(&line, &source, expected);
        let refused = Folder::with("a.duck", &source).lamb(&["check", "a.duck"]);
        refused.fails(65, &line);
        assert_eq!(refused.err.matches("error: ").count(), refused.err.matches(&line).count());
    }
    let folder = Folder::with("lamb.toml", "allows = [\"float-in-int\"]")
        .and("a.duck", program("print(1); n = 1.0e30;"));
    assert_eq!(folder.run(&["a.duck"], b"").fails(70, "a.duck:1:").out, "1\n");
}

#[test]
fn run_prints_as_the_output_table_says() {
    let source = program("x = 2; print('a', 1, x, x / 3, 1 < 2); print(7);");
    for (table, expected) in [
        ("notation = 'python'\nbools = 'capitalised'", "a 1 2.0 0.6666666666666666 True\n7\n"),
        (
            "items = 'line'\nprefix = '> '\nfloats.decimals = 2",
            "> a\n> 1\n> 2.00\n> 0.67\n> true\n> 7\n",
        ),
        (
            "quotes = true\nints_as_floats = true\nbools = 'digits'\nsuffix = ' '",
            "\"a\" 1.0 2.0 0.6666666666666666 1 \n7.0 \n",
        ),
        ("items = 'nothing'\nafter_print = 'space'\nfloats.digits = 3", "a120.667true 7 "),
    ] {
        let folder = Folder::with("lamb.toml", format!("[output]\n{table}")).and("a.duck", &source);
        folder.run(&["a.duck"], b"").prints(expected);
        if !table.contains("fix") {
            fs::write(folder.path("a.quads"), folder.lamb(&["emit", "quads", "a.duck"]).out)
                .unwrap();
            folder.run(&["a.quads"], b"").prints(expected);
        }
    }
}

#[test]
fn every_command_knows_the_words() {
    let source = "program p;\nfunción f() {\n  muestra(1);\n}\nmain {\n  f();\n}\nend\n";
    let folder = Folder::with("lamb.toml", OWN_WORDS).and("a.txt", source).and("a.out", "1\n");
    for command in ["check a.txt", "fmt --check a.txt", "build a.txt"] {
        folder.lamb_line(command).prints("");
    }
    assert!(folder.lamb_line("emit tokens a.txt").out.contains("keyword  muestra"));
    assert!(folder.lamb_line("test a.txt").out.contains("1 passed"));
    assert!(folder.lamb_line("gen").out.contains("muestra("));
    assert!(folder.lamb_line("test --generate 2 --lang babyduck").out.contains("2 passed"));

    let named = Folder::with("my.toml", format!("version = 1\n{OWN_WORDS}"))
        .and("a.duck", source)
        .and("a.out", "1\n");
    named.run(&["--profile", "my.toml", "a.duck"], b"").prints("1\n");
    assert!(named.lamb_line("test --profile my.toml a.duck").out.contains("1 passed"));
    named.lamb_line("check a.duck").fails(65, "a.duck:2:");
}

#[test]
fn only_the_nearest_applies_and_only_to_its_language() {
    let folder = Folder::with(
        "lamb.toml",
        "language = 'babyduck'\n[output]\nprefix = '> '\nbools = 'digits'",
    )
    .and("a.duck", program("print(1);"))
    .and("a.lsh", "<(1, 2)")
    .and("near/lamb.toml", "")
    .and("near/a.duck", program("print(1);"));
    for (file, expected) in [
        ("a.duck", "> 1\n"),
        ("a.lsh", "true\n"),
        ("near/a.duck", "1\n"),
        ("near/../a.duck", "> 1\n"),
    ] {
        folder.run(&[file], b"").prints(expected);
    }
}

#[test]
fn a_mistake_in_it_is_reported_at_its_line() {
    for (text, message) in [
        ("\nallows = [\"floats\"]", "unknown variant `floats`"),
        ("[words]\nallows = [\"no-end\"]", "move this line up"),
        ("[words]\nprint = [\"two words\"]", "it must be one word"),
        ("\nlanguage = \"babyduk\"", "did you mean `babyduck`?"),
        ("\nlanguage = \"luyer\"\nallows = [\"no-end\"]", "Luyer has no dialects"),
        ("[format]\nindent = 0", "a number of spaces"),
        ("\nversion = 2", "version 2"),
    ] {
        let folder = Folder::with("lamb.toml", text).and("a.duck", program(""));
        folder.lamb(&["run", "a.duck"]).fails(2, "lamb.toml:2:").fails(2, message);
    }
}

#[test]
fn fmt_keeps_a_file_s_indent_and_colons_unless_the_profile_sets_them() {
    let text = |indent: &str, colon: &str| {
        format!(
            "program p;\nvar n{colon}int;\nvoid f(a{colon}int) {{\n{indent}if (a > n) {{\n{indent}}} else {{\n{indent}{indent}print(a);\n{indent}}}\n}}\nmain {{}}\nend\n"
        )
    };
    for (indent, colon) in [("    ", ": "), ("\t", ":"), ("   ", " : ")] {
        let folder = Folder::with("a.duck", text(indent, colon).replace("print(a)", "print( a )"));
        folder.lamb(&["fmt", "a.duck"]).prints("");
        assert_eq!(folder.read("a.duck"), text(indent, colon));
        let folder = folder.and("lamb.toml", "[format]\nindent = 2\ncolon = \"space-after\"");
        folder.lamb(&["fmt", "a.duck"]).prints("");
        assert_eq!(folder.read("a.duck"), text("  ", ": "));
    }
}
