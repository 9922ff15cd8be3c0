//! Constant lists. One that holds whole numbers gets a second set of cells, with ints in them.

use super::flow::Kind;
use crate::ssa::{Function, Inst, Op, Operand, StaticCell};

/// Gives each use of a constant list a value of its own, which can be inferred like any other.
pub(super) fn name_lists(function: &mut Function) {
    let is_list = |operand: Operand| matches!(operand, Operand::List { cell: 1.., .. });
    for block in function.blocks.indices() {
        if !function.blocks[block].operands().any(is_list) {
            continue;
        }
        let mut data = std::mem::take(&mut function.blocks[block]);
        let mut copies = Vec::new();
        for operand in data.operands_mut().filter(|operand| is_list(**operand)) {
            let name = function.types.push(function.type_of(*operand));
            copies.push(Inst::new(Op::Copy, &[*operand], Some(name), function.site));
            *operand = name.into();
        }
        data.insts.splice(0..0, copies);
        function.blocks[block] = data;
    }
}

/// Cells are numbered from 1, and each refers only to lower ones.
pub(super) struct Constants {
    /// The most that any number in the list from each cell on is, if it has numbers.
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

    /// The first cell of the same list with ints in it.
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
