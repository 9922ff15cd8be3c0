//! Splits what someone has typed into functions and an expression, for an interactive session.

use lalrpop_util::ParseError;
use lamb_ir::{Diagnostic, Span};

use super::builtin::BUILTINS;
use super::lexer::KEYWORDS;
use super::{SYNTAX, grammar};
use crate::report::{Rejection, Report};
use crate::stack::on_large_stack;

pub struct Pieces {
    /// The name of each function, and the span of its whole text.
    pub functions: Vec<(String, Span)>,
    pub entry: Option<Span>,
}

pub fn lambdish_pieces(source: &str) -> Result<Pieces, Vec<Diagnostic>> {
    on_large_stack(|| {
        let (parsed, parse_report) =
            SYNTAX.parse(source.into(), |tokens| grammar::FunctionsParser::new().parse(tokens));
        let (functions, entry) =
            Report::after(parse_report).finish(parsed).map_err(Rejection::into_errors)?;
        let functions = functions
            .iter()
            .map(|(start, function, end)| (function.name.text.to_owned(), Span::new(*start, *end)));
        Ok(Pieces { functions: functions.collect(), entry: entry.map(|entry| entry.span) })
    })
}

/// Returns whether the text has no mistake so far, but stops in the middle of something.
pub fn is_unfinished_lambdish(source: &str) -> bool {
    on_large_stack(|| {
        let mut tokens = SYNTAX
            .lex(source)
            .tokens
            .into_iter()
            .map(|(token, span)| (span.start(), token, span.end()));
        matches!(
            grammar::FunctionsParser::new().parse(&mut tokens),
            Err(ParseError::UnrecognizedEof { .. })
        )
    })
}

/// Returns the keywords, and the built-ins whose names are words.
pub fn lambdish_words() -> impl Iterator<Item = &'static str> {
    let builtins = lambdish_builtins().map(|(name, _)| name);
    builtins.filter(|name| name.starts_with(char::is_alphabetic)).chain(KEYWORDS)
}

/// Each built-in operation, with the number of its operands.
pub fn lambdish_builtins() -> impl Iterator<Item = (&'static str, usize)> {
    BUILTINS.iter().map(|builtin| (builtin.name, builtin.arity()))
}
