//! The parts of a source that an editor colours.

use lamb_frontend::Language;

fn parts(id: &str, source: &str) -> String {
    let highlights = Language::from_id(id).expect("the language exists").highlights(source);
    highlights.iter().map(|(kind, span)| format!("{kind}:{}|", &source[span.range()])).collect()
}

#[test]
fn each_language_has_its_own_comments_and_keywords() {
    assert_eq!(
        parts("babyduck", "** a ** print(1) main"),
        "comment:** a **|keyword:print|number:1|keyword:main|"
    );
    assert_eq!(parts("lambdish", "f('a', main) // b"), "call:f|char:'a'|comment:// b|");
}

#[test]
fn the_keywords_are_those_of_the_dialect() {
    assert_eq!(
        parts("babyduck", "programa p; inicio print = 1; lee(main); # y"),
        "keyword:programa|keyword:inicio|number:1|keyword:lee|comment:# y|"
    );
}

#[test]
fn a_mistake_leaves_the_rest_coloured() {
    assert_eq!(
        parts("roonie", "var ¿ \"a\" /* b */ 2"),
        "keyword:var|string:\"a\"|comment:/* b */|number:2|"
    );
}
