//! Converts constant lists. One that holds whole numbers gets a second set of cells, with ints in
//! them.

use super::flow::Kind;
use crate::ssa::{Operand, StaticCell};

/// Cells are numbered from 1, and each refers only to lower ones.
pub(super) struct Constants {
    /// For each cell, the greatest kind of any number in the list that starts there.
    kinds: Vec<Option<Kind>>,
    is_copied: bool,
}

impl Constants {
    pub(super) fn of(cells: &[StaticCell]) -> Self {
        let mut kinds: Vec<Option<Kind>> = vec![None];
        for cell in cells {
            let of_head = if let Operand::Float(bits) = cell.head {
                Some(Kind::of(f64::from_bits(bits)))
            } else if let Operand::List { cell, .. } = cell.head {
                kinds[cell as usize]
            } else {
                None
            };
            kinds.push(of_head.max(kinds[cell.tail as usize]));
        }
        Self { kinds, is_copied: false }
    }

    pub(super) fn kind(&self, cell: u32) -> Kind {
        self.kinds[cell as usize].unwrap_or(Kind::Whole)
    }

    /// Returns the first cell of the same list with ints in it.
    pub(super) fn with_ints(&mut self, cell: u32) -> u32 {
        self.is_copied |= self.kinds[cell as usize].is_some();
        self.copy_of(cell)
    }

    fn copy_of(&self, cell: u32) -> u32 {
        if self.kinds[cell as usize].is_some() { cell + self.kinds.len() as u32 - 1 } else { cell }
    }

    pub(super) fn add_copies(self, cells: &mut Vec<StaticCell>) {
        let copy = |original: &StaticCell| {
            let head = if let Operand::List { cell, depth } = original.head {
                Operand::List { cell: self.copy_of(cell), depth }
            } else if let Operand::Float(bits) = original.head {
                // A list with a fraction in it is never used in this form.
                Operand::Int(if Kind::of(f64::from_bits(bits)) == Kind::Whole {
                    f64::from_bits(bits) as i64
                } else {
                    0
                })
            } else {
                original.head
            };
            StaticCell { head, tail: self.copy_of(original.tail) }
        };
        let copies: Vec<StaticCell> = cells.iter().filter(|_| self.is_copied).map(copy).collect();
        cells.extend(copies);
    }
}
