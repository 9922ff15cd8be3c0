//! Lists the constructs of a Lambdish program, and the programs that are one step simpler. Both
//! work on the tokens, since the brackets show all the structure.

use std::ops::Range;

use lamb_frontend::{Language, lambdish_pieces, lambdish_words};

use crate::tree::facts::Facts;
use lamb_profile::Feature;

const LITERALS: [&str; 4] = ["2", "true", "[num]", "[1]"];

/// The kind, text and place of each token.
fn tokens(source: &str) -> Vec<(&'static str, &str, Range<usize>)> {
    let all = Language::LAMBDISH.tokens(source).unwrap_or_default().into_iter();
    all.map(|(kind, span)| (kind, &source[span.range()], span.range())).collect()
}

pub(crate) fn facts(source: &str) -> Facts {
    let mut facts = Facts::default();
    for (kind, text, _) in tokens(source) {
        let is_punctuation = matches!(text, "(" | ")" | "]" | "," | "::" | "=>" | "func" | "num");
        let construct = match kind {
            "char" | "string" => kind,
            "number" if text.contains('.') => "fraction",
            "symbol" | "keyword" if !is_punctuation => text,
            "name" if lambdish_words().any(|word| word == text) => text,
            _ => continue,
        };
        facts.note(construct);
    }
    if groups(source)
        .iter()
        .any(|(whole, parts)| source[whole.clone()].starts_with("-(") && parts.len() == 1)
    {
        facts.features.insert(Feature::Negation);
    }
    facts
}

/// Each call and list, with its arguments or elements. An outer one comes before those inside it.
fn groups(source: &str) -> Vec<(Range<usize>, Vec<Range<usize>>)> {
    let tokens = tokens(source);
    let mut groups = Vec::new();
    // For each open bracket: where its call starts, where the current part does, and the parts so
    // far.
    let mut open: Vec<(usize, usize, Vec<Range<usize>>)> = Vec::new();
    for (at, (_, text, range)) in tokens.iter().enumerate() {
        if matches!(*text, "(" | "[") {
            let callee = tokens[..at]
                .last()
                .filter(|(_, _, before)| *text == "(" && before.end == range.start);
            open.push((
                callee.map_or(range.start, |(_, _, before)| before.start),
                range.end,
                Vec::new(),
            ));
        } else if matches!(*text, "," | ")" | "]")
            && let Some((_, start, parts)) = open.last_mut()
        {
            parts.push(std::mem::replace(start, range.end)..range.start);
            if let Some((start, _, parts)) = open.pop_if(|_| *text != ",") {
                groups.push((start..range.end, parts));
            }
        }
    }
    groups.sort_by_key(|(whole, _)| std::cmp::Reverse(whole.len()));
    groups
}

pub(crate) fn simpler(source: &str) -> Vec<String> {
    let replaced = |range: &Range<usize>, new: &str| {
        format!("{}{new}{}", &source[..range.start], &source[range.end..])
    };
    let functions = lambdish_pieces(source).map(|pieces| pieces.functions).unwrap_or_default();
    let mut all: Vec<_> = functions.iter().map(|(_, span)| replaced(&span.range(), "")).collect();
    for (whole, parts) in groups(source) {
        let inner = parts.iter().map(|part| source[part.clone()].trim());
        all.extend(inner.chain(LITERALS).map(|new| replaced(&whole, new)));
    }
    let compact = |text: String| {
        text.lines()
            .filter(|line| !line.trim().is_empty())
            .map(|line| format!("{line}\n"))
            .collect()
    };
    all.into_iter().map(compact).filter(|text: &String| text.len() < source.len()).collect()
}
