//! Appends new instructions and branches to a function.

use lamb_ir::{Comparison, Site};
use lamb_runtime::arithmetic::IntOp;

use crate::analysis::Linear;
use crate::ssa::{Block, Exit, Function, Inst, Op, Operand, Ty};

pub(crate) struct Writer<'a> {
    pub(crate) function: &'a mut Function,
    /// The block that is being written.
    pub(crate) block: Block,
    /// The source that the new code stands for.
    pub(crate) site: Site,
}

impl<'a> Writer<'a> {
    /// Starts a block that nothing leads to yet.
    pub(crate) fn in_new_block(function: &'a mut Function, site: Site) -> Self {
        let block = function.add_block(Exit::Unreachable);
        Self { function, block, site }
    }

    pub(crate) fn emit(&mut self, op: Op, args: &[Operand], ty: Ty) -> Operand {
        self.function.append(self.block, op, args, ty, self.site)
    }

    pub(crate) fn push(&mut self, inst: Inst) {
        self.function.blocks[self.block].insts.push(inst);
    }

    /// Writes int arithmetic that may wrap, as all arithmetic here may except [`Self::advance`].
    pub(crate) fn int(&mut self, op: IntOp, left: Operand, right: Operand) -> Operand {
        self.emit(Op::Wrapping(op), &[left, right], Ty::Int)
    }

    /// Computes the value of a counter some iterations after it was `now`. The loop must reach that
    /// iteration, so the sum is exact unless the steps together overflow an int.
    pub(crate) fn advance(&mut self, now: Operand, step: i64, iterations: i64) -> Operand {
        let (distance, has_wrapped) = step.overflowing_mul(iterations);
        let op = if has_wrapped { Op::Wrapping(IntOp::Add) } else { Op::Exact(IntOp::Add) };
        self.emit(op, &[now, Operand::Int(distance)], Ty::Int)
    }

    pub(crate) fn add(&mut self, left: Operand, right: i64) -> Operand {
        if right == 0 { left } else { self.int(IntOp::Add, left, Operand::Int(right)) }
    }

    pub(crate) fn compare(&mut self, how: Comparison, left: Operand, right: Operand) -> Operand {
        self.emit(Op::Compare(how), &[left, right], Ty::Bool)
    }

    pub(crate) fn outside(&mut self, index: Operand, size: i64) -> Operand {
        self.emit(Op::Outside, &[index, Operand::Int(size)], Ty::Bool)
    }

    pub(crate) fn select(&mut self, condition: Operand, one: Operand, other: Operand) -> Operand {
        self.emit(Op::Select, &[condition, one, other], self.function.type_of(one))
    }

    pub(crate) fn sum(&mut self, form: &Linear) -> Operand {
        let mut terms = form.terms.clone();
        terms.sort_by_key(|&(_, factor)| factor < 0);
        let mut total: Option<Operand> = None;
        for (value, factor) in terms {
            total = Some(match (total, factor) {
                (None, 1) => value.into(),
                (Some(total), 1) => self.int(IntOp::Add, total, value.into()),
                (Some(total), -1) => self.int(IntOp::Subtract, total, value.into()),
                _ => {
                    let product = self.int(IntOp::Multiply, value.into(), Operand::Int(factor));
                    total.map_or(product, |total| self.int(IntOp::Add, total, product))
                }
            });
        }
        total.map_or(Operand::Int(form.constant), |total| self.add(total, form.constant))
    }

    /// Writes a branch that takes `exit` if the condition holds, and otherwise continues in a new
    /// block.
    pub(crate) fn leave_if(&mut self, condition: Operand, exit: &Exit) {
        let yes = self.function.add_block(exit.clone());
        let no = self.function.add_block(Exit::Unreachable);
        self.end(Exit::Branch { condition, yes, no, site: self.site });
        self.block = no;
    }

    pub(crate) fn end(&mut self, exit: Exit) {
        self.function.blocks[self.block].exit = exit;
    }
}
