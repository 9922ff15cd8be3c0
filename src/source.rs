//! The text of a program, where it came from, and positions in it.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use crate::decode::{decode, with_lf_line_ends};
use crate::error::{Error, Status};

const MOST_BYTES: u64 = 32 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    /// The pieces at the end of the text that came from elsewhere, in order.
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
struct Part {
    start: usize,
    name: String,
    first_line: usize,
}

/// A line, and a position in it. Numbers start at 1, and columns count characters.
pub(crate) struct Position<'a> {
    pub(crate) file: &'a str,
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) line_range: Range<usize>,
}

/// Whether a path on the command line stands for a standard stream.
pub(crate) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

impl Source {
    pub(crate) fn new(name: String, text: String) -> Self {
        Self { name, text, parts: Vec::new() }
    }

    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let name = if is_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() };
        if !is_stream(path) && path.is_dir() {
            return Err(Error::new(Status::Unreadable, format!("`{name}` is a folder"))
                .help("name a program file inside it"));
        }
        let mut bytes = Vec::new();
        let mut read = |from: &mut dyn Read| from.take(MOST_BYTES + 1).read_to_end(&mut bytes);
        let outcome = match is_stream(path) {
            true => read(&mut io::stdin()),
            false => File::open(path).and_then(|mut file| read(&mut file)),
        };
        match outcome {
            Ok(_) => Self::from_bytes(name, &bytes),
            Err(cause) => Err(Error::io(Status::Unreadable, &format!("read `{name}`"), &cause)),
        }
    }

    pub(crate) fn from_bytes(name: String, bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() as u64 > MOST_BYTES {
            let message = format!("`{name}` is larger than 32 MiB, the limit for a program");
            return Err(Error::new(Status::Rejected, message));
        }
        match decode(bytes) {
            Ok(text) => Ok(Self::new(name, text)),
            Err(kind) => {
                let message = format!("`{name}` is {kind}, and cannot be read as a program");
                Err(Error::new(Status::Rejected, message)
                    .help("save the program as plain text, in UTF-8"))
            }
        }
    }

    /// Adds text that errors place in `name`, from `first_line` on. Gives its offset.
    pub(crate) fn append(&mut self, name: &str, first_line: usize, text: &str) -> usize {
        self.text.push('\n');
        let start = self.text.len();
        self.parts.push(Part { start, name: name.to_owned(), first_line });
        self.text.push_str(&with_lf_line_ends(text));
        start
    }

    pub(crate) fn extension(&self) -> Option<&str> {
        Path::new(&self.name).extension()?.to_str()
    }

    pub(crate) fn position(&self, offset: usize) -> Position<'_> {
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
pub(crate) struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub(crate) fn of(text: &'a str) -> Self {
        Self {
            text,
            starts: [0]
                .into_iter()
                .chain(text.match_indices('\n').map(|(end, _)| end + 1))
                .collect(),
        }
    }

    /// The line's number, and where it lies.
    pub(crate) fn around(&self, offset: usize) -> (usize, Range<usize>) {
        let number = self.starts.partition_point(|&start| start <= offset);
        (
            number,
            self.starts[number - 1]
                ..self.starts.get(number).map_or(self.text.len(), |next| next - 1),
        )
    }
}
