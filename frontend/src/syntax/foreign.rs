//! Finds words and operators from other languages, and says what to write in their place.

use std::ops::Range;

use lamb_ir::{Diagnostic, Fix, Span};

use super::idioms::{Idiom, SPELLINGS};
use super::{Name, Stream, Syntax, Token, Vocabulary};
use crate::dialect::Role;

/// How far before the unexpected token a foreign operator may start, as `++` does in `x = i++;`.
const MAX_OPERATOR_LOOKBACK: usize = 2;
/// A hint quotes no more of a statement than this many tokens.
const MAX_QUOTED: usize = 12;

/// The hint that one language gives for an [`Idiom`] of another.
pub(crate) struct IdiomHint {
    idiom: Idiom,
    /// The terminals that are the language's own way to write it.
    own: &'static str,
    /// `{update}` stands for the assignment that an operator such as `+=` abbreviates.
    help: &'static str,
    /// The quick fix's replacement for the foreign word. By default it is the first of `own`.
    replacement: Option<&'static str>,
}

/// Makes the hint for an idiom that the language has no equivalent of.
pub(crate) const fn lacks(idiom: Idiom, help: &'static str) -> IdiomHint {
    IdiomHint { idiom, own: "", help, replacement: None }
}

/// Makes the hint for an idiom that the language writes with the terminals `own`.
pub(crate) const fn spells(idiom: Idiom, own: &'static str, help: &'static str) -> IdiomHint {
    IdiomHint { idiom, own, help, replacement: None }
}

/// The tokens of a foreign word or operator, and the error about them.
pub(super) struct Foreign {
    pub(super) tokens: Range<usize>,
    pub(super) error: Diagnostic,
    /// The role that a `lamb.toml` could give the word.
    pub(super) role: Option<Role>,
}

impl Syntax {
    fn idiom_hint(&self, vocabulary: &Vocabulary<'_>, text: &str) -> Option<&'static IdiomHint> {
        let shows = |spellings: &str| spellings.split(' ').any(|spelling| spelling == text);
        let (idiom, _) = SPELLINGS.into_iter().find(|(_, spellings)| shows(spellings))?;
        let idiom_hint = self
            .idiom_hints
            .iter()
            .copied()
            .flatten()
            .find(|idiom_hint| idiom_hint.idiom == idiom)?;
        let is_own = idiom_hint.own.split(' ').any(|terminal| vocabulary.spell(terminal) == text);
        (!is_own).then_some(idiom_hint)
    }

    /// Returns the error for a name that is not declared, if it is a word of another language.
    pub(crate) fn foreign_name(
        &self,
        vocabulary: &Vocabulary<'_>,
        name: Name<'_>,
        is_called: bool,
    ) -> Option<Diagnostic> {
        let idiom_hint = self.idiom_hint(vocabulary, name.text)?;
        let role =
            idiom_hint.role(vocabulary).filter(|role| matches!(role, Role::Print | Role::Read));
        let error = || vocabulary.offering(role, name.text, idiom_hint.error(vocabulary, name));
        (is_called || idiom_hint.idiom.stands_alone()).then(error)
    }

    /// Finds the first of these tokens that is a foreign word and is not declared as a name.
    pub(super) fn foreign_word(
        &self,
        vocabulary: &Vocabulary<'_>,
        stream: Stream<'_, '_>,
        places: &[usize],
    ) -> Option<Foreign> {
        places.iter().find_map(|&at| {
            let &(Token::Name(text), span) = stream.tokens.get(at)? else { return None };
            let idiom_hint =
                self.idiom_hint(vocabulary, text).filter(|it| !it.idiom.is_function())?;
            (!self.recovery.is_declared(stream.tokens, text)).then(|| Foreign {
                tokens: at..at + 1,
                error: idiom_hint.error(vocabulary, Name { text, span }),
                role: idiom_hint.role(vocabulary),
            })
        })
    }

    /// Finds a foreign operator that includes the unexpected token, or ends just before it.
    pub(super) fn foreign_operator(
        &self,
        vocabulary: &Vocabulary<'_>,
        stream: Stream<'_, '_>,
        at: usize,
    ) -> Option<Foreign> {
        let Stream { source, tokens } = stream;
        (at.saturating_sub(MAX_OPERATOR_LOOKBACK)..tokens.len().min(at + 1)).find_map(|first| {
            let start = tokens[first].1.start();
            let spellings = SPELLINGS.iter().flat_map(|(_, spellings)| spellings.split(' '));
            let text = spellings
                .filter(|text| !text.starts_with(char::is_alphabetic))
                .filter(|text| source[start..].starts_with(text))
                .max_by_key(|text| text.len())?;
            let span = Span::new(start, start + text.len());
            let end = tokens.partition_point(|(_, each)| each.start() < span.end());
            let is_own_token = matches!(tokens[first].0, Token::Fixed(_)) && end == first + 1;
            let idiom_hint = self.idiom_hint(vocabulary, text).filter(|_| end >= at)?;
            // Skip a valid token, or a longer one such as an unclosed comment.
            if is_own_token && end == at || tokens[first].1.end() > span.end() {
                return None;
            }
            let mut error = idiom_hint.error(vocabulary, Name { text, span });
            if let Some((before, _)) = idiom_hint.help.split_once("{update}") {
                let (assignment, place) = update(stream, first..end, text);
                error.help = error.help.map(|help| help.replace("{update}", &assignment));
                // The code in the hint may start with a keyword, which the source may have already.
                let keyword = before.rsplit('`').next().unwrap_or_default();
                error = error.fix(place.map(|place| {
                    let has_keyword = source[..place.start()].ends_with(keyword);
                    let new = format!("{}{assignment}", if has_keyword { "" } else { keyword });
                    Fix::replacing(place, &source[place.range()], &new)
                }));
            }
            Some(Foreign { tokens: first..end, error, role: None })
        })
    }
}

impl IdiomHint {
    pub(crate) const fn becomes(self, replacement: &'static str) -> Self {
        Self { replacement: Some(replacement), ..self }
    }

