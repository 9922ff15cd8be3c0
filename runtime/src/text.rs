//! Texts that can grow at either end without being copied each time.
//!
//! A text is a range of a shared buffer, which has spare room on both sides. Appending to a text
//! that ends where the used part ends fills that room, and makes a longer range of the same buffer.
//! The existing texts do not change. So `s = s + "x"` in a loop takes linear time, even if `s` is
//! shared.
//!
//! A text that is released gives back the room that only it was using. So a temporary `s + "y"`
//! does not stop `s` from growing in place later.

use std::cell::{Ref, RefCell};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Deref, Range};
use std::rc::Rc;

use crate::Fault;

/// The room on each side, as a fraction of the text. A buffer is never much larger than its texts.
const SLACK_DIVISOR: usize = 8;

/// `Charge` is how a back end records that the buffer counts against the memory limit.
#[derive(Debug)]
pub struct SharedText<Charge> {
    buffer: Rc<Buffer<Charge>>,
    range: Range<usize>,
}

#[derive(Debug)]
struct Buffer<Charge> {
    /// The room in front is filled with spaces, and the room behind is spare capacity.
    bytes: RefCell<String>,
    users: RefCell<Users>,
    charge: Charge,
}

/// Where the texts of a buffer start and end.
#[derive(Debug)]
struct Users {
    /// The range of the buffer's first text, which every later one includes.
    first: Range<usize>,
    /// How many texts have an edge at each position outside that range.
    edges: BTreeMap<usize, usize>,
}

impl Users {
    /// Returns the part of the buffer that some text is using.
    fn range(&self) -> Range<usize> {
        let lowest = self.edges.first_key_value().map_or(usize::MAX, |(&edge, _)| edge);
        let highest = self.edges.last_key_value().map_or(0, |(&edge, _)| edge);
        lowest.min(self.first.start)..highest.max(self.first.end)
    }

    fn add(&mut self, text: &Range<usize>) {
        for edge in self.outer_edges(text) {
            *self.edges.entry(edge).or_default() += 1;
        }
    }

    fn remove(&mut self, text: &Range<usize>) {
        for edge in self.outer_edges(text) {
            if let Entry::Occupied(mut texts) = self.edges.entry(edge) {
                *texts.get_mut() -= 1;
                if *texts.get() == 0 {
                    texts.remove();
                }
            }
        }
    }

    fn outer_edges(&self, text: &Range<usize>) -> impl Iterator<Item = usize> + use<> {
        let inside = self.first.start..=self.first.end;
        [text.start, text.end].into_iter().filter(move |edge| !inside.contains(edge))
    }
}

/// The characters of a text, borrowed from a shared buffer or from elsewhere.
pub enum TextRef<'a> {
    Plain(&'a str),
    Shared(Ref<'a, str>),
}

impl Deref for TextRef<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Plain(text) => text,
            Self::Shared(text) => text,
        }
    }
}

impl<Charge> Buffer<Charge> {
    /// Frees the part of the buffer that only this text was using.
    fn take_back(&self, text: &Range<usize>) {
        let mut users = self.users.borrow_mut();
        let old_start = users.range().start;
        users.remove(text);
        let used = users.range();
        let mut bytes = self.bytes.borrow_mut();
        bytes.truncate(used.end);
        if old_start < used.start {
            bytes.replace_range(old_start..used.start, &" ".repeat(used.start - old_start));
        }
    }
}

impl<Charge> SharedText<Charge> {
    /// Joins the parts in a new buffer. `charge` is called with its size in bytes. If that fails,
    /// it is called again with the size without spare room.
    pub fn new(
        parts: [&str; 2],
        mut charge: impl FnMut(usize) -> Result<Charge, Fault>,
    ) -> Result<Self, Fault> {
        let length = parts[0].len() + parts[1].len();
        let mut with_slack = |slack: usize| Ok((slack, charge(length + 2 * slack)?));
        let (slack, charge) =
            with_slack(length / SLACK_DIVISOR).or_else(|_: Fault| with_slack(0))?;
        let mut bytes = String::with_capacity(length + 2 * slack);
        bytes.extend(std::iter::repeat_n(' ', slack));
        bytes.extend(parts);
        let range = slack..slack + length;
        let users = Users { first: range.clone(), edges: BTreeMap::new() };
        let buffer = Buffer { bytes: RefCell::new(bytes), users: RefCell::new(users), charge };
        Ok(Self { buffer: Rc::new(buffer), range })
    }

