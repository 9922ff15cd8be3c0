//! The names that one scope declares, and the search for the longest that starts a hyphenated word.
//!
//! Each part of `a-b-c` may start a name. Comparing the text at each would take quadratic time, so
//! the search compares rolling hashes first, as in the algorithm of Rabin and Karp.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

/// A text is hashed as the digits of a number in this base. Any large odd number would do.
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

fn hash_with(hash: u64, byte: u8) -> u64 {
    hash.wrapping_mul(BASE).wrapping_add(u64::from(byte))
}

/// A word that can give the hash of any of its parts without reading that part again.
pub(super) struct HashedWord<'s> {
    text: &'s str,
    /// The hash of each prefix, from the empty one to the whole word.
    prefixes: Vec<u64>,
}

impl<'s> HashedWord<'s> {
    pub(super) fn new(text: &'s str) -> Self {
        let mut prefixes = Vec::with_capacity(text.len() + 1);
        prefixes.push(0);
        for (at, byte) in text.bytes().enumerate() {
            prefixes.push(hash_with(prefixes[at], byte));
        }
        Self { text, prefixes }
    }

    fn hash(&self, start: usize, end: usize) -> u64 {
        let shift = BASE.wrapping_pow((end - start) as u32);
        self.prefixes[end].wrapping_sub(self.prefixes[start].wrapping_mul(shift))
    }
}

#[derive(Default)]
pub(super) struct Names<'s> {
    names: FxHashSet<&'s str>,
    hashes: FxHashSet<u64>,
    lengths: BTreeSet<usize>,
}

impl<'s> Names<'s> {
    pub(super) fn add(&mut self, name: &'s str) {
        self.names.insert(name);
        self.hashes.insert(name.bytes().fold(0, hash_with));
        self.lengths.insert(name.len());
    }

    pub(super) fn has(&self, word: &str) -> bool {
        self.lengths.contains(&word.len()) && self.names.contains(word)
    }

    /// Returns the length of the longest name that lies at `start` in a word, and ends with the
    /// word or just before a hyphen.
    pub(super) fn longest_at(&self, word: &HashedWord<'_>, start: usize) -> Option<usize> {
        let fitting = self.lengths.range(..=word.text.len() - start);
        fitting.rev().copied().find(|length| {
            let end = start + length;
            word.text.as_bytes().get(end).is_none_or(|&next| next == b'-')
                && self.hashes.contains(&word.hash(start, end))
                && self.names.contains(&word.text[start..end])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_name_that_ends_at_a_hyphen_wins() {
        let mut names = Names::default();
        for name in ["a", "a-b", "a-b-c-d", "b-", "c-ab"] {
            names.add(name);
        }
        let word = HashedWord::new("a-b-c-a-b--ab");
        let found = [0, 2, 4, 6, 8, 11].map(|start| names.longest_at(&word, start));
        assert_eq!(found, [Some(3), None, None, Some(3), Some(2), None]);
    }
}
