//! Lays a program out in lamb's one style. Only white space changes.
//!
//! A language's layout walks the tokens, and says where a line may or must break. Wadler's
//! algorithm then breaks the outermost groups that do not fit. Of the source's own layout, only blank
//! lines and the places of comments count, so the result does not depend on how it was indented.

mod gaps;
mod printer;

use lamb_ir::{Diagnostic, Span};

use crate::report::Rejection;
use crate::syntax::{Lexed, Syntax};
pub(crate) use printer::{Break, Doc, Printer};

const WIDTH: usize = 80;

/// The source must have no syntax error. `layout` places each of its tokens.
pub(crate) fn format(
    syntax: &Syntax,
    source: &str,
    layout: impl for<'a> FnOnce(&Printer<'a>) -> Doc<'a>,
) -> Result<String, Rejection> {
    let (lexed, arena) = (syntax.lex(source), pretty::Arena::new());
    let printer = Printer::new(&arena, source, &lexed);
    let mut text = String::new();
    _ = printer.file(layout(&printer)).render_fmt(WIDTH, &mut text);
    if has_same_words((source, &lexed), (&text, &syntax.lex(&text))) {
        return Ok(text);
    }
    let message = "lamb cannot format this program without changing it";
    let error = Diagnostic::new(Span::default(), message).note("that is a bug in lamb");
    Err(Rejection { syntax: Vec::new(), meaning: vec![error] })
}

/// People trust a formatter with their only copy, so its result is always checked.
fn has_same_words(before: (&str, &Lexed<'_>), after: (&str, &Lexed<'_>)) -> bool {
    fn words<'a>((text, lexed): (&'a str, &'a Lexed<'_>)) -> impl Iterator<Item = &'a str> {
        let tokens = lexed.tokens.iter().map(|(_, span)| span);
        tokens.chain(&lexed.comments).map(|span| text[span.range()].trim_end())
    }
    let kinds =
        |lexed: &Lexed<'_>| Vec::from_iter(lexed.tokens.iter().map(|(each, _)| each.kind()));
    words(before).eq(words(after)) && kinds(before.1) == kinds(after.1)
}
