//! The tree, checker and emitter that the imperative languages share.
//!
//! Nothing here knows which language it is working for. Every difference is a field of [`Rules`].

mod check;
pub(crate) mod classic;
mod emit;
mod outline;
pub(crate) mod rules;
pub(crate) mod tree;
mod typed;

use std::ops::Range;

use lamb_ir::classic::Object;
use lamb_ir::{IntRange, Program};

use crate::report::Rejection;
use crate::syntax::Spanned;
pub(crate) use outline::outline;
use rules::Rules;

pub(crate) fn compile<'s>(
    source: &'s str,
    tree: &tree::Program<'s>,
    rules: &Rules,
    ints: IntRange,
) -> Result<Program, Rejection> {
    let typed::Program { skeleton, bodies } = check::check(source, tree, rules, ints)?;
    Ok(emit::emit(skeleton, &bodies, rules))
}

pub(crate) fn classic<'s>(
    source: &'s str,
    tree: &tree::Program<'s>,
    rules: &Rules,
    style: &classic::Style,
) -> Result<Object, Rejection> {
    let typed::Program { skeleton, bodies } = check::check(source, tree, rules, IntRange::Bits64)?;
    let program = emit::emit(skeleton, &bodies, rules);
    let mut object = classic::emit(source, &program, &bodies, rules, style)
        .map_err(|error| Rejection::Meaning(vec![*error]))?;
    if let Some(name) = tree.name {
        object.global.name = name.text.to_owned();
    }
    Ok(object)
}

/// The statement around a token: from the end of the one before it to a `;` or to the end of a
/// block, with any `else` parts. Outside a function, or with braces that do not pair, there is no
/// telling where the parser could go on.
pub(crate) fn statement_around(tokens: &[Spanned<'_>], at: usize) -> Option<Range<usize>> {
    let depth_change =
        |(token, _): &Spanned<'_>| i64::from(token.is("{")) - i64::from(token.is("}"));
    let depth_after = |tokens: &[Spanned<'_>]| tokens.iter().map(depth_change).sum::<i64>();
    if depth_after(tokens) != 0 || depth_after(&tokens[..at]) == 0 {
        return None;
    }
    let start = tokens[..at].iter().rposition(|(token, _)| token.is_any(&[";", "{", "}"]))? + 1;
    let mut depth = 0;
    for (end, each) in tokens.iter().enumerate().skip(at) {
        depth += depth_change(each);
        let goes_on = tokens.get(end + 1).is_some_and(|(next, _)| next.is_any(&["else", ";"]));
        if depth < 0 {
            return Some(start..end);
        } else if depth == 0 && each.0.is_any(&[";", "}"]) && !goes_on {
            return Some(start..end + 1);
        }
    }
    None
}
