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
    /// Where the text of `--eval` starts, after that of the file.
    pub(crate) entry_start: Option<usize>,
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
            Ok(text) => Ok(Self { name, text, entry_start: None }),
            Err(kind) => {
                let message = format!("`{name}` is {kind}, and cannot be read as a program");
                Err(Error::new(Status::Rejected, message)
                    .help("save the program as plain text, in UTF-8"))
            }
        }
    }

    pub(crate) fn with_entry(mut self, entry: &str) -> Self {
        self.text.push('\n');
        self.entry_start = Some(self.text.len());
        self.text.push_str(&with_lf_line_ends(entry));
        self
    }

    pub(crate) fn extension(&self) -> Option<&str> {
        Path::new(&self.name).extension()?.to_str()
    }

    pub(crate) fn position(&self, offset: usize) -> Position<'_> {
        let offset = self.text.floor_char_boundary(offset);
        let (file, start) = match self.entry_start {
            Some(start) if offset >= start => ("<eval>", start),
            _ => (self.name.as_str(), 0),
        };
        let before = &self.text[start..offset];
        let line_start = start + before.rfind('\n').map_or(0, |end| end + 1);
        let line_end = self.text[offset..].find('\n').map_or(self.text.len(), |end| offset + end);
        Position {
            file,
            line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: self.text[line_start..offset].chars().count() + 1,
            line_range: line_start..line_end,
        }
    }
}