    fn role(&self, vocabulary: &Vocabulary<'_>) -> Option<Role> {
        vocabulary.role(self.own.split(' ').next()?)
    }

    fn error(&self, vocabulary: &Vocabulary<'_>, Name { text, span }: Name<'_>) -> Diagnostic {
        let own = self.own.split(' ').next().filter(|own| !own.is_empty());
        let replacement = self.replacement.or(own).map(|new| vocabulary.respell_code(new));
        Diagnostic::new(span, format!("{} has no `{text}`", vocabulary.language))
            .label("this belongs to another language")
            .help(vocabulary.respell(self.help))
            .fix(replacement.map(|new| Fix::replacing(span, text, &new)))
    }
}

/// Expands `i++`, `++i` or `i += 1` to `i = i + 1`. Also returns the span to replace, if the
/// expansion is sure to mean the same.
fn update(stream: Stream<'_, '_>, operator: Range<usize>, text: &str) -> (String, Option<Span>) {
    let name_at = |at: usize| {
        let Token::Name(name) = stream.tokens.get(at)?.0 else { return None };
        (!name.is_empty()).then_some(name)
    };
    let before = operator.start.checked_sub(1).and_then(name_at);
    let after = name_at(operator.end).filter(|_| !text.ends_with('='));
    let name = before.or(after).unwrap_or("i");
    let rest = &stream.tokens[operator.end..];
    let length = rest.iter().take(MAX_QUOTED).position(|(token, _)| token.is(";"));
    let value = match length.filter(|_| text.ends_with('=')).map(|length| &rest[..length]) {
        Some([(_, only)]) => stream.source[only.range()].to_owned(),
        Some([(_, first), .., (_, last)]) => {
            format!("({})", &stream.source[first.to(*last).range()])
        }
        Some([]) | None => "1".to_owned(),
    };
    let first = operator.start - usize::from(before.is_some());
    let last = length.map(|length| stream.tokens[operator.end + length - 1].1);
    let place =
        last.filter(|_| before.or(after).is_some()).map(|last| stream.tokens[first].1.to(last));
    // With `++`, the statement must contain only the name, or the fix would drop the rest.
    let is_exact = text.ends_with('=') || length == Some(usize::from(before.is_none()));
    (format!("{name} = {name} {} {value}", &text[..1]), place.filter(|_| is_exact))
}
