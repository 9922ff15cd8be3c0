//! Makes a failing program smaller for as long as it still fails.
//!
//! It edits the choices that made the program, and generates again. So each candidate is valid and
//! ends, which an edit of the tree cannot promise, and it works for any recipe, with a tree or not.

use std::collections::HashSet;
use std::ops::Range;

use crate::choices::{Choices, Trace};
use crate::{Generated, Generator};

/// Each try may run a compiler, so their number is limited.
const MAX_TRIES: usize = 3000;

impl Generator {
    pub fn shrink(
        &self,
        mut best: Generated,
        mut still_fails: impl FnMut(&str) -> bool,
    ) -> Generated {
        let mut tried = HashSet::new();
        let mut improved = true;
        while std::mem::take(&mut improved) {
            let mut next = 0;
            let mut all = edits(&best.trace);
            while let Some((removed, inserted)) = all.get(next).filter(|_| tried.len() < MAX_TRIES)
            {
                let mut choices = best.trace.choices.clone();
                choices.splice(removed.clone(), inserted.iter().copied());
                let candidate = self.generate(Choices::replay(choices));
                if size(&candidate) < size(&best)
                    && tried.insert(candidate.text.clone())
                    && still_fails(&candidate.text)
                {
                    best = candidate;
                    improved = true;
                    all = edits(&best.trace);
                } else {
                    next += 1;
                }
            }
        }
        best
    }
}

fn size(program: &Generated) -> (usize, usize) {
    (program.text.lines().count(), program.text.len())
}

/// Each edit is a range of choices and what replaces it. The largest changes come first.
fn edits(trace: &Trace) -> Vec<(Range<usize>, Vec<usize>)> {
    const MAX_INNER_PARTS: usize = 12;
    let mut parts = trace.parts.clone();
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    let mut edits = Vec::new();
    for part in &parts {
        edits.extend((0..4).map(|zeros| (part.clone(), vec![0; zeros])));
        let inner = parts
            .iter()
            .filter(|inner| *inner != part && part.start <= inner.start && inner.end <= part.end);
        edits.extend(
            inner
                .take(MAX_INNER_PARTS)
                .map(|inner| (part.clone(), trace.choices[inner.clone()].to_vec())),
        );
    }
    for (at, &choice) in trace.choices.iter().enumerate() {
        edits.extend(
            [vec![], vec![0], vec![choice.saturating_sub(1)]]
                .map(|inserted| (at..at + 1, inserted)),
        );
    }
    edits
}
