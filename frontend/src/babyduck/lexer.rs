//! The tokens of BabyDuck. A word keeps its hyphens here; `words` then decides what they mean.

use std::str::Chars;

use lamb_ir::Diagnostic;
use logos::Logos;

use super::candidates::Candidates;
use super::{declarations, keywords, structure, words};
use crate::dialect::{Roles, Spellings};
use crate::options::Allowance;
use crate::syntax::{Lexed, ScanInput, Scanned, Scanner, Token, scan};

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
enum Lexeme {
    #[regex("[A-Za-z_]")]
    WordStart,
    #[regex("[0-9]+")]
    Int,
    #[regex(r"[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?")]
    Float,
    #[regex(r"&&|\|\||[<>=!]=?|[;:,.()\[\]{}+\-*]")]
    Symbol,
    #[token("<>")]
    Diamond,
    #[token("/")]
    Slash,
    #[token("\"")]
    String,
    #[token("'")]
    RawString,
    #[regex("//|#")]
    LineComment,
    #[token("**")]
    StarComment,
    #[token("\"\"\"")]
    TripleQuote,
    #[regex("[$&][A-Za-z_]")]
    MarkedName,
}

pub(super) fn tokenise<'s>(input: ScanInput<'_, 's>) -> Lexed<'s> {
    let is_spanish = keywords::is_spanish(input.source);
    let further = &input.options.words;
    // What a word means depends on the declarations, so the text before the start is scanned too.
    let Lexed { tokens, comments } = scan(ScanInput { start: 0, ..input }, |lexeme, scanner| {
        classify(lexeme, scanner, further, is_spanish)
    });
    let candidates = Candidates::new(input.source, &tokens, further);
    let parts = declarations::parts(&candidates);
    let resolved = words::resolve(&candidates, &parts, further, is_spanish);
    let may_lack_end = input.options.allows.contains(&Allowance::NoEnd);
    let mut tokens = structure::mark(resolved, may_lack_end);
    if input.start > 0 {
        tokens.retain(|(_, span)| span.start() >= input.start && !span.range().is_empty());
    }
    Lexed { tokens, comments }
}

/// Returns the words of a source outside its comments and strings, before its dialect is known.
pub(super) fn words(source: &str) -> impl Iterator<Item = &str> {
    let mut lexer = Lexeme::lexer(source);
    std::iter::from_fn(move || {
        loop {
            let closer = match lexer.next()? {
                Ok(Lexeme::WordStart) => {
                    lexer.bump(rest_of_word(lexer.remainder().as_bytes()));
                    return Some(lexer.slice());
                }
                Ok(Lexeme::LineComment) => "\n",
                Ok(Lexeme::Slash) if lexer.remainder().starts_with('*') => {
                    lexer.bump(1);
                    "*/"
                }
                Ok(
                    Lexeme::String | Lexeme::RawString | Lexeme::StarComment | Lexeme::TripleQuote,
                ) => lexer.slice(),
                Ok(
                    Lexeme::Int
                    | Lexeme::Float
                    | Lexeme::Symbol
                    | Lexeme::Diamond
                    | Lexeme::Slash
                    | Lexeme::MarkedName,
                )
                | Err(()) => continue,
            };
            lexer.bump(lexer.remainder().find(closer)? + closer.len());
        }
    })
}

