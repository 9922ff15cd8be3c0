//! The edges of renaming, and of what a name means.

use super::Buffer;

fn rename(language: &str, marked: &str, name: &str) -> Result<String, String> {
    let mut buffer = Buffer::new(None);
    buffer.open(language, &marked.replace('|', ""));
    buffer.rename(marked, name)
}

#[test]
fn a_name_must_be_one() {
    for name in ["", "a b", "1a", "año", "num", "a-b", "a)", "// a", "head"] {
        assert!(rename("lambdish", "func f :: num |n => num (n)\nf(1)", name).is_err(), "{name}");
    }
    assert!(rename("patito", "programa p; vars |a : entero; inicio a = 1; fin", "si").is_err());
    assert!(rename("lambdish", "|head([1])", "a").unwrap_err().contains("belongs to Lambdish"));
    assert!(rename("luyer", "|main { }", "a").is_err());
    assert!(rename("japtor", "program p; function void |main() { }", "a").is_err());
}

#[test]
fn a_new_name_captures_nothing() {
    let source =
        "program p; var int g; function int f(int |n) { return n + g; } main { print(f(1)); }";
    assert!(rename("roonie", source, "g").unwrap_err().contains("what line 1 means"));
    let source = "func f :: num n => num (n) func g :: (num => num) |h => num (h(f(1))) g(f)";
    assert!(rename("lambdish", source, "f").is_err());
    let source = "int : a[2]; func int : |f(int : n) { ret n; } main { out(f(1), max(a)); }";
    assert_eq!(
        rename("luyer", source, "max").unwrap(),
        source.replace("|f", "f").replace("f(", "max(")
    );
}

#[test]
fn namesakes_stay_as_they_are() {
    assert_eq!(
        rename("lambdish", "func n :: num |n => num ((# num n => num (n))(n)) // n\nn(1)", "m")
            .unwrap(),
        "func n :: num m => num ((# num n => num (n))(m)) // n\nn(1)"
    );
    assert_eq!(
        rename(
            "roonie",
            "program a; main { { var int a; } { var int |a; print(a, \"a\"); } }",
            "b"
        )
        .unwrap(),
        "program a; main { { var int b; } { var int b; print(b, \"a\"); } }"
    );
}

#[test]
fn a_hyphen_stays_what_it_was() {
    let program = |names: &str, value: &str| {
        format!("program p; var {names} : int; main {{ print({value}); }} end")
    };
    let renamed =
        |names: &str, value: &str, name: &str| rename("babyduck", &program(names, value), name);
    assert_eq!(renamed("|a, b", "a-b", "x-y"), Ok(program("x-y, b", "x-y-b")));
    assert_eq!(renamed("a, b, |a-b", "a-b, a - b", "c"), Ok(program("a, b, c", "c, a - b")));
    // In each, a subtraction would become a name.
    assert!(renamed("a, b, |c", "a-b, c", "a-b").is_err());
    assert!(renamed("|a, b, c-b", "a-b, c-b", "c").is_err());
    assert!(renamed("|a", "a", "b-1").is_err());
}
