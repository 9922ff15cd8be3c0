//! Builds the vector loop of a fill, and the test in front of it.

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp::{self, Add, Multiply, Subtract};
use rustc_hash::FxHashMap;

use super::recognise::{Fill, LONGEST_STRIDE};
use crate::ssa::Operand::Int;
use crate::ssa::{Block, Exit, FILLED_BYTES, Function, Inst, Op, Operand, Ty, Value};

const MOST_ROUNDS: i64 = 1 << 40;
/// An int that starts nearer to zero than this cannot overflow in that many rounds.
const SAFE_MAGNITUDE: i64 = 2 * MOST_ROUNDS * LONGEST_STRIDE as i64;

pub(super) fn add_vector_loop(function: &mut Function, fill: &Fill) {
    let widths = fill.stores.iter().map(|(store, _)| cells_per_store(function, store));
    let rounds_per_turn = widths.max().unwrap_or(1);
    let starts = fill.counters.iter().map(|counter| (counter.variable, counter.start)).collect();
    let mut writer = Writer { function, fill, block: fill.preheader, first_round: starts };
    let [skip, enter, body, again, done, join] =
        [(); 6].map(|()| writer.function.add_block(Exit::Unreachable));

    writer.run_first_round();
    let (rounds, condition) = writer.rounds_and_objection(rounds_per_turn);
    let last_start = writer.int(Subtract, rounds, Int(rounds_per_turn));
    writer.end(Exit::Branch { condition, yes: skip, no: enter }, enter);
    writer.end(Exit::jump(body, &[Int(0)]), body);

    let finished = writer.function.add_param(body, Ty::Int);
    writer.store_turn(finished, rounds_per_turn);
    let next = writer.int(Add, finished, Int(rounds_per_turn));
    let condition = writer.test(Op::Compare(Comparison::LessOrEqual), next, last_start);
    writer.end(Exit::Branch { condition, yes: again, no: done }, again);
    writer.end(Exit::jump(body, &[next]), done);

    let moved_on: Vec<Operand> =
        fill.counters.iter().map(|each| writer.advanced(each.start, each.step, next)).collect();
    writer.end(Exit::jump(join, &moved_on), skip);
    let starts: Vec<Operand> = fill.counters.iter().map(|counter| counter.start).collect();
    writer.end(Exit::jump(join, &starts), join);
    let joined: Vec<Operand> = starts.iter().map(|_| function.add_param(join, Ty::Int)).collect();
    function.blocks[join].exit = Exit::jump(fill.header, &joined);
}

fn cells_per_store(function: &Function, store: &Inst) -> i64 {
    FILLED_BYTES / function.type_of(store.args[2]).cell_bytes()
}

struct Writer<'a> {
    function: &'a mut Function,
    fill: &'a Fill,
    /// The block that is being written.
    block: Block,
    /// What each value of the loop is in its first round.
    first_round: FxHashMap<Value, Operand>,
}

impl Writer<'_> {
    /// Computes the first round ahead, without its stores. If it fails here it would have failed in
    /// the loop, and at the same operation.
    fn run_first_round(&mut self) {
        for inst in &self.fill.computations {
            let args = inst.args.iter().map(|&arg| self.first(arg)).collect();
            let result = inst.result.map(|old| self.function.types.push(self.function.types[old]));
            self.first_round.extend(inst.result.zip(result.map(Operand::from)));
            self.function.blocks[self.block].insts.push(Inst { args, result, ..inst.clone() });
        }
    }

    /// A number of rounds that are sure to be followed by another, and whether anything speaks
    /// against doing those with vectors.
    fn rounds_and_objection(&mut self, fewest: i64) -> (Operand, Operand) {
        let trip = self.fill.trip_count;
        let tested = self.int(Add, trip.counter.start, Int(trip.offset));
        let (low, high) =
            if trip.counter.step > 0 { (tested, trip.bound) } else { (trip.bound, tested) };
        let distance = self.int(Subtract, high, low);
        let rounds =
            self.emit(Op::DivideNaturals, [distance, Int(trip.counter.step.abs())], Ty::Int);

        let mut objections = vec![
            self.test(Op::Compare(Comparison::GreaterOrEqual), low, high),
            self.test(Op::Outside, distance, Int(MOST_ROUNDS)),
            self.test(Op::Compare(Comparison::Less), rounds, Int(fewest)),
        ];
        // An index that is inside in the first round and in the last is inside in all between.
        for &(index, stride, size) in &self.fill.checked_indexes {
            let last = self.advanced(self.first(index), stride, rounds);
            objections.push(self.test(Op::Outside, last, size));
        }
        for &result in &self.fill.checked_results {
            let shifted = self.int(Add, self.first(result.into()), Int(SAFE_MAGNITUDE));
            objections.push(self.test(Op::Outside, shifted, Int(2 * SAFE_MAGNITUDE)));
        }
        let any = objections
            .into_iter()
            .fold(Operand::Bool(false), |any, next| self.test(Op::Or, any, next));
        (rounds, any)
    }

    /// Does the stores of `rounds` rounds, after `finished` earlier ones.
    fn store_turn(&mut self, finished: Operand, rounds: i64) {
        for (store, stride) in &self.fill.stores {
            let [array, first_index, value] = [0, 1, 2].map(|at| self.first(store.args[at]));
            let index = self.int(if *stride > 0 { Add } else { Subtract }, first_index, finished);
            let lowest = if *stride > 0 { 0 } else { 1 - rounds };
            for offset in
                (lowest..lowest + rounds).step_by(cells_per_store(self.function, store) as usize)
            {
                let args = [array, self.int(Add, index, Int(offset)), value];
                self.function.blocks[self.block].insts.push(Inst::new(
                    Op::StoreCells,
                    &args,
                    None,
                    store.site,
                ));
            }
        }
    }

    fn first(&self, operand: Operand) -> Operand {
        operand.value().and_then(|value| self.first_round.get(&value).copied()).unwrap_or(operand)
    }

    /// `start + stride * rounds`
    fn advanced(&mut self, start: Operand, stride: i64, rounds: Operand) -> Operand {
        let change = self.int(Multiply, rounds, Int(stride));
        self.int(Add, start, change)
    }

    fn int(&mut self, op: IntOp, left: Operand, right: Operand) -> Operand {
        self.emit(Op::Int(op), [left, right], Ty::Int)
    }

    fn test(&mut self, op: Op, left: Operand, right: Operand) -> Operand {
        self.emit(op, [left, right], Ty::Bool)
    }

    fn emit(&mut self, op: Op, args: [Operand; 2], ty: Ty) -> Operand {
        self.function.append(self.block, op, &args, ty, self.function.site)
    }

    /// Ends the block, and goes on in `next`.
    fn end(&mut self, exit: Exit, next: Block) {
        self.function.blocks[self.block].exit = exit;
        self.block = next;
    }
}
