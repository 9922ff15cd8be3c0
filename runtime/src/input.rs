//! Turns a line or a word of input into a value.

use std::io::{self, BufRead, Read};
use std::sync::atomic::{AtomicBool, Ordering};

use lamb_ir::spelling::cut_short;
use lamb_ir::{IntRange, Literal, Type};

use crate::Fault;

/// How much of a rejected line an error shows.
const SHOWN_CHARACTERS: usize = 60;

/// Reads the next word, up to about `max_bytes`, and returns its length. It stops at the white
/// space after the word, so it never waits for another line.
pub(crate) fn read_word(
    input: &mut dyn BufRead,
    max_bytes: usize,
    stop: &AtomicBool,
    word: &mut Vec<u8>,
) -> io::Result<usize> {
    /// The most bytes of one character in UTF-8.
    const MAX_CHAR_BYTES: usize = 4;
    for byte in input.bytes() {
        word.push(byte?);
        let tail = &word[word.len().saturating_sub(MAX_CHAR_BYTES)..];
        let last = tail.utf8_chunks().last().filter(|chunk| chunk.invalid().is_empty());
        if let Some(space) = last.and_then(|chunk| chunk.valid().chars().next_back())
            && space.is_whitespace()
        {
            word.truncate(word.len() - space.len_utf8());
            if !word.is_empty() {
                break;
            }
        }
        if word.len() >= max_bytes || stop.load(Ordering::Relaxed) {
            break;
        }
    }
    Ok(word.len())
}

/// Parses a line of input, which may still have its line end.
pub(crate) fn parse_line(line: &[u8], wanted: Type, ints: IntRange) -> Result<Literal, Fault> {
    let line = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
    let value = str::from_utf8(line).ok().and_then(|text| parse(text, wanted, ints));
    value.ok_or_else(|| {
        let line = cut_short(&String::from_utf8_lossy(line), SHOWN_CHARACTERS);
        Fault::BadInput { line, wanted }
    })
}

fn parse(text: &str, wanted: Type, ints: IntRange) -> Option<Literal> {
    let word = text.trim_matches([' ', '\t']);
    match wanted {
        Type::Int => Literal::parse_int(word, ints),
        // Rust's syntax for a float is the one wanted, once `inf` and `NaN` are ruled out.
        Type::Float if word.contains(['n', 'N']) => None,
        Type::Float => word.parse().ok().map(Literal::Float),
        Type::Bool => matches!(word, "True" | "False").then(|| Literal::Bool(word == "True")),
        Type::Text => Some(Literal::Text(text.to_owned())),
        Type::Char | Type::List(_) | Type::Function(_) | Type::Array(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse_line(line: &[u8], wanted: Type) -> Result<Literal, Fault> {
        super::parse_line(line, wanted, IntRange::Bits64)
    }

    #[test]
    fn an_unbounded_int_has_any_length_but_only_a_sign_and_digits() {
        let read =
            |line: &str| super::parse_line(line.as_bytes(), Type::Int, IntRange::Unbounded).ok();
        assert_eq!(
            read(" +0018446744073709551616\n"),
            Some(Literal::BigInt((1_i128 << 64).into()))
        );
        assert_eq!(["1_000", "", "-", "--1", "0x10"].map(read), [const { None }; 5]);
    }

    #[test]
    fn any_white_space_separates_words() {
        let mut input = " 1\t\r\n\n2\x0B3\u{a0}é\n".as_bytes();
        let words = [(); 5].map(|()| {
            let mut word = Vec::new();
            read_word(&mut input, 100, &AtomicBool::new(false), &mut word).unwrap();
            String::from_utf8(word).unwrap()
        });
        assert_eq!(words, ["1", "2", "3", "é", ""]);
    }

    #[test]
    fn blanks_are_dropped_around_everything_but_text() {
        assert_eq!(parse_line(b" +12\t\r\n", Type::Int).unwrap(), Literal::Int(12));
        assert_eq!(parse_line(b"-.5e1", Type::Float).unwrap(), Literal::Float(-5.0));
        assert_eq!(parse_line(b" False\n", Type::Bool).unwrap(), Literal::Bool(false));
        assert_eq!(parse_line(b" a \r\n", Type::Text).unwrap(), Literal::Text(" a ".into()));
    }

    #[test]
    fn a_line_of_another_type_is_refused() {
        let refused: [(&[u8], Type); 8] = [
            (b"2.5", Type::Int),
            (b"9223372036854775808", Type::Int),
            (b"\n", Type::Int),
            (b"inf", Type::Float),
            (b"NaN", Type::Float),
            (b".", Type::Float),
            (b"true", Type::Bool),
            (b"\xff", Type::Text),
        ];
        for (line, wanted) in refused {
            assert!(matches!(parse_line(line, wanted), Err(Fault::BadInput { .. })), "{line:?}");
        }
    }
}
