//! Describes a *hot loop*: an innermost loop that runs often enough to be worth a faster copy.
//!
//! An int is *affine* if it changes by the same constant from each iteration to the next. That
//! constant is its *stride*, which is 0 for a value that the loop does not change.

use lamb_ir::Site;

use super::{Definition, Induction, Linear, Loop, Point, Structure, TripCount};
use crate::ssa::{Block, Exit, Failure, Function, Inst, Op, Operand, Service, Ty, Value};

/// This is small enough that a stride times any real number of iterations cannot overflow.
const MAX_STRIDE: u64 = 1 << 20;
/// No pass gains enough on a larger loop to pay for copying it.
const MAX_SIZE: usize = 256;

/// A hot loop. It has a preheader and one latch, and contains no other cycle and no call.
pub(crate) struct HotLoop<'a> {
    pub(crate) structure: &'a Structure,
    of: &'a Loop,
    pub(crate) preheader: Block,
    pub(crate) header: Block,
    pub(crate) latch: Block,
    /// The loop's blocks, each after its predecessors in the same iteration.
    pub(crate) blocks: &'a [Block],
    /// Each block whose branch can leave the loop, and where it then goes.
    pub(crate) exits: Vec<(Block, Block)>,
    pub(crate) induction: Induction,
    pub(crate) size: usize,
    /// That of the loop's test. It is also the site of the tests that a pass adds around the loop.
    pub(crate) site: Site,
}

/// A load or a store of an element.
#[derive(Clone)]
pub(crate) struct Access {
    pub(crate) point: Point,
    pub(crate) array: Operand,
    pub(crate) index: Linear,
    /// `None` unless the index is affine and the array stays the same.
    pub(crate) stride: Option<i64>,
    /// What is loaded or stored.
    pub(crate) value: Operand,
    pub(crate) is_store: bool,
    pub(crate) site: Site,
}

impl Structure {
    /// Returns the hot loops that have not been vectorised.
    pub(crate) fn hot_loops(&self, function: &Function) -> Vec<HotLoop<'_>> {
        let is_scalar =
            |inst: &Inst| !matches!(inst.op, Op::LoadVector | Op::StoreVector | Op::Pair);
        let mut loops = self.all_hot_loops(function);
        loops.retain(|hot| hot.insts(function).all(|(_, inst)| is_scalar(inst)));
        loops
    }

    pub(crate) fn all_hot_loops(&self, function: &Function) -> Vec<HotLoop<'_>> {
        let is_hot = |each: &Loop| each.height == 0 && function.blocks[each.header].usage.is_hot;
        let hot = self.loops.tight_loops().filter(|(_, each)| is_hot(each));
        hot.filter_map(|(preheader, each)| HotLoop::of(function, self, preheader, each)).collect()
    }
}

impl<'a> HotLoop<'a> {
    fn of(
        function: &Function,
        structure: &'a Structure,
        preheader: Block,
        of: &'a Loop,
    ) -> Option<Self> {
        let [latch] = of.latches[..] else { return None };
        let blocks = structure.loops.blocks(of);
        let size = blocks.iter().map(|&block| function.blocks[block].size()).sum();
        let mut insts = blocks.iter().flat_map(|&block| &function.blocks[block].insts);
        if size > MAX_SIZE
            || blocks[1..].iter().any(|&block| structure.graph.has_back_edge_to(block))
            || insts.any(|inst| matches!(inst.op, Op::Service(_)))
        {
            return None;
        }
        let exit_of =
            |&block: &Block| Some((block, structure.loops.exit_from(function, of, block)?));
        let exits: Vec<(Block, Block)> = blocks.iter().filter_map(exit_of).collect();
        let induction = Induction::of(function, structure, of);
        let counted = induction.trip_count.map(|trip| trip.block);
        let test = counted.or(exits.last().map(|&(from, _)| from)).unwrap_or(latch);
        Some(Self {
            site: function.site_at_end(test),
            structure,
            of,
            preheader,
            header: of.header,
            latch,
            blocks,
            exits,
            induction,
            size,
        })
    }

