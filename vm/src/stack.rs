//! The call stack: the statics and the frames of all calls in progress, in one vector.
//!
//! The vector always extends far enough past the current frame's base for the largest frame. It
//! grows, shrinks and counts against the memory limit in large steps, so that most calls and
//! returns only compare the base with a bound.

use lamb_runtime::Fault;

use crate::frame::{Address, Frame};
use crate::heap::Heap;
use crate::word::Word;

/// The stack grows and shrinks by at least this many words.
const STEP: u32 = 1 << 10;
/// Spare capacity goes back to the system once there are twice this many words of it.
const KEPT_CAPACITY: usize = 1 << 18;

pub(crate) struct Stack {
    words: Vec<Word>,
    statics: u32,
    /// Where the current frame starts. The highest memory limit allows 2^31 words.
    base: u32,
    /// The words below this index count against the limit. The base is at most two steps higher.
    charged: u32,
    /// The most words that any function's frame and arguments take.
    max_frame_words: u32,
    depth: usize,
}

impl Stack {
    pub(crate) fn new(statics: u32, max_frame_words: u32) -> Self {
        let mut stack = Self {
            words: Vec::new(),
            statics,
            base: statics,
            charged: 0,
            max_frame_words,
            depth: 0,
        };
        stack.resize(statics);
        stack
    }

    /// Returns how many calls are waiting.
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    pub(crate) fn statics(&self) -> &[Word] {
        &self.words[..self.statics as usize]
    }

    /// Returns where the current frame starts.
    pub(crate) fn base(&self) -> u32 {
        self.base
    }

    pub(crate) fn is_first_frame(&self, base: u32) -> bool {
        base == self.statics
    }

    /// Reads an operand of the frame that starts at `base`.
    pub(crate) fn get_in(&self, base: u32, address: Address) -> Word {
        self.words[address.index(base)]
    }

    #[inline(always)]
    pub(crate) fn frame(&mut self) -> Frame<'_> {
        Frame { stack: &mut self.words, base: self.base }
    }

    /// Starts a frame at a position of the current one.
    #[inline(always)]
    pub(crate) fn push_frame(
        &mut self,
        position: u32,
        heap: &mut Heap,
    ) -> Result<Frame<'_>, Fault> {
        let base = self.base + position;
        if base > self.charged + 2 * STEP {
            self.grow(base, heap)?;
        }
        self.base = base;
        self.depth += 1;
        Ok(self.frame())
    }

    /// Goes back to the caller's frame, which starts at `base`.
    #[inline(always)]
    pub(crate) fn pop_frame(&mut self, base: u32, heap: &mut Heap) -> Frame<'_> {
        if base < self.charged {
            self.shrink(base, heap);
        }
        self.base = base;
        self.depth -= 1;
        self.frame()
    }

    #[cold]
    fn grow(&mut self, base: u32, heap: &mut Heap) -> Result<(), Fault> {
        let charged = base - STEP;
        heap.drop_unused_cells();
        heap.memory.take(bytes(charged - self.charged))?;
        self.resize(charged);
        Ok(())
    }

    /// Gives memory back after a deep recursion, since it no longer counts against the limit.
    #[cold]
    fn shrink(&mut self, base: u32, heap: &mut Heap) {
        let charged = base.saturating_sub(STEP).max(self.statics);
        heap.memory.give_back(bytes(self.charged - charged));
        self.resize(charged);
        if self.words.capacity() > self.words.len() + 2 * KEPT_CAPACITY {
            self.words.shrink_to(self.words.len() + KEPT_CAPACITY);
        }
    }

    fn resize(&mut self, charged: u32) {
        self.charged = charged;
        self.words.resize((charged + 2 * STEP + self.max_frame_words) as usize, Word::ZERO);
    }
}

fn bytes(words: u32) -> usize {
    words as usize * size_of::<Word>()
}
