//! Lays out a *phrase*, which is a simple statement, a declaration or a header without its block.

use std::ops::Range;

use crate::format::{Break, Doc, Printer};
use crate::syntax::Token;

/// The operators, from lowest precedence to highest. A long line breaks at the lowest first.
const OPERATORS: [&[&str]; 5] = [
    &["or", "||", "|"],
    &["and", "&&", "&"],
    &["==", "!=", "<>", "<", "<=", ">", ">="],
    &["+", "-"],
    &["*", "/"],
];
/// The keywords that are written like calls, with no space before their bracket.
const CALLED_KEYWORDS: [&str; 8] =
    ["print", "read", "write", "out", "fill", "random", "main", "bare main"];

pub(super) fn phrase<'a>(printer: &Printer<'a>, range: Range<usize>) -> Doc<'a> {
    let mut items = printer.items(range).into_iter();
    let first = items.next().map_or(printer.nothing(), |first| operation(printer, first, 0));
    let rest = items.map(|item| printer.filling(item.start, operation(printer, item, 0)));
    first + printer.indented(|| printer.concat(rest))
}

/// Lays out an expression whose outermost operators have precedence `level` or higher.
fn operation<'a>(printer: &Printer<'a>, range: Range<usize>, level: usize) -> Doc<'a> {
    let Some(operators) = OPERATORS.get(level) else { return words(printer, range) };
    let splits = |&at: &usize| printer.is(at, operators) && !is_prefix(printer, range.start, at);
    let places: Vec<usize> = printer.outermost(range.clone()).filter(splits).collect();
    let Some(&first) = places.first() else { return operation(printer, range, level + 1) };
    let ends = places[1..].iter().copied().chain([range.end]);
    let rest = places.iter().zip(ends).map(|(&operator, end)| {
        printer.then(Break::SpaceOrLine, operator)
            + printer.before(operator + 1, Break::Space)
            + operation(printer, operator + 1..end, level + 1)
    });
    // An expression that is alone in its brackets is already indented by them.
    let is_alone = range.start > 0
        && printer.is(range.start - 1, &["("])
        && printer.closer_or_self(range.start - 1) == range.end;
    let rest =
        if is_alone { printer.concat(rest) } else { printer.indented(|| printer.concat(rest)) };
    (operation(printer, range.start..first, level + 1) + rest).group()
}

fn is_prefix(printer: &Printer<'_>, start: usize, at: usize) -> bool {
    let follows_operand = || {
        printer.kind(at - 1).ends_operand()
            || printer.is(at - 1, &["true", "false", "True", "False"])
    };
    printer.is(at, &["+", "-", "!"]) && (at == start || !follows_operand())
}

/// Lays out tokens with no operator between them. Lines break only inside their brackets.
fn words<'a>(printer: &Printer<'a>, range: Range<usize>) -> Doc<'a> {
    let word = |at: usize| match printer.is(at, &["(", "["]) {
        true => printer.list(at, |item| operation(printer, item, 0)),
        false => printer.token(at),
    };
    let rest = printer.outermost(range.clone()).skip(1).map(|at| {
        let wanted = if is_tight(printer, range.start, at) { Break::Nothing } else { Break::Space };
        printer.before(at, wanted) + word(at)
    });
    word(range.start) + printer.concat(rest)
}

/// Returns whether no space goes before a token.
fn is_tight(printer: &Printer<'_>, start: usize, at: usize) -> bool {
    let is_called =
        matches!(printer.kind(at - 1), Token::Name(_)) || printer.is(at - 1, &CALLED_KEYWORDS);
    // Two signs together would look like C's `--`.
    let doubles_sign = printer.is(at, &["+", "-"]) && printer.is(at - 1, &["+", "-"]);
    printer.is(at, &[",", ";", ".", "["])
        || printer.is(at, &["("]) && is_called
        || printer.touches_colon(at)
        || is_prefix(printer, start, at - 1) && !doubles_sign
}
