//! The errors and warnings of Lambdish's checker.

use crate::Language;

#[track_caller]
fn check(source: &str, expected: &[&str]) {
    let analysis = Language::LAMBDISH.analyse(source);
    let found = analysis.errors.iter().chain(&analysis.warnings);
    assert_eq!(found.map(|each| &each.message).collect::<Vec<_>>(), expected);
}

#[test]
fn a_type_error_is_reported_once_and_not_again_around_it() {
    check("+(1, +(1, true))", &["`+` does not work on `num` and `bool`"]);
    check("head([[1], ['a']])", &["this list mixes `[num]` and `[char]`"]);
}

#[test]
fn a_lambda_cannot_capture() {
    check(
        "func f :: num n => num ((# => num (n))())\nf(1)",
        &["lambdas cannot capture, so the parameter `n` cannot be used here"],
    );
}

#[test]
fn a_parameter_may_be_unused_to_fit_a_type() {
    check("func one :: num n => num (1)\none(2)", &["the parameter `n` is never used"]);
    check("func one :: num n => num (1)\n[one, (# num n => num (2))]", &[]);
}
