//! Bytes, as editors save them, to text with LF line ends, and back. Every reader starts from here.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How some files that people pass by mistake begin.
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

/// How much of the start of a file decides what kind of file it is.
const SAMPLE_BYTES: usize = 4096;

/// How a file stores its characters.
#[derive(Clone, Copy)]
enum Form {
    Utf8,
    Utf16(&'static Encoding),
    /// UTF-8 with stray bytes of Windows-1252.
    Mixed,
    Legacy,
}

/// The byte-order mark, the rest, and the form of that.
fn examine(bytes: &[u8]) -> (&[u8], &[u8], Form) {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unzip();
    let (mark, body) = bytes.split_at(mark_length.unwrap_or(0));
    let wide = encoding.filter(|found| [UTF_16LE, UTF_16BE].contains(found));
    let form = match wide.or_else(|| unmarked_utf16(body)) {
        Some(wide) => Form::Utf16(wide),
        None if str::from_utf8(body).is_ok() => Form::Utf8,
        None if encoding.is_some() || is_mostly_utf8(body) => Form::Mixed,
        None => Form::Legacy,
    };
    (mark, body, form)
}

/// The text, or else what the file is instead.
pub fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(kind);
    }
    let (_, body, form) = examine(bytes);
    let text = characters(body, form).ok_or("a damaged UTF-16 file")?;
    if is_binary(&text) { Err("a binary file") } else { Ok(with_lf_line_ends(&text)) }
}

fn characters(body: &[u8], form: Form) -> Option<Cow<'_, str>> {
    match form {
        Form::Utf8 => str::from_utf8(body).ok().map(Cow::Borrowed),
        Form::Utf16(wide) => wide.decode_without_bom_handling_and_without_replacement(body),
        Form::Mixed => Some(mixed(body).into()),
        Form::Legacy => Some(legacy(body)),
    }
}

/// A text that differs from a file's only in white space, saved as that file is. `None` if it would
/// then be read as another text.
pub(crate) fn encode_like(original: &[u8], text: &str) -> Option<Vec<u8>> {
    let (mark, body, form) = examine(original);
    let saved = text.replace('\n', line_end_of(&characters(body, form)?).unwrap_or("\n"));
    let body: Vec<u8> = match form {
        Form::Utf8 => saved.into_bytes(),
        Form::Utf16(wide) => {
            let bytes = if wide == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            saved.encode_utf16().flat_map(bytes).collect()
        }
        Form::Mixed => mixed_like(body, &saved)?,
        Form::Legacy => WINDOWS_1252.encode(&saved).0.into_owned(),
    };
    Some([mark, &body].concat()).filter(|bytes| decode(bytes).is_ok_and(|read| read == text))
}

/// Each character beyond ASCII takes the bytes that it had in the original.
fn mixed_like(original: &[u8], text: &str) -> Option<Vec<u8>> {
    let mut spellings = original.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().matches(|each: char| !each.is_ascii());
        let strays = chunk.invalid().chunks(1).map(|byte| (legacy(byte), byte));
        valid.map(|each| (Cow::Borrowed(each), each.as_bytes())).chain(strays)
    });
    let mut bytes = Vec::new();
    for character in text.chars() {
        match character.is_ascii() {
            true => bytes.push(character as u8),
            false => bytes.extend(spellings.find(|(read, _)| read.starts_with(character))?.1),
        }
    }
    Some(bytes)
}

/// The line end that most of a text's lines have, if it has any.
pub fn line_end_of(text: &str) -> Option<&'static str> {
    let [both, feeds, returns] = ["\r\n", "\n", "\r"].map(|end| text.matches(end).count());
    let counts = [(returns - both, "\r"), (feeds - both, "\n"), (both, "\r\n")];
    counts
        .into_iter()
        .max_by_key(|&(count, _)| count)
        .filter(|&(count, _)| count > 0)
        .map(|(_, end)| end)
}

fn legacy(bytes: &[u8]) -> Cow<'_, str> {
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}

fn mixed(bytes: &[u8]) -> String {
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}

/// A second editor may leave a stray byte in UTF-8. Windows-1252 looks like UTF-8 only by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    valid.filter(|each| !each.is_ascii()).count() > strays
}

/// Programs are mostly ASCII, so in UTF-16 one byte of most pairs is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>();
    let mostly = |zero: usize| {
        let count = pairs.iter().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count();
        count * 4 > pairs.len()
    };
    match (mostly(0), mostly(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

/// A stray control character or two is a mistake in a program, for its lexer to point at.
fn is_binary(text: &str) -> bool {
    let sample = text.chars().take(SAMPLE_BYTES);
    let controls = sample.clone().filter(|each| each.is_control() && !each.is_whitespace()).count();
    controls > 2 && controls * 16 > sample.count()
}

/// A file that was converted to CRLF twice has several CRs before each LF.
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
    fn a_stray_byte_does_not_spoil_the_utf8_around_it() {
        assert_eq!(decode(b"a\xc3\xb1o, ni\xc3\xb1o, caf\xe9").unwrap(), "año, niño, café");
        assert_eq!(decode(b"\xef\xbb\xbfa\xc3\xb1o, caf\xe9").unwrap(), "año, café");
    }

    #[test]
    fn windows_1252_may_hold_a_pair_that_looks_like_utf8() {
        assert_eq!(decode(b"\x93CAF\xc9\x94").unwrap(), "“CAFÉ”");
    }

    #[test]
    fn utf16_needs_no_mark() {
        assert_eq!(decode(b"4\x002\x00").unwrap(), "42");
        assert_eq!(decode(b"\x004\x002").unwrap(), "42");
    }

    #[test]
    fn half_a_utf16_character_is_not_guessed_at() {
        assert_eq!(decode(b"\xff\xfe4\x002"), Err("a damaged UTF-16 file"));
    }

    #[test]
    fn one_control_character_does_not_make_a_file_binary() {
        assert_eq!(decode(b"1\x1b").unwrap(), "1\x1b");
        assert_eq!(decode(&[0; 64]), Err("a binary file"));
    }
}
