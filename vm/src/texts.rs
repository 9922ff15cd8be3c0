//! Texts. They are immutable, and one that was made by joining may share a buffer with a part.

use lamb_ir::Comparison;
use lamb_runtime::{Fault, SharedText, TextRef};

use crate::heap::{Heap, OBJECT_BYTES, Object};
use crate::memory::Memory;
use crate::word::{Word, ill_typed};

impl Heap {
    pub(crate) fn text(&self, text: Word) -> TextRef<'_> {
        self.shared_text(text).map_or(TextRef::Plain(""), SharedText::as_str)
    }

    fn shared_text(&self, text: Word) -> Option<&SharedText<usize>> {
        if text == Word::ZERO {
            return None;
        }
        let Object::Text(shared) = self.object(text) else { ill_typed() };
        Some(shared)
    }

    pub(crate) fn new_text(&mut self, contents: &str) -> Result<Word, Fault> {
        let (text, bytes) = in_new_buffer([contents, ""], &self.memory)?;
        self.memory.take(bytes)?;
        self.add(Object::Text(text))
    }

    pub(crate) fn compare_texts(&self, how: Comparison, left: Word, right: Word) -> bool {
        how.holds(&*self.text(left), &*self.text(right))
    }

    pub(crate) fn join(&mut self, left: Word, right: Word) -> Result<Word, Fault> {
        let behind = self.shared_text(left).and_then(|left| left.with_suffix(&self.text(right)));
        let grown = behind.or_else(|| self.shared_text(right)?.with_prefix(&self.text(left)));
        let (text, bytes) = match grown {
            Some(text) => (text, 0),
            None => in_new_buffer([&self.text(left), &self.text(right)], &self.memory)?,
        };
        self.memory.take(bytes)?;
        self.add(Object::Text(text))
    }
}

/// Joins the parts in a new buffer. Also returns the number of bytes to charge for it.
fn in_new_buffer(parts: [&str; 2], memory: &Memory) -> Result<(SharedText<usize>, usize), Fault> {
    let mut bytes = 0;
    let text = SharedText::new(parts, |capacity| {
        bytes = capacity + OBJECT_BYTES;
        if bytes <= memory.room() { Ok(bytes) } else { Err(Fault::OutOfMemory) }
    })?;
    Ok((text, bytes))
}
