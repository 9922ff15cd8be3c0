//! The building blocks of a layout. Each one also places the comments and blank lines near it.

use std::cell::Cell;
use std::ops::Range;

use pretty::{Arena, DocAllocator, DocBuilder};

use super::gaps::{Distance, Gap, gaps};
use super::habits;
use crate::options::{Colon, Indent};
use crate::syntax::{Lexed, Spanned, Token, closers};

/// Deeper code is indented no further, or the size of a file would grow as the square of its depth.
const MAX_INDENTS: usize = 60;

pub(crate) type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// What goes before a token, unless a comment or a blank line forces a new line.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Break {
    Nothing,
    Space,
    /// A new line if the group around it does not fit on one.
    NothingOrLine,
    SpaceOrLine,
    Line,
}

/// Builds the document for the pretty-printer. Its methods refer to a token by its index.
pub(crate) struct Printer<'a> {
    arena: &'a Arena<'a>,
    source: &'a str,
    pub(crate) tokens: &'a [Spanned<'a>],
    gaps: Vec<Gap<'a>>,
    closers: Vec<Option<usize>>,
    indent: Indent,
    colon: Colon,
    depth: Cell<usize>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        arena: &'a Arena<'a>,
        source: &'a str,
        lexed: &'a Lexed<'a>,
        indent: Indent,
        colon: Colon,
    ) -> Self {
        let tokens = &lexed.tokens;
        let gaps = gaps(source, lexed);
        Self {
            arena,
            source,
            tokens,
            gaps,
            closers: closers(tokens),
            indent,
            colon,
            depth: Cell::new(0),
        }
    }

    /// Returns whether there is a token at a position, and it is one of these keywords or symbols.
    pub(crate) fn is(&self, at: usize, terminals: &[&str]) -> bool {
        self.tokens.get(at).is_some_and(|(token, _)| token.is_any(terminals))
    }

    pub(crate) fn kind(&self, at: usize) -> &Token<'a> {
        &self.tokens[at].0
    }

    /// Returns whether a comment lies between a token and the one before.
    pub(crate) fn has_comment(&self, at: usize) -> bool {
        self.gaps[at].has_comment()
    }

    /// Returns whether the source has a line end between a token and the one before.
    pub(crate) fn starts_line(&self, at: usize) -> bool {
        self.gaps[at].distance != Distance::SameLine
    }

    /// Returns whether a token is a colon that has no space before it, or follows one that has no
    /// space after it.
    pub(crate) fn touches_colon(&self, at: usize) -> bool {
        let in_declaration = |at: usize| habits::is_in_declaration(self.tokens, at);
        self.is(at, &[":"]) && (self.colon != Colon::Spaced || !in_declaration(at))
            || self.colon == Colon::Tight && in_declaration(at - 1)
    }

    /// Returns the matching bracket if token `at` opens one, and otherwise `at`.
    pub(crate) fn closer_or_self(&self, at: usize) -> usize {
        self.closers[at].unwrap_or(at)
    }

    /// Returns the tokens of a range, skipping from each opening bracket to just after its match.
    pub(crate) fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let within = move |at: usize| (at < range.end).then_some(at);
        std::iter::successors(within(range.start), move |&at| within(self.closer_or_self(at) + 1))
    }

    /// Returns the items of a list, each with its comma.
    pub(crate) fn items(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let commas = self.outermost(range.clone()).filter(|&at| self.is(at, &[","]));
        let mut start = range.start;
        let ends = commas.map(|comma| comma + 1).chain([range.end]);
        let items = ends.map(|end| std::mem::replace(&mut start, end)..end);
        items.filter(|item| !item.is_empty()).collect()
    }

    pub(crate) fn nothing(&self) -> Doc<'a> {
        self.arena.nil()
    }

    pub(crate) fn concat(&self, parts: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        self.arena.concat(parts)
    }

    /// Indents the lines of the document that `build` returns by one more step.
    pub(crate) fn indented(&self, build: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        let depth = self.depth.replace(self.depth.get() + 1);
        let inner = build();
        self.depth.set(depth);
        if depth < MAX_INDENTS { inner.nest(self.indent.columns.get().into()) } else { inner }
    }

    pub(crate) fn token(&self, at: usize) -> Doc<'a> {
        let text = &self.source[self.tokens[at].1.range()];
        let width = text.lines().next().unwrap_or_default().chars().count();
        // A trailing comment has width 0, so that it never makes the code before it break.
        let comments = self.gaps[at + 1].trailing.iter();
        let comments = comments.map(|comment| self.text(" ", 0) + self.text(comment, 0));
        self.text(text, width) + self.concat(comments)
    }

    /// Returns what goes between a token and the one before.
    pub(crate) fn before(&self, at: usize, wanted: Break) -> Doc<'a> {
        self.leading_comments(at) + self.separator(at, wanted)
    }

    /// Returns a token, preceded by its break and comments.
    pub(crate) fn then(&self, wanted: Break, at: usize) -> Doc<'a> {
        self.before(at, wanted) + self.token(at)
    }

    /// Lays out a pair of brackets. `inner` returns their contents, including the first break.
    pub(crate) fn bracketed(
        &self,
        open: usize,
        last_break: Break,
        inner: impl FnOnce(Range<usize>) -> Doc<'a>,
    ) -> Doc<'a> {
        let close = self.closer_or_self(open);
        let inner = self.indented(|| inner(open + 1..close) + self.leading_comments(close));
        self.token(open) + inner + self.separator(close, last_break) + self.token(close)
    }

    /// Puts a list on one line if it fits, or else one item per line. Lone tokens fill lines.
    pub(crate) fn list(&self, open: usize, item: impl Fn(Range<usize>) -> Doc<'a>) -> Doc<'a> {
        let items = self.items(open + 1..self.closer_or_self(open));
        let is_plain = items.iter().all(|each| each.len() == 1 || self.is(each.start + 1, &[","]));
        let edge = if is_plain && items.len() <= 1 { Break::Nothing } else { Break::NothingOrLine };
        let placed = |range: Range<usize>| match range.start == open + 1 {
            true => self.before(range.start, edge) + item(range),
            false if is_plain => self.filling(range.start, item(range)),
            false => self.before(range.start, Break::SpaceOrLine) + item(range),
        };
        self.bracketed(open, edge, |_| self.concat(items.into_iter().map(placed))).group()
    }

    /// Keeps `doc` on the current line if it fits there, even if the enclosing group breaks.
    pub(crate) fn filling(&self, at: usize, doc: Doc<'a>) -> Doc<'a> {
        (self.before(at, Break::SpaceOrLine) + doc).group()
    }

    /// Adds the comments before the first token and after the last, and the last line end.
    pub(super) fn file(&self, code: Doc<'a>) -> Doc<'a> {
        let opening = self.leading_comments(0);
        match (self.tokens.len(), self.gaps[0].has_comment()) {
            (0, false) => self.nothing(),
            (0, true) => opening + self.arena.hardline(),
            (end, has_comment) => {
                let start =
                    if has_comment { self.separator(0, Break::Space) } else { self.nothing() };
                opening + start + code + self.leading_comments(end) + self.arena.hardline()
            }
        }
    }

    fn text(&self, text: &'a str, width: usize) -> Doc<'a> {
        let text = self.arena.alloc(pretty::Doc::BorrowedText(text));
        DocBuilder(self.arena, pretty::Doc::RenderLen(width, text).into())
    }

    fn leading_comments(&self, at: usize) -> Doc<'a> {
        let comments = self.gaps[at].leading.iter().enumerate();
        self.concat(comments.map(|(position, &(distance, comment))| {
            let starts_file = at == 0 && position == 0;
            let before = if starts_file { self.nothing() } else { self.kept(distance) };
            before + self.text(comment, comment.chars().count())
        }))
    }

    fn separator(&self, at: usize, wanted: Break) -> Doc<'a> {
        let gap = &self.gaps[at];
        let ends_comment = gap.has_comment() && gap.distance == Distance::NextLine;
        if gap.distance == Distance::NextParagraph || ends_comment || !gap.leading.is_empty() {
            return self.kept(gap.distance);
        }
        let is_closing = self.is(at, &[",", ";", ")", "]"]);
        let needs_space = gap.has_comment() && !is_closing;
        match wanted {
            Break::Nothing if !needs_space => self.nothing(),
            Break::NothingOrLine if !needs_space => self.arena.line_(),
            Break::Nothing | Break::Space => self.arena.space(),
            Break::NothingOrLine | Break::SpaceOrLine => self.arena.line(),
            Break::Line => self.arena.hardline(),
        }
    }

    fn kept(&self, distance: Distance) -> Doc<'a> {
        match distance {
            Distance::SameLine => self.arena.space(),
            Distance::NextLine => self.arena.hardline(),
            // The blank line is written as text, since the printer would otherwise indent it.
            Distance::NextParagraph => self.text("\n", 0) + self.arena.hardline(),
        }
    }
}
