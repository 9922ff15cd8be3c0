//! Tells the language of a program from its text.

use std::cmp::Reverse;

use lamb_ir::IntRange;

use crate::Language;
use crate::stack::on_large_stack;

/// The language whose grammar accepts the source, else the one that it most resembles.
///
/// A source that is also another language's program but for the closing word counts as that one.
/// The two print differently, so an error about the missing word is safer than a run.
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
            .translate(source, IntRange::Bits64.into())
            .is_ok_and(|program| !program.constants.is_empty())
    };
    let accepting = ranked.iter().find(|&&(resemblance, language)| {
        resemblance.stops_at.is_none() && (resemblance.has_evidence() || says_something(language))
    });
    if let Some(&(_, language)) = accepting {
        let mut others = Language::ALL.into_iter().filter(|&other| other != language);
        return Some(
            others.find(|&other| lacks_only_closing_word(source, other)).unwrap_or(language),
        );
    }
    let [(best, likeliest), (second, _), ..] = ranked;
    (best.has_evidence() && best != second).then_some(likeliest)
}

/// Another language than the detected one, in which the source is a valid program as it stands.
pub fn rival(source: &str, detected: Language) -> Option<Language> {
    Language::ALL.into_iter().find(|&other| other != detected && is_valid(source, other))
}

fn lacks_only_closing_word(source: &str, language: Language) -> bool {
    language.definition.closing_word.is_some_and(|word| {
        is_valid(&format!("{source}\n{}", language.spelling(source, word)), language)
    })
}

fn is_valid(source: &str, language: Language) -> bool {
    // The grammar alone rules most sources out, without the cost of recovering from their errors.
    let resemblance = on_large_stack(|| language.definition.syntax.resemblance(source));
    resemblance.stops_at.is_none() && language.translate(source, IntRange::Unbounded.into()).is_ok()
}
