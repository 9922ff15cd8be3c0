//! The tokens of Lambdish.

use std::str::Chars;

use lamb_ir::Diagnostic;
use logos::Logos;

use crate::syntax::{Lexed, ScanInput, Scanned, Scanner, Token, scan};

pub(super) const KEYWORDS: [&str; 6] = ["func", "num", "bool", "char", "true", "false"];

#[derive(Logos)]
#[logos(skip r"[ \t\x0B\x0C\r\n]+")]
enum Lexeme {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"-?[0-9]+(\.[0-9]+)?")]
    Number,
    #[regex(r"::|=>|[()\[\],#+\-*/%<>!]")]
    Symbol,
    #[token("\"")]
    String,
    #[token("'")]
    Character,
    #[token("//")]
    Comment,
}

pub(super) fn tokenise<'s>(input: ScanInput<'_, 's>) -> Lexed<'s> {
    scan(input, classify)
}

fn classify<'s>(lexeme: Lexeme, scanner: &mut Scanner<'s, Lexeme>) -> Scanned<'s> {
    Ok(Some(match lexeme {
        Lexeme::Word => scanner.word(&KEYWORDS),
        Lexeme::Number => scanner.finite_float()?,
        Lexeme::Symbol => Token::Fixed(scanner.text()),
        Lexeme::String => Token::Text(scanner.quoted(Some(escape))?.into()),
        Lexeme::Character => {
            let contents = scanner.quoted(Some(escape))?;
            let count = contents.chars().count();
            if count != 1 {
                let message = format!("a char is one character, but this has {count}");
                let written = scanner.text();
                return Err(Diagnostic::new(scanner.span(), message)
                    .help("a string goes between double quotes")
                    .rewrite(written, &format!("\"{}\"", &written[1..written.len() - 1]))
                    .into());
            }
            Token::Char(contents.into())
        }
        Lexeme::Comment => return scanner.line_comment(),
    }))
}

fn escape(rest: &mut Chars<'_>, contents: &mut String) -> Result<(), String> {
    contents.push(match rest.next() {
        Some('n') => '\n',
        Some('t') => '\t',
        Some('r') => '\r',
        Some('0') => '\0',
        Some(itself @ ('\\' | '\'' | '"')) => itself,
        _ => {
            return Err(r#"the escapes are `\n`, `\t`, `\r`, `\0`, `\\`, `\'` and `\"`"#.to_owned());
        }
    });
    Ok(())
}
