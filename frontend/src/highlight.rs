//! Sorts a source into the parts that an editor colours.

use lamb_ir::Span;

use crate::syntax::{Spanned, Token};

/// Keywords, literals, the names of calls, and comments, which are what lies between the tokens.
pub(crate) fn highlights(source: &str, tokens: &[Spanned<'_>]) -> Vec<(&'static str, Span)> {
    let comment = |from: usize, to: usize| {
        let gap = source.get(from..to)?;
        let (start, end) = (to - gap.trim_start().len(), from + gap.trim_end().len());
        (start < end).then(|| ("comment", Span::new(start, end)))
    };
    let (mut parts, mut reached) = (Vec::new(), 0);
    for (index, (token, span)) in tokens.iter().enumerate() {
        parts.extend(comment(std::mem::replace(&mut reached, span.end()), span.start()));
        let is_called = tokens.get(index + 1).is_some_and(|(next, _)| next.is("("));
        match token.kind() {
            "name" if is_called => parts.push(("call", *span)),
            "name" | "symbol" | "invalid" => {}
            kind => parts.push((kind, *span)),
        }
    }
    // A lexer may give up at a mistake, and what it leaves is no comment.
    if !matches!(tokens.last(), Some((Token::Invalid(_), _))) {
        parts.extend(comment(reached, source.len()));
    }
    parts
}

#[cfg(test)]
mod tests {
    use crate::Language;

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
    fn a_mistake_leaves_the_rest_coloured() {
        assert_eq!(
            parts("roonie", "var ¿ \"a\" /* b */ 2"),
            "keyword:var|string:\"a\"|comment:/* b */|number:2|"
        );
    }
}
