//! Counted texts, which native code knows by their handles.

use lamb_ir::{Literal, Program};
use lamb_runtime::{Fault, SharedText, TextRef};

use super::heap::Heap;
use super::pool::Pool;

/// What a buffer takes besides its characters.
const BUFFER_OVERHEAD: usize = 80;

/// Its charge is the number of bytes that its buffer has taken from the heap.
type Text = SharedText<usize>;

pub(super) struct Texts<'a> {
    program: &'a Program,
    pub(super) made: Pool<Text>,
}

impl<'a> Texts<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self { program, made: Pool::new(program.constants.len() + 1) }
    }

    pub(super) fn get(&self, handle: u64) -> TextRef<'_> {
        if let Some(text) = self.made.get(handle as usize) {
            return text.as_str();
        }
        let constant =
            (handle as usize).checked_sub(1).map(|index| &self.program.constants[index].value);
        TextRef::Plain(if let Some(Literal::Text(text)) = constant { text } else { "" })
    }

    pub(super) fn add(&mut self, text: &str, heap: &mut Heap) -> Result<u64, Fault> {
        Ok(self.made.add(in_new_buffer([text, ""], heap)?, 0, heap)? as u64)
    }

    pub(super) fn join(&mut self, first: u64, second: u64, heap: &mut Heap) -> Result<u64, Fault> {
        let behind =
            self.made.get(first as usize).and_then(|text| text.with_suffix(&self.get(second)));
        let joined = match behind
            .or_else(|| self.made.get(second as usize)?.with_prefix(&self.get(first)))
        {
            Some(grown) => grown,
            None => in_new_buffer([&self.get(first), &self.get(second)], heap)?,
        };
        Ok(self.made.add(joined, 0, heap)? as u64)
    }

    pub(super) fn release(&mut self, handle: u64, heap: &mut Heap) {
        if let Some(bytes) = self.made.release(handle as usize, heap).and_then(Text::release) {
            heap.give_back(bytes);
        }
    }
}

fn in_new_buffer(parts: [&str; 2], heap: &mut Heap) -> Result<Text, Fault> {
    Text::new(parts, |bytes| heap.take(bytes + BUFFER_OVERHEAD).map(|()| bytes + BUFFER_OVERHEAD))
}
