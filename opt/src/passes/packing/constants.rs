//! Converts constant lists to their packed form.

use rustc_hash::FxHashMap;

use crate::ssa::{EMPTY_PACKED, Operand, StaticCell, Width};

pub(super) struct Constants<'a> {
    cells: &'a mut Vec<StaticCell>,
    copies: FxHashMap<(u32, Width), u32>,
}

impl<'a> Constants<'a> {
    pub(super) fn new(cells: &'a mut Vec<StaticCell>) -> Self {
        Self { cells, copies: FxHashMap::default() }
    }

    /// Returns the same list with its flat lists packed. It is one level less deep.
    pub(super) fn packed(&mut self, first: u32, depth: u32, width: Width) -> Operand {
        let mut heads = Vec::new();
        let mut cell = first;
        while cell != 0 {
            if let Some(&copy) = self.copies.get(&(cell, width)) {
                return self.copied(heads, copy, depth, width);
            }
            let StaticCell { head, tail } = self.cells[cell as usize - 1];
            heads.push((cell, head));
            cell = tail;
        }
        if depth > 1 {
            return self.copied(heads, 0, depth, width);
        }
        let ints = heads.into_iter().filter_map(|(_, head)| head.int());
        Operand::Packed(ints.rfold(EMPTY_PACKED, |tail, head| width.cons(head, tail)), width)
    }

    /// Puts copies of these cells in front of `tail`.
    fn copied(
        &mut self,
        heads: Vec<(u32, Operand)>,
        mut tail: u32,
        depth: u32,
        width: Width,
    ) -> Operand {
        for (original, head) in heads.into_iter().rev() {
            let Operand::List { cell, depth } = head else { unreachable!("it holds lists") };
            let head = self.packed(cell, depth, width);
            self.cells.push(StaticCell { head, tail });
            tail = self.cells.len() as u32;
            self.copies.insert((original, width), tail);
        }
        Operand::List { cell: tail, depth: depth - 1 }
    }
}
