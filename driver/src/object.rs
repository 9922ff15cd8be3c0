//! Recognises and reads the object files of every language.

use lamb_frontend::Language;
use lamb_ir::spelling::{did_you_mean, excerpt};
use lamb_ir::{Diagnostic, IntRange, Origins, Verified, classic, obj};

type Loaded<T> = Result<T, Box<Diagnostic>>;

pub(crate) fn is_object_file(text: &str) -> bool {
    let language = classic::language_of(text).and_then(|(id, _)| Language::from_id(id));
    language.is_some() || obj::is_object_file(text)
}

/// Returns `None` for a Lambdish file, which starts with a count and names no language.
pub(crate) fn read_classic(text: &str) -> Loaded<Option<classic::Object>> {
    let Some((id, span)) = classic::language_of(text) else { return Ok(None) };
    let Some(format) = Language::from_id(id).and_then(Language::classic_format) else {
        let ids =
            || Language::ALL.into_iter().filter_map(|each| Some(each.classic_format()?.language));
        return Err(Diagnostic::new(span, format!("no object file starts with `{}`", excerpt(id)))
            .help(format!("the first word is one of: {}", ids().collect::<Vec<_>>().join(", ")))
            .maybe_help(did_you_mean(id, ids()))
            .into());
    };
    classic::read(text, format).map(Some)
}

pub(crate) fn read(text: &str, ints: IntRange) -> Loaded<Verified> {
    match read_classic(text)? {
        Some(object) => Ok(classic::lift(&object, ints)?.0),
        None => obj::read(text),
    }
}

pub(crate) fn read_for_trace(text: &str, ints: IntRange) -> Loaded<(Verified, Origins)> {
    match read_classic(text)? {
        Some(object) => classic::lift(&object, ints),
        None => obj::read_for_trace(text),
    }
}
