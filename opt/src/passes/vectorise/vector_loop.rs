//! Writes the vector loop, the tests before it, and the path from it to the original loop.

use lamb_runtime::arithmetic::IntOp;
use rustc_hash::FxHashMap;

use super::body::Body;
use super::cost::{is_faster, vector_factor};
use super::dependence::Tester;
use super::lanes::{INTS, Lanes};
use super::magnitudes::{MAX_TOTAL, Magnitudes};
use super::roles::{Role, Variable, variables};
use crate::edit::{Writer, fallback};
use crate::ssa::{BitOp, Block, Exit, Function, Inst, Lane, Lengths, Op, Operand, Ty};

/// No array has more elements than this.
const MAX_ITERATIONS: u64 = 1 << 31;

/// The loop's variables between two iterations of the vector loop. A total has a vector for each
/// part.
type State = Vec<Vec<Operand>>;

/// Adds the vector loop. If it returns `None`, it has changed no existing block.
pub(super) fn add_vector_loop(
    function: &mut Function,
    globals: &Lengths,
    body: &Body<'_>,
) -> Option<()> {
    let hot = body.hot;
    let trip = body.trip;
    let max_iterations = hot.max_iterations(function).min(MAX_ITERATIONS) as i64;
    let factor = vector_factor(body, max_iterations)?;
    let variables = variables(function, body);
    let magnitudes = Magnitudes::of(body, &variables, max_iterations + 1)?;

    let otherwise = fallback(function, hot);
    let mut writer = Writer::in_new_block(function, hot.site);
    let entry = writer.block;
    let test = writer.limit_test(trip, factor, &otherwise);
    let is_short = writer.compare(test.stop_if, trip.counter.start, test.limit);
    writer.leave_if(is_short, &otherwise);
    let last_iteration =
        writer.last_iteration(trip, max_iterations * trip.counter.step.abs(), &otherwise);
    let mut tester = Tester { writer: &mut writer, body, last_iteration, otherwise: &otherwise };
    tester.test_bounds(globals)?;
    let is_in_doubt = tester.test_pairs()? > 0;
    for sum in variables.iter().filter(|each| each.role == Role::Sum) {
        let shifted = writer.add(sum.start, MAX_TOTAL / 2);
        let is_large = writer.outside(shifted, MAX_TOTAL);
        writer.leave_if(is_large, &otherwise);
    }

    let before = writer.block;
    let [finish, header] = [(); 2].map(|()| function.add_block(Exit::Unreachable));
    let lanes = Lanes::new(Writer { function, block: header, site: hot.site }, body, before);
    let mut vector_loop = VectorLoop { lanes, body, variables: &variables, factor };
    let first = vector_loop.first_state();
    let now = vector_loop.add_params(header);
    let next = vector_loop.write(&now, &magnitudes, &Exit::jump(finish, &now.concat()))?;
    let position = variables.iter().position(|each| each.param == trip.counter.variable)?;
    let writer = &mut vector_loop.lanes.writer;
    let stops = writer.compare(test.stop_if, next[position][0], test.limit);
    writer.leave_if(stops, &Exit::jump(finish, &next.concat()));
    writer.end(Exit::jump(header, &next.concat()));
    if !is_faster(writer.function, body, header, factor) {
        return None;
    }
    vector_loop.finish(finish, &otherwise);

    function.blocks[before].exit = Exit::jump(header, &first.concat());
    function.blocks[hot.preheader].exit = Exit::jump(entry, &[]);
    function.blocks[header].usage = function.blocks[hot.header].usage;
    // The original loop does all the work whenever a test of dependence fails.
    function.blocks[hot.header].usage.is_hot = is_in_doubt;
    Some(())
}

struct VectorLoop<'a, 'b> {
    lanes: Lanes<'a, 'b>,
    body: &'a Body<'a>,
    variables: &'a [Variable],
    factor: i64,
}

impl VectorLoop<'_, '_> {
    fn parts(&self, lane: Lane) -> std::ops::Range<i64> {
        0..self.factor / lane.count()
    }

    fn first_state(&mut self) -> State {
        let parts = self.parts(Lane::Int).count();
        let first = |variable: &Variable| match variable.role {
            Role::Counter(_) | Role::Serial => vec![variable.start],
            Role::Sum => vec![self.lanes.splat(Operand::Int(0), Lane::Int); parts],
            Role::Extreme(_) => vec![self.lanes.splat(variable.start, Lane::Int); parts],
        };
        self.variables.iter().map(first).collect()
    }

    fn add_params(&mut self, block: Block) -> State {
        let parts = self.parts(Lane::Int);
        let function = &mut *self.lanes.writer.function;
        let params = |variable: &Variable| match variable.role {
            Role::Counter(_) | Role::Serial => {
                vec![function.add_param(block, function.types[variable.param])]
            }
            Role::Sum | Role::Extreme(_) => {
                parts.clone().map(|_| function.add_param(block, INTS)).collect()
            }
        };
        self.variables.iter().map(params).collect()
    }

