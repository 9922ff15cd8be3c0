//! Explains a syntax error in words that a learner understands.

use std::ops::Range;

use lamb_ir::spelling::{closest, excerpt};
use lamb_ir::{Diagnostic, Fix, Span};

use super::Spanned;
use super::edit::{Cause, Edit, Repair};
use super::foreign::Foreign;
use super::pattern::{ends_with, starts_with};
use super::{Stream, Syntax, Token, Vocabulary};
use crate::options::Allowance;

/// For [`Hint::fixed_by`]: the place before the first token of the statement.
pub(crate) const BEFORE_STATEMENT: Range<isize> = STATEMENT_START..STATEMENT_START;
const STATEMENT_START: isize = isize::MIN;

/// A mistake that people often make in one language, and what to tell them.
pub(crate) struct Hint {
    /// A pattern for the tokens just before the error.
    after: &'static str,
    /// The text at the error must start with one of these words. If there are none, any text fits.
    found: &'static str,
    /// A pattern for the tokens after the unexpected one.
    then: &'static str,
    /// The terminals that the parser must want, all of them and in the grammar's order.
    expected: Option<&'static str>,
    /// Whether the hint applies only to text that starts a new line after a complete program.
    is_after_program: bool,
    help: &'static str,
    /// Replaces "expected this, but found that", where that would mislead.
    message: Option<&'static str>,
    /// The quick fix: a range of tokens, counted from the unexpected one, and their replacement.
    fix: Option<(Range<isize>, &'static str)>,
}

pub(crate) const fn hint(after: &'static str, found: &'static str, help: &'static str) -> Hint {
    Hint {
        after,
        found,
        then: "",
        expected: None,
        is_after_program: false,
        help,
        message: None,
        fix: None,
    }
}

impl Hint {
    pub(crate) const fn then(self, then: &'static str) -> Self {
        Self { then, ..self }
    }

    pub(crate) const fn expecting(self, terminals: &'static str) -> Self {
        Self { expected: Some(terminals), ..self }
    }

    pub(crate) const fn after_program(self) -> Self {
        Self { is_after_program: true, ..self }
    }

    pub(crate) const fn titled(self, message: &'static str) -> Self {
        Self { message: Some(message), ..self }
    }

    pub(crate) const fn fixed_by(self, tokens: Range<isize>, text: &'static str) -> Self {
        Self { fix: Some((tokens, text)), ..self }
    }
}

/// The place where the parser stopped, with all that is needed to explain the error.
pub(super) struct ErrorSite<'a, 's> {
    pub(super) syntax: &'static Syntax,
    pub(super) vocabulary: &'a Vocabulary<'s>,
    pub(super) stream: Stream<'a, 's>,
    /// The index of the unexpected token. At the end of the file it is the number of tokens.
    pub(super) at: usize,
    pub(super) expected: &'a [String],
    pub(super) foreign: Option<Foreign>,
}

impl<'a, 's> ErrorSite<'a, 's> {
    pub(super) fn new(
        syntax: &'static Syntax,
        vocabulary: &'a Vocabulary<'s>,
        stream: Stream<'a, 's>,
        at: usize,
        expected: &'a [String],
    ) -> Self {
        let mut site = Self { syntax, vocabulary, stream, at, expected, foreign: None };
        site.foreign = syntax
            .foreign_word(vocabulary, stream, &site.word_places())
            .or_else(|| syntax.foreign_operator(vocabulary, stream, at));
        site
    }

    /// Returns the positions, in order, where the parser may have taken a wrong keyword for a name.
    pub(super) fn word_places(&self) -> Vec<usize> {
        let Self { stream, at, .. } = *self;
        let statement = (self.syntax.recovery.statement_around)(stream, at);
        let before = at.saturating_sub(1);
        let line = (!stream.starts_line(at)).then(|| stream.line_start(at));
        let mut places: Vec<_> = statement
            .map(|tokens| tokens.start)
            .into_iter()
            .chain(line)
            .chain([before, at])
            .collect();
        places.sort_unstable();
        places.dedup();
        places
    }

