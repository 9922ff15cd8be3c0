//! Each warning, and the valid code that looks like it and must get none.

use crate::Language;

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
fn statements_that_are_indented_under_a_body_with_no_braces() {
    let with_body = |body: &str, expected: &[&str]| {
        check("babyduck", &format!("program p; main {{\n{body}\n}} end"), expected);
    };
    let warning = ["this is indented as part of the body above, but is not in it"];
    with_body("if (1 < 2)\n  print(1);\n  print(2);", &warning);
    with_body("while (2 < 1) print(1);\n  print(2);", &warning);
    with_body("if (1 < 2) { } else\n  print(1);\n  print(2);", &warning);
    with_body("if (1 < 2)\n  print(1);\nprint(2);", &[]);
    with_body("if (1 < 2) { print(1); }\n  print(2);", &[]);
}
