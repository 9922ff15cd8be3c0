//! Constant folding for lists. A list that is built from constants becomes static data, and the
//! head and the tail of static data are constants.

use crate::ssa::{Inst, Op, Operand, StaticCell};

/// Returns the result of the instruction, if it builds a constant list or takes one apart.
pub(super) fn fold(inst: &Inst, cells: &mut Vec<StaticCell>) -> Option<Operand> {
    match (inst.op, &inst.args[..]) {
        (Op::Head, &[Operand::List { cell: cell @ 1.., .. }]) => {
            Some(cells[cell as usize - 1].head)
        }
        (Op::Tail, &[Operand::List { cell: cell @ 1.., depth }]) => {
            Some(Operand::List { cell: cells[cell as usize - 1].tail, depth })
        }
        (Op::Cons, &[head, Operand::List { cell, depth }]) if StaticCell::can_hold(head) => {
            cells.push(StaticCell { head, tail: cell });
            Some(Operand::List { cell: cells.len() as u32, depth })
        }
        (Op::Cons, &[Operand::Int(head), Operand::Packed(tail, width)]) => {
            Some(Operand::Packed(width.cons(head, tail), width))
        }
        _ => None,
    }
}
