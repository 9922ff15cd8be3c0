//! Loop unrolling: puts an *unrolled loop* in front of a small loop. Each of its iterations does
//! several iterations of the original, and their number is the *unroll factor*.
//!
//! One test at the top of the unrolled loop replaces the exit tests of all those iterations, and
//! one more replaces each group of index checks. When a test fails, the original loop takes over,
//! so any error comes where it always would. A loop with no trip count, such as a search, loses its
//! checks too.

use lamb_ir::Comparison;

use crate::analysis::{HotLoop, Linear, Point, Structure};
use crate::edit::{Iteration, LimitTest, Writer, fallback, repair};
use crate::ssa::{Block, Exit, Function, Inst, Operand};

const MAX_UNROLLED_SIZE: usize = 64;
/// An unrolled loop with fewer iterations spends more on getting in and out than it saves.
const MIN_ITERATIONS: u64 = 4;
/// A loop that can end early seldom has nearly as many iterations as it might.
const MIN_ITERATIONS_OF_SEARCH: u64 = 64;

pub(super) fn unroll(function: &mut Function) -> bool {
    let structure = Structure::of(function);
    let mut changed = false;
    for hot in structure.hot_loops(function) {
        if let Some(unrolled) = UnrolledLoop::plan(function, &hot) {
            unrolled.write(function);
            changed = true;
        }
    }
    if changed {
        repair(function);
    }
    changed
}

/// A group of index checks in the unrolled body, whose indexes differ only by constants.
struct Window {
    lowest: Linear,
    /// How far the highest index is above that.
    width: i64,
    stride: i64,
    size: i64,
}

impl Window {
    /// Writes the test that some index is out of bounds. After the first test, a window can leave
    /// the array only at the end that it moves towards.
    fn is_outside(&self, writer: &mut Writer<'_>, is_first: bool) -> Operand {
        let offset = self.lowest.constant;
        let places = self.size - self.width;
        let moving = writer.sum(&Linear { constant: 0, ..self.lowest.clone() });
        if is_first {
            let lowest = writer.add(moving, offset);
            return writer.outside(lowest, places);
        }
        match self.stride {
            0 => Operand::Bool(false),
            ..0 => writer.compare(Comparison::Less, moving, Operand::Int(-offset)),
            1.. => {
                writer.compare(Comparison::GreaterOrEqual, moving, Operand::Int(places - offset))
            }
        }
    }
}

struct UnrolledLoop<'a> {
    hot: &'a HotLoop<'a>,
    factor: i64,
    windows: Vec<Window>,
    /// The checks that the windows stand for.
    covered: Vec<Point>,
}

impl<'a> UnrolledLoop<'a> {
    fn plan(function: &Function, hot: &'a HotLoop<'a>) -> Option<Self> {
        let is_search = hot.exact_trip_count().is_none();
        let min_iterations = if is_search { MIN_ITERATIONS_OF_SEARCH } else { MIN_ITERATIONS };
        let fits = |&factor: &usize| {
            factor * hot.size <= MAX_UNROLLED_SIZE
                && min_iterations * factor as u64 <= hot.max_iterations(function)
        };
        let factor = [4, 2].into_iter().find(fits)? as i64;
        let mut unrolled = Self { hot, factor, windows: Vec::new(), covered: Vec::new() };
        for (point, inst) in hot.insts(function) {
            if hot.runs_in_complete_iterations(point.block)
                && unrolled.cover(function, inst).is_some()
            {
                unrolled.covered.push(point);
            }
        }
        // Only a loop that steps along an array gains, and a slow division would hide the gain.
        let walks = hot.accesses(function).iter().any(|each| each.stride.is_some_and(|it| it != 0));
        let divides = hot.insts(function).any(|(_, inst)| inst.is_slow());
        let is_possible = unrolled.windows.iter().all(|window| window.width < window.size);
        (walks && !divides && is_possible).then_some(unrolled)
    }

    fn cover(&mut self, function: &Function, check: &Inst) -> Option<()> {
        let (index, size) = self.hot.checked_index(function, check)?;
        let index = self.hot.linear(function, index);
        let is_modest = |number: i64| number.unsigned_abs() < 1 << 32;
        let stride =
            self.hot.stride(&index).filter(|_| is_modest(index.constant) && is_modest(size))?;
        let reach = stride * (self.factor - 1);
        let new = Window { lowest: index.offset(reach.min(0)), width: reach.abs(), stride, size };
        for window in self.windows.iter_mut().filter(|window| window.size == size) {
            if let Some(gap) = new.lowest.minus(&window.lowest).as_constant() {
                window.width = window.width.max(gap + new.width) - gap.min(0);
                window.lowest = window.lowest.clone().offset(gap.min(0));
                return Some(());
            }
        }
        self.windows.push(new);
        Some(())
    }

