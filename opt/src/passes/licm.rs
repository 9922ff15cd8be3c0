//! Loop-invariant code motion: moves arithmetic whose operands a loop does not change to before the
//! loop. The unchanging part of an array address, called a *row*, moves too. See Allen and Cocke,
//! "A Catalogue of Optimizing Transformations" (1972).
//!
//! Only instructions that cannot fail move, so it is safe even if the loop would not have run them.

use lamb_runtime::arithmetic::IntOp;
use rustc_hash::FxHashSet;

use super::simplify::remove_dead_code;
use crate::analysis::{DefUse, Effects, Loop, Point, Structure};
use crate::ssa::{Function, Inst, Op, Operand, Ty};

/// Each value that is moved takes a register for the whole loop.
const MAX_MOVED: usize = 6;

/// Goes from the innermost loops outward, so that what leaves one loop may leave the next too.
pub(super) fn hoist_invariants(function: &mut Function) -> bool {
    let mut structure = Structure::of(function);
    let Some(tallest) = structure.loops.tight_loops().map(|(_, each)| each.height).max() else {
        return false;
    };
    let mut changed = false;
    for height in 0..=tallest {
        let mut moved_any = false;
        for (preheader, of) in
            structure.loops.tight_loops().filter(|(_, each)| each.height == height)
        {
            let moved =
                Motion { structure: &structure, of, moved: Vec::new() }.take_invariants(function);
            moved_any |= !moved.is_empty();
            function.blocks[preheader].insts.extend(moved);
        }
        if moved_any {
            structure.def_use = DefUse::of(function, &structure.graph.order);
            changed = true;
        }
    }
    if changed {
        remove_dead_code(function, &structure.graph, &structure.def_use, &Effects::default());
    }
    changed
}

/// Moves all that it can out of the hot loops, so that the passes after it know what is invariant.
pub(super) fn hoist_from_hot_loops(function: &mut Function) -> bool {
    let structure = Structure::of(function);
    let mut moved: FxHashSet<Operand> = FxHashSet::default();
    for hot in structure.hot_loops(function) {
        let points: Vec<Point> = hot.insts(function).map(|(point, _)| point).collect();
        for point in points {
            let inst = &function.blocks[point.block].insts[point.index()];
            let is_invariant = |arg: &Operand| hot.is_invariant(*arg) || moved.contains(arg);
            if inst.can_run_anywhere()
                && may_run_early(function, inst)
                && inst.args.iter().all(is_invariant)
            {
                moved.extend(inst.result.map(Operand::from));
                let no_op = Inst::no_op(inst.site);
                let inst = std::mem::replace(
                    &mut function.blocks[point.block].insts[point.index()],
                    no_op,
                );
                function.blocks[hot.preheader].insts.push(inst);
            }
        }
    }
    !moved.is_empty()
}

struct Motion<'a> {
    structure: &'a Structure,
    of: &'a Loop,
    /// What is to run before the loop.
    moved: Vec<Inst>,
}

impl Motion<'_> {
    fn take_invariants(mut self, function: &mut Function) -> Vec<Inst> {
        for &block in self.structure.loops.blocks(self.of) {
            for at in 0..function.blocks[block].insts.len() {
                if self.moved.len() >= MAX_MOVED {
                    return self.moved;
                }
                let inst = &function.blocks[block].insts[at];
                if may_run_early(function, inst)
                    && inst.args.iter().all(|&arg| self.is_invariant(arg))
                {
                    let no_op = Inst::no_op(inst.site);
                    self.moved
                        .push(std::mem::replace(&mut function.blocks[block].insts[at], no_op));
                } else if let Some([fixed, rest]) = self.terms_of_index(function, inst) {
                    let row = self.row(function, &inst.clone(), fixed);
                    function.blocks[block].insts[at].args[..2].copy_from_slice(&[row, rest]);
                }
            }
        }
        self.moved
    }

    fn is_invariant(&self, operand: Operand) -> bool {
        self.structure.is_invariant(self.of, operand)
            || self.moved.iter().any(|inst| inst.result == operand.value())
    }

    /// Returns the two terms of an index that is the sum of an invariant and a changing value.
    fn terms_of_index(&self, function: &Function, access: &Inst) -> Option<[Operand; 2]> {
        if !access.op.is_array_access()
            || !self.is_invariant(access.args[0])
            || self.is_invariant(access.args[1])
        {
            return None;
        }
        let sum = self.structure.def_use.inst(function, access.args[1])?;
        let (Some(IntOp::Add), &[left, right @ Operand::Value(_)]) =
            (sum.op.unchecked_int_op(), &sum.args[..])
        else {
            return None;
        };
        [[left, right], [right, left]].into_iter().find(|&[fixed, _]| self.is_invariant(fixed))
    }

    /// Returns the row of the accessed array that starts at the element `first`.
    fn row(&mut self, function: &mut Function, access: &Inst, first: Operand) -> Operand {
        let element = access.result.map_or_else(|| access.args[2], Operand::from);
        let op = Op::SkipElements(function.type_of(element).scalar_type());
        let args = [access.args[0], first];
        let earlier = self.moved.iter().find(|inst| inst.op == op && inst.args[..] == args);
        let row = earlier.and_then(|inst| inst.result).unwrap_or_else(|| {
            let row = function.types.push(Ty::Row);
            self.moved.push(Inst::new(op, &args, Some(row), access.site));
            row
        });
        row.into()
    }
}

/// Returns whether the instruction may move before its loop. A comparison stays, since a branch on
/// its saved result would cost as much as comparing again.
fn may_run_early(function: &Function, inst: &Inst) -> bool {
    let is_test = inst.result.is_some_and(|result| function.types[result] == Ty::Bool);
    // The list is alive before the loop, and even the empty list has a cons cell to read.
    inst.can_run_anywhere() && !is_test
        || matches!(inst.op, Op::SkipElements(_) | Op::Head | Op::Tail)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn the_row_leaves_the_loop_and_what_could_fail_stays() {
        insta::assert_snapshot!(after("fn f
            b0(v0: int):
                jump b1(0)
            b1(v1: int):
                v2: int = mul v0, 300
                v3: int = add v2, v1
                v4: int = checked.mul v0, v0
                store_cell g0, v3, v4
                v5: int = add v1, 1
                jump b1(v5)", hoist_invariants), @r"
        fn f
        b0(v0: int):
            v1: int = mul v0, 300
            v2: row = skip_cells g0, v1
            jump b1(0)
        b1(v3: int):
            v4: int = checked.mul v0, v0
            store_cell v2, v3, v4
            v5: int = add v3, 1
            jump b1(v5)
        ");
    }
}
