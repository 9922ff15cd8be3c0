//! Explains characters that start no token. Most are pasted from a PDF or a word processor.

use lamb_ir::spelling::quoted;
use lamb_ir::{Diagnostic, Fix, Span, is_unusual_space};

use super::Scanned;

/// Skips an invisible space, and explains anything else.
pub(super) fn character<'s>(source: &str, at: usize) -> Scanned<'s> {
    let Some(stray) = source[at..].chars().next().filter(|&stray| !is_unusual_space(stray)) else {
        return Ok(None);
    };
    let span = Span::new(at, at + stray.len_utf8());
    if stray.is_ascii_graphic() {
        let message =
            format!("the character {} cannot be used here", quoted(&source[span.range()]));
        return Err(Diagnostic::new(span, message).into());
    }

    let code = format!("U+{:04X}", u32::from(stray));
    // The table of names would be a fifth of the playground's download.
    let name = if cfg!(target_family = "wasm") { None } else { unicode_names2::name(stray) };
    let message = match name {
        Some(name) => format!(
            "the character `{stray}` ({code} {}) cannot be used here",
            name.to_string().to_lowercase()
        ),
        None if stray.is_control() => format!("the control character {code} cannot be used here"),
        None if cfg!(target_family = "wasm") => {
            format!("the character `{stray}` ({code}) cannot be used here")
        }
        None => format!("the character {code} cannot be used here"),
    };
    let plain = plain_form(stray);
    let help = match (stray, plain) {
        ('“' | '”' | '„' | '‘' | '’', Some(plain)) => {
            format!("this is a curly quote: type the straight `{plain}` instead")
        }
        (_, Some(plain)) if stray.is_alphabetic() => {
            format!("names have no accents and only English letters: type `{plain}` instead")
        }
        (_, Some(plain)) => format!("type {} instead", quoted(plain)),
        (_, None) => "delete it".to_owned(),
    };
    let mut fix = Fix::replacing(span, &source[span.range()], plain.unwrap_or_default());
    fix.edits.extend(closing_quote(source, span).zip(plain.map(str::to_owned)));
    Err(Diagnostic::new(span, message).help(help).fix(fix).into())
}

/// Returns the curly quote that pairs with an opening one, on the same line.
fn closing_quote(source: &str, opener: Span) -> Option<Span> {
    /// The search stops here, since it would be slow in a file that is one very long line.
    const MAX_LINE_LENGTH: usize = 1000;
    let closer = match &source[opener.range()] {
        "“" | "„" => '”',
        "‘" => '’',
        _ => return None,
    };
    let line = source[opener.end()..]
        .char_indices()
        .take(MAX_LINE_LENGTH)
        .take_while(|&(_, each)| each != '\n');
    let start = opener.end() + line.filter(|&(_, each)| each == closer).map(|(at, _)| at).next()?;
    Some(Span::new(start, start + closer.len_utf8()))
}

fn plain_form(character: char) -> Option<&'static str> {
    match character {
        '×' | '·' => Some("*"),
        '–' | '—' => Some("-"),
        '„' => Some("\""),
        '⇒' => Some("=>"),
        '≠' => Some("!="),
        '≤' => Some("<="),
        '≥' => Some(">="),
        _ => deunicode::deunicode_char(character)
            .map(str::trim)
            .filter(|plain| (1..=3).contains(&plain.len()) && !character.is_control()),
    }
}
