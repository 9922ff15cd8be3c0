//! Drives a `logos` lexer. The lexer finds where each token starts; strings and comments, which
//! can be as long as the file, are read by the loops here.

use std::str::Chars;

use lamb_ir::{Diagnostic, Fix, Span};
use logos::{Lexer, Logos};

use super::{MAX_NESTING, Spanned, Token, stray, too_deep};
use crate::options::Options;

/// Scanning stops after this many lexical errors, since the file is clearly not a program.
const MAX_INVALID_TOKENS: usize = 1000;

/// A token, or `None` for a comment.
pub(crate) type Scanned<'s> = Result<Option<Token<'s>>, Box<Diagnostic>>;

/// Appends what an escape stands for, given the text after its backslash, or says what is wrong.
pub(crate) type Escapes = fn(&mut Chars<'_>, &mut String) -> Result<(), String>;

/// The text to scan.
#[derive(Clone, Copy)]
pub(crate) struct ScanInput<'a, 's> {
    pub(crate) source: &'s str,
    pub(crate) options: &'s Options,
    pub(crate) start: usize,
    /// The offsets of quotes and comment marks that error recovery found to swallow code.
    pub(crate) false_openers: &'a [usize],
}

#[derive(Default)]
pub(crate) struct Lexed<'s> {
    pub(crate) tokens: Vec<Spanned<'s>>,
    pub(crate) comments: Vec<Span>,
}

pub(crate) struct Scanner<'s, L: Logos<'s>> {
    lexer: Lexer<'s, L>,
    lexed: Lexed<'s>,
    false_openers: Vec<usize>,
    /// The last word that was joined from several tokens, so that it is not read again for each.
    joined_word: Option<Span>,
}

pub(crate) fn scan<'s, L>(
    ScanInput { source, start, false_openers, .. }: ScanInput<'_, 's>,
    classify: impl Fn(L, &mut Scanner<'s, L>) -> Scanned<'s>,
) -> Lexed<'s>
where
    L: Logos<'s, Source = str, Extras = ()>,
{
    let false_openers = false_openers.to_vec();
    let mut scanner = Scanner {
        lexer: L::lexer(source),
        lexed: Lexed::default(),
        false_openers,
        joined_word: None,
    };
    scanner.extend(start);
    let mut open_brackets = 0_usize;
    let mut invalid_tokens = 0;
    while open_brackets <= MAX_NESTING
        && invalid_tokens < MAX_INVALID_TOKENS
        && let Some(lexeme) = scanner.lexer.next()
    {
        let scanned = match lexeme {
            Ok(lexeme) => {
                classify(lexeme, &mut scanner).and_then(|it| scanner.without_exponent(it))
            }
            Err(_) => stray::character(source, scanner.span().start()),
        };
        let Some(mut token) = scanned.unwrap_or_else(|error| Some(Token::Invalid(error.into())))
        else {
            continue;
        };
        open_brackets = open_brackets.saturating_add_signed(token.nesting());
        if open_brackets > MAX_NESTING {
            token = Token::Invalid(too_deep(scanner.span()).into());
        }
        invalid_tokens += usize::from(matches!(token, Token::Invalid(_)));
        scanner.push(token);
    }
    scanner.lexed
}

