//! The decisions that make a program: drawn at random, or replayed.

use std::ops::Range;

/// The choices that made a program, and the range of them that made each expression or statement.
#[derive(Clone, Default)]
pub(crate) struct Trace {
    pub(crate) choices: Vec<usize>,
    pub(crate) parts: Vec<Range<usize>>,
}

enum Source {
    Random(fastrand::Rng),
    /// Past its end, every choice is 0.
    Replay(std::vec::IntoIter<usize>),
}

pub struct Choices {
    source: Source,
    trace: Trace,
}

impl Choices {
    pub(crate) fn random(seed: u64) -> Self {
        Self { source: Source::Random(fastrand::Rng::with_seed(seed)), trace: Trace::default() }
    }

    pub(crate) fn replay(choices: Vec<usize>) -> Self {
        Self { source: Source::Replay(choices.into_iter()), trace: Trace::default() }
    }

    pub(crate) fn into_trace(self) -> Trace {
        self.trace
    }

    /// Picks an option, with odds in proportion to its weight. List the simplest first, since
    /// shrinking prefers it.
    pub fn weighted<T: Copy>(&mut self, options: &[(u32, T)]) -> T {
        let index = match &mut self.source {
            Source::Random(random) => {
                let mut left = random.u32(..options.iter().map(|(weight, _)| weight).sum::<u32>());
                options.iter().position(|(weight, _)| {
                    left.checked_sub(*weight).map(|less| left = less).is_none()
                })
            }
            Source::Replay(choices) => choices
                .next()
                .filter(|&index| options.get(index).is_some_and(|(weight, _)| *weight > 0)),
        };
        let index = index
            .or_else(|| options.iter().position(|(weight, _)| *weight > 0))
            .expect("some option has a weight");
        self.trace.choices.push(index);
        options[index].1
    }

    pub fn below(&mut self, bound: usize) -> usize {
        let choice = match &mut self.source {
            // Drawn as 32 bits, so that a seed means the same on every machine.
            Source::Random(random) => random.u32(..bound as u32) as usize,
            Source::Replay(choices) => choices.next().unwrap_or(0).min(bound - 1),
        };
        self.trace.choices.push(choice);
        choice
    }

    pub fn between(&mut self, least: i64, most: i64) -> i64 {
        least + self.below((most - least + 1) as usize) as i64
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.weighted(&[(100 - percent, false), (percent, true)])
    }

    pub fn position(&self) -> usize {
        self.trace.choices.len()
    }

    /// Records that the choices since `start` made one expression or statement.
    pub fn end_part(&mut self, start: usize) {
        self.trace.parts.push(start..self.position());
    }
}

/// Gives `weight` if an option is allowed here, and otherwise 0, which rules it out.
pub fn when(is_allowed: bool, weight: u32) -> u32 {
    if is_allowed { weight } else { 0 }
}

/// A distinct name for each index. The words come first, and then repeat with letters added.
pub fn nth_name(words: &[&str], index: usize) -> String {
    match index / words.len() {
        0 => words[index].to_owned(),
        // Not every language has digits in its names, and no keyword has an `x`.
        repeat => {
            words[index % words.len()].to_owned()
                + &"x".repeat(1 + repeat / 26)
                + &char::from(b'a' + (repeat % 26) as u8).to_string()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_differ_and_never_spell_a_keyword() {
        let names: std::collections::HashSet<_> =
            (0..200).map(|index| nth_name(&["i"], index)).collect();
        assert!(names.len() == 200 && !names.contains("if"));
    }
}
