//! Finds an author's own choices of layout, which the formatter keeps.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::num::NonZeroU8;

use crate::options::{Colon, Indent};
use crate::syntax::{Spanned, Stream};

/// A larger step is more likely to be an alignment.
const MAX_COLUMNS: u8 = 8;

/// Returns the commonest step by which the first line of a block is indented. In a file with no such
/// line, it is the least indentation that any line has.
pub(super) fn indent(stream: Stream<'_, '_>) -> Indent {
    let starts: Vec<usize> =
        (0..stream.tokens.len()).filter(|&at| stream.starts_line(at)).collect();
    let step = |outer: usize, at: usize| {
        let columns = u8::try_from(stream.indentation(at).checked_sub(outer)?).ok();
        let columns = NonZeroU8::new(columns.filter(|&each| each <= MAX_COLUMNS)?)?;
        let is_tab = stream.source[..stream.tokens[at].1.start()].ends_with('\t');
        Some(if is_tab { Indent::TAB } else { Indent { columns, is_tab } })
    };
    let in_blocks = starts.windows(2).filter(|pair| stream.tokens[pair[1] - 1].0.is("{"));
    commonest(in_blocks.filter_map(|pair| step(stream.indentation(pair[0]), pair[1])))
        .or_else(|| starts.iter().filter_map(|&at| step(0, at)).min())
        .unwrap_or_default()
}

/// Returns the commonest spacing of the colons that stand between a name and its type.
pub(super) fn colon(stream: Stream<'_, '_>) -> Colon {
    let tokens = stream.tokens;
    let touches_next = |at: usize| tokens[at].1.end() == tokens[at + 1].1.start();
    let colons = (1..tokens.len().saturating_sub(1)).filter(|&at| is_in_declaration(tokens, at));
    let spacing = |at: usize| match [touches_next(at - 1), touches_next(at)] {
        [false, _] => Colon::Spaced,
        [true, false] => Colon::SpaceAfter,
        [true, true] => Colon::Tight,
    };
    commonest(colons.map(spacing)).unwrap_or_default()
}

/// Returns whether a token is a colon between a name and its type, in either order.
pub(super) fn is_in_declaration(tokens: &[Spanned<'_>], at: usize) -> bool {
    let ends_header =
        |at: usize| tokens[at - 1].0.is_any(&["vars", ")"]) || at == 2 && tokens[0].0.is("program");
    at > 0 && tokens[at].0.is(":") && !ends_header(at)
}

/// The smallest wins a tie.
fn commonest<T: Ord + Copy>(all: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::new();
    all.for_each(|each| *counts.entry(each).or_insert(0_usize) += 1);
    counts.into_iter().max_by_key(|&(each, count)| (count, Reverse(each))).map(|(each, _)| each)
}