    /// Writes the body of the vector loop, and returns the state after it.
    fn write(&mut self, now: &State, magnitudes: &Magnitudes, give_up: &Exit) -> Option<State> {
        for (variable, now) in self.variables.iter().zip(now) {
            match variable.role {
                Role::Counter(_) => self.lanes.set_counter(variable.param, now[0]),
                Role::Sum | Role::Extreme(_) => {
                    (0..)
                        .zip(now)
                        .for_each(|(part, &it)| self.lanes.set_total(variable.param, part, it));
                }
                Role::Serial => {}
            }
        }
        self.test_magnitudes(magnitudes, give_up)?;
        self.test_failures(give_up)?;

        let mut stores = Vec::new();
        for element in self.body.stored_elements() {
            let lane = Lane::of(element.ty)?;
            for part in self.parts(lane) {
                stores.push((element, part, self.lanes.vector(element.after, lane, part)?));
            }
        }
        let mut next = self.run_serial_iterations(now)?;
        for (variable, next) in self.variables.iter().zip(&mut next) {
            if let Role::Sum | Role::Extreme(_) = variable.role {
                let parts = self.parts(Lane::Int);
                *next = parts
                    .map(|part| self.lanes.vector(variable.next, Lane::Int, part))
                    .collect::<Option<_>>()?;
            }
        }
        stores.into_iter().try_for_each(|(element, part, vector)| {
            self.lanes.at(element.store_site, |lanes| lanes.store(element, part, vector))
        })?;
        for (variable, next) in self.variables.iter().zip(&mut next) {
            if let Role::Counter(step) = variable.role {
                next[0] = self.lanes.writer.advance(next[0], step, self.factor);
            }
        }
        Some(next)
    }

    /// Tests that all the inputs are within the limit, with one branch. Adding the limit to such an
    /// int gives a number below twice the limit, and so does the bitwise or of such numbers.
    fn test_magnitudes(&mut self, magnitudes: &Magnitudes, give_up: &Exit) -> Option<()> {
        let mut shifted = Vec::new();
        for &input in &magnitudes.inputs {
            let parts = if self.body.is_invariant(input) { 0..1 } else { self.parts(Lane::Int) };
            for part in parts {
                let limit = self.lanes.splat(Operand::Int(magnitudes.limit), Lane::Int);
                let args = [self.lanes.vector(input, Lane::Int, part)?, limit];
                shifted.push(self.lanes.emit(Op::Wrapping(IntOp::Add), &args, INTS));
            }
        }
        if let Some(all) = self.union(shifted) {
            let high_bits = self.lanes.splat(Operand::Int(-2 * magnitudes.limit), Lane::Int);
            let excess = self.lanes.writer.emit(Op::Bits(BitOp::And), &[all, high_bits], INTS);
            self.leave_if_any(excess, give_up);
        }
        Some(())
    }

    fn test_failures(&mut self, give_up: &Exit) -> Option<()> {
        let mut masks = Vec::new();
        for &failure in &self.body.failures {
            for part in self.parts(Lane::Int) {
                masks.push(self.lanes.vector(failure, Lane::Int, part)?);
            }
        }
        self.union(masks).into_iter().for_each(|all| self.leave_if_any(all, give_up));
        Some(())
    }

    fn union(&mut self, vectors: Vec<Operand>) -> Option<Operand> {
        vectors
            .into_iter()
            .reduce(|all, next| self.lanes.emit(Op::Bits(BitOp::Or), &[all, next], INTS))
    }

    fn leave_if_any(&mut self, vector: Operand, exit: &Exit) {
        let condition = self.lanes.writer.emit(Op::AnyBit, &[vector], Ty::Bool);
        self.lanes.writer.leave_if(condition, exit);
    }

    /// Does with scalars, iteration by iteration, all that depends on the serial variables.
    fn run_serial_iterations(&mut self, now: &State) -> Option<State> {
        let serial =
            || self.variables.iter().enumerate().filter(|(_, each)| each.role == Role::Serial);
        let is_serial = |inst: &&Inst| {
            inst.result.is_some_and(|it| serial().any(|(_, each)| each.feeds(it.into())))
        };
        let mut state = now.clone();
        for iteration in 0..self.factor {
            let mut known: FxHashMap<Operand, Operand> =
                serial().map(|(at, each)| (each.param.into(), state[at][0])).collect();
            for inst in self.body.insts.iter().filter(is_serial) {
                if !inst.can_run_anywhere() {
                    return None;
                }
                let mut args = inst.args.clone();
                for arg in &mut args {
                    *arg =
                        known.get(arg).copied().or_else(|| self.lanes.scalar(*arg, iteration))?;
                }
                let ty = self.lanes.writer.function.types[inst.result?];
                let result =
                    self.lanes.at(inst.site, |lanes| lanes.writer.emit(inst.op, &args, ty));
                known.insert(inst.result?.into(), result);
            }
            for (at, each) in serial() {
                state[at][0] = known
                    .get(&each.next)
                    .copied()
                    .or_else(|| self.lanes.scalar(each.next, iteration))?;
            }
        }
        Some(state)
    }

    /// Joins the lanes of each total, and goes on to the original loop.
    fn finish(&mut self, block: Block, otherwise: &Exit) {
        let state = self.add_params(block);
        self.lanes.writer.block = block;
        let mut results = Vec::new();
        for (variable, values) in self.variables.iter().zip(state) {
            if let Role::Counter(_) | Role::Serial = variable.role {
                results.push(values[0]);
                continue;
            }
            let mut total = variable.start;
            for (vector, number) in values.into_iter().flat_map(|it| [(it, 0), (it, 1)]) {
                let lane = self.lanes.lane_of(vector, Lane::Int, number);
                let writer = &mut self.lanes.writer;
                total = if let Role::Extreme(beats) = variable.role {
                    let wins = writer.compare(beats, lane, total);
                    writer.select(wins, lane, total)
                } else {
                    writer.int(IntOp::Add, total, lane)
                };
            }
            results.push(total);
        }
        self.lanes.writer.end(otherwise.with_args(&results));
    }
}