impl<'s, L: Logos<'s, Source = str>> Scanner<'s, L> {
    /// The text of the current token so far.
    pub(crate) fn text(&self) -> &'s str {
        self.lexer.slice()
    }

    pub(crate) fn span(&self) -> Span {
        self.lexer.span().into()
    }

    /// The source after the current token.
    pub(crate) fn rest(&self) -> &'s str {
        self.lexer.remainder()
    }

    /// Adds the next `bytes` of the source to the current token.
    pub(crate) fn extend(&mut self, bytes: usize) {
        self.lexer.bump(bytes);
    }

    pub(crate) fn previous(&self) -> Option<&Token<'s>> {
        self.lexed.tokens.last().map(|(token, _)| token)
    }

    /// Adds a token. A word with an invalid letter becomes one invalid token, and not three tokens.
    fn push(&mut self, mut token: Token<'s>) {
        let mut span = self.span();
        let source = self.lexer.source();
        let is_word = |span: Span| {
            let mut characters = source[span.range()].chars();
            characters.all(|each| each.is_alphanumeric() || each == '_')
        };
        let is_invalid = |token: &Token<'_>| matches!(token, Token::Invalid(_));
        let joins = |(last, last_span): &mut Spanned<'s>| {
            (is_invalid(last) || is_invalid(&token))
                && last_span.end() == span.start()
                && is_word(span)
                && (self.joined_word == Some(*last_span) || is_word(*last_span))
        };
        if let Some((last, last_span)) = self.lexed.tokens.pop_if(joins) {
            span = last_span.to(span);
            self.joined_word = Some(span);
            if is_invalid(&last) {
                token = last;
            }
        }
        self.lexed.tokens.push((token, span));
    }

    pub(crate) fn is_false_opener(&self) -> bool {
        self.false_openers.contains(&self.span().start())
    }

    fn take_line(&mut self) {
        self.extend(self.rest().find('\n').unwrap_or(self.rest().len()));
    }

    fn comment(&mut self) -> Scanned<'s> {
        self.lexed.comments.push(self.span());
        Ok(None)
    }

    pub(crate) fn word(&self, keywords: &[&str]) -> Token<'s> {
        let text = self.text();
        if keywords.contains(&text) { Token::Fixed(text) } else { Token::Name(text) }
    }

    /// Returns the current token as a float, or an error if it would round to infinity.
    pub(crate) fn finite_float(&self) -> Result<Token<'s>, Box<Diagnostic>> {
        if self.text().parse().is_ok_and(f64::is_finite) {
            return Ok(Token::Float(self.text()));
        }
        Err(Diagnostic::new(self.span(), "this number is too large")
            .help("numbers go up to about 1.8 times 10 to the power of 308")
            .into())
    }

    /// Refuses a number that goes on with an exponent, which the language's lexer has not taken.
    fn without_exponent(&mut self, token: Option<Token<'s>>) -> Scanned<'s> {
        /// A number that is longer than this when written out is not suggested.
        const MAX_DIGITS: usize = 19;
        let is_number = matches!(token, Some(Token::Int(_) | Token::Float(_)));
        let Some(exponent) = self.rest().strip_prefix(['e', 'E']).filter(|_| is_number) else {
            return Ok(token);
        };
        let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let after = digits.trim_start_matches(|each: char| each.is_ascii_digit());
        if after.len() == digits.len() {
            return Ok(token);
        }
        self.extend(self.rest().len() - after.len());
        let error = Diagnostic::new(self.span(), "this number cannot have an exponent");
        let value = self.text().parse::<f64>().ok().filter(|value| value.is_normal());
        Err(match value.map(|value| value.to_string()).filter(|it| it.len() <= MAX_DIGITS) {
            Some(plain) => {
                error.help(format!("write it out: `{plain}`")).rewrite(self.text(), &plain)
            }
            None => error.help("write it out, or compute it by multiplying floats"),
        }
        .into())
    }

    pub(crate) fn line_comment(&mut self) -> Scanned<'s> {
        self.take_line();
        self.comment()
    }

    pub(crate) fn block_comment(&mut self, closer: &str) -> Scanned<'s> {
        let opener = self.span();
        let rest = self.rest();
        let end = self.rest().find(closer);
        self.extend(end.map_or(self.rest().len(), |end| end + closer.len()));
        match end {
            Some(_) => self.comment(),
            None => {
                let line_end = opener.end() + rest.lines().next().map_or(0, str::len);
                let fix = Fix::replacing(Span::new(line_end, line_end), "", &format!(" {closer}"));
                let error = Diagnostic::new(opener, "this comment is never closed");
                Err(error.help(format!("end it with `{closer}`")).fix(fix).into())
            }
        }
    }

    /// Reads a literal whose opening quote is the current token. It must end on the same line.
    pub(crate) fn quoted(&mut self, escapes: Option<Escapes>) -> Result<String, Box<Diagnostic>> {
        let opener = self.span();
        let quote = self.text();
        let rest = self.rest();
        let mut characters = rest.chars();
        let mut contents = String::new();
        let mut fault = None;
        let offset = |characters: &Chars<'_>| opener.end() + rest.len() - characters.as_str().len();
        loop {
            let start = offset(&characters);
            let at_line_end = |characters: &Chars<'_>| {
                matches!(characters.clone().next(), None | Some('\n' | '\r'))
            };
            if at_line_end(&characters) {
                self.extend(start - opener.end());
                return Err(unclosed_literal(opener, quote, &rest[..start - opener.end()])
                    .note("it must end on the line where it starts")
                    .into());
            }
            match (characters.next(), escapes) {
                (Some(character), _) if quote.starts_with(character) => break,
                (Some('\\'), Some(escapes)) if !at_line_end(&characters) => {
                    if let Err(help) = escapes(&mut characters, &mut contents) {
                        let span = Span::new(start, offset(&characters));
                        fault.get_or_insert(
                            Diagnostic::new(span, "this escape is not valid").help(help),
                        );
                    }
                }
                (character, _) => contents.extend(character),
            }
        }
        self.extend(offset(&characters) - opener.end());
        fault.map_or(Ok(contents), |fault| Err(fault.into()))
    }

    /// Reads a literal that may span lines and has no escapes.
    pub(crate) fn verbatim(&mut self) -> Result<&'s str, Box<Diagnostic>> {
        let opener = self.span();
        let quote = self.text();
        let rest = self.rest();
        let Some(end) = rest.find(quote) else {
            self.take_line();
            return Err(unclosed_literal(opener, quote, rest).into());
        };
        if self.is_false_opener() {
            self.take_line();
            let line = self.lexer.source()[..opener.start()].matches('\n').count() + 1;
            let next_quote = Span::new(opener.end() + end, opener.end() + end + quote.len());
            let message = format!("the quote on line {line} is probably not closed");
            return Err(Diagnostic::new(opener, message)
                .secondary(next_quote, "so its string runs on to here")
                .help(format!("end it with `{quote}`"))
                .fix(closing(opener, rest, quote))
                .into());
        }
        self.extend(end + quote.len());
        Ok(&rest[..end])
    }
}

/// Returns the error for a quote that is never closed. `rest` is the source after the quote.
fn unclosed_literal(opener: Span, quote: &str, rest: &str) -> Diagnostic {
    let error = Diagnostic::new(opener, "this quote is never closed");
    if let Some((at, curly)) = rest.match_indices(['“', '”', '‘', '’']).next() {
        let place = Span::new(opener.end() + at, opener.end() + at + curly.len());
        let help = format!("the curly quote `{curly}` does not end it: type `{quote}` instead");
        return error.help(help).fix(Fix::replacing(place, curly, quote));
    }
    error.help(format!("end it with `{quote}`")).fix(closing(opener, rest, quote))
}

/// Returns a fix that adds the closing quote, before any `);` or the like that ends the line.
fn closing(opener: Span, rest: &str, quote: &str) -> Fix {
    let line = rest.lines().next().unwrap_or_default();
    let end = opener.end() + line.trim_end_matches([' ', ')', ']', '}', ',', ';']).len();
    Fix::replacing(Span::new(end, end), "", quote)
}
