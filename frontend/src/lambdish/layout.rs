//! Where Lambdish breaks its lines. Its brackets give all the structure that this needs.
//!
//! ```text
//! func filter :: (num => bool) keep, [num] items => [num] (
//!   if(empty(items),
//!     [num],
//!     insert(head(items), filter(keep, tail(items)))
//!   )
//! )
//! ```

use std::ops::Range;

use crate::format::{Break, Doc, Printer};
use crate::syntax::Token;

pub(super) fn program<'a>(printer: &Printer<'a>) -> Doc<'a> {
    let layout = Layout(printer);
    let mut whole = printer.nothing();
    let mut at = 0;
    while printer.is(at, &["func"]) {
        let (function, last) = layout.function(at);
        at = last + 1;
        whole = whole + function + printer.before(at, Break::Line);
    }
    whole + layout.expr(at..printer.tokens.len())
}

struct Layout<'p, 'a>(&'p Printer<'a>);

impl<'a> Layout<'_, 'a> {
    /// Lays out a function from its `func`, or a lambda from its `#`. Also returns its last token.
    fn function(&self, start: usize) -> (Doc<'a>, usize) {
        let printer = self.0;
        let parameters = if printer.is(start, &["func"]) { start + 3 } else { start + 1 };
        let mut rest = printer.outermost(parameters..printer.tokens.len());
        let arrow = rest.find(|&at| printer.is(at, &["=>"])).expect("the function has parsed");
        let body = printer.closer_or_self(arrow + 1) + 1;

        // Indent twice, so that the rest of a long header stands apart from the body.
        let header = || {
            let parts = printer.items(parameters..arrow).into_iter().chain(Some(arrow..body));
            let parts = parts.map(|part| printer.filling(part.start, self.unbroken(part)));
            self.unbroken(start..parameters) + printer.concat(parts)
        };
        let header = printer.indented(|| printer.indented(header));
        let block = printer.bracketed(body, Break::NothingOrLine, |inner| {
            printer.before(inner.start, Break::NothingOrLine) + self.expr(inner)
        });
        (
            (header + printer.before(body, Break::Space) + block).group(),
            printer.closer_or_self(body),
        )
    }

    /// Lays out a type or a part of a header, which is never broken across lines.
    fn unbroken(&self, range: Range<usize>) -> Doc<'a> {
        let printer = self.0;
        let rest = (range.start + 1..range.end).map(|at| {
            let is_tight = printer.is(at - 1, &["(", "["]) || printer.is(at, &[",", ")", "]"]);
            printer.then(if is_tight { Break::Nothing } else { Break::Space }, at)
        });
        printer.token(range.start) + printer.concat(rest)
    }

    /// Lays out an operand, any argument lists after it, and any comma after those.
    fn expr(&self, range: Range<usize>) -> Doc<'a> {
        let printer = self.0;
        let suffix = |at: usize| match printer.is(at, &["("]) {
            true => printer.before(at, Break::Nothing) + self.arguments(at),
            false => printer.then(Break::Nothing, at),
        };
        self.operand(range.start) + printer.concat(printer.outermost(range).skip(1).map(suffix))
    }

    fn operand(&self, at: usize) -> Doc<'a> {
        let printer = self.0;
        if printer.is(at, &["("]) && printer.is(at + 1, &["#"]) {
            let (lambda, last) = self.function(at + 1);
            let opening = printer.token(at) + printer.before(at + 1, Break::Nothing);
            opening + lambda + printer.then(Break::Nothing, last + 1)
        } else if printer.is(at, &["["]) && !self.is_empty_list(at) {
            printer.list(at, |element| self.expr(element))
        } else {
            self.unbroken(at..printer.closer_or_self(at) + 1)
        }
    }

    /// Returns whether a `[` starts a type, and not a list of values.
    fn is_empty_list(&self, open: usize) -> bool {
        let printer = self.0;
        let mut inner = open;
        while printer.is(inner, &["["]) {
            if printer.closer_or_self(inner + 1) + 1 != printer.closer_or_self(inner) {
                return false;
            }
            inner += 1;
        }
        printer.is(inner, &["num", "bool", "char", "("]) && !printer.is(inner + 1, &["#"])
    }

    fn arguments(&self, open: usize) -> Doc<'a> {
        let printer = self.0;
        match &printer.items(open + 1..printer.closer_or_self(open))[..] {
            [condition, branches @ ..] if *printer.kind(open - 1) == Token::Name("if") => {
                self.conditional(open, condition, branches)
            }
            [only] if self.is_hugged(only) => {
                let opening = printer.token(open) + printer.before(only.start, Break::Nothing);
                opening + self.expr(only.clone()) + printer.then(Break::Nothing, only.end)
            }
            _ => printer.list(open, |argument| self.expr(argument)),
        }
    }

    /// Lays out an `if`. The condition stays on its line, unless it is too long to fit there.
    fn conditional(
        &self,
        open: usize,
        condition: &Range<usize>,
        branches: &[Range<usize>],
    ) -> Doc<'a> {
        let printer = self.0;
        let placed = |wanted: Break, range: &Range<usize>| {
            printer.before(range.start, wanted) + self.expr(range.clone())
        };
        let inner = |_| {
            let branches = branches.iter().map(|branch| placed(Break::SpaceOrLine, branch));
            placed(Break::NothingOrLine, condition).group() + printer.concat(branches)
        };
        printer.bracketed(open, Break::NothingOrLine, inner).group()
    }

    /// Returns whether a sole argument starts on its callee's line, as in `!(equal(`. A list, a
    /// lambda or a call with several arguments does, which saves a step of indentation.
    fn is_hugged(&self, argument: &Range<usize>) -> bool {
        let printer = self.0;
        let start = argument.start;
        let is_call = argument.len() > 1 && printer.is(start + 1, &["("]);
        let open = if printer.is(start, &["(", "["]) || !is_call { start } else { start + 1 };
        let has_several = || printer.items(open + 1..printer.closer_or_self(open)).len() > 1;
        let has_comment = printer.has_comment(start) || printer.has_comment(argument.end);
        printer.closer_or_self(open) + 1 == argument.end
            && !has_comment
            && (printer.is(start, &["("]) || has_several())
    }
}