    fn write(&self, function: &mut Function) {
        let hot = self.hot;
        let otherwise = fallback(function, hot);
        let iteration = Iteration::of(function, hot);
        let mut writer = Writer { function, block: hot.preheader, site: hot.site };
        let test = hot.trip_count().map(|trip| writer.limit_test(trip, self.factor, &otherwise));
        let entry = writer.block;

        // Each copy counts from the top of the unrolled body, so that no counter waits for the one
        // before.
        let params = function.blocks[hot.header].params.clone();
        let top = function.add_block(Exit::Unreachable);
        let starts: Vec<Operand> =
            params.iter().map(|&it| function.add_param(top, function.types[it])).collect();
        let [first_gate, next_gate] =
            [true, false].map(|is_first| self.gate(function, is_first, test, top, &otherwise));
        let mut next = next_gate;
        for number in (0..self.factor).rev() {
            let copy = iteration.copy(function, Some(next));
            for &point in &self.covered {
                function.blocks[copy.of(point.block)].insts[point.index()] =
                    Inst::no_op(function.site);
            }
            if let Some(trip) = hot.trip_count() {
                let mut exit = hot.staying_exit(function, trip.block);
                exit.retarget(|target| copy.of(target));
                function.blocks[copy.of(trip.block)].exit = exit;
            }
            let mut writer = Writer { function, block: copy.of(hot.latch), site: hot.site };
            for (position, &param) in params.iter().enumerate() {
                if let Some(counter) = hot.induction.counter(param.into()) {
                    let moved = writer.advance(starts[position], counter.step, number + 1);
                    writer.function.blocks[writer.block].exit.args_mut()[position] = moved;
                }
            }
            next = copy.header;
        }
        function.blocks[top].exit = Exit::jump(next, &starts);
        function.blocks[entry].exit = Exit::jump(first_gate, otherwise.args());
        function.blocks[top].usage = std::mem::take(&mut function.blocks[hot.header].usage);
    }

    /// Adds a block that takes the loop's variables, and decides whether the unrolled body can run
    /// again.
    fn gate(
        &self,
        function: &mut Function,
        is_first: bool,
        test: Option<LimitTest>,
        top: Block,
        otherwise: &Exit,
    ) -> Block {
        let params = function.blocks[self.hot.header].params.clone();
        let passed: Vec<Operand> = params.iter().map(|&param| param.into()).collect();
        let otherwise = otherwise.with_args(&passed);
        let mut writer = Writer::in_new_block(function, self.hot.site);
        let gate = writer.block;
        writer.function.blocks[gate].params = params;
        for window in &self.windows {
            let is_outside = window.is_outside(&mut writer, is_first);
            writer.leave_if(is_outside, &otherwise);
        }
        if let Some((trip, test)) = self.hot.trip_count().zip(test) {
            let stops = writer.compare(test.stop_if, trip.counter.variable.into(), test.limit);
            writer.leave_if(stops, &otherwise);
        }
        writer.end(Exit::jump(top, &passed));
        gate
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_loop_pass;

    #[test]
    fn four_iterations_run_behind_one_test_of_their_indexes() {
        let body = "v6: bool = outside v1, 50; fail_if.index v6, v1, 50; store_cell g0, v1, 7";
        insta::assert_snapshot!(after_loop_pass("100", body, unroll), @r"
        fn f
        b0(v0: int):
            jump b1(0)
        b1(v1: int):
            store_cell g0, v1, 7
            v2: int = add v1, 1
            store_cell g0, v2, 7
            v3: int = add v1, 2
            store_cell g0, v3, 7
            v4: int = add v1, 3
            store_cell g0, v4, 7
            v5: int = add v1, 4
            v6: bool = ge v5, 47
            branch v6, b2, b3
        b2:
            jump b5
        b3:
            v7: bool = ge v5, 96
            branch v7, b4, b9
        b4:
            jump b5
        b5:
            jump b6(v5)
        b6(v8: int):
            v9: bool = outside v8, 50
            fail_if.index v9, v8, 50
            store_cell g0, v8, 7
            v10: int = add v8, 1
            v11: bool = lt v10, 100
            branch v11, b7, b8
        b7:
            jump b6(v10)
        b8:
            return
        b9:
            jump b1(v5)
        ");
    }

    #[test]
    fn a_loop_that_divides_or_walks_no_array_stays_as_it_is() {
        for body in ["store_cell g0, v0, v1", "v6: int = div v1, v0; store_cell g0, v1, v6"] {
            assert_eq!(after_loop_pass("100", body, unroll).matches("store_cell").count(), 1);
        }
    }
}
