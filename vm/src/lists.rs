//! Lists: chains of immutable cons cells. A cell takes 16 bytes, and all lie in one vector.

use index_vec::{IndexVec, index_vec};
use lamb_runtime::Fault;

use crate::heap::Heap;
use crate::memory::Memory;
use crate::word::{ConsCellId, Kind, Word, ill_typed};

/// The first cell is never used, so that its index can end a chain of cells.
const END: ConsCellId = ConsCellId::from_raw_unchecked(0);
const CELL_BYTES: usize = size_of::<ConsCell>();

#[derive(Clone, Copy)]
struct ConsCell {
    head: Word,
    /// The index of the next cell, plus [`Self::HEAD_IS_LIST`] if the head is one.
    link: u32,
    /// How many words and cells refer to this one.
    references: u32,
}

impl ConsCell {
    /// The highest memory limit allows 2^30 cells, so no index has this bit.
    const HEAD_IS_LIST: u32 = 1 << 31;

    fn next(self) -> ConsCellId {
        ConsCellId::from_raw_unchecked(self.link & !Self::HEAD_IS_LIST)
    }

    fn set_next(&mut self, next: ConsCellId) {
        self.link = self.link & Self::HEAD_IS_LIST | next.raw();
    }

    fn head_kind(self) -> Kind {
        if self.link & Self::HEAD_IS_LIST == 0 { Kind::Plain } else { Kind::Counted }
    }
}

fn first_cell(list: Word) -> ConsCellId {
    list.cons_cell().unwrap_or(END)
}

fn list_from(cell: ConsCellId) -> Word {
    if cell == END { Word::ZERO } else { cell.into() }
}

pub(crate) struct ConsCells {
    all: IndexVec<ConsCellId, ConsCell>,
    /// The start of the free list, which is linked like any other list.
    first_free: ConsCellId,
    /// The tails that wait while a head is freed.
    waiting: Vec<ConsCellId>,
    /// The lists that are being built, each with its last element first.
    unfinished: Vec<ConsCellId>,
}

impl ConsCells {
    pub(crate) fn new() -> Self {
        let unused = ConsCell { head: Word::ZERO, link: 0, references: 0 };
        Self {
            all: index_vec![unused],
            first_free: END,
            waiting: Vec::new(),
            unfinished: Vec::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn retain(&mut self, cell: ConsCellId) {
        self.all[cell].references += 1;
    }

    #[inline(always)]
    pub(crate) fn release(&mut self, cell: ConsCellId, memory: &mut Memory) {
        match &mut self.all[cell].references {
            1 => self.release_last(cell, memory),
            references => *references -= 1,
        }
    }

    /// Frees a cell and all that only it refers to. Recursion could overflow the stack.
    #[cold]
    fn release_last(&mut self, mut id: ConsCellId, memory: &mut Memory) {
        loop {
            while id != END {
                let cell = &mut self.all[id];
                cell.references -= 1;
                if cell.references > 0 {
                    break;
                }
                let freed = *cell;
                cell.link = std::mem::replace(&mut self.first_free, id).raw();
                memory.spare += CELL_BYTES;
                id = freed.next();
                if let (Kind::Counted, Some(inner)) = (freed.head_kind(), freed.head.cons_cell()) {
                    self.waiting.push(id);
                    id = inner;
                }
            }
            let Some(tail) = self.waiting.pop() else { return };
            id = tail;
        }
    }

    pub(crate) fn are_all_free(&self, memory: &Memory) -> bool {
        memory.spare == (self.all.len() - 1) * CELL_BYTES
    }
}

impl Heap {
    /// Returns the first element, without retaining it.
    #[inline(always)]
    pub(crate) fn head(&self, list: Word) -> Option<Word> {
        list.cons_cell().map(|cell| self.cells.all[cell].head)
    }

    /// Returns the rest of the list, without retaining it.
    #[inline(always)]
    pub(crate) fn tail(&self, list: Word) -> Option<Word> {
        list.cons_cell().map(|cell| list_from(self.cells.all[cell].next()))
    }

    /// Makes a cons cell, which takes ownership of `head` and `tail`.
    #[inline(always)]
    pub(crate) fn cons(&mut self, kind: Kind, head: Word, tail: Word) -> Result<Word, Fault> {
        let flag = match kind {
            Kind::Plain => 0,
            Kind::Counted => ConsCell::HEAD_IS_LIST,
        };
        if self.cells.first_free == END {
            self.add_free_cell()?;
        }
        let id = self.cells.first_free;
        let cell = ConsCell { head, link: flag | first_cell(tail).raw(), references: 1 };
        self.cells.first_free = std::mem::replace(&mut self.cells.all[id], cell).next();
        self.memory.spare -= CELL_BYTES;
        Ok(id.into())
    }

    #[cold]
    fn add_free_cell(&mut self) -> Result<(), Fault> {
        self.memory.take(CELL_BYTES)?;
        self.memory.spare += CELL_BYTES;
        self.cells.first_free =
            self.cells.all.push(ConsCell { head: Word::ZERO, link: END.raw(), references: 0 });
        Ok(())
    }

    pub(crate) fn start_list(&mut self) {
        self.cells.unfinished.push(END);
    }

    pub(crate) fn add_item(&mut self, kind: Kind, item: Word) -> Result<(), Fault> {
        let reversed = self.cells.unfinished.pop().unwrap_or_else(|| ill_typed());
        let longer = self.cons(kind, item, list_from(reversed))?;
        self.cells.unfinished.push(first_cell(longer));
        Ok(())
    }

    pub(crate) fn end_list(&mut self) -> Word {
        let reversed = self.cells.unfinished.pop().unwrap_or_else(|| ill_typed());
        self.reverse_onto(list_from(reversed), Word::ZERO)
    }

    /// Returns a copy of `front` whose end is `rest`, which is shared and not copied.
    pub(crate) fn append(&mut self, front: Word, rest: Word) -> Result<Word, Fault> {
        let mut reversed = Word::ZERO;
        let mut id = first_cell(front);
        while id != END {
            let cell = self.cells.all[id];
            let head = self.copy(cell.head_kind(), cell.head);
            reversed = self.cons(cell.head_kind(), head, reversed)?;
            id = cell.next();
        }
        let rest = self.retain(rest);
        Ok(self.reverse_onto(reversed, rest))
    }

    /// Reverses a list in place and attaches `rest` to its end. Its cells must not be shared.
    fn reverse_onto(&mut self, unshared: Word, rest: Word) -> Word {
        let mut done = first_cell(rest);
        let mut id = first_cell(unshared);
        while id != END {
            let cell = &mut self.cells.all[id];
            let next = cell.next();
            cell.set_next(done);
            done = id;
            id = next;
        }
        list_from(done)
    }

    /// Frees the whole vector of cells, if memory is short and none of them is in use.
    pub(crate) fn drop_unused_cells(&mut self) {
        if self.memory.is_overdrawn() && self.cells.are_all_free(&self.memory) {
            let unfinished = std::mem::take(&mut self.cells.unfinished);
            self.cells = ConsCells { unfinished, ..ConsCells::new() };
            let bytes = std::mem::take(&mut self.memory.spare);
            self.memory.give_back(bytes);
        }
    }
}
