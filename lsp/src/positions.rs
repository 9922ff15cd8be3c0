//! Converts between offsets in bytes and the protocol's lines and columns.

use lamb_driver::Lines;
use lamb_ir::Span;
use lsp_types::{Position, Range};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Utf8,
    Utf16,
    Utf32,
}

impl Unit {
    pub(crate) fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|unit| unit.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    pub(crate) fn count(self, text: &str) -> u32 {
        (match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
        }) as u32
    }
}

/// The lines of a text, which end with LF.
pub(crate) struct Positions<'a> {
    text: &'a str,
    lines: Lines<'a>,
    unit: Unit,
}

impl<'a> Positions<'a> {
    pub(crate) fn new(text: &'a str, unit: Unit) -> Self {
        Self { text, lines: Lines::of(text), unit }
    }

    /// A position past the end of its line, or of the text, stands for that end. One inside a
    /// character stands for its start.
    pub(crate) fn offset(&self, position: Position) -> usize {
        let Some(range) = self.lines.numbered(position.line as usize + 1) else {
            return self.text.len();
        };
        let (start, line) = (range.start, &self.text[range]);
        let mut column = 0;
        let reached = line.char_indices().find(|&(at, character)| {
            column += self.unit.count(&line[at..at + character.len_utf8()]);
            column > position.character
        });
        start + reached.map_or(line.len(), |(at, _)| at)
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let (number, line) = self.lines.around(offset);
        Position::new(number as u32 - 1, self.unit.count(&self.text[line.start..offset]))
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start()), self.position(span.end()))
    }

    pub(crate) fn span(&self, range: Range) -> Span {
        let [start, end] = [range.start, range.end].map(|position| self.offset(position));
        Span::new(start.min(end), start.max(end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_unit_counts_an_accent_and_an_emoji_its_own_way() {
        let text = "a\né🦆x\n";
        for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3), (Unit::Utf32, 2)] {
            let (positions, x) = (Positions::new(text, unit), Position::new(1, column));
            assert_eq!((positions.position(8), positions.offset(x)), (x, 8));
            assert_eq!(positions.offset(Position::new(1, column - 1)), 4);
            assert_eq!(positions.offset(Position::new(1, 99)), 9);
            assert_eq!(positions.offset(Position::new(99, 0)), 10);
        }
    }
}
