//! The checker's verdicts, where the languages' rules make them differ.

use crate::Language;

#[track_caller]
fn check(id: &str, source: &str, expected: &[&str]) {
    let errors = Language::from_id(id).unwrap().analyse(source).errors;
    assert_eq!(errors.iter().map(|error| &error.message).collect::<Vec<_>>(), expected);
}

#[test]
fn an_undeclared_variable_is_reported_once_and_not_again_around_it() {
    check("luyer", "main { out(n + true, n); }", &["the variable `n` is not declared"]);
}

#[test]
fn the_language_decides_whether_a_quotient_of_ints_is_an_int() {
    check("roonie", "program p; var int n = 1 / 2; main { }", &[]);
    check("luyer", "int : n = 1 / 2; main { }", &["`n` cannot hold a value of type `float`"]);
}

#[test]
fn the_language_decides_whether_an_int_is_a_condition() {
    check("luyer", "main { if (1) { } }", &[]);
    check("roonie", "program p; main { if (1) { } }", &["a condition must be `bool`"]);
}

#[test]
fn an_array_size_is_computed_with_the_language_s_division() {
    check(
        "roonie",
        "program p; var int a[-1 / 2], b[1 / 0]; main { }",
        &["the size of an array must be at least 1, but this is -1", "this size divides by zero"],
    );
}