    /// Builds the error. `start` is the offset at which the parsed part of the source begins.
    pub(super) fn explain(&self, start: usize, repair: Option<&Repair>) -> Diagnostic {
        let cause = repair.map(|repair| repair.cause);
        if let Some(Repair { edit, cause: Cause::Misspelling }) = repair {
            return self.misspelling(edit);
        }
        if cause == Some(Cause::Semicolon) && !self.found_invalid() {
            let last = self.stream.tokens[self.at - 1].1;
            let error = self.unexpected(start).secondary(last, "a `;` is missing after this");
            return error.help("add the `;`").fix(Fix::replacing(last.after(), "", ";"));
        }
        if let Some(foreign) = &self.foreign {
            // Another word for a role helps only if a keyword can stand in its place.
            let is_replaced = repair.is_some_and(|Repair { edit, .. }| {
                edit.removed == foreign.tokens
                    && edit.inserted.iter().any(|terminal| self.vocabulary.role(terminal).is_some())
            });
            let word = self.stream.text(foreign.tokens.start);
            let role = foreign.role.filter(|_| is_replaced);
            return self.vocabulary.offering(role, word, foreign.error.clone());
        }
        if let Some(Repair { edit, cause: Cause::UnknownKeyword }) = repair {
            return self.unknown_keyword(edit);
        }
        let lacks_only_end = self.at == self.stream.tokens.len()
            && repair.is_some_and(|repair| {
                repair.edit.inserted == ["end"] && repair.edit.removed.start == self.at
            });
        if lacks_only_end && self.vocabulary.role("end").is_some() {
            let error = self
                .unexpected(start)
                .help(self.vocabulary.respell("finish the program with `end`"));
            return error.further_help(&Allowance::NoEnd.advice());
        }
        let mut error = self.unexpected(start);
        if let Some(hint) = self.hint() {
            if let Some(message) = hint.message {
                error.message = self.vocabulary.respell(message);
            }
            return error.help(self.vocabulary.respell(hint.help)).fix(self.fix(hint));
        }
        match repair {
            _ if self.found_invalid() => error,
            Some(Repair { cause: Cause::Cut, .. }) => self.with_keyword_help(error),
            Some(repair) => self.with_keyword_help(self.with_bracket(error, repair)),
            None => self.with_keyword_help(error),
        }
    }

    fn found_invalid(&self) -> bool {
        matches!(self.stream.tokens.get(self.at), Some((Token::Invalid(_), _)))
    }

    fn misspelling(&self, Edit { removed, inserted }: &Edit) -> Diagnostic {
        let word = self.stream.text(removed.start);
        let span = self.stream.tokens[removed.start].1;
        let message = format!("`{word}` is not a keyword of {}", self.vocabulary.language);
        let meant = self.vocabulary.misspelt_as(inserted[0], word);
        let error = Diagnostic::new(span, message).suggest(word, meant.unwrap_or(inserted[0]));
        self.vocabulary.offering(self.vocabulary.role(inserted[0]), word, error)
    }

    fn unknown_keyword(&self, Edit { removed, inserted }: &Edit) -> Diagnostic {
        let word = excerpt(self.stream.text(removed.start));
        let likely = self.vocabulary.spell(inserted[0]);
        let span = self.stream.tokens[removed.start].1;
        let error = Diagnostic::new(span, format!("`{word}` is an unknown keyword"))
            .label(format!("it stands where `{likely}` could"))
            .rewrite(&word, likely);
        let error = self.vocabulary.offering(self.vocabulary.role(inserted[0]), &word, error);
        error.further_help("`lamb init FILE...` finds all such words, and writes that file")
    }

    fn unexpected(&self, start: usize) -> Diagnostic {
        let tokens = self.stream.tokens;
        let wanted = self.expected_in_words();
        // An implied token has no text to point at.
        let is_written = |(_, span): &&Spanned<'_>| !span.range().is_empty();
        let Some((token, span)) = tokens[self.at..].iter().find(is_written) else {
            let span =
                tokens.iter().rfind(is_written).map_or(Span::new(start, start), |(_, span)| *span);
            let error = Diagnostic::new(span, format!("expected {wanted}, but the file ends"));
            return if tokens.is_empty() { error } else { error.label("the file ends after this") };
        };
        let text = excerpt(&self.stream.source[span.range()]);
        let found = match token {
            Token::Invalid(error) => return Diagnostic::clone(error),
            Token::Fixed(_) if text.starts_with(char::is_alphabetic) => {
                format!("the keyword `{text}`")
            }
            Token::Fixed(_) => format!("`{text}`"),
            Token::Name(_) => format!("the name `{text}`"),
            Token::Int(_) | Token::Float(_) => format!("the number `{text}`"),
            Token::Text(_) => "a string".to_owned(),
            Token::Char(_) => "a character".to_owned(),
        };
        Diagnostic::new(*span, format!("expected {wanted}, but found {found}"))
            .label("not expected here")
    }

    fn hint(&self) -> Option<&'static Hint> {
        let (before, after) = self.stream.tokens.split_at(self.at);
        let rest = after.first().map_or("", |(_, span)| &self.stream.source[span.start()..]);
        self.syntax.hints.iter().copied().flatten().find(|hint| {
            let mut words = hint.found.split_ascii_whitespace();
            let is_found = |word: &str| begins_with_word(rest, self.vocabulary.spell(word));
            ends_with(before, hint.after)
                && starts_with(after.get(1..).unwrap_or_default(), hint.then)
                && (hint.found.is_empty() || words.any(is_found))
                && hint.expected.is_none_or(|all| all.split_ascii_whitespace().eq(self.offered()))
                && (!hint.is_after_program || self.is_after_program())
        })
    }

    fn is_after_program(&self) -> bool {
        let Stream { source, tokens } = self.stream;
        let Some((token, span)) = tokens.get(self.at) else { return false };
        source[..span.start()].ends_with('\n')
            && self.starts_expression(token)
            && self.syntax.accepts(&tokens[..self.at])
    }

