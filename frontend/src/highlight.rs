//! Finds the tokens and comments that get a colour, without checking the program.

use lamb_ir::Span;

use crate::syntax::Lexed;

/// Returns keywords, literals, the names of calls, and comments.
pub(crate) fn highlights(Lexed { tokens, comments }: &Lexed<'_>) -> Vec<(&'static str, Span)> {
    let mut parts: Vec<_> = comments.iter().map(|&span| ("comment", span)).collect();
    for (index, (token, span)) in tokens.iter().enumerate() {
        let is_called = tokens.get(index + 1).is_some_and(|(next, _)| next.is("("));
        match token.kind() {
            "name" if is_called => parts.push(("call", *span)),
            "name" | "symbol" | "invalid" => {}
            kind => parts.push((kind, *span)),
        }
    }
    parts.sort_by_key(|&(_, span)| span);
    parts
}

#[cfg(test)]
mod tests {
    use crate::Language;

    fn check(id: &str, source: &str) -> String {
        let highlights = Language::from_id(id).expect("the language exists").highlights(source);
        highlights.iter().map(|(kind, span)| format!("{kind}:{}|", &source[span.range()])).collect()
    }

    #[test]
    fn each_language_has_its_own_comments_and_keywords() {
        assert_eq!(
            check("babyduck", "** a ** print(1) main"),
            "comment:** a **|keyword:print|number:1|keyword:main|"
        );
        assert_eq!(check("lambdish", "f('a', main) // b"), "call:f|char:'a'|comment:// b|");
    }

    #[test]
    fn the_keywords_are_those_of_the_dialect() {
        assert_eq!(
            check("babyduck", "programa p; inicio print = 1; lee(main); # y"),
            "keyword:programa|keyword:inicio|number:1|keyword:lee|comment:# y|"
        );
    }

    #[test]
    fn a_mistake_leaves_the_rest_coloured() {
        assert_eq!(
            check("roonie", "var ¿ \"a\" /* b */ 2"),
            "keyword:var|string:\"a\"|comment:/* b */|number:2|"
        );
    }
}
