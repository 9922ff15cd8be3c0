//! Characters that start no token, most of them pasted from a PDF or a word processor.

use lamb_ir::{Diagnostic, Span, is_unusual_space};

use super::Scanned;

/// Skips an invisible space, and explains anything else.
pub(super) fn character<'s>(source: &str, at: usize) -> Scanned<'s> {
    let Some(stray) = source[at..].chars().next().filter(|&stray| !is_unusual_space(stray)) else {
        return Ok(None);
    };
    let span = Span::new(at, at + stray.len_utf8());
    if stray.is_ascii_graphic() {
        return Err(
            Diagnostic::new(span, format!("the character `{stray}` cannot be used here")).into()
        );
    }

    let code = format!("U+{:04X}", u32::from(stray));
    let message = match unicode_names2::name(stray) {
        Some(name) => format!(
            "the character `{stray}` ({code} {}) cannot be used here",
            name.to_string().to_lowercase()
        ),
        None if stray.is_control() => format!("the control character {code} cannot be used here"),
        None => format!("the character {code} cannot be used here"),
    };
    let help = match (stray, plain_form(stray)) {
        ('“' | '”' | '„' | '‘' | '’', Some(plain)) => {
            format!("this is a curly quote: type the straight `{plain}` instead")
        }
        (_, Some(plain)) if stray.is_alphabetic() => {
            format!("names have no accents and only English letters: type `{plain}` instead")
        }
        (_, Some(plain)) => format!("type `{plain}` instead"),
        (_, None) => "delete it".to_owned(),
    };
    Err(Diagnostic::new(span, message).help(help).into())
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
