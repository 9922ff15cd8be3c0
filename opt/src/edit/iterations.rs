//! Copies the body of a loop, and writes the tests that say how many iterations remain.
//!
//! A copy defines the same values as the original, so the function then needs [`super::repair`].

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use super::Writer;
use crate::analysis::{HotLoop, TripCount};
use crate::ssa::{Block, Exit, Function, Op, Operand, Ty};

/// The blocks of one iteration of a loop, followed by a new block for each edge that leaves it.
pub(crate) struct Iteration {
    blocks: Vec<Block>,
}

/// One copy of a [`Iteration`].
pub(crate) struct IterationCopy<'a> {
    original: &'a [Block],
    pub(crate) header: Block,
}

impl Iteration {
    pub(crate) fn of(function: &mut Function, hot: &HotLoop<'_>) -> Self {
        let mut blocks = hot.blocks.to_vec();
        // A branch must have its targets to itself.
        for &(from, to) in &hot.exits {
            let edge = function.add_block(Exit::jump(to, &[]));
            function.blocks[from].exit.retarget(|target| if target == to { edge } else { target });
            blocks.push(edge);
        }
        Self { blocks }
    }

    /// Adds a copy that continues at `next`. Without `next`, the copy is a loop of its own.
    pub(crate) fn copy(&self, function: &mut Function, next: Option<Block>) -> IterationCopy<'_> {
        let copy = IterationCopy { original: &self.blocks, header: function.blocks.next_idx() };
        for &block in &self.blocks {
            let mut data = function.blocks[block].clone();
            data.exit.retarget(|target| {
                next.filter(|_| target == self.blocks[0]).unwrap_or_else(|| copy.of(target))
            });
            function.blocks.push(data);
        }
        copy
    }
}

impl IterationCopy<'_> {
    /// Returns the copy of a block. A block outside the loop is returned as it is.
    pub(crate) fn of(&self, block: Block) -> Block {
        self.original.iter().position(|&each| each == block).map_or(block, |at| self.header + at)
    }
}

/// Gives the original loop a new preheader, to which a faster copy can fall back from several
/// places. Returns a jump to it with the loop's initial values.
pub(crate) fn fallback(function: &mut Function, hot: &HotLoop<'_>) -> Exit {
    let join = function.add_block(Exit::Unreachable);
    let params = function.blocks[hot.header].params.clone();
    let passed: Vec<Operand> =
        params.into_iter().map(|param| function.add_param(join, function.types[param])).collect();
    function.blocks[join].exit = Exit::jump(hot.header, &passed);
    Exit::jump(join, function.blocks[hot.preheader].exit.args())
}

/// Decides whether several iterations in a row are sure to continue. They are not if the counter,
/// at the first of them, compares with `limit` as `stop_if` says.
#[derive(Clone, Copy)]
pub(crate) struct LimitTest {
    pub(crate) stop_if: Comparison,
    pub(crate) limit: Operand,
}

impl Writer<'_> {
    /// Computes the number of the loop's last iteration, counted from 0. The code leaves by
    /// `otherwise` if the counter has more than `farthest` to go. A counter that can step over its
    /// bound may have more iterations.
    pub(crate) fn last_iteration(
        &mut self,
        trip: TripCount,
        farthest: i64,
        otherwise: &Exit,
    ) -> Operand {
        let tested = self.add(trip.counter.start, trip.offset);
        let step = trip.counter.step;
        let (low, high) = if step > 0 { (tested, trip.bound) } else { (trip.bound, tested) };
        let is_past = self.compare(Comparison::Greater, low, high);
        self.leave_if(is_past, otherwise);
        let distance = self.int(IntOp::Subtract, high, low);
        let is_far = self.outside(distance, farthest + 1);
        self.leave_if(is_far, otherwise);
        let takes_bound =
            matches!(trip.comparison, Comparison::LessOrEqual | Comparison::GreaterOrEqual);
        let rounded_up = self.add(distance, step.abs() - i64::from(!takes_bound));
        self.emit(Op::DivideNaturals, &[rounded_up, Operand::Int(step.abs())], Ty::Int)
    }

    /// Computes the limit for a group of `iterations`. The code leaves by `otherwise` if the bound
    /// is so near an end of the range of ints that the limit would wrap.
    pub(crate) fn limit_test(
        &mut self,
        trip: TripCount,
        iterations: i64,
        otherwise: &Exit,
    ) -> LimitTest {
        let margin = trip.offset + (iterations - 1) * trip.counter.step;
        let limit = self.add(trip.bound, -margin);
        let wrapped = if margin > 0 { Comparison::Greater } else { Comparison::Less };
        let has_wrapped = self.compare(wrapped, limit, trip.bound);
        self.leave_if(has_wrapped, otherwise);
        let stop_if = match trip.comparison {
            Comparison::LessOrEqual => Comparison::Greater,
            Comparison::GreaterOrEqual => Comparison::Less,
            Comparison::Less | Comparison::Greater | Comparison::Equal | Comparison::NotEqual => {
                if trip.counter.step > 0 {
                    Comparison::GreaterOrEqual
                } else {
                    Comparison::LessOrEqual
                }
            }
        };
        LimitTest { stop_if, limit }
    }
}