fn classify<'s>(
    lexeme: Lexeme,
    scanner: &mut Scanner<'s, Lexeme>,
    further: &Spellings,
    is_spanish: bool,
) -> Scanned<'s> {
    Ok(Some(match lexeme {
        Lexeme::WordStart => {
            scanner.extend(rest_of_word(scanner.rest().as_bytes()));
            extend_to_keyword(scanner, further);
            keywords::reserved(scanner.text(), is_spanish)
                .map_or(Token::Name(scanner.text()), |role| Token::Fixed(role.name()))
        }
        Lexeme::Diamond => Token::Fixed("!="),
        Lexeme::Int => Token::Int(scanner.text()),
        Lexeme::Float => scanner.finite_float()?,
        Lexeme::Slash if starts_comment(scanner) => {
            scanner.extend(1);
            return scanner.block_comment("*/");
        }
        Lexeme::Symbol | Lexeme::Slash => Token::Fixed(scanner.text()),
        Lexeme::String => Token::Text(scanner.quoted(Some(escape))?.into()),
        Lexeme::RawString => Token::Text(scanner.quoted(None)?.into()),
        Lexeme::LineComment => return scanner.line_comment(),
        Lexeme::StarComment if is_power(scanner) => Token::Fixed(scanner.text()),
        Lexeme::StarComment => return scanner.block_comment("**"),
        Lexeme::TripleQuote => {
            let error = Diagnostic::new(scanner.span(), "a comment cannot start with `\"\"\"`")
                .help("write `//` or `#` before each line, or put the text between `/*` and `*/`");
            scanner.extend(
                scanner.rest().find(scanner.text()).map_or(0, |end| end + scanner.text().len()),
            );
            return Err(error.into());
        }
        Lexeme::MarkedName => {
            scanner.extend(rest_of_word(scanner.rest().as_bytes()));
            let (mark, name) = scanner.text().split_at(1);
            let error =
                Diagnostic::new(scanner.span(), format!("a name cannot start with `{mark}`"));
            let error = error.help(format!("write `{name}`, here and wherever it is used"));
            return Err(error.rewrite(scanner.text(), name).into());
        }
    }))
}

/// A keyword may have characters that a name cannot, as `print!` and `función` do.
fn extend_to_keyword<'s>(scanner: &mut Scanner<'s, Lexeme>, further: &Spellings) {
    const MAX_CHARACTERS: usize = 40;
    let rest = scanner.rest();
    let letters = rest.chars().take(MAX_CHARACTERS).take_while(|each| each.is_alphabetic());
    let mut length: usize = letters.map(char::len_utf8).sum();
    length += usize::from(rest[length..].starts_with('!') && !rest[length..].starts_with("!="));
    if length > 0 && !Roles::of(&[scanner.text(), &rest[..length]].concat(), further).is_empty() {
        scanner.extend(length);
    }
}

/// Returns whether `**` was probably meant as a power. No grammar accepts that token, but its error
/// is more helpful than one about an unclosed comment.
fn is_power(scanner: &Scanner<'_, Lexeme>) -> bool {
    scanner.is_false_opener()
        || scanner.previous().is_some_and(Token::ends_operand) && !scanner.rest().contains("**")
}

/// Returns how many more bytes the word has. A hyphen belongs to it unless a digit follows.
fn rest_of_word(rest: &[u8]) -> usize {
    let continues = |at: usize| match rest[at] {
        b'-' => !rest.get(at + 1).is_some_and(u8::is_ascii_digit),
        other => other.is_ascii_alphanumeric() || other == b'_',
    };
    (0..rest.len()).take_while(|&at| continues(at)).count()
}

/// Returns whether a `/` starts `/*`. After an operand, `/**` is a `/` and then a `**` comment.
fn starts_comment(scanner: &Scanner<'_, Lexeme>) -> bool {
    let follows_operand = matches!(
        scanner.previous(),
        Some(Token::Name(_) | Token::Int(_) | Token::Float(_) | Token::Fixed(")"))
    );
    scanner.rest().starts_with('*') && !(follows_operand && scanner.rest().starts_with("**"))
}

fn escape(rest: &mut Chars<'_>, contents: &mut String) -> Result<(), String> {
    match rest.next() {
        Some('n') => contents.push('\n'),
        Some('t') => contents.push('\t'),
        Some(itself @ ('"' | '\\')) => contents.push(itself),
        other => contents.extend(std::iter::once('\\').chain(other)),
    }
    Ok(())
}
