//! Computes each value of the loop's body for several iterations at once, when it is first needed.
//!
//! A *lane* is one position in a vector. If the vector factor is larger than the number of lanes, a
//! value takes several vectors, called its *parts*. The lanes are in the order of memory, so in a
//! loop that walks downward the last lane of a part holds its first iteration.

use lamb_ir::{Comparison, Site};
use lamb_runtime::arithmetic::IntOp;
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Body, Element};
use crate::analysis::Linear;
use crate::edit::Writer;
use crate::ssa::{BitOp, Block, FloatOp, Inst, Lane, Op, Operand, Ty, Value};

pub(super) const INTS: Ty = Ty::Vector(Lane::Int);

pub(super) struct Lanes<'a, 'b> {
    pub(super) writer: Writer<'b>,
    body: &'a Body<'a>,
    /// The block before the loop, where invariant vectors are made.
    before: Block,
    /// This is 1 if the loop walks up through memory, and -1 if it walks down.
    direction: i64,
    /// The value of each counter at the top of the vector loop.
    counters: FxHashMap<Value, Operand>,
    /// A bool is held in lanes of ints where it is a condition, and else in lanes of its own.
    vectors: FxHashMap<(Operand, Lane, i64), Operand>,
    /// The vectors that are made before the loop, by their operations and operands.
    invariants: FxHashMap<(Op, Vec<Operand>), Operand>,
    is_invariant: FxHashSet<Operand>,
}

impl<'a, 'b> Lanes<'a, 'b> {
    pub(super) fn new(writer: Writer<'b>, body: &'a Body<'a>, before: Block) -> Self {
        let leader =
            body.stored_elements().chain(&body.elements).find(|element| element.stride.abs() == 1);
        Self {
            writer,
            body,
            before,
            direction: leader.map_or(1, |element| element.stride),
            counters: FxHashMap::default(),
            vectors: FxHashMap::default(),
            invariants: FxHashMap::default(),
            is_invariant: FxHashSet::default(),
        }
    }

    pub(super) fn set_counter(&mut self, counter: Value, now: Operand) {
        self.counters.insert(counter, now);
    }

    pub(super) fn set_total(&mut self, variable: Value, part: i64, now: Operand) {
        self.vectors.insert((variable.into(), Lane::Int, part), now);
    }

