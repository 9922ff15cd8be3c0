//! The tokens of Japtor.

use logos::Logos;

use crate::syntax::{Lexed, ScanInput, Scanned, Scanner, Token, scan};

const KEYWORDS: [&str; 16] = [
    "program", "function", "var", "int", "float", "string", "boolean", "void", "assign", "write",
    "if", "else", "while", "return", "true", "false",
];

#[derive(Logos)]
#[logos(skip r"[ \t\x0B\x0C\r\n]+")]
enum Lexeme {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex("[0-9]+")]
    Int,
    #[regex(r"[0-9]*\.[0-9]+")]
    Float,
    #[regex(r"&&|\|\||[<>=!]=?|[;,()\[\]{}+\-*/]")]
    Symbol,
    #[regex("[\"']")]
    String,
    #[token("//")]
    LineComment,
    #[token("/*")]
    BlockComment,
}

pub(super) fn tokenise<'s>(input: ScanInput<'_, 's>) -> Lexed<'s> {
    scan(input, classify)
}

fn classify<'s>(lexeme: Lexeme, scanner: &mut Scanner<'s, Lexeme>) -> Scanned<'s> {
    Ok(Some(match lexeme {
        Lexeme::Word => scanner.word(&KEYWORDS),
        Lexeme::Int => Token::Int(scanner.text()),
        Lexeme::Float => Token::Float(scanner.text()),
        Lexeme::Symbol => Token::Fixed(scanner.text()),
        Lexeme::String => Token::Text(scanner.verbatim()?.into()),
        Lexeme::LineComment => return scanner.line_comment(),
        Lexeme::BlockComment => return scanner.block_comment("*/"),
    }))
}
