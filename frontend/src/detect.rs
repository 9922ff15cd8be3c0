//! Tells the language of a program from its text.

use std::cmp::Reverse;

use lamb_ir::IntRange;

use crate::Language;
use crate::report::Rejection;

/// The language whose grammar accepts the source, else the one that it most resembles.
///
/// Resemblance is the number of a language's telltales that occur anywhere. How far each parser
/// gets only breaks a tie, since three languages start alike and a mistake may come first.
pub fn detect(source: &str) -> Option<Language> {
    let mut ranked =
        Language::ALL.map(|language| (language.0.syntax.resemblance(source), language));
    ranked.sort_by_key(|&(resemblance, _)| Reverse(resemblance));

    let mut scores = Vec::new();
    for (resemblance, language) in ranked {
        match language.translate(source, IntRange::Bits64) {
            // One language takes a file with no tokens for a program, which is no evidence.
            Ok(program) if resemblance > 0 || !program.constants.is_empty() => {
                return Some(language);
            }
            Err(Rejection::Meaning(_)) if resemblance > 0 => return Some(language),
            Err(Rejection::Syntax(errors)) if resemblance > 0 => {
                scores.push((
                    (resemblance, errors.first().map(|error| error.primary.span.start())),
                    language,
                ));
            }
            Ok(_) | Err(_) => {}
        }
    }
    scores.sort_by_key(|&(score, _)| Reverse(score));
    match scores[..] {
        [(best, _), (second, _), ..] if best == second => None,
        _ => scores.first().map(|&(_, language)| language),
    }
}
