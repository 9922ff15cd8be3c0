//! Decodes the bytes of a file to text with LF line ends, and encodes text back the same way.

use encoding_rs::{Encoding, UTF_8, UTF_16LE};
use lamb_ir::Span;

/// The first bytes of the kinds of file that people pass by mistake.
const SIGNATURES: [(&[u8], &str); 11] = [
    (b"\x7fELF", "a compiled program"),
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a zip archive or an office document"),
    (b"\xd0\xcf\x11\xe0", "an office document"),
    (b"{\\rtf", "a rich text document"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"GIF8", "a GIF image"),
    (b"\x1f\x8b", "a compressed file"),
    (b"\xff\xfe\0\0", "saved as UTF-32"),
    (b"\0\0\xfe\xff", "saved as UTF-32"),
];

/// How much of the start of a file is examined to decide whether it is binary.
const SAMPLE_BYTES: usize = 4096;

/// What the decoder puts in place of bytes that are not UTF-8.
const REPLACEMENT: &str = "\u{fffd}";

/// Decodes a file as UTF-8, or as UTF-16 if it has that byte-order mark. If it is not text, the
/// error says what it is instead.
pub fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(kind);
    }
    let (text, encoding, is_malformed) = UTF_8.decode(bytes);
    if is_malformed && encoding != UTF_8 {
        return Err("a damaged UTF-16 file");
    }
    if is_binary(&text) {
        return Err("a binary file, or UTF-16 without its byte-order mark");
    }
    Ok(with_lf_line_ends(&text))
}

/// Returns the encoding of a file, and its byte-order mark, which may be empty.
fn encoding_of(bytes: &[u8]) -> (&'static Encoding, &[u8]) {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    (encoding, &bytes[..mark_length])
}

/// Returns the original bytes behind each replacement character in the decoded text. The file may
/// also contain that character itself.
fn replaced_bytes(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let genuine = chunk.valid().matches(REPLACEMENT).map(str::as_bytes);
        genuine.chain(Some(chunk.invalid()).filter(|invalid| !invalid.is_empty()))
    })
}

/// A byte of a file that is not UTF-8.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StrayByte {
    pub(crate) value: u8,
    /// The character that stands for it in the text.
    pub(crate) span: Span,
}

/// Returns the stray bytes of a file that was decoded to `text`, in order.
pub(crate) fn stray_bytes(bytes: &[u8], text: &str) -> Vec<StrayByte> {
    if encoding_of(bytes).0 != UTF_8 {
        return Vec::new();
    }
    let replacements = text.match_indices(REPLACEMENT).zip(replaced_bytes(bytes));
    let strays = replacements.filter(|(_, original)| *original != REPLACEMENT.as_bytes());
    let stray = |((at, _), original): ((usize, &str), &[u8])| StrayByte {
        value: original[0],
        span: Span::new(at, at + REPLACEMENT.len()),
    };
    strays.map(stray).collect()
}

/// Encodes `text` with the encoding, line ends and stray bytes of the `original` file. The two may
/// differ only in white space.
pub(crate) fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let line_end = line_end_of(&UTF_8.decode(original).0).unwrap_or("\n");
    let text = text.replace('\n', line_end);
    let (encoding, mark) = encoding_of(original);
    let mut bytes = mark.to_vec();
    if encoding == UTF_8 {
        let mut replaced = replaced_bytes(original);
        for piece in text.split(REPLACEMENT) {
            bytes.extend(piece.as_bytes());
            bytes.extend(replaced.next().unwrap_or_default());
        }
    } else {
        // `encoding_rs` reads UTF-16, but does not write it.
        let to_bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        bytes.extend(text.encode_utf16().flat_map(to_bytes));
    }
    bytes
}

/// Returns the line end that most of a text's lines have, if it has any.
pub fn line_end_of(text: &str) -> Option<&'static str> {
    let [both, feeds, returns] = ["\r\n", "\n", "\r"].map(|end| text.matches(end).count());
    let counts = [(returns - both, "\r"), (feeds - both, "\n"), (both, "\r\n")];
    counts
        .into_iter()
        .max_by_key(|&(count, _)| count)
        .filter(|&(count, _)| count > 0)
        .map(|(_, end)| end)
}

/// Text may have a few control characters. They are left for the lexer to report.
fn is_binary(text: &str) -> bool {
    let sample = text.chars().take(SAMPLE_BYTES);
    let controls = sample.clone().filter(|each| each.is_control() && !each.is_whitespace()).count();
    controls > 2 && controls * 16 > sample.count()
}

/// Converts each line end to LF. Several CRs before an LF, from converting twice, count as one.
pub fn with_lf_line_ends(text: &str) -> String {
    let mut converted = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find('\r') {
        converted.push_str(&rest[..at]);
        let after = rest[at..].trim_start_matches('\r');
        if !after.starts_with('\n') {
            converted.extend(std::iter::repeat_n('\n', rest.len() - at - after.len()));
        }
        rest = after;
    }
    converted + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_becomes_one_lf() {
        assert_eq!(decode(b"a\r\nb\r\rc\r\r\nd\n").unwrap(), "a\nb\n\nc\nd\n");
    }

    #[test]
    fn stray_bytes_are_found_and_saved_again_but_a_genuine_replacement_is_none() {
        let bytes = b"\xef\xbb\xbfa\xc3\xb1o\r\n\xef\xbf\xbd\xe9\xe2\x82!\xff";
        let text = decode(bytes).unwrap();
        assert_eq!(text, "año\n\u{fffd}\u{fffd}\u{fffd}!\u{fffd}");
        let strays = stray_bytes(bytes, &text).into_iter();
        let strays: Vec<_> = strays.map(|each| (each.span.start(), each.value)).collect();
        assert_eq!(strays, [(8, 0xe9), (11, 0xe2), (15, 0xff)]);
        assert_eq!(encode_like(bytes, &text), bytes);
    }

    #[test]
    fn half_a_utf16_character_is_not_guessed_at() {
        assert_eq!(decode(b"\xff\xfe4\x002"), Err("a damaged UTF-16 file"));
    }

    #[test]
    fn one_control_character_does_not_make_a_file_binary() {
        assert_eq!(decode(b"1\x1b").unwrap(), "1\x1b");
        assert_eq!(decode(&[0; 64]), Err("a binary file, or UTF-16 without its byte-order mark"));
    }
}
