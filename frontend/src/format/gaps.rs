//! The gaps between tokens. The formatter keeps their comments, and the line ends around those.

use crate::syntax::Lexed;

/// How far a token or comment is below the one before it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Distance {
    #[default]
    SameLine,
    NextLine,
    NextParagraph,
}

#[derive(Default)]
pub(super) struct Gap<'s> {
    /// The comments on the line of the token before.
    pub(super) trailing: Vec<&'s str>,
    /// The comments on later lines, each with its distance from what precedes it.
    pub(super) leading: Vec<(Distance, &'s str)>,
    /// The distance of the token that ends the gap.
    pub(super) distance: Distance,
}

impl Gap<'_> {
    pub(super) fn has_comment(&self) -> bool {
        !self.trailing.is_empty() || !self.leading.is_empty()
    }
}

/// Returns the gap before each token, and then the one at the end of the file.
pub(super) fn gaps<'s>(source: &'s str, lexed: &Lexed<'_>) -> Vec<Gap<'s>> {
    let mut comments = lexed.comments.iter().peekable();
    let distance = |from: usize, to: usize| match source[from..to].matches('\n').count() {
        0 => Distance::SameLine,
        1 => Distance::NextLine,
        _ => Distance::NextParagraph,
    };
    let spans = || lexed.tokens.iter().map(|(_, span)| span);
    let starts = [0].into_iter().chain(spans().map(|span| span.end()));
    let ends = spans().map(|span| span.start()).chain([source.len()]);
    let gap = |(start, end): (usize, usize)| {
        let mut gap = Gap::default();
        let mut position = start;
        while let Some(comment) = comments.next_if(|comment| comment.start() < end) {
            let text = source[comment.range()].trim_end();
            let distance = distance(position, comment.start());
            if distance == Distance::SameLine && start > 0 && gap.leading.is_empty() {
                gap.trailing.push(text);
            } else {
                gap.leading.push((distance, text));
            }
            position = comment.end();
        }
        Gap { distance: distance(position, end), ..gap }
    };
    starts.zip(ends).map(gap).collect()
}