    /// Returns the loop's instructions, in the order in which an iteration runs them.
    pub(crate) fn insts<'f>(
        &self,
        function: &'f Function,
    ) -> impl Iterator<Item = (Point, &'f Inst)> {
        self.blocks.iter().flat_map(|&block| {
            let insts = function.blocks[block].insts.iter().enumerate();
            insts.map(move |(at, inst)| (Point::new(block, at), inst))
        })
    }

    pub(crate) fn max_iterations(&self, function: &Function) -> u64 {
        function.blocks[self.header].usage.max_iterations.unwrap_or(u64::MAX)
    }

    pub(crate) fn is_invariant(&self, operand: Operand) -> bool {
        self.structure.is_invariant(self.of, operand)
    }

    /// Returns the test that ends the loop, unless its step or its offset is very large.
    pub(crate) fn trip_count(&self) -> Option<TripCount> {
        let is_modest = |trip: &TripCount| {
            trip.counter.step.unsigned_abs().max(trip.offset.unsigned_abs()) <= MAX_STRIDE
        };
        self.induction.trip_count.filter(is_modest)
    }

    /// Returns that same test, if it is the only way out of the loop.
    pub(crate) fn exact_trip_count(&self) -> Option<TripCount> {
        self.trip_count().filter(|_| self.exits.len() == 1)
    }

    /// Returns a jump to the successor of `block` that is inside the loop.
    pub(crate) fn staying_exit(&self, function: &Function, block: Block) -> Exit {
        let mut successors = function.blocks[block].exit.successors();
        let next = successors.find(|next| self.blocks.contains(next));
        Exit::jump(next.expect("each block of a loop leads to its latch"), &[])
    }

    /// Returns whether this block runs in every iteration that reaches the latch.
    pub(crate) fn runs_in_complete_iterations(&self, block: Block) -> bool {
        self.structure.graph.dominates(block, self.latch)
    }

    /// Returns whether each iteration runs this block, even the last.
    pub(crate) fn runs_in_all_iterations(&self, block: Block) -> bool {
        self.runs_in_complete_iterations(block)
            && self.exits.iter().all(|&(from, _)| self.structure.graph.dominates(block, from))
    }

    pub(crate) fn linear(&self, function: &Function, operand: Operand) -> Linear {
        let loops = &self.structure.loops;
        Linear::of(operand, |operand| {
            let Definition::Inst(point) = self.structure.def_use.definition(operand)? else {
                return None;
            };
            // Looking into an earlier loop would keep its variables alive for nothing.
            let is_near =
                loops.innermost(point.block).is_none_or(|it| loops.contains(it, self.header));
            point.inst(function).filter(|_| is_near)
        })
    }

    /// Returns the stride of a form, or `None` if it is not affine.
    pub(crate) fn stride(&self, form: &Linear) -> Option<i64> {
        let stride = form.terms.iter().try_fold(0i64, |stride, &(value, factor)| {
            let counter = || Some(self.induction.counter(value.into())?.step);
            let step = if self.is_invariant(value.into()) { 0 } else { counter()? };
            stride.checked_add(step.checked_mul(factor)?)
        });
        stride.filter(|stride| stride.unsigned_abs() <= MAX_STRIDE)
    }

    pub(crate) fn is_affine(&self, function: &Function, operand: Operand) -> bool {
        function.type_of(operand) == Ty::Int
            && self.stride(&self.linear(function, operand)).is_some()
    }

    /// Returns the value of an affine form in the first iteration, in terms of values from before
    /// the loop.
    pub(crate) fn in_first_iteration(&self, function: &Function, form: &Linear) -> Linear {
        let start = |value: Value| Some(self.induction.counter(value.into())?.start);
        form.replacing(|value| Some(self.linear(function, start(value)?)))
    }

    pub(crate) fn accesses(&self, function: &Function) -> Vec<Access> {
        self.insts(function)
            .filter_map(|(point, inst)| self.access(function, point, inst))
            .collect()
    }

    pub(crate) fn access(&self, function: &Function, point: Point, inst: &Inst) -> Option<Access> {
        if !inst.op.is_array_access() {
            return None;
        }
        let array = inst.args[0];
        let index = self.linear(function, inst.args[1]);
        let stride = self.stride(&index).filter(|_| self.is_invariant(array));
        let value = inst.result.map_or_else(|| inst.args[2], Operand::from);
        Some(Access {
            point,
            array,
            index,
            stride,
            value,
            is_store: inst.result.is_none(),
            site: inst.site,
        })
    }

    /// Returns the index and the size, if this checks an index against a size.
    pub(crate) fn checked_index(
        &self,
        function: &Function,
        check: &Inst,
    ) -> Option<(Operand, i64)> {
        let condition = (check.op == Op::Check(Failure::Index)).then(|| check.args[0])?;
        let test = self.structure.def_use.inst(function, condition)?;
        (test.op == Op::Outside).then(|| Some((test.args[0], test.args[1].int()?)))?
    }

    /// Returns whether none of the checks that every iteration makes is about an affine int. If so,
    /// an affine access that is sure to be reached depends on no check in the loop, and can move
    /// earlier.
    pub(crate) fn has_no_affine_checks(&self, function: &Function) -> bool {
        let is_moot =
            |operand: &Operand| operand.value().is_none() || !self.is_affine(function, *operand);
        let mut insts =
            self.insts(function).filter(|(point, _)| self.runs_in_complete_iterations(point.block));
        insts.all(|(_, inst)| {
            if let Op::Check(_) = inst.op {
                let test = self.structure.def_use.inst(function, inst.args[0]);
                // A check that is sure to fail has lost its test, and may have been about any index.
                return test.is_some_and(|test| test.args.iter().all(is_moot));
            }
            !matches!(inst.op, Op::Checked(_)) || inst.result.is_none_or(|it| is_moot(&it.into()))
        })
    }

    /// Returns whether a write to one of the two arrays may show in the other.
    pub(crate) fn may_be_same_array(
        &self,
        function: &Function,
        one: Operand,
        other: Operand,
    ) -> bool {
        let is_made_here = |array: Operand| {
            let maker = self.structure.def_use.inst(function, array).map(|inst| inst.op);
            matches!(maker, Some(Op::Service(Service::NewArray(_) | Service::CopyArray)))
        };
        let is_original = |array: Operand| {
            is_made_here(array) || array.value().is_some_and(|it| function.params().contains(&it))
        };
        // No global is written while it is lent, and no function writes an array that it is lent.
        let are_local = one.global_array().is_none() && other.global_array().is_none();
        one == other || are_local && !(is_original(one) && is_original(other))
    }
}
