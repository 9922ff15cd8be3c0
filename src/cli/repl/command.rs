//! The commands of the REPL, which start with a colon.

pub(super) const NAMES: [&str; 7] =
    [":help", ":load", ":quads", ":quit", ":reload", ":time", ":type"];

/// If `text` is a command, returns its name without the colon, and its argument.
pub(super) fn split(text: &str) -> Option<(&str, &str)> {
    let text = text.trim().strip_prefix(':')?;
    let (name, argument) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    Some((name, argument.trim_start()))
}