    /// Writes code that stands for the source at `site`.
    pub(super) fn at<T>(&mut self, site: Site, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.writer.site, site);
        let written = write(self);
        self.writer.site = outer;
        written
    }

    /// Returns one part of a value as a vector, or `None` if vectors cannot compute it.
    pub(super) fn vector(&mut self, operand: Operand, lane: Lane, part: i64) -> Option<Operand> {
        if let Some(&known) = self.vectors.get(&(operand, lane, part)) {
            return Some(known);
        }
        let vector = if self.body.is_invariant(operand) {
            self.splat(operand, lane)
        } else if let Some(element) = self.body.element_of(operand) {
            self.at(element.load_site, |lanes| lanes.load(element, lane, part))?
        } else if let Some(counting) = self.counting(operand, part) {
            counting
        } else {
            let inst = self.body.definition(operand)?;
            self.at(inst.site, |lanes| lanes.compute(inst, lane, part))?
        };
        self.vectors.insert((operand, lane, part), vector);
        Some(vector)
    }

    /// Returns a value as a scalar, in one of the iterations that the vectors cover.
    pub(super) fn scalar(&mut self, operand: Operand, iteration: i64) -> Option<Operand> {
        if self.body.is_invariant(operand) {
            return Some(operand);
        } else if let Some((form, stride)) = self.affine(operand) {
            return Some(self.in_iteration(&form, stride, iteration));
        }
        let ty = self.writer.function.type_of(operand);
        let lane = if ty == Ty::Float { Lane::Float } else { Lane::Int };
        let vector = self.vector(operand, lane, iteration / 2)?;
        let value = self.lane_of(
            vector,
            lane,
            usize::from(self.iterations_of(iteration / 2)[1] == iteration),
        );
        Some(match ty == Ty::Bool {
            true => self.writer.compare(Comparison::NotEqual, value, Operand::Int(0)),
            false => value,
        })
    }

    pub(super) fn lane_of(&mut self, vector: Operand, lane: Lane, number: usize) -> Operand {
        self.writer.emit(Op::Extract(number as u8), &[vector], lane.ty())
    }

    pub(super) fn store(&mut self, element: &Element, part: i64, vector: Operand) -> Option<()> {
        let lane = Lane::of(element.ty)?;
        let site = self.writer.site;
        // The order of lanes that are all alike makes no difference.
        let is_uniform = self.body.is_invariant(element.after) && element.stride.abs() == 1;
        if element.stride == self.direction || is_uniform {
            let args = [element.array, self.lowest_index(element, lane, part), vector];
            self.writer.push(Inst::new(Op::StoreVector, &args, None, site));
            return Some(());
        }
        for (number, iteration) in self.iterations_of(part).into_iter().enumerate() {
            let index = self.in_iteration(&element.index, element.stride, iteration);
            let args = [element.array, index, self.lane_of(vector, lane, number)];
            self.writer.push(Inst::new(Op::StoreElement, &args, None, site));
        }
        (lane != Lane::Bool).then_some(())
    }

    pub(super) fn splat(&mut self, scalar: Operand, lane: Lane) -> Operand {
        self.is_invariant.insert(scalar);
        let is_condition = lane == Lane::Int && self.writer.function.type_of(scalar) == Ty::Bool;
        let scalar = match is_condition {
            true => self.emit(Op::Select, &[scalar, Operand::Int(-1), Operand::Int(0)], Ty::Int),
            false => scalar,
        };
        self.emit(Op::Splat, &[scalar], Ty::Vector(lane))
    }

    /// Writes an instruction, before the loop if all its operands are invariant.
    pub(super) fn emit(&mut self, op: Op, args: &[Operand], ty: Ty) -> Operand {
        if !args.iter().all(|arg| arg.value().is_none() || self.is_invariant.contains(arg)) {
            return self.writer.emit(op, args, ty);
        }
        let mut before =
            Writer { function: self.writer.function, block: self.before, ..self.writer };
        let result = *self
            .invariants
            .entry((op, args.to_vec()))
            .or_insert_with(|| before.emit(op, args, ty));
        self.is_invariant.insert(result);
        result
    }

    fn load(&mut self, element: &Element, lane: Lane, part: i64) -> Option<Operand> {
        if element.stride == 0 {
            let first = self.body.hot.in_first_iteration(self.writer.function, &element.index);
            let mut before =
                Writer { function: self.writer.function, block: self.before, ..self.writer };
            let index = before.sum(&first);
            let value = before.emit(Op::LoadElement, &[element.array, index], element.ty);
            return Some(self.splat(value, lane));
        } else if lane.ty() != element.ty {
            return None;
        } else if element.stride == self.direction {
            let args = [element.array, self.lowest_index(element, lane, part)];
            return Some(self.writer.emit(Op::LoadVector, &args, Ty::Vector(lane)));
        }
        let iterations = self.iterations_of(part);
        let pair = iterations.map(|iteration| {
            let index = self.in_iteration(&element.index, element.stride, iteration);
            self.writer.emit(Op::LoadElement, &[element.array, index], element.ty)
        });
        (lane != Lane::Bool).then(|| self.writer.emit(Op::Pair, &pair, Ty::Vector(lane)))
    }

    /// Computes an affine int as its value in the first iteration, plus a constant for each lane.
    fn counting(&mut self, operand: Operand, part: i64) -> Option<Operand> {
        let (form, stride) = self.affine(operand)?;
        let steps = self.iterations_of(part).map(|iteration| Operand::Int(iteration * stride));
        let steps = self.emit(Op::Pair, &steps, INTS);
        let first = self.in_iteration(&form, stride, 0);
        let first = self.writer.emit(Op::Splat, &[first], INTS);
        Some(self.writer.emit(Op::Wrapping(IntOp::Add), &[first, steps], INTS))
    }

    fn affine(&self, operand: Operand) -> Option<(Linear, i64)> {
        let is_sum = self.body.definition(operand).is_some_and(|inst| inst.op.int_op().is_some());
        let is_counter = operand.value().is_some_and(|value| self.counters.contains_key(&value));
        let form =
            (is_sum || is_counter).then(|| self.body.hot.linear(self.writer.function, operand))?;
        self.body.hot.stride(&form).map(|stride| (form, stride))
    }

    fn compute(&mut self, inst: &Inst, lane: Lane, part: i64) -> Option<Operand> {
        let ty = Ty::Vector(lane);
        let first_type = self.writer.function.type_of(*inst.args.first()?);
        let op = inst.op.int_op().filter(|_| !matches!(inst.op, Op::Speculative(..)));
        let op = op.map_or(inst.op, Op::Wrapping);
        let of_args = match (op, lane) {
            (Op::Compare(_) | Op::ToFloat, Lane::Int | Lane::Float) => {
                Lane::of(first_type).filter(|&lane| lane != Lane::Bool)?
            }
            (Op::Wrapping(op), _) if !matches!(op, IntOp::Divide | IntOp::FloorDivide) => lane,
            (Op::Float(op), _) if op != FloatOp::Remainder => lane,
            (Op::NegateFloat | Op::Bits(_) | Op::Not | Op::And | Op::Or | Op::Select, _) => lane,
            _ => return None,
        };
        let mut args = Vec::new();
        for (position, &arg) in inst.args.iter().enumerate() {
            let is_condition = (inst.op, position) == (Op::Select, 0) && lane != Lane::Bool;
            args.push(self.vector(arg, if is_condition { Lane::Int } else { of_args }, part)?);
        }
        let op = match (op, &inst.args[..]) {
            (Op::Wrapping(IntOp::Multiply), &[_, Operand::Int(factor @ 1..)])
                if factor.count_ones() <= 2 =>
            {
                return Some(self.multiple(args[0], factor));
            }
            (Op::And, _) => Op::Bits(BitOp::And),
            (Op::Or, _) => Op::Bits(BitOp::Or),
            (Op::Select, &[_, _, Operand::Int(0)]) => {
                return Some(self.emit(Op::Bits(BitOp::And), &args[..2], ty));
            }
            (op, _) => op,
        };
        Some(self.emit(op, &args, ty))
    }

    /// Multiplies by a constant with one or two bits set. Most machines cannot multiply lanes of 64
    /// bits, but all can shift them.
    fn multiple(&mut self, vector: Operand, factor: i64) -> Operand {
        let high = factor.ilog2();
        let low = factor.trailing_zeros();
        let mut shifted = |bits: u32| match bits {
            0 => vector,
            _ => self.emit(Op::ShiftLeft(bits as u8), &[vector], INTS),
        };
        if high == low {
            return shifted(high);
        }
        let terms = [shifted(high), shifted(low)];
        self.emit(Op::Wrapping(IntOp::Add), &terms, INTS)
    }

    /// Returns the iteration that each lane holds, in a part with two lanes.
    fn iterations_of(&self, part: i64) -> [i64; 2] {
        if self.direction > 0 { [2 * part, 2 * part + 1] } else { [2 * part + 1, 2 * part] }
    }

    fn lowest_index(&mut self, element: &Element, lane: Lane, part: i64) -> Operand {
        let iteration = part * lane.count() + if element.stride > 0 { 0 } else { lane.count() - 1 };
        self.in_iteration(&element.index, element.stride, iteration)
    }

    fn in_iteration(&mut self, form: &Linear, stride: i64, iteration: i64) -> Operand {
        let now = form.replacing(|value| self.counters.get(&value).map(|&now| Linear::just(now)));
        self.writer.sum(&now.offset(stride * iteration))
    }
}
