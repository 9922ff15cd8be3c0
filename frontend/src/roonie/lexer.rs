//! The tokens of Open Roonie.

use std::str::Chars;

use logos::Logos;

use crate::syntax::{Lexed, ScanInput, Scanned, Scanner, Token, scan};

const KEYWORDS: [&str; 19] = [
    "program", "var", "function", "main", "if", "else", "while", "return", "read", "print",
    "random", "void", "int", "float", "char", "bool", "string", "True", "False",
];

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
enum Lexeme {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex("[0-9]+")]
    Int,
    #[regex(r"[0-9]+\.[0-9]+")]
    Float,
    #[regex(r"<>|[<>=]=?|[;,()\[\]{}+\-*/&|]")]
    Symbol,
    #[token("\"")]
    String,
    #[token("'")]
    Char,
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
        Lexeme::String => Token::Text(scanner.quoted(Some(escape))?.into()),
        Lexeme::Char => Token::Char(scanner.quoted(Some(escape))?.into()),
        Lexeme::LineComment => return scanner.line_comment(),
        Lexeme::BlockComment => return scanner.block_comment("*/"),
    }))
}

fn escape(rest: &mut Chars<'_>, contents: &mut String) -> Result<(), String> {
    if rest.as_str().starts_with(|next: char| next.is_digit(8)) {
        contents.push(code_point(rest, 8, 1, 3)?);
        return Ok(());
    }
    let meant = match rest.next() {
        Some('n') => '\n',
        Some('t') => '\t',
        Some('r') => '\r',
        Some('a') => '\x07',
        Some('b') => '\x08',
        Some('f') => '\x0C',
        Some('v') => '\x0B',
        Some('x') => code_point(rest, 16, 2, 2)?,
        Some('u') => code_point(rest, 16, 4, 4)?,
        Some('U') => code_point(rest, 16, 8, 8)?,
        Some(itself @ ('\\' | '\'' | '"')) => itself,
        other => {
            contents.push('\\');
            contents.extend(other);
            return Ok(());
        }
    };
    contents.push(meant);
    Ok(())
}

fn code_point(
    rest: &mut Chars<'_>,
    radix: u32,
    min_digits: usize,
    max_digits: usize,
) -> Result<char, String> {
    let text = rest.as_str();
    let count = text.chars().take(max_digits).take_while(|digit| digit.is_digit(radix)).count();
    *rest = text[count..].chars();
    if count < min_digits {
        return Err(format!("it needs {min_digits} hexadecimal digits"));
    }
    let code = u32::from_str_radix(&text[..count], radix).ok();
    code.and_then(char::from_u32).ok_or_else(|| "no character has this number".to_owned())
}
