//! Formats a program. Only white space changes.
//!
//! Each language has a layout function, which walks the tokens and says where a line may or must
//! break. Wadler's pretty-printing algorithm then breaks the outermost groups that do not fit. The
//! source keeps its blank lines and comments, and the author's [habits].

mod gaps;
mod habits;
mod printer;

use lamb_ir::{Diagnostic, Span};

use crate::options::{Indent, Style, Unit};
use crate::report::Rejection;
use crate::syntax::{Lexed, Stream, Syntax};
pub(crate) use printer::{Break, Doc, Printer};

const WIDTH: usize = 80;

/// Formats a source that has no syntax error. `layout` must place every token.
pub(crate) fn format(
    syntax: &Syntax,
    unit: Unit<'_>,
    layout: impl for<'a> FnOnce(&Printer<'a>) -> Doc<'a>,
) -> Result<String, Rejection> {
    let source = unit.text;
    let lexed = syntax.lex(unit);
    let stream = Stream { source, tokens: &lexed.tokens };
    let Style { indent, colon } = unit.options.style;
    let indent = indent.unwrap_or_else(|| habits::indent(stream));
    let colon = colon.unwrap_or_else(|| habits::colon(stream));
    let arena = pretty::Arena::new();
    let printer = Printer::new(&arena, source, &lexed, indent, colon);
    let mut text = String::new();
    _ = printer.file(layout(&printer)).render_fmt(WIDTH, &mut text);
    if indent.is_tab {
        text = with_tabs(&text, &syntax.lex(Unit::new(&text, unit.options)), indent);
    }
    if has_same_words((source, &lexed), (&text, &syntax.lex(Unit::new(&text, unit.options)))) {
        return Ok(text);
    }
    let message = "lamb cannot format this program without changing it";
    let error = Diagnostic::new(Span::default(), message).note("that is a bug in lamb");
    Err(Rejection { syntax: Vec::new(), semantic: vec![error] })
}

/// Replaces indenting spaces with tabs, except inside comments and strings.
fn with_tabs(text: &str, lexed: &Lexed<'_>, indent: Indent) -> String {
    let tokens = lexed.tokens.iter().map(|(_, span)| span);
    let mut words: Vec<Span> = tokens.chain(&lexed.comments).copied().collect();
    words.sort_unstable();
    let mut result = String::with_capacity(text.len());
    let mut copied = 0;
    for word in words {
        let gap = &text[copied..word.start()];
        match gap.rfind('\n') {
            Some(line_end) => {
                let (line_ends, spaces) = gap.split_at(line_end + 1);
                result += line_ends;
                result += &"\t".repeat(spaces.len() / usize::from(indent.columns.get()));
            }
            None => result += gap,
        }
        result += &text[word.range()];
        copied = word.end();
    }
    result + &text[copied..]
}

/// Checks that formatting kept every token and comment, since it may overwrite the only copy.
fn has_same_words(before: (&str, &Lexed<'_>), after: (&str, &Lexed<'_>)) -> bool {
    fn words<'a>((text, lexed): (&'a str, &'a Lexed<'_>)) -> impl Iterator<Item = &'a str> {
        let tokens = lexed.tokens.iter().map(|(_, span)| span);
        tokens.chain(&lexed.comments).map(|span| text[span.range()].trim_end())
    }
    let kinds =
        |lexed: &Lexed<'_>| Vec::from_iter(lexed.tokens.iter().map(|(each, _)| each.kind()));
    words(before).eq(words(after)) && kinds(before.1) == kinds(after.1)
}

#[cfg(test)]
mod tests {
    use crate::{Language, MAX_NESTING};

    fn check(id: &str, source: &str) -> String {
        Language::from_id(id).unwrap().format(source).unwrap()
    }

    #[test]
    fn a_statement_gets_a_line_and_keeps_its_comment() {
        assert_eq!(
            check("luyer", "main{out(-1+2);// a\nret;}"),
            "main {\n  out(-1 + 2); // a\n  ret;\n}\n"
        );
    }

    #[test]
    fn the_deepest_program_stays_small() {
        let depth = MAX_NESTING - 10;
        for (id, [start, open, middle, close, end]) in [
            ("lambdish", ["", "+(0, ", "1", ")", ""]),
            ("roonie", ["program p; main { ", "if (True) { ", "print(1);", " }", " }"]),
            ("luyer", ["main { out(", "(1 + ", "1", ")", "); }"]),
        ] {
            let depth = if id == "luyer" { depth / 2 } else { depth };
            let text = [start, &open.repeat(depth), middle, &close.repeat(depth), end].concat();
            assert!(check(id, &text).len() < 500 * depth);
        }
    }
}
