//! Counted texts. Native code holds only their handles, and handle 0 is the empty text.

use lamb_ir::{ConstantId, Literal, Program};
use lamb_runtime::Fault;

use super::heap::Heap;
use super::pool::Pool;

pub(crate) fn text_handle(constant: Option<ConstantId>) -> u64 {
    constant.map_or(0, |constant| constant.index() as u64 + 1)
}

pub(super) struct Texts<'a> {
    program: &'a Program,
    pub(super) made: Pool<String>,
}

impl<'a> Texts<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self { program, made: Pool::new(program.constants.len() + 1) }
    }

    pub(super) fn get(&self, handle: u64) -> &str {
        if let Some(text) = self.made.get(handle as usize) {
            return text;
        }
        let constant =
            (handle as usize).checked_sub(1).map(|index| &self.program.constants[index].value);
        if let Some(Literal::Text(text)) = constant { text } else { "" }
    }

    pub(super) fn add(&mut self, text: String, heap: &mut Heap) -> Result<u64, Fault> {
        let bytes = text.len();
        Ok(self.made.add(text, bytes, heap)? as u64)
    }

    pub(super) fn join(&mut self, first: u64, second: u64, heap: &mut Heap) -> Result<u64, Fault> {
        let parts = [self.get(first), self.get(second)];
        if parts[0].len() + parts[1].len() > heap.room() {
            return Err(Fault::OutOfMemory);
        }
        self.add(parts.concat(), heap)
    }
}
