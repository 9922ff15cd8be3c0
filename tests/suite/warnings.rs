//! Warnings, and the links and comments that the front end keeps for an editor.

use std::fs;

use lamb_frontend::Language;

use crate::process::{Folder, SOURCE_EXTENSIONS, files_under, in_project, run};

#[track_caller]
fn check(id: &str, source: &str, expected: &[&str]) {
    let analysis = Language::from_id(id).unwrap().analyse(source);
    assert_eq!(analysis.errors, []);
    let messages: Vec<_> =
        analysis.warnings.iter().map(|warning| warning.message.as_str()).collect();
    assert_eq!(messages, expected);
}

#[test]
fn a_function_that_covers_every_case_cannot_reach_its_end() {
    let with_body = |body: &str, expected: &[&str]| {
        check(
            "babyduck",
            &format!("program p; int f(n : int) {{ print(n); {body} }} main {{ f(1); }} end"),
            expected,
        );
    };
    for body in [
        "if (n < 1) return 1; else return 2;",
        "if (n < 1) return 1; if (1 <= n) return 2;",
        "if (n < 0) return 1; else if (n > 0) return 2; else if (n == 0) return 3;",
        "if (n < 1 or n > 5) return 1; if (not (n < 1 or n > 5)) return 2;",
        "while (true) { if (n > 9) return n; n = n + 1; }",
        "while (1 < 2) { }",
        "do { return 1; } while (n < 1);",
    ] {
        with_body(body, &[]);
    }
    for body in [
        "n = 1;",
        "if (n < 1) return 1; if (n > 1) return 2;",
        "if (n < 1) return 1; n = n - 9; if (n >= 1) return 2;",
        "while (n < 9) { return n; }",
    ] {
        with_body(body, &["`f` can reach its end without returning a value"]);
    }
}

#[test]
fn a_variable_is_unused_or_never_set() {
    let roonie = "program p; var int a, b, c, d[2], e = 1, _f; function void g(int h) { read(b); d[0] = e; } main { print(b, c, d[1]); }";
    check(
        "roonie",
        roonie,
        &[
            "the variable `a` is never used",
            "the parameter `h` is never used",
            "the variable `c` is read, but never set",
        ],
    );
    check("roonie", "program p; main { { var int n; print(n); } var int n = 1; }", &[]);
    check(
        "luyer",
        "int : a[2]; int : b[2]; int : c[2]; main { fill(\"ones\", a); out(a[0], len(b), max(c)); }",
        &["the array `c` is read, but never set"],
    );
}

#[test]
fn a_parameter_may_be_unused_to_fit_a_type() {
    check("lambdish", "func one :: num n => num (1)\none(2)", &["the parameter `n` is never used"]);
    check("lambdish", "func one :: num n => num (1)\n[one, (# num n => num (2))]", &[]);
}

#[test]
fn an_empty_body_may_be_meant() {
    let roonie =
        |body: &str| format!("program p; function bool f() {{ return False; }} main {{ {body} }}");
    check("roonie", &roonie("while (f()); if (f()) { } if (f()); else print(1);"), &[]);
    check(
        "roonie",
        &roonie("while (f()); { } if (f());"),
        &["this `;` is the loop's whole body", "this `;` is the whole branch"],
    );
    check("luyer", "main { out(\"C:\\temp\\new\"); }", &[]);
}

#[test]
fn the_examples_have_no_warning() {
    for example in files_under("examples", &SOURCE_EXTENSIONS) {
        Folder::with("none", "").lamb(&["check", example.to_str().unwrap()]).prints("");
    }
}

/// Many cases test what an unset variable holds, or a missing `return`. Each line has been read.
#[test]
fn the_warnings_of_the_conformance_cases_are_true() {
    let mut listing = String::new();
    for case in files_under("tests/conformance", &SOURCE_EXTENSIONS) {
        let language =
            Language::from_extension(case.extension().unwrap().to_str().unwrap()).unwrap();
        let name = case.strip_prefix(in_project("tests/conformance")).unwrap().display();
        let name = name.to_string().replace(std::path::MAIN_SEPARATOR, "/");
        let warnings = language.analyse(&fs::read_to_string(&case).unwrap()).warnings;
        listing.extend(warnings.iter().map(|warning| format!("{name}: {}\n", warning.message)));
    }
    insta::assert_snapshot!("conformance", listing);
}

#[test]
fn only_check_shows_warnings_and_json_only_on_request() {
    let source = "int : n; main { }";
    run("a.ly", source).prints("");
    let folder = Folder::with("a.ly", source);
    folder.lamb(&["check", "a.ly"]).fails(0, "warning: the variable `n` is never used");
    folder.lamb(&["check", "--format", "json", "a.ly"]).prints("");
    let ran = folder.lamb(&["check", "--format", "json", "--warnings", "a.ly"]);
    let object: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!(
        (ran.status, &object["severity"], &object["column"]),
        (Some(0), &"warning".into(), &7.into())
    );
}

#[test]
fn links_and_comments_outlast_a_syntax_error() {
    let found = |id: &str, source: &str| {
        let analysis = Language::from_id(id).unwrap().analyse(source);
        assert_eq!(analysis.errors.len(), 1);
        let links = analysis.links.iter().map(|link| {
            format!(
                "{}@{}>{}",
                &source[link.usage.range()],
                link.usage.start(),
                link.definition.start()
            )
        });
        let comments = analysis.comments.iter().map(|span| source[span.range()].to_owned());
        links.chain(comments).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        found(
            "babyduck",
            "program p; var n : int; void f(n : int) { n = ; } # a\nmain { f(n); /* b */ } end"
        ),
        "n@42>31 f@61>29 n@63>15 # a /* b */"
    );
    assert_eq!(
        found("lambdish", "func f :: num n => num (+(n, 1) // a\nf(1)"),
        "n@26>14 f@37>5 // a"
    );
}

#[test]
fn every_prefix_of_a_program_has_an_analysis() {
    for example in files_under("examples", &SOURCE_EXTENSIONS) {
        let language =
            Language::from_extension(example.extension().unwrap().to_str().unwrap()).unwrap();
        let text = fs::read_to_string(&example).unwrap();
        for (end, _) in text.char_indices().step_by(3) {
            let errors = language.analyse(&text[..end]).errors;
            assert_eq!(errors.is_empty(), language.compile(&text[..end]).is_ok());
            assert!(
                errors.iter().all(|error| text[..end].get(error.primary.span.range()).is_some())
            );
        }
    }
}
