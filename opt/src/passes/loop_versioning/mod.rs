//! Loop versioning: makes the checks of a counted loop once, before it. If no iteration can fail
//! them, a copy of the loop without checks runs. Otherwise the original loop runs, and meets each
//! error where it always would. See Midkiff, Moreira and Snir, "Optimizing Array Reference
//! Checking" (1998).
//!
//! [`slice`] finds the checks that depend only on counters and on what the loop does not change.

mod slice;

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;
use rustc_hash::FxHashMap;

use crate::analysis::{HotLoop, Structure, TripCount};
use crate::edit::{Iteration, Writer, fallback, repair};
use crate::ssa::{BitOp, Exit, Function, Inst, Op, Operand, Ty};
use slice::{SMALL, Slice};

/// In a shorter loop the test before it costs as much as the checks.
const MIN_ITERATIONS: u64 = 6;

pub(super) fn add_unchecked_loops(function: &mut Function) -> bool {
    let structure = Structure::of(function);
    let mut changed = false;
    for hot in structure.hot_loops(function) {
        let meets_bound = |trip: &TripCount| {
            trip.comparison != Comparison::NotEqual || trip.counter.step.abs() == 1
        };
        let Some(trip) = hot.exact_trip_count().filter(meets_bound) else { continue };
        let slice = Slice::of(function, &hot);
        if hot.max_iterations(function) >= MIN_ITERATIONS && !slice.removed.is_empty() {
            add_version(function, &hot, trip, &slice);
            changed = true;
        }
    }
    if changed {
        repair(function);
    }
    changed
}

fn add_version(function: &mut Function, hot: &HotLoop<'_>, trip: TripCount, slice: &Slice) {
    let otherwise = fallback(function, hot);
    let iteration = Iteration::of(function, hot);
    let copy = iteration.copy(function, None);
    for point in &slice.removed {
        let inst = &mut function.blocks[copy.of(point.block)].insts[point.index()];
        match inst.op.int_op() {
            Some(op) => inst.op = Op::Exact(op),
            None => *inst = Inst::no_op(inst.site),
        }
    }
    function.blocks[hot.header].usage.is_hot = false;

    let mut writer = Writer { function, block: hot.preheader, site: hot.site };
    let last = writer.last_iteration(trip, 2 * SMALL, &otherwise);
    let mut tester = Tester { writer, hot, otherwise: &otherwise, known: FxHashMap::default() };
    tester.test_magnitudes(&slice.inputs, last);
    for &(condition, is_in_last_iteration) in &slice.conditions {
        let last = tester.writer.add(last, -i64::from(!is_in_last_iteration));
        for iteration in [Operand::Int(0), last] {
            let fails = tester.in_iteration(condition, iteration);
            tester.writer.leave_if(fails, &otherwise);
        }
    }
    tester.writer.end(Exit::jump(copy.header, otherwise.args()));
}

struct Tester<'a> {
    writer: Writer<'a>,
    hot: &'a HotLoop<'a>,
    otherwise: &'a Exit,
    /// What a value is in the iteration with this number.
    known: FxHashMap<(Operand, Operand), Operand>,
}

impl Tester<'_> {
    /// Tests that all the inputs are small, with one branch. Adding `SMALL` to a small int gives a
    /// number below `2 * SMALL`, and so does the bitwise or of such numbers.
    fn test_magnitudes(&mut self, inputs: &[Operand], last: Operand) {
        let mut all = Operand::Int(0);
        for &input in inputs {
            let iterations = if self.hot.is_invariant(input) { 1 } else { 2 };
            for iteration in [Operand::Int(0), last].into_iter().take(iterations) {
                let value = self.in_iteration(input, iteration);
                let shifted = self.writer.add(value, SMALL);
                all = self.writer.emit(Op::Bits(BitOp::Or), &[shifted, all], Ty::Int);
            }
        }
        let is_large = self.writer.outside(all, 2 * SMALL);
        self.writer.leave_if(is_large, self.otherwise);
    }

    /// Computes before the loop, without checks, what a value of the slice is in the given
    /// iteration.
    fn in_iteration(&mut self, operand: Operand, iteration: Operand) -> Operand {
        if self.hot.is_invariant(operand) {
            return operand;
        } else if let Some(&known) = self.known.get(&(operand, iteration)) {
            return known;
        }
        let value = if let Some(counter) = self.hot.induction.counter(operand) {
            let change = self.writer.int(IntOp::Multiply, iteration, Operand::Int(counter.step));
            self.writer.int(IntOp::Add, counter.start, change)
        } else {
            let inst = self.hot.structure.def_use.inst(self.writer.function, operand);
            let Inst { op, args, .. } = inst.expect("the slice has no other variable").clone();
            let args: Vec<Operand> =
                args.iter().map(|&arg| self.in_iteration(arg, iteration)).collect();
            let ty = self.writer.function.type_of(operand);
            self.writer.emit(op.int_op().map_or(op, Op::Wrapping), &args, ty)
        };
        self.known.insert((operand, iteration), value);
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_loop_pass;

    fn check(bound: &str, index: &str) -> String {
        let body = format!(
            "v6: int = {index}; v7: bool = outside v6, 100; fail_if.index v7, v6, 100; store_cell g0, v6, 1"
        );
        after_loop_pass(bound, &body, add_unchecked_loops)
    }

    #[test]
    fn the_first_and_the_last_index_are_tested_before_a_loop_with_no_check() {
        insta::assert_snapshot!(check("50", "checked.add v1, v0"), @r"
        fn f
        b0(v0: int):
            v1: int = wrapping.add v0, 2147483648
            v2: int = bit_or v1, 2147483648
            v3: int = bit_or v2, 2147483697
            v4: bool = outside v3, 4294967296
            branch v4, b1, b2
        b1:
            jump b6
        b2:
            v5: bool = outside v0, 100
            branch v5, b3, b4
        b3:
            jump b6
        b4:
            v6: int = wrapping.add v0, 49
            v7: bool = outside v6, 100
            branch v7, b5, b10
        b5:
            jump b6
        b6:
            jump b7(0)
        b7(v8: int):
            v9: int = checked.add v8, v0
            v10: bool = outside v9, 100
            fail_if.index v10, v9, 100
            store_cell g0, v9, 1
            v11: int = add v8, 1
            v12: bool = lt v11, 50
            branch v12, b8, b9
        b8:
            jump b7(v11)
        b9:
            jump b14
        b10:
            jump b11(0)
        b11(v13: int):
            v14: int = add v13, v0
            store_cell g0, v14, 1
            v15: int = add v13, 1
            v16: bool = lt v15, 50
            branch v16, b12, b13
        b12:
            jump b11(v15)
        b13:
            jump b14
        b14:
            return
        ");
    }

    #[test]
    fn an_index_that_may_turn_round_or_is_loaded_keeps_its_check() {
        let checks = |index: &str| check("v0", index).matches("fail_if").count();
        assert_eq!(checks("checked.mul v1, v0"), 1);
        assert_eq!(checks("checked.mul v1, v1"), 2);
        assert!(!check("v0", "load_cell g1, v1").contains("bit_or"));
    }
}
