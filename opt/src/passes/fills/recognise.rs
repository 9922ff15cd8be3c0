//! Finds the loops that only fill.
//!
//! Every int in such a loop is an induction variable: from one round to the next it changes by a
//! constant, its *stride*. What the loop does not change has a stride of 0.

use lamb_runtime::arithmetic::IntOp;
use rustc_hash::FxHashMap;

use crate::analysis::{Counter, Induction, Loop, Structure, TripCount};
use crate::ssa::{Block, Exit, Function, Inst, Op, Operand, Service, Value};

/// Small enough that a stride times the rounds of any fill is far from overflowing.
pub(super) const LONGEST_STRIDE: u64 = 1 << 20;
const MOST_INSTS: usize = 64;

pub(super) struct Fill {
    pub(super) preheader: Block,
    /// The whole body of the loop.
    pub(super) header: Block,
    /// One for each parameter of the header.
    pub(super) counters: Vec<Counter>,
    pub(super) trip_count: TripCount,
    /// What a round computes and checks, in order.
    pub(super) computations: Vec<Inst>,
    /// Each with the stride of its index, which is 1 or -1.
    pub(super) stores: Vec<(Inst, i64)>,
    /// The indexes that are checked, each with its stride and its array's size.
    pub(super) checked_indexes: Vec<(Operand, i64, Operand)>,
    /// The results that change and are checked for overflow.
    pub(super) checked_results: Vec<Value>,
}

impl Fill {
    pub(super) fn find(
        function: &Function,
        structure: &Structure,
        preheader: Block,
        of: &Loop,
    ) -> Option<Self> {
        let &[header, latch] = structure.loops.blocks(of) else { return None };
        let data = &function.blocks[header];
        let Exit::Branch { condition, .. } = data.exit else { return None };
        let induction = Induction::of(function, structure, of);
        let counters: Vec<Counter> = induction
            .counters()
            .filter(|each| each.step.unsigned_abs() <= LONGEST_STRIDE)
            .collect();
        if counters.len() != data.params.len()
            || data.insts.len() > MOST_INSTS
            || !function.blocks[latch].insts.is_empty()
        {
            return None;
        }

        let mut reader = Reader {
            function,
            structure,
            of,
            strides: counters.iter().map(|counter| (counter.variable, counter.step)).collect(),
            fill: Self {
                preheader,
                header,
                counters,
                trip_count: induction.trip_count?,
                computations: Vec::new(),
                stores: Vec::new(),
                checked_indexes: Vec::new(),
                checked_results: Vec::new(),
            },
        };
        for inst in
            data.insts.iter().filter(|inst| inst.result.map(Operand::from) != Some(condition))
        {
            reader.read(inst)?;
        }
        Some(reader.fill).filter(|fill| !fill.stores.is_empty())
    }
}

struct Reader<'a> {
    function: &'a Function,
    structure: &'a Structure,
    of: &'a Loop,
    strides: FxHashMap<Value, i64>,
    fill: Fill,
}

impl Reader<'_> {
    /// Gives `None` if the instruction has no place in a fill.
    fn read(&mut self, inst: &Inst) -> Option<()> {
        // Nothing in the loop loads, so only the last round's stores to variables matter. A fill
        // is too short to need a poll.
        if matches!(inst.op, Op::Store(_) | Op::StoreField(_) | Op::Poll) {
            return Some(());
        } else if inst.op == Op::StoreCell {
            return self.read_store(inst);
        }
        let effect = inst.op.effect();
        let is_invariant = inst.args.iter().all(|&arg| self.stride(arg) == Some(0));
        if is_invariant && effect.is_pure() && !effect.allocates {
            self.strides.extend(inst.result.map(|result| (result, 0)));
        } else if let Op::Int(op) | Op::Checked(op) = inst.op {
            self.strides
                .insert(inst.result?, self.stride_of_result(op, inst.args[0], inst.args[1])?);
            self.fill.checked_results.extend(inst.result.filter(|_| effect.may_fail));
        } else if let Op::Check(_) = inst.op {
            let test = self.structure.def_use.inst(self.function, inst.args[0])?;
            let (Op::Outside, &[index, size @ Operand::Int(_)]) = (test.op, &test.args[..]) else {
                return None;
            };
            self.fill.checked_indexes.push((index, self.stride(index)?, size));
        } else if inst.op != Op::Outside {
            return None;
        }
        self.fill.computations.push(inst.clone());
        Some(())
    }

    fn read_store(&mut self, store: &Inst) -> Option<()> {
        let &[array, index, value] = &store.args[..] else { return None };
        let stride = self.stride(index).filter(|stride| stride.abs() == 1)?;
        let is_fixed = self.stride(array) == Some(0) && self.stride(value) == Some(0);
        // Vector stores come in another order, which must make no difference.
        let commutes = |(other, _): &(Inst, i64)| {
            other.args[2] == value || self.are_distinct(other.args[0], array)
        };
        let fits = is_fixed
            && !self.function.type_of(value).is_counted()
            && self.fill.stores.iter().all(commutes);
        fits.then(|| self.fill.stores.push((store.clone(), stride)))
    }

    fn are_distinct(&self, one: Operand, other: Operand) -> bool {
        let is_original = |array: Operand| {
            let maker = self.structure.def_use.inst(self.function, array).map(|inst| inst.op);
            array.global_array().is_some()
                || matches!(maker, Some(Op::Service(Service::NewArray(_) | Service::CopyArray)))
        };
        one != other && is_original(one) && is_original(other)
    }

    fn stride(&self, operand: Operand) -> Option<i64> {
        if self.structure.is_invariant(self.of, operand) {
            return Some(0);
        }
        self.strides.get(&operand.value()?).copied()
    }

    fn stride_of_result(&self, op: IntOp, left: Operand, right: Operand) -> Option<i64> {
        let stride = match op {
            IntOp::Add => self.stride(left)? + self.stride(right)?,
            IntOp::Subtract => self.stride(left)? - self.stride(right)?,
            IntOp::Multiply => self.stride(left)?.checked_mul(right.int()?)?,
            IntOp::Divide | IntOp::FloorDivide => return None,
        };
        (stride.unsigned_abs() <= LONGEST_STRIDE).then_some(stride)
    }
}
