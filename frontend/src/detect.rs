//! Detects the language of a program from its text.

use std::cmp::Reverse;

use lamb_ir::IntRange;

use crate::Language;
use crate::options::{Allowance, Options, Unit};
use crate::stack::on_large_stack;
use crate::syntax::occurs;

/// Returns the language whose grammar accepts the source, or else the one that it most resembles.
///
/// If the source would also be valid in another language once that language's closing word is
/// added, that language is chosen. The two print differently, so an error about the missing word is
/// safer than a run with the wrong output.
///
/// Resemblance is judged first by a pattern that only one language has, and then by the number of
/// typical patterns. How far each parser gets only breaks a tie, since three languages start alike
/// and the mistake may come early.
///
/// If the unit's options name a language, it is chosen unless only another one accepts the source.
pub fn detect<'s>(unit: impl Into<Unit<'s>>) -> Option<Language> {
    let unit = unit.into();
    let resemblance =
        |language: Language| language.definition.syntax.resemblance(language.own(unit));
    let mut ranked = on_large_stack(|| Language::ALL.map(|each| (resemblance(each), each)));
    let named = unit.options.language.and_then(Language::from_id);
    ranked.sort_by_key(|&(resemblance, language)| Reverse((Some(language) == named, resemblance)));

    // Japtor accepts a file with no tokens, so being accepted is not enough evidence.
    let says_something = |language: Language| {
        language.translate(unit).is_ok_and(|program| !program.constants.is_empty())
    };
    let accepting = ranked.iter().find(|&&(resemblance, language)| {
        resemblance.stops_at.is_none() && (resemblance.has_evidence() || says_something(language))
    });
    if let Some(&(_, language)) = accepting {
        let tokens = language.definition.syntax.lex(language.own(unit)).tokens;
        let is_meant = Some(language) == named
            || language.definition.own_patterns.iter().any(|pattern| occurs(&tokens, pattern));
        let mut others = Language::ALL.into_iter().filter(|&other| other != language && !is_meant);
        return Some(others.find(|&other| lacks_only_end(unit.text, other)).unwrap_or(language));
    }
    let [(best, likeliest), (second, _), ..] = ranked;
    named.or((best.has_evidence() && best != second).then_some(likeliest))
}

/// Returns another language, besides the detected one, in which the source is valid.
pub fn rival(source: &str, detected: Language) -> Option<Language> {
    Language::ALL.into_iter().find(|&other| other != detected && is_valid(source.into(), other))
}

fn lacks_only_end(source: &str, language: Language) -> bool {
    let options = Options { allows: [Allowance::NoEnd].into(), ..Options::default() };
    language.has_dialects() && is_valid(Unit::new(source, &options), language)
}

fn is_valid(unit: Unit<'_>, language: Language) -> bool {
    // The grammar alone rules most sources out, without the cost of recovering from their errors.
    on_large_stack(|| language.definition.syntax.stops_at(unit)).is_none()
        && language.translate(unit.with_ints(IntRange::Unbounded)).is_ok()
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
