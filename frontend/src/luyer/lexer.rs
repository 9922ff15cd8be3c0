//! The tokens of Luyer.

use std::str::Chars;

use logos::Logos;

use crate::syntax::{Lexed, ScanInput, Scanned, Scanner, Token, scan};

const KEYWORDS: [&str; 13] = [
    "func", "main", "if", "else", "while", "ret", "int", "float", "string", "bool", "void", "true",
    "false",
];

#[derive(Logos)]
#[logos(skip r"[ \t\x0C\r\n]+")]
enum Lexeme {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex("[0-9]+")]
    Int,
    #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+")]
    Float,
    #[regex(r"&&|\|\||[<>=!]=?|[;:,()\[\]{}+\-*/]")]
    Symbol,
    #[token("\"")]
    String,
    #[regex("//|#")]
    Comment,
}

pub(super) fn tokenise<'s>(input: ScanInput<'_, 's>) -> Lexed<'s> {
    let Lexed { mut tokens, comments } = scan(input, classify);
    // `out` and `fill` are keywords only where a statement starts by calling one. That includes the
    // place after an operand, where the previous statement lacks its `;`.
    let precedes_statement = |(token, _): &(Token<'_>, _)| {
        token.is_any(&[";", "{", "}", "else", "true", "false"]) || token.ends_operand()
    };
    for at in 1..tokens.len() {
        if let [earlier @ .., (word @ Token::Name("out" | "fill"), span), (after, _)] =
            &mut tokens[..=at]
            && earlier.last().is_none_or(precedes_statement)
            && after.is("(")
        {
            *word = Token::Fixed(&input.source[span.range()]);
        }
    }
    Lexed { tokens, comments }
}

fn classify<'s>(lexeme: Lexeme, scanner: &mut Scanner<'s, Lexeme>) -> Scanned<'s> {
    Ok(Some(match lexeme {
        Lexeme::Word => scanner.word(&KEYWORDS),
        Lexeme::Int => Token::Int(scanner.text()),
        Lexeme::Float => Token::Float(scanner.text()),
        Lexeme::Symbol => Token::Fixed(scanner.text()),
        Lexeme::String => Token::Text(scanner.quoted(Some(escape))?.into()),
        Lexeme::Comment => return scanner.line_comment(),
    }))
}

fn escape(rest: &mut Chars<'_>, contents: &mut String) -> Result<(), String> {
    let next = rest.next();
    if next != Some('"') {
        contents.push('\\');
    }
    contents.extend(next);
    Ok(())
}
