//! Splits a line of a `.quads` or object file into words and constants.

use crate::spelling::{did_you_mean, excerpt, quoted};
use crate::{Diagnostic, IntRange, Literal, Parsed, Span, is_unusual_space};

const PUNCTUATION: [char; 6] = ['(', ')', '[', ']', ',', ':'];

#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    pub(crate) text: &'a str,
    pub(crate) span: Span,
}

impl Word<'_> {
    pub(crate) fn unexpected(self, wanted: &str) -> Diagnostic {
        let found = quoted(&excerpt(self.text));
        Diagnostic::new(self.span, format!("expected {wanted}, but found {found}"))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    rest: &'a str,
    offset: usize,
    /// From the first word to the last one taken.
    pub(crate) taken: Span,
}

pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || is_unusual_space(character)
}

/// Returns the lines that have anything but a comment on them.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    all_lines(text).filter_map(|line| Some(Line { taken: line.peek()?.span, ..line }))
}

/// Returns the comments of a `.quads` or object file, in order.
pub fn comments(text: &str) -> impl Iterator<Item = Span> {
    all_lines(text).filter_map(|mut line| {
        while line.next().is_some() {}
        Some(Span::new(line.offset + line.rest.find('#')?, line.offset + line.rest.len()))
    })
}

fn all_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut next = 0;
    text.split('\n').map(move |rest| {
        let offset = next;
        next += rest.len() + 1;
        Line { rest, offset, taken: Span::new(offset, offset) }
    })
}

impl<'a> Line<'a> {
    pub(crate) fn peek(mut self) -> Option<Word<'a>> {
        self.next()
    }

    /// Takes the next word: a quoted constant, a punctuation mark, or a run of other characters.
    pub(crate) fn next(&mut self) -> Option<Word<'a>> {
        let text = self.rest.trim_start_matches(is_blank);
        let length = match text.chars().next().filter(|&first| first != '#')? {
            quote @ ('"' | '\'') => quoted_length(text, quote),
            first if PUNCTUATION.contains(&first) => 1,
            _ if text.starts_with("=>") => 2,
            _ => text
                .find(|each: char| is_blank(each) || PUNCTUATION.contains(&each) || each == '#')
                .unwrap_or(text.len()),
        };
        let start = self.offset + self.rest.len() - text.len();
        self.rest = &text[length..];
        self.offset = start + length;
        let span = Span::new(start, self.offset);
        self.taken = self.taken.to(span);
        Some(Word { text: &text[..length], span })
    }

    /// Returns what is left of the line, without any comment.
    pub(crate) fn remainder(mut self) -> Word<'a> {
        let text = self.rest;
        let offset = self.offset;
        let start = self.peek().map_or(offset, |word| word.span.start());
        while self.next().is_some() {}
        Word {
            text: &text[start - offset..self.offset - offset],
            span: Span::new(start, self.offset),
        }
    }

    pub(crate) fn take(&mut self, text: &str) -> bool {
        self.peek().is_some_and(|word| word.text == text) && self.next().is_some()
    }

    pub(crate) fn expected(self, wanted: &str) -> Box<Diagnostic> {
        Box::new(match self.peek() {
            Some(word) => word.unexpected(wanted),
            None => Diagnostic::new(
                Span::new(self.offset, self.offset),
                format!("expected {wanted}, but the line ends"),
            ),
        })
    }

    pub(crate) fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.take(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub(crate) fn end(self) -> Parsed<()> {
        self.peek().map_or(Ok(()), |_| Err(self.expected("the end of the line")))
    }

    /// Checks the first line of a file, once its version has been read.
    pub(crate) fn end_with_version(self, found: u64, known: u64) -> Parsed<()> {
        if found == known {
            return self.end();
        }
        let message = format!(
            "this file is in version {found} of the format, and this lamb reads version {known}"
        );
        Err(Diagnostic::new(self.taken, message).help("use a newer lamb").into())
    }

    /// Takes the next word and converts it. If `convert` returns `None`, the word is not consumed.
    pub(crate) fn convert<T>(
        &mut self,
        wanted: &str,
        convert: impl FnOnce(Word<'a>) -> Option<T>,
    ) -> Parsed<T> {
        let converted = self.peek().and_then(convert).ok_or_else(|| self.expected(wanted))?;
        self.next();
        Ok(converted)
    }

    pub(crate) fn one_of<T: Copy>(&mut self, wanted: &str, table: &[(&str, T)]) -> Parsed<T> {
        let found = self.peek().map_or("", |word| word.text);
        self.convert(wanted, |word| Some(table.iter().find(|(text, _)| *text == word.text)?.1))
            .map_err(|error| {
                let words = || table.iter().map(|&(text, _)| text);
                let choices = format!("the choices are: {}", words().collect::<Vec<_>>().join(" "));
                error.help(did_you_mean(found, words()).unwrap_or(choices)).into()
            })
    }

    pub(crate) fn size(&mut self) -> Parsed<u64> {
        self.convert("a size", |word| word.text.parse().ok())
    }

    /// Reads items that are separated by commas, up to and including the word `end`.
    pub(crate) fn list<T>(
        &mut self,
        end: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(end) {
            if !items.is_empty() && !self.take(",") {
                return Err(self.expected(&format!("`,` or `{end}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(crate) fn literal(&mut self, ints: IntRange) -> Parsed<Literal> {
        let help = match self.peek().and_then(|word| word.text.chars().next()) {
            Some('"' | '\'') => {
                r#"a text is like "ab" and a char like 'a'; the escapes are \n \t \r \0 \\ \" \' and \u{e9}"#
            }
            Some('0'..='9' | '-' | '.') => {
                "an int is like -7 and fits in 64 bits; a float is like 2.0 or 1e-9"
            }
            _ => {
                "a name has English letters, digits, `_`, `-` and `.`, and a text goes between straight quotes"
            }
        };
        self.convert("a name or a constant", |word| literal(word.text, ints))
            .map_err(|error| error.help(help).into())
    }
}

/// Returns the length up to the closing quote, or to the end of the line if there is none.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        if character == quote {
            return at + 1;
        } else if character == '\\' {
            characters.next();
        }
    }
    text.len()
}

pub(crate) fn is_label(text: &str) -> bool {
    text != "_"
        && text.chars().all(|each| each.is_ascii_alphanumeric() || matches!(each, '_' | '-' | '.'))
}

fn literal(text: &str, ints: IntRange) -> Option<Literal> {
    let quoted = |quote: char| unescape(text.strip_prefix(quote)?.strip_suffix(quote)?);
    match text.chars().next()? {
        '"' => quoted('"').map(Literal::Text),
        '\'' => quoted('\'')?.parse().ok().map(Literal::Char),
        't' | 'f' => text.parse().ok().map(Literal::Bool),
        _ if text.contains(['.', 'e', 'E', 'n']) => text.parse().ok().map(Literal::Float),
        _ => Literal::parse_int(text, ints),
    }
}

pub(crate) fn unescape(text: &str) -> Option<String> {
    let mut characters = text.chars();
    let mut plain = String::new();
    while let Some(character) = characters.next() {
        plain.push(match if character == '\\' { Some(characters.next()?) } else { None } {
            None => character,
            Some('n') => '\n',
            Some('t') => '\t',
            Some('r') => '\r',
            Some('0') => '\0',
            Some(itself @ ('\\' | '"' | '\'')) => itself,
            Some('u') => {
                let (digits, rest) = characters.as_str().strip_prefix('{')?.split_once('}')?;
                characters = rest.chars();
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
            }
            Some(_) => return None,
        });
    }
    Some(plain)
}
