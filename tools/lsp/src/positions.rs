//! Converts between offsets in bytes and the protocol's lines and columns.

use lamb_ir::Span;
use lsp_types::{Position, Range};
use ropey::Rope;

/// The unit in which the client counts columns.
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

/// Converts positions in a text whose lines end with LF. The text is a rope (a tree of pieces), so
/// each conversion takes logarithmic time, even on a very long line.
pub(crate) struct Positions<'a> {
    text: &'a Rope,
    unit: Unit,
}

impl<'a> Positions<'a> {
    pub(crate) fn new(text: &'a Rope, unit: Unit) -> Self {
        Self { text, unit }
    }

    /// Returns the number of characters before a position. A position past the end of its line or
    /// of the text is moved to that end, and one inside a character to its start.
    pub(crate) fn characters_before(&self, position: Position) -> usize {
        let line = position.line as usize;
        let Ok(start) = self.text.try_line_to_char(line) else { return self.text.len_chars() };
        let is_last = line + 1 >= self.text.len_lines();
        let end =
            if is_last { self.text.len_chars() } else { self.text.line_to_char(line + 1) - 1 };
        let wanted = self.units_in(start).saturating_add(position.character as usize);
        let units = wanted.min(self.units_in(end));
        match self.unit {
            Unit::Utf8 => self.text.byte_to_char(units),
            Unit::Utf16 => self.text.utf16_cu_to_char(units),
            Unit::Utf32 => units,
        }
    }

    /// Returns the length, in the client's unit, of the text's first `characters` characters.
    fn units_in(&self, characters: usize) -> usize {
        match self.unit {
            Unit::Utf8 => self.text.char_to_byte(characters),
            Unit::Utf16 => self.text.char_to_utf16_cu(characters),
            Unit::Utf32 => characters,
        }
    }

    pub(crate) fn offset(&self, position: Position) -> usize {
        self.text.char_to_byte(self.characters_before(position))
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let line = self.text.byte_to_line(offset);
        let line_start = self.units_in(self.text.line_to_char(line));
        let column = self.units_in(self.text.byte_to_char(offset)) - line_start;
        Position::new(line as u32, column as u32)
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start()), self.position(span.end()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_unit_counts_an_accent_and_an_emoji_its_own_way() {
        let text = Rope::from_str("a\né🦆x\n");
        for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3), (Unit::Utf32, 2)] {
            let positions = Positions::new(&text, unit);
            let x = Position::new(1, column);
            assert_eq!((positions.position(8), positions.offset(x)), (x, 8));
            assert_eq!(positions.offset(Position::new(1, column - 1)), 4);
            assert_eq!(positions.offset(Position::new(1, 99)), 9);
            assert_eq!(positions.offset(Position::new(99, 0)), 10);
        }
    }

    #[test]
    fn only_lf_ends_a_line() {
        let text = Rope::from_str("a\u{c}\u{85}\u{2028}x");
        assert_eq!(Positions::new(&text, Unit::Utf16).position(7), Position::new(0, 4));
    }
}