    fn starts_expression(&self, token: &Token<'_>) -> bool {
        let Token::Fixed(terminal) = *token else { return token.ends_operand() };
        let mut groups = self.syntax.groups.iter().filter(|(name, _)| *name == "an expression");
        groups.any(|(_, members)| members.split(' ').any(|member| member == terminal))
    }

    fn fix(&self, hint: &Hint) -> Option<Fix> {
        let (tokens, text) = hint.fix.clone()?;
        let Stream { source, tokens: all } = self.stream;
        let first = match tokens.start {
            STATEMENT_START => (self.syntax.recovery.statement_around)(self.stream, self.at)?.start,
            distance => self.at.checked_add_signed(distance)?,
        };
        let span = match all.get(first..first + tokens.len())? {
            [] => all.get(first)?.1.before(),
            replaced => replaced[0].1.to(replaced[replaced.len() - 1].1),
        };
        let text = self.vocabulary.respell_code(text);
        Some(Fix::replacing(span, &source[span.range()], &text))
    }

    fn offered(&self) -> impl Iterator<Item = &str> {
        let expected = self.expected.iter().map(String::as_str);
        expected.filter(|terminal| !self.vocabulary.variants.contains(terminal))
    }

    fn expected_in_words(&self) -> String {
        let mut left: Vec<_> = self.offered().collect();
        let mut groups = Vec::new();
        for (name, members) in self.syntax.groups {
            let members: Vec<_> = members.split(' ').collect();
            if members[..2].iter().all(|member| left.contains(member)) {
                left.retain(|terminal| !members.contains(terminal));
                groups.push(self.vocabulary.respell(name));
            }
        }
        let singles = left.iter().map(|&terminal| match terminal {
            "NAME" => "a name".to_owned(),
            "INT" => "a whole number".to_owned(),
            "TEXT" => "a string".to_owned(),
            _ => format!("`{}`", self.vocabulary.spell(terminal)),
        });
        match &singles.chain(groups).collect::<Vec<_>>()[..] {
            [] => "the end of the file".to_owned(),
            [only] => only.clone(),
            [others @ .., last] => format!("{} or {last}", others.join(", ")),
        }
    }

    fn with_keyword_help(&self, error: Diagnostic) -> Diagnostic {
        let Some((token, _)) = self.stream.tokens.get(self.at) else { return error };
        let word = self.stream.text(self.at);
        let keywords = self.offered().filter(|terminal| terminal.contains(char::is_lowercase));
        if matches!(token, Token::Name(_))
            && let Some(meant) = closest(word, keywords.map(|each| self.vocabulary.spell(each)))
        {
            return error.suggest(word, meant);
        }
        let is_reserved = token.kind() == "keyword" && self.offered().eq(["NAME"]);
        error.maybe_help(
            is_reserved.then(|| format!("`{word}` is reserved, so choose another name")),
        )
    }

    /// Points out the bracket that the repair adds or takes away, if it does.
    fn with_bracket(&self, error: Diagnostic, Repair { edit, cause }: &Repair) -> Diagnostic {
        let (before, after) = self.stream.tokens.split_at(edit.removed.start);
        let bracket = edit.inserted.first().copied().unwrap_or_default();
        match (Token::Fixed(bracket).nesting(), before.last(), cause) {
            (-1, Some((_, last)), _) if edit.removed.is_empty() => {
                let mut depth = 0;
                let opener = before.iter().rfind(|(token, _)| {
                    depth += token.nesting();
                    depth > 0
                });
                // A bracket that an earlier repair inserted has an empty span.
                let written = opener.filter(|(_, span)| !span.range().is_empty());
                let Some((_, opener)) = written else { return error };
                let text = &self.stream.source[opener.range()];
                let error = error.secondary(*opener, format!("this `{text}` is never closed"));
                let error = error.fix(Fix::replacing(last.after(), "", bracket));
                match *cause == Cause::Bracket && last != opener {
                    true => error
                        .secondary(*last, format!("its `{bracket}` probably belongs after this")),
                    false => error,
                }
            }
            (1, Some((_, last)), Cause::Bracket) => error
                .secondary(*last, format!("a `{bracket}` is probably missing after this"))
                .fix(Fix::replacing(last.after(), "", bracket)),
            (0, _, Cause::Bracket)
                if edit.removed.start != self.at && !after[0].1.range().is_empty() =>
            {
                let text = self.stream.text(edit.removed.start);
                error
                    .secondary(after[0].1, format!("this `{text}` is probably one too many"))
                    .fix(Fix::replacing(after[0].1, text, ""))
            }
            _ => error,
        }
    }
}

fn begins_with_word(text: &str, word: &str) -> bool {
    let continues = |next: char| next.is_alphanumeric() && word.ends_with(char::is_alphanumeric);
    text.strip_prefix(word).is_some_and(|rest| !rest.starts_with(continues))
}
