//! A short list of small ints, held in one word.
//!
//! The head is in the top bits, so one shift gives it, and another gives the tail. Below the last
//! element comes a 1, and then zeros.

use std::ops::Range;

use super::MAX_WHOLE;

/// The word of the empty list.
pub const EMPTY_PACKED: i64 = i64::MIN;

/// The number of bits for each element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Width(u8);

impl Width {
    /// Returns the most bits with which this many elements fit, and no more than a whole number
    /// needs.
    pub(crate) fn for_length(length: u32) -> Self {
        Self(((i64::BITS - 1) / length).min(MAX_WHOLE.ilog2() + 2) as u8)
    }

    pub fn bits(self) -> u32 {
        self.0.into()
    }

    /// Returns the ints that fit.
    pub(crate) fn range(self) -> Range<i64> {
        -1 << (self.0 - 1)..1 << (self.0 - 1)
    }

    pub fn cons(self, head: i64, tail: i64) -> i64 {
        head << (i64::BITS - self.bits()) | (tail.cast_unsigned() >> self.0).cast_signed()
    }

    /// Returns the ints in a word.
    pub(crate) fn elements(self, word: i64) -> impl Iterator<Item = i64> {
        let lists = std::iter::successors(Some(word), move |&list| Some(self.tail(list)));
        lists.take_while(|&list| list << 1 != 0).map(move |list| self.head(list))
    }

    pub(crate) fn head(self, word: i64) -> i64 {
        word >> (i64::BITS - self.bits())
    }

    pub(crate) fn tail(self, word: i64) -> i64 {
        word << self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_extremes_come_back_from_a_full_word() {
        for length in 1..=4 {
            let width = Width::for_length(length);
            for element in [width.range().start, -1, 0, width.range().end - 1] {
                let mut word = (0..length).fold(EMPTY_PACKED, |tail, _| width.cons(element, tail));
                for _ in 0..length {
                    assert_ne!(word, EMPTY_PACKED);
                    assert_eq!(width.head(word), element);
                    word = width.tail(word);
                }
                assert_eq!(word, EMPTY_PACKED);
            }
        }
    }
}
