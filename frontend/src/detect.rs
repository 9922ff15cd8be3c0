//! Detects the language of a program from its text.

use std::cmp::Reverse;

use lamb_ir::IntRange;

use crate::Language;
use crate::stack::on_large_stack;

/// Returns the language whose grammar accepts the source, or else the one that it most resembles.
///
/// If the source would also be valid in another language once that language's closing word is
/// added, that language is chosen. The two print differently, so an error about the missing word is
/// safer than a run with the wrong output.
///
/// Resemblance is judged first by a pattern that only one language has, and then by the number of
/// typical patterns. How far each parser gets only breaks a tie, since three languages start alike
/// and the mistake may come early.
pub fn detect(source: &str) -> Option<Language> {
    let resemblance = |language: Language| language.definition.syntax.resemblance(source);
    let mut ranked = on_large_stack(|| Language::ALL.map(|each| (resemblance(each), each)));
    ranked.sort_by_key(|&(resemblance, _)| Reverse(resemblance));

    // Japtor accepts a file with no tokens, so being accepted is not enough evidence.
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

/// Returns another language, besides the detected one, in which the source is valid.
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

#[cfg(test)]
mod tests {
    fn check(source: &str) -> Option<&str> {
        super::detect(source).map(crate::Language::id)
    }

    #[test]
    fn a_source_needs_some_evidence_but_may_have_errors() {
        assert_eq!(check("+(1, 2)"), Some("lambdish"));
        assert_eq!(check("main { out(1) }"), Some("luyer"));
        assert_eq!(check(""), None);
    }
}
