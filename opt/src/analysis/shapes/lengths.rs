//! The set of lengths that a list may have.

/// A set, with one bit for each length. The last bit stands for its own length and all above it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Lengths(u16);

impl Lengths {
    pub(super) const EMPTY_LIST: Self = Self(1);
    pub(super) const ANY: Self = Self(u16::MAX);
    const LONG: u16 = 1 << (u16::BITS - 1);

    pub(super) fn join(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn after(self, change: Change) -> Self {
        let long = self.0 & Self::LONG;
        match change {
            Change::None => self,
            Change::OneMore => Self(self.0 << 1 | long),
            Change::OneLess => Self(self.0 >> 1 | long),
            Change::AnyMore => Self(self.0 | self.0.wrapping_neg()),
        }
    }

    pub(crate) fn may_be_empty(self) -> bool {
        self.0 & Self::EMPTY_LIST.0 != 0
    }

    /// Returns whether each list is empty or has this length.
    pub(crate) fn is_empty_or(self, length: u32) -> bool {
        self.0 & !(Self::EMPTY_LIST.0 | 1 << length) == 0
    }

    /// Returns the length, if there is only one.
    pub(crate) fn only(self) -> Option<u32> {
        self.longest().filter(|_| self.0.is_power_of_two())
    }

    /// Returns the greatest length, or `None` if there is no bound or the set is empty.
    pub(crate) fn longest(self) -> Option<u32> {
        self.0.checked_ilog2().filter(|_| self.0 & Self::LONG == 0)
    }
}

/// How the length of one list comes from that of another.
#[derive(Clone, Copy)]
pub(super) enum Change {
    None,
    OneMore,
    OneLess,
    AnyMore,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_that_was_lost_among_the_long_ones_is_not_found_again() {
        let grown =
            |count| (0..count).fold(Lengths::EMPTY_LIST, |each, _| each.after(Change::OneMore));
        let shrunk =
            |from: Lengths, count| (0..count).fold(from, |each, _| each.after(Change::OneLess));
        assert_eq!(shrunk(grown(6), 4).longest(), Some(2));
        assert_eq!(shrunk(grown(17), 15).longest(), None);
        assert!(shrunk(grown(17), 17).may_be_empty() && !shrunk(grown(17), 14).may_be_empty());
        let appended = grown(2).after(Change::AnyMore);
        assert!(appended.longest().is_none() && !shrunk(appended, 1).may_be_empty());
    }
}
