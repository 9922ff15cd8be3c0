//! Tells the language of a program from its text.

use std::cmp::Reverse;

use lamb_ir::IntRange;

use crate::Language;
use crate::stack::on_large_stack;

/// The language whose grammar accepts the source, else the one that it most resembles.
///
/// Resemblance is a hallmark, and then the number of a language's telltales that occur anywhere.
/// How far each parser gets only breaks a tie, since three languages start alike and a mistake may
/// come first.
pub fn detect(source: &str) -> Option<Language> {
    let resemblance = |language: Language| language.definition.syntax.resemblance(source);
    let mut ranked = on_large_stack(|| Language::ALL.map(|each| (resemblance(each), each)));
    ranked.sort_by_key(|&(resemblance, _)| Reverse(resemblance));

    // One language takes a file with no tokens for a program, which is no evidence.
    let says_something = |language: Language| {
        language
            .translate(source, IntRange::Bits64)
            .is_ok_and(|program| !program.constants.is_empty())
    };
    let accepting = ranked.iter().find(|&&(resemblance, language)| {
        resemblance.stops_at.is_none() && (resemblance.has_evidence() || says_something(language))
    });
    let [(best, likeliest), (second, _), ..] = ranked;
    let resembled = (best.has_evidence() && best != second).then_some(likeliest);
    accepting.map(|&(_, language)| language).or(resembled)
}

/// Another language in which the source would be a valid program but for its closing word, and
/// that word.
pub fn unfinished_rival(source: &str, language: Language) -> Option<(Language, &'static str)> {
    Language::ALL.into_iter().filter(|&other| other != language).find_map(|other| {
        let word = other.spelling(source, other.definition.closing_word?);
        let finished = format!("{source}\n{word}");
        let parses =
            on_large_stack(|| other.definition.syntax.resemblance(&finished)).stops_at.is_none();
        (parses && other.translate(&finished, IntRange::Unbounded).is_ok()).then_some((other, word))
    })
}
