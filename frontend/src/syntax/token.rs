//! Tokens, and where they lie on their lines.

use std::rc::Rc;

use lamb_ir::{Diagnostic, Span};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token<'s> {
    /// A keyword or a symbol, as the grammar calls it. Its span has the file's own spelling.
    Fixed(&'s str),
    Name(&'s str),
    Int(&'s str),
    Float(&'s str),
    /// The contents of a string, with its escapes replaced.
    Text(Rc<str>),
    /// The contents of a char literal, with its escapes replaced.
    Char(Rc<str>),
    /// A lexical error. No grammar takes it, so it is reported if the parser gets that far.
    Invalid(Rc<Diagnostic>),
}

impl Token<'_> {
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Fixed(text) if text.starts_with(char::is_alphabetic) => "keyword",
            Self::Fixed(_) => "symbol",
            Self::Name(_) => "name",
            Self::Int(_) | Self::Float(_) => "number",
            Self::Text(_) => "string",
            Self::Char(_) => "char",
            Self::Invalid(_) => "invalid",
        }
    }

    /// Returns whether an expression can end with this token.
    pub(crate) fn ends_operand(&self) -> bool {
        match self {
            Self::Name(_) | Self::Int(_) | Self::Float(_) | Self::Text(_) | Self::Char(_) => true,
            Self::Fixed(_) => self.is_any(&[")", "]"]),
            Self::Invalid(_) => false,
        }
    }

    /// Returns 1 for an opening bracket, -1 for a closing one, and else 0.
    pub(crate) fn nesting(&self) -> isize {
        isize::from(self.is_any(&["(", "[", "{"])) - isize::from(self.is_any(&[")", "]", "}"]))
    }

    /// Returns the bracket that pairs with this one.
    pub(crate) fn partner(&self) -> Option<&'static str> {
        let pairs = [("(", ")"), ("[", "]"), ("{", "}"), (")", "("), ("]", "["), ("}", "{")];
        pairs.into_iter().find(|(own, _)| self.is(own)).map(|(_, partner)| partner)
    }

    pub(crate) fn is(&self, text: &str) -> bool {
        matches!(*self, Self::Fixed(own) if own == text)
    }

    pub(crate) fn is_any(&self, texts: &[&str]) -> bool {
        matches!(self, Self::Fixed(own) if texts.contains(own))
    }
}

pub(crate) type Spanned<'s> = (Token<'s>, Span);

/// Returns, for each token that opens a bracket, the index of the token that closes it.
pub(crate) fn closers(tokens: &[Spanned<'_>]) -> Vec<Option<usize>> {
    let mut closers = vec![None; tokens.len()];
    let mut open = Vec::new();
    for (at, (token, _)) in tokens.iter().enumerate() {
        if token.nesting() > 0 {
            open.push(at);
        } else if let Some(opener) =
            open.pop_if(|opener| tokens[*opener].0.partner().is_some_and(|closer| token.is(closer)))
        {
            closers[opener] = Some(at);
        }
    }
    closers
}

#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

/// The tokens of a source, together with its text, which shows their lines and indentation.
#[derive(Clone, Copy)]
pub(crate) struct Stream<'a, 's> {
    pub(crate) source: &'s str,
    pub(crate) tokens: &'a [Spanned<'s>],
}

impl<'s> Stream<'_, 's> {
    pub(crate) fn text(self, at: usize) -> &'s str {
        &self.source[self.tokens[at].1.range()]
    }

    /// Returns whether a token is the first on its line. The end of the file also counts.
    pub(crate) fn starts_line(self, at: usize) -> bool {
        at == 0 || at >= self.tokens.len() || {
            let gap = self.tokens[at - 1].1.end()..self.tokens[at].1.start();
            self.source[gap].contains('\n')
        }
    }

    /// Returns the first token on the line of this one.
    pub(crate) fn line_start(self, at: usize) -> usize {
        (0..=at).rfind(|&each| self.starts_line(each)).unwrap_or(0)
    }

    /// Returns the first token of the next line.
    pub(crate) fn line_end(self, at: usize) -> usize {
        (at + 1..self.tokens.len())
            .find(|&each| self.starts_line(each))
            .unwrap_or(self.tokens.len())
    }

    /// Returns how far the line of a token is indented.
    pub(crate) fn indentation(self, at: usize) -> usize {
        indentation_at(self.source, self.tokens[at].1.start())
    }
}

/// Returns how far the line around an offset is indented.
pub(crate) fn indentation_at(source: &str, offset: usize) -> usize {
    const TAB_WIDTH: usize = 4;
    let before = &source[..offset];
    let line = before.rsplit('\n').next().unwrap_or(before);
    let blanks = line.chars().take_while(|each| each.is_whitespace());
    blanks.map(|blank| if blank == '\t' { TAB_WIDTH } else { 1 }).sum()
}
