//! Chooses the size of a turn, and judges whether it beats the rounds that it stands for.

use lamb_runtime::arithmetic::IntOp;

use super::body::Body;
use super::dependence::NEAR;
use crate::ssa::{Block, FloatOp, Function, Inst, Lane, Op, Ty};

/// A turn has as many vectors for each value as keep it about this small, but at most four.
const LARGEST_TURN: i64 = 48;
/// A loop with fewer turns than this spends more on getting in and out than it saves.
const MIN_TURNS: i64 = 3;
/// It leads to a branch that may be guessed wrong, or else to a select.
const SCALAR_COMPARISON: usize = 2;

pub(super) fn rounds_per_turn(body: &Body<'_>, most_rounds: i64) -> Option<i64> {
    let size = body.hot.size as i64;
    if body.cells.iter().any(|cell| cell.ty == Ty::Bool && cell.stride != 0) {
        let has_only_bools = body.cells.iter().all(|cell| cell.ty == Ty::Bool);
        let rounds = if has_only_bools { NEAR } else { Lane::Bool.count() };
        return (most_rounds > rounds && (has_only_bools || size <= LARGEST_TURN / 2))
            .then_some(rounds);
    }
    let fits = |&rounds: &i64| {
        rounds == 2 || size * rounds / 2 <= LARGEST_TURN && rounds * rounds <= most_rounds
    };
    [8, 4, 2].into_iter().find(fits).filter(|rounds| MIN_TURNS * rounds <= most_rounds)
}

/// The turn is in the blocks from `header` on.
pub(super) fn is_faster(function: &Function, body: &Body<'_>, header: Block, rounds: i64) -> bool {
    let turn = function.blocks[header..].iter().flat_map(|data| &data.insts);
    let round = body.hot.insts(function).map(|(_, inst)| inst);
    let round: usize = round.map(|inst| cost(function, inst, Some(body))).sum();
    let turn: usize = turn.map(|inst| cost(function, inst, None)).sum();
    // Unrolling alone would save the test that ends each round.
    turn < round.saturating_sub(SCALAR_COMPARISON) * rounds as usize
}

/// In simple instructions. Arithmetic on indexes counts for nothing, since it becomes addresses.
fn cost(function: &Function, inst: &Inst, round: Option<&Body<'_>>) -> usize {
    let is_vector =
        inst.result.is_some_and(|result| matches!(function.types[result], Ty::Vector(_)));
    let is_index = || match round {
        Some(body) => inst.result.is_some_and(|it| body.hot.is_affine(function, it.into())),
        None => !is_vector,
    };
    match (inst.op, is_vector) {
        (Op::Exact(_) | Op::Wrapping(_), _) if is_index() => 0,
        (Op::Wrapping(IntOp::Multiply), true) | (Op::Float(FloatOp::Divide), _) => 8,
        (Op::ToFloat, true) => 6,
        (Op::Checked(_), _) => 3,
        (Op::Pair | Op::Splat | Op::Select, _) => 2,
        (Op::Compare(_), _) if round.is_some() => SCALAR_COMPARISON,
        _ => 1,
    }
}
