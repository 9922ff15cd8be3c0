//! Copies of a loop's round, and the tests that say how many rounds are to come.
//!
//! A copy defines the same values as the original, so a function that gets one needs repair.

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use super::Writer;
use crate::analysis::{HotLoop, TripCount};
use crate::ssa::{Block, Exit, Function, Op, Operand, Ty};

/// The blocks of a loop, and after them a block of its own for each way out.
pub(crate) struct Round {
    blocks: Vec<Block>,
}

/// One copy of a [`Round`].
pub(crate) struct RoundCopy<'a> {
    original: &'a [Block],
    pub(crate) header: Block,
}

impl Round {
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

    /// The copy goes on at `next`, or else is a loop of its own.
    pub(crate) fn copy(&self, function: &mut Function, next: Option<Block>) -> RoundCopy<'_> {
        let copy = RoundCopy { original: &self.blocks, header: function.blocks.next_idx() };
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

impl RoundCopy<'_> {
    /// What stands for this block in the copy. A block outside the loop stands for itself.
    pub(crate) fn of(&self, block: Block) -> Block {
        self.original.iter().position(|&each| each == block).map_or(block, |at| self.header + at)
    }
}

/// Gives the loop a new preheader, which several blocks may jump to, and gives the jump that takes
/// the old one there.
pub(crate) fn fallback(function: &mut Function, hot: &HotLoop<'_>) -> Exit {
    let join = function.add_block(Exit::Unreachable);
    let params = function.blocks[hot.header].params.clone();
    let passed: Vec<Operand> =
        params.into_iter().map(|param| function.add_param(join, function.types[param])).collect();
    function.blocks[join].exit = Exit::jump(hot.header, &passed);
    Exit::jump(join, function.blocks[hot.preheader].exit.args())
}

/// Says whether all the rounds of a *turn* are sure to go on, from the counter where it starts.
#[derive(Clone, Copy)]
pub(crate) struct TurnTest {
    pub(crate) stop_if: Comparison,
    pub(crate) limit: Operand,
}

impl Writer<'_> {
    /// The number of the loop's last round, counted from 0. It takes `otherwise` unless the counter
    /// has at most `farthest` to go. A counter that can step over its bound may have more rounds.
    pub(crate) fn last_round(
        &mut self,
        trip: TripCount,
        farthest: i64,
        otherwise: &Exit,
    ) -> Operand {
        let (tested, step) = (self.add(trip.counter.start, trip.offset), trip.counter.step);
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

    /// It takes `otherwise` if the bound is so near an end of the ints that the limit would wrap.
    pub(crate) fn turn_test(&mut self, trip: TripCount, rounds: i64, otherwise: &Exit) -> TurnTest {
        let margin = trip.offset + (rounds - 1) * trip.counter.step;
        let limit = self.add(trip.bound, -margin);
        let wrapped = if margin > 0 { Comparison::Greater } else { Comparison::Less };
        let has_wrapped = self.compare(wrapped, limit, trip.bound);
        self.leave_if(has_wrapped, otherwise);
        let stop_if = match trip.comparison {
            Comparison::LessOrEqual => Comparison::Greater,
            Comparison::GreaterOrEqual => Comparison::Less,
            _ if trip.counter.step > 0 => Comparison::GreaterOrEqual,
            Comparison::Less | Comparison::Greater | Comparison::Equal | Comparison::NotEqual => {
                Comparison::LessOrEqual
            }
        };
        TurnTest { stop_if, limit }
    }
}
