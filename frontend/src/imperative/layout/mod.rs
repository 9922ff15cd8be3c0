//! Where the imperative languages break their lines: a statement on each, and blocks indented.
//!
//! The dialects put their keywords and brackets in many places, and all must stay. So this walks
//! the tokens, and asks the tree only for what they cannot tell: see [`Landmarks`].

mod landmarks;
mod phrases;

use super::tree::Program;
use crate::format::{Break, Doc, Printer};
use crate::syntax::Token;
use landmarks::Landmarks;
use phrases::phrase;

pub(super) fn program<'a>(printer: &Printer<'a>, tree: &Program<'_>) -> Doc<'a> {
    let mut layout = Layout { printer, landmarks: Landmarks::of(tree), next: 0 };
    if printer.tokens.is_empty() {
        return printer.nothing();
    }
    layout.line() + layout.lines_while(|_, _| true)
}

/// Each method lays out what starts at `next`, and moves past it.
struct Layout<'p, 'a> {
    printer: &'p Printer<'a>,
    landmarks: Landmarks,
    next: usize,
}

impl<'a> Layout<'_, 'a> {
    fn lines_while(&mut self, goes_on: impl Fn(&Self, usize) -> bool) -> Doc<'a> {
        let mut lines = self.printer.nothing();
        while self.next < self.printer.tokens.len() && goes_on(self, self.next) {
            lines = lines + self.before(Break::Line) + self.line();
        }
        lines
    }

    /// Lays out a statement, a declaration or a function.
    fn line(&mut self) -> Doc<'a> {
        let printer = self.printer;
        if self.is_at(&["if"]) || self.is_at(&["while"]) && printer.is(self.next + 1, &["("]) {
            self.compound()
        } else if self.is_at(&["do", "while"]) {
            // The test comes last: `do { } while (x);` or `while { } do (x);`.
            let body = self.token() + self.before(Break::Space) + self.block();
            let body = body + self.optional(Break::Nothing, ";");
            body + self.before(Break::Space) + self.phrase()
        } else if self.is_at(&["{", "["]) {
            self.block() + self.rest_of_function()
        } else if self.is_at(&["bare main"]) {
            self.phrase() + printer.indented(|| self.lines_while(|_, at| !printer.is(at, &["end"])))
        } else if self.is_at(&["var", "vars"]) && self.starts_section() {
            self.section()
        } else if let Some(closer) = self.closing_word() {
            let header = self.phrase();
            let body = printer.indented(|| self.lines_while(|_, at| at < closer));
            header
                + body
                + self.before(Break::Line)
                + self.token()
                + self.optional(Break::Nothing, ";")
        } else {
            let phrase = self.phrase();
            if printer.is(self.next - 1, &[";"]) {
                phrase
            } else {
                phrase + self.rest_of_function()
            }
        }
    }

    /// Returns the word that closes the function which starts next, if its body has no braces.
    fn closing_word(&self) -> Option<usize> {
        let mut starts =
            [self.next, self.next + 1].into_iter().take(1 + usize::from(self.is_at(&["function"])));
        let end = starts.find_map(|at| self.landmarks.function_ends.get(&self.offset(at)?))?;
        let closer = self.printer.tokens.partition_point(|(_, span)| span.start() < *end);
        self.printer.is(closer, &["end_function"]).then_some(closer)
    }

    /// Lays out the blocks after a function's header, and any `;` after them.
    fn rest_of_function(&mut self) -> Doc<'a> {
        let mut rest = self.printer.nothing();
        while self.is_at(&["{", "["]) && !self.starts_statement(self.next) {
            rest = rest + self.before(Break::Space) + self.block();
        }
        rest + self.optional(Break::Nothing, ";")
    }

    /// Lays out an `if` or a `while`.
    fn compound(&mut self) -> Doc<'a> {
        let is_if = self.is_at(&["if"]);
        let (whole, is_block) = self.chain();
        let wanted = if is_block { Break::Space } else { Break::Line };
        let closer = if is_if { "end_if" } else { "end_while" };
        let has_closer = self.is_at(&[closer])
            || self.is_at(&[";closer"]) && self.printer.is(self.next + 1, &[closer]);
        if !has_closer {
            return whole + self.optional(Break::Nothing, ";");
        }
        let whole = whole + self.optional(Break::Nothing, ";closer");
        whole + self.before(wanted) + self.token() + self.optional(Break::Nothing, ";spare")
    }

    /// Lays out a condition with all its branches. Also returns whether the last is a block.
    fn chain(&mut self) -> (Doc<'a>, bool) {
        let is_loop = self.is_at(&["while"]);
        let header = self.phrase_until(self.printer.closer_or_self(self.next + 1) + 1);
        let (mut whole, is_block) = self.branch(header);
        if is_loop || !self.is_at(&[";else", "else", "else_if"]) {
            return (whole, is_block);
        }
        whole += self.optional(Break::Nothing, ";else");
        whole += self.before(if is_block { Break::Space } else { Break::Line });
        let (rest, is_block) = if self.is_at(&["else_if"]) {
            self.chain()
        } else if self.printer.is(self.next + 1, &["if"]) {
            (self.token() + self.before(Break::Space) + self.line(), true)
        } else {
            let keyword = self.token();
            self.branch(keyword)
        };
        (whole + rest, is_block)
    }

    /// Lays out a header and its body. Also returns whether the body is a block.
    fn branch(&mut self, header: Doc<'a>) -> (Doc<'a>, bool) {
        let printer = self.printer;
        let header = header + self.optional(Break::Space, "then");
        if self.is_at(&["{", "["]) {
            return (header + self.before(Break::Space) + self.block(), true);
        }
        let wanted =
            if self.is_at(&["if", "while", "do"]) { Break::Line } else { Break::SpaceOrLine };
        (header + printer.indented(|| self.before(wanted) + self.line()).group(), false)
    }

    fn block(&mut self) -> Doc<'a> {
        let printer = self.printer;
        let open = self.next;
        let close = printer.closer_or_self(open);
        self.next += 1;
        let is_empty = close == self.next && !printer.starts_line(close);
        let last_break = if is_empty { Break::Nothing } else { Break::Line };
        let block = printer.bracketed(open, last_break, |_| self.lines_while(|_, at| at < close));
        self.next = close + 1;
        block
    }

    /// Returns the token at which the names start, after the `var` that comes next.
    fn first_group(&self) -> usize {
        self.next + 1 + usize::from(self.printer.is(self.next + 1, &[":"]))
    }

    fn starts_section(&self) -> bool {
        self.is_group(self.first_group())
    }

    /// Lays out a `var` section. If it has several lines of names, the `var` goes above them.
    fn section(&mut self) -> Doc<'a> {
        let printer = self.printer;
        let keyword = self.phrase_until(self.first_group());
        let has_several = self.is_group(self.end_of_phrase());
        if !has_several {
            return keyword + self.before(Break::Space) + self.phrase();
        }
        keyword + printer.indented(|| self.lines_while(Self::is_group))
    }

    fn phrase(&mut self) -> Doc<'a> {
        self.phrase_until(self.end_of_phrase())
    }

    fn phrase_until(&mut self, end: usize) -> Doc<'a> {
        phrase(self.printer, std::mem::replace(&mut self.next, end)..end)
    }

    /// A phrase ends after its `;`, or before a block or anything else that starts a line.
    fn end_of_phrase(&self) -> usize {
        let printer = self.printer;
        let end = self.printer.tokens.len();
        let ends_before = |&at: &usize| {
            let is_index =
                matches!(printer.kind(at - 1), Token::Name(_)) || printer.is(at - 1, &["]"]);
            printer.is(at - 1, &[";"])
                || at == 3 && printer.is(0, &["program"])
                || printer.is(at, &["{", "}", "]", "var", "vars", "end", "end_function"])
                || printer.is(at, &["function"]) && self.starts_statement(at + 1)
                || printer.is(at, &["["]) && !is_index
                || self.starts_statement(at) && !printer.is(at - 1, &["func", "function"])
        };
        printer.outermost(self.next..end).skip(1).find(ends_before).unwrap_or(end)
    }

    fn offset(&self, at: usize) -> Option<usize> {
        self.printer.tokens.get(at).map(|(_, span)| span.start())
    }

    fn starts_statement(&self, at: usize) -> bool {
        self.offset(at).is_some_and(|offset| self.landmarks.starts.contains(&offset))
    }

    fn is_group(&self, at: usize) -> bool {
        self.offset(at).is_some_and(|offset| self.landmarks.groups.contains(&offset))
    }

    fn is_at(&self, terminals: &[&str]) -> bool {
        self.printer.is(self.next, terminals)
    }

    fn before(&self, wanted: Break) -> Doc<'a> {
        self.printer.before(self.next, wanted)
    }

    fn token(&mut self) -> Doc<'a> {
        self.next += 1;
        self.printer.token(self.next - 1)
    }

    fn optional(&mut self, wanted: Break, terminal: &str) -> Doc<'a> {
        if self.is_at(&[terminal]) {
            self.before(wanted) + self.token()
        } else {
            self.printer.nothing()
        }
    }
}
