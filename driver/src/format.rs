//! Formats a file, and saves it in the form that it came in.

use std::sync::Arc;

use lamb_frontend::{Language, Options};

use crate::decode::encode_like;
use crate::error::{Error, Status};
use crate::notation::Notation;
use crate::source::Source;

/// Returns the new contents of a file, with the encoding and line ends of the old.
pub fn formatted(
    name: String,
    bytes: &[u8],
    language: Option<Language>,
    options: Arc<Options>,
) -> Result<Vec<u8>, Error> {
    let mut source = Source::from_bytes(name, bytes)?;
    source.options = options;
    let source = Arc::new(source);
    let notation = Notation::of(&source, language)?;
    let refusal = |reason: &str| {
        Error::new(Status::Rejected, format!("`{}` is not formatted: {reason}", source.name))
    };
    let language = notation.language().ok_or_else(|| refusal("it holds quadruples"))?;
    let text =
        language.format(source.unit()).map_err(|errors| notation.rejection(&source, errors))?;
    let encoded = encode_like(bytes, &text);
    match encoded.len() as u64 > Source::MAX_BYTES {
        true => Err(refusal("it would grow beyond 32 MiB, the limit for a program")),
        false => Ok(encoded),
    }
}