    fn grown_to(&self, range: Range<usize>) -> Self {
        self.buffer.users.borrow_mut().add(&range);
        Self { buffer: Rc::clone(&self.buffer), range }
    }

    pub fn as_str(&self) -> TextRef<'_> {
        TextRef::Shared(Ref::map(self.buffer.bytes.borrow(), |bytes| &bytes[self.range.clone()]))
    }

    /// Appends in place. Returns `None` if the buffer has no room right after this text.
    pub fn with_suffix(&self, suffix: &str) -> Option<Self> {
        // The buffer is already borrowed if the suffix is a part of it.
        let mut bytes = self.buffer.bytes.try_borrow_mut().ok()?;
        if self.range.end != bytes.len() || suffix.len() > bytes.capacity() - bytes.len() {
            return None;
        }
        bytes.push_str(suffix);
        Some(self.grown_to(self.range.start..bytes.len()))
    }

    /// Prepends in place. Returns `None` if the buffer has no room right before this text.
    pub fn with_prefix(&self, prefix: &str) -> Option<Self> {
        let start = self.range.start.checked_sub(prefix.len())?;
        if self.range.start != self.buffer.users.borrow().range().start {
            return None;
        }
        self.buffer.bytes.try_borrow_mut().ok()?.replace_range(start..self.range.start, prefix);
        Some(self.grown_to(start..self.range.end))
    }

    /// Drops the text, and returns the buffer's charge if no other text shares the buffer.
    pub fn release(self) -> Option<Charge> {
        self.buffer.take_back(&self.range);
        Rc::into_inner(self.buffer).map(|buffer| buffer.charge)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(contents: &str) -> SharedText<usize> {
        SharedText::new([contents, ""], Ok).unwrap()
    }

    #[test]
    fn only_the_text_at_the_edge_grows_in_place_and_the_others_stay_as_they_were() {
        let digits = "0123456789".repeat(4);
        let first = text(&digits);
        let second = first.with_suffix("ñ").unwrap();
        let third = second.with_prefix("é").unwrap();
        assert!(first.with_suffix("x").is_none() && second.with_prefix("x").is_none());
        assert!(third.with_suffix("long").is_none() && third.with_prefix("long").is_none());
        let contents = [&first, &second, &third].map(|each| each.as_str().to_owned());
        assert_eq!(contents, [digits.clone(), format!("{digits}ñ"), format!("é{digits}ñ")]);
        assert_eq!([first, second, third].map(SharedText::release), [None, None, Some(50)]);
    }

    #[test]
    fn a_text_that_fits_only_without_room_is_still_made() {
        let at_most_40 = |bytes| if bytes <= 40 { Ok(bytes) } else { Err(Fault::OutOfMemory) };
        let half = "x".repeat(20);
        assert_eq!(SharedText::new([&half, &half], at_most_40).unwrap().release(), Some(40));
    }

    #[test]
    fn growing_a_character_at_a_time_copies_each_only_a_few_times() {
        let mut grown = text("");
        let mut copied = 0;
        for _ in 0..100_000 {
            grown = grown.with_suffix("x").unwrap_or_else(|| {
                copied += grown.as_str().len();
                SharedText::new([&grown.as_str(), "x"], Ok).unwrap()
            });
        }
        assert!(copied < 1_000_000, "{copied}");
    }

    #[test]
    fn a_text_that_is_released_gives_back_its_room_and_no_other() {
        let digits = "0123456789".repeat(8);
        let first = text(&digits);
        let kept = first.with_suffix("ñ").unwrap();
        let both = kept.with_prefix("é").unwrap();
        let passing = both.with_suffix("y").unwrap();
        both.release();
        assert!(kept.with_suffix("x").is_none() && kept.with_prefix("x").is_none());
        assert_eq!(&*passing.as_str(), format!("é{digits}ñy"));
        passing.release();
        assert!(first.with_suffix("x").is_none());
        let grown = kept.with_prefix("<").unwrap().with_suffix(">").unwrap();
        assert_eq!(&*grown.as_str(), format!("<{digits}ñ>"));
    }
}
