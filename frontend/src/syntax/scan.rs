//! Drives a `logos` lexer. The lexer finds where each token starts; strings and comments, which
//! can be as long as the file, are read by the loops here.

use std::str::Chars;

use lamb_ir::{Diagnostic, Span};
use logos::{Lexer, Logos};

use super::{MAX_NESTING, Spanned, Token, stray, too_deep};

/// Scanning stops at this many lexical errors: the file is no program.
const MAX_INVALID_TOKENS: usize = 1000;

/// A token, or `None` for a comment.
pub(crate) type Scanned<'s> = Result<Option<Token<'s>>, Box<Diagnostic>>;

/// Appends what an escape stands for, given the text after its backslash, or says what is wrong.
pub(crate) type Escapes = fn(&mut Chars<'_>, &mut String) -> Result<(), String>;

pub(crate) struct Scanner<'s, L: Logos<'s>> {
    lexer: Lexer<'s, L>,
    tokens: Vec<Spanned<'s>>,
}

pub(crate) fn scan<'s, L>(
    source: &'s str,
    start: usize,
    classify: fn(L, &mut Scanner<'s, L>) -> Scanned<'s>,
) -> Vec<Spanned<'s>>
where
    L: Logos<'s, Source = str, Extras = ()>,
{
    let mut scanner = Scanner { lexer: L::lexer(source), tokens: Vec::new() };
    scanner.extend(start);
    let (mut open_brackets, mut invalid_tokens) = (0_usize, 0);
    while open_brackets <= MAX_NESTING
        && invalid_tokens < MAX_INVALID_TOKENS
        && let Some(lexeme) = scanner.lexer.next()
    {
        let scanned = match lexeme {
            Ok(lexeme) => classify(lexeme, &mut scanner),
            Err(_) => stray::character(source, scanner.span().start()),
        };
        let Some(mut token) = scanned.unwrap_or_else(|error| Some(Token::Invalid(error.into())))
        else {
            continue;
        };
        open_brackets += usize::from(token.is_any(&["(", "[", "{"]));
        open_brackets = open_brackets.saturating_sub(usize::from(token.is_any(&[")", "]", "}"])));
        if open_brackets > MAX_NESTING {
            token = Token::Invalid(too_deep(scanner.span()).into());
        }
        invalid_tokens += usize::from(matches!(token, Token::Invalid(_)));
        scanner.tokens.push((token, scanner.span()));
    }
    scanner.tokens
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
        self.tokens.last().map(|(token, _)| token)
    }

    pub(crate) fn word(&self, keywords: &[&str]) -> Token<'s> {
        let text = self.text();
        if keywords.contains(&text) { Token::Fixed(text) } else { Token::Name(text) }
    }

    /// The current token as a float, which must not round to infinity.
    pub(crate) fn finite_float(&self) -> Result<Token<'s>, Box<Diagnostic>> {
        if self.text().parse().is_ok_and(f64::is_finite) {
            return Ok(Token::Float(self.text()));
        }
        Err(Diagnostic::new(self.span(), "this number is too large")
            .help("numbers go up to about 1.8 times 10 to the power of 308")
            .into())
    }

    pub(crate) fn line_comment(&mut self) -> Scanned<'s> {
        self.extend(self.rest().find('\n').unwrap_or(self.rest().len()));
        Ok(None)
    }

    pub(crate) fn block_comment(&mut self, closer: &str) -> Scanned<'s> {
        let opener = self.span();
        let end = self.rest().find(closer);
        self.extend(end.map_or(self.rest().len(), |end| end + closer.len()));
        match end {
            Some(_) => Ok(None),
            None => Err(Diagnostic::new(opener, "this comment is never closed")
                .help(format!("end it with `{closer}`"))
                .into()),
        }
    }

    /// The contents of a literal that ends on its own line, with the quote that is the current token.
    pub(crate) fn quoted(&mut self, escapes: Option<Escapes>) -> Result<String, Box<Diagnostic>> {
        let (opener, quote, rest) = (self.span(), self.text(), self.rest());
        let mut characters = rest.chars();
        let (mut contents, mut fault) = (String::new(), None);
        let offset = |characters: &Chars<'_>| opener.end() + rest.len() - characters.as_str().len();
        loop {
            let start = offset(&characters);
            let at_line_end = |characters: &Chars<'_>| {
                matches!(characters.clone().next(), None | Some('\n' | '\r'))
            };
            if at_line_end(&characters) {
                self.extend(start - opener.end());
                return Err(unclosed_literal(opener, quote, &contents)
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

    /// The contents of a literal that may span lines and has no escapes.
    pub(crate) fn verbatim(&mut self) -> Result<&'s str, Box<Diagnostic>> {
        let (opener, quote, rest) = (self.span(), self.text(), self.rest());
        let end = rest.find(quote);
        self.extend(end.map_or(rest.len(), |end| end + quote.len()));
        end.map(|end| &rest[..end]).ok_or_else(|| unclosed_literal(opener, quote, rest).into())
    }
}

fn unclosed_literal(opener: Span, quote: &str, contents: &str) -> Diagnostic {
    let help = match contents.chars().find(|character| matches!(character, '“' | '”' | '‘' | '’'))
    {
        Some(curly) => format!("the curly quote `{curly}` does not end it: type `{quote}` instead"),
        None => format!("end it with `{quote}`"),
    };
    Diagnostic::new(opener, "this quote is never closed").help(help)
}
