//! The text of a program, where it came from, and positions in it.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use lamb_frontend::{Options, Unit};

use crate::decode::{StrayByte, with_lf_line_ends};

#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// What the profile that applies to it says.
    pub options: Arc<Options>,
    /// The pieces that were appended from elsewhere, in order.
    parts: Vec<Part>,
    pub(crate) stray_bytes: Vec<StrayByte>,
}

#[derive(Clone, Debug)]
struct Part {
    start: usize,
    name: String,
    first_line: usize,
}

/// A line, and a position in it. Numbers start at 1, and columns count characters.
pub struct Position<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
    pub line_range: Range<usize>,
}

impl Source {
    pub const MAX_BYTES: u64 = 32 << 20;

    pub fn new(name: String, text: String) -> Self {
        Self { name, text, options: Arc::default(), parts: Vec::new(), stray_bytes: Vec::new() }
    }

    pub fn unit(&self) -> Unit<'_> {
        Unit::new(&self.text, &self.options)
    }

    /// Appends text whose errors are reported in `name`, from `first_line` on. Returns its offset.
    pub fn append(&mut self, name: &str, first_line: usize, text: &str) -> usize {
        self.text.push('\n');
        let start = self.text.len();
        self.parts.push(Part { start, name: name.to_owned(), first_line });
        self.text.push_str(&with_lf_line_ends(text));
        start
    }

    pub(crate) fn is_appended(&self, offset: usize) -> bool {
        self.parts.first().is_some_and(|part| part.start <= offset)
    }

    pub fn extension(&self) -> Option<&str> {
        Path::new(&self.name).extension()?.to_str()
    }

    pub fn position(&self, offset: usize) -> Position<'_> {
        let offset = self.text.floor_char_boundary(offset);
        let part = self.parts.iter().rfind(|part| part.start <= offset);
        let (file, start, first_line) =
            part.map_or((&self.name, 0, 1), |part| (&part.name, part.start, part.first_line));
        let before = &self.text[start..offset];
        let line_start = start + before.rfind('\n').map_or(0, |end| end + 1);
        let line_end = self.text[offset..].find('\n').map_or(self.text.len(), |end| offset + end);
        Position {
            file,
            line: before.bytes().filter(|&byte| byte == b'\n').count() + first_line,
            column: self.text[line_start..offset].chars().count() + 1,
            line_range: line_start..line_end,
        }
    }
}

/// Finds the line of many offsets in one text, each in logarithmic time.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Self {
        Self {
            text,
            starts: [0]
                .into_iter()
                .chain(text.match_indices('\n').map(|(end, _)| end + 1))
                .collect(),
        }
    }

    /// Returns the number and the byte range of the line that contains `offset`.
    pub fn around(&self, offset: usize) -> (usize, Range<usize>) {
        let number = self.starts.partition_point(|&start| start <= offset);
        let end = self.starts.get(number).map_or(self.text.len(), |next| next - 1);
        (number, self.starts[number - 1]..end)
    }
}
