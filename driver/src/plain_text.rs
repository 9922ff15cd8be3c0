//! Makes a [`Source`] from the bytes of a file, and rejects a file that is not plain text.

use std::sync::Arc;

use lamb_ir::{Diagnostic, Span};

use crate::decode::{decode, stray_bytes};
use crate::error::{Error, Status};
use crate::source::Source;

const HOW_TO_SAVE: &str = "save it as UTF-8: in Notepad, choose that encoding under Save As; in VS Code, \
                           use Reopen with Encoding, and then Save with Encoding";

impl Source {
    pub fn from_bytes(name: String, bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() as u64 > Self::MAX_BYTES {
            let message = format!("`{name}` is larger than 32 MiB, the limit for a program");
            return Err(Error::new(Status::Rejected, message));
        }
        match decode(bytes) {
            Ok(text) => {
                let mut source = Self::new(name, text);
                source.stray_bytes = stray_bytes(bytes, &source.text);
                Ok(source)
            }
            Err(kind) => {
                let message = format!("`{name}` is {kind}, and cannot be read as a program");
                Err(Error::new(Status::Rejected, message)
                    .help("save the program as plain text, in UTF-8"))
            }
        }
    }

    /// Refuses the first byte that is not UTF-8, unless it lies in one of these comments.
    pub fn check_encoding_outside(&self, comments: &[Span]) -> Result<(), Error> {
        let is_in_comment = |span: Span| {
            let next = comments.partition_point(|comment| comment.end() <= span.start());
            comments.get(next).is_some_and(|comment| comment.start() <= span.start())
        };
        let Some(stray) = self.stray_bytes.iter().find(|stray| !is_in_comment(stray.span)) else {
            return Ok(());
        };
        let error =
            Diagnostic::new(stray.span, format!("the byte 0x{:02X} is not UTF-8", stray.value))
                .note("the file was saved in another encoding, such as Windows-1252")
                .help(HOW_TO_SAVE);
        Err(Error::in_source(Status::Rejected, &Arc::new(self.clone()), vec![error]))
    }
}
