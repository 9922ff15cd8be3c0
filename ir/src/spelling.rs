//! Suggests corrections for misspelt names, and quotes text in messages.

/// Longer names get no suggestion, since comparing them would be slow.
const MAX_NAME_LENGTH: usize = 60;

/// Returns the candidate that `name` is most likely a misspelling of. Any two short names are alike,
/// so one of two letters may differ only in their order or case.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let is_swapped = |each: &str| name.len() == 2 && each.chars().eq(name.chars().rev());
    closest_within(name, candidates, |each| (name.len() / 3).max(usize::from(is_swapped(each))))
}

/// Like [`closest`], where only these keywords could stand. Then one wrong letter is likely even in a
/// keyword of two.
pub fn closest_keyword<'a>(
    name: &str,
    keywords: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    closest_within(name, keywords, |each| (name.len() / 3).max(usize::from(each.len() == 2)))
}

/// `tolerance` gives the most edits by which a candidate may differ.
fn closest_within<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    tolerance: impl Fn(&str) -> usize,
) -> Option<&'a str> {
    if name.len() > MAX_NAME_LENGTH {
        return None;
    }
    let lowercase = name.to_lowercase();
    let plausible = candidates
        .into_iter()
        .filter(|each| *each != name && each.len().abs_diff(name.len()) <= tolerance(each));
    let scored =
        plausible.map(|each| (strsim::osa_distance(&lowercase, &each.to_lowercase()), each));
    scored.filter(|&(distance, each)| distance <= tolerance(each)).min().map(|(_, best)| best)
}

pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    closest(name, candidates).map(|best| format!("did you mean `{best}`?"))
}

/// Returns the start of a token, short enough for a message.
pub fn excerpt(text: &str) -> String {
    cut_short(text, MAX_NAME_LENGTH)
}

/// Returns at most that many characters, followed by `...` if there were more.
pub fn cut_short(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Quotes a text in backticks, or in double quotes if it is empty or contains a backtick.
pub fn quoted(text: &str) -> String {
    if text.is_empty() || text.contains('`') { format!("\"{text}\"") } else { format!("`{text}`") }
}
