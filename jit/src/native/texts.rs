//! Counted texts. Native code holds only their handles, and handle 0 is the empty text.

use lamb_ir::{ConstantId, Literal, Program};
use lamb_runtime::Fault;

use super::heap::Heap;

/// What a text takes besides its bytes.
const OVERHEAD: usize = 48;

pub(crate) fn text_handle(constant: Option<ConstantId>) -> u64 {
    constant.map_or(0, |constant| constant.index() as u64 + 1)
}

pub(super) struct Texts<'a> {
    program: &'a Program,
    /// The texts made at run time, whose handles follow those of the constants, and their counts.
    made: Vec<(Box<str>, u64)>,
    vacant: Vec<usize>,
}

impl<'a> Texts<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self { program, made: Vec::new(), vacant: Vec::new() }
    }

    fn position(&self, handle: u64) -> Option<usize> {
        (handle as usize).checked_sub(self.program.constants.len() + 1)
    }

    pub(super) fn get(&self, handle: u64) -> &str {
        if let Some(position) = self.position(handle) {
            return &self.made[position].0;
        }
        let constant =
            (handle as usize).checked_sub(1).map(|index| &self.program.constants[index].value);
        if let Some(Literal::Text(text)) = constant { text } else { "" }
    }

    pub(super) fn add(&mut self, text: String, heap: &mut Heap) -> Result<u64, Fault> {
        heap.take(text.len() + OVERHEAD)?;
        let position = self.vacant.pop().unwrap_or_else(|| {
            self.made.push(Default::default());
            self.made.len() - 1
        });
        self.made[position] = (text.into(), 1);
        Ok((position + self.program.constants.len() + 1) as u64)
    }

    pub(super) fn join(&mut self, first: u64, second: u64, heap: &mut Heap) -> Result<u64, Fault> {
        let parts = [self.get(first), self.get(second)];
        if parts[0].len() + parts[1].len() > heap.room() {
            return Err(Fault::OutOfMemory);
        }
        self.add(parts.concat(), heap)
    }

    pub(super) fn retain(&mut self, handle: u64) {
        if let Some(position) = self.position(handle) {
            self.made[position].1 += 1;
        }
    }

    pub(super) fn release(&mut self, handle: u64, heap: &mut Heap) {
        let Some(position) = self.position(handle) else { return };
        let (text, count) = &mut self.made[position];
        *count -= 1;
        if *count == 0 {
            heap.give_back(std::mem::take(text).len() + OVERHEAD);
            self.vacant.push(position);
        }
    }

    pub(super) fn audit(&self) {
        assert_eq!(self.vacant.len(), self.made.len(), "texts were leaked");
    }
}
