//! Chooses the vector factor, and estimates whether the vector loop is faster than the original.

use lamb_runtime::arithmetic::IntOp;

use super::body::Body;
use super::dependence::MIN_DISTANCE;
use crate::ssa::{Block, FloatOp, Function, Inst, Lane, Op, Ty};

/// The vector loop has up to four vectors for each value, as long as its body stays about this
/// small.
const MAX_BODY_SIZE: i64 = 48;
/// A vector loop with fewer iterations spends more on getting in and out than it saves.
const MIN_ITERATIONS: i64 = 3;
/// The cost of a scalar comparison, which leads to a select or to a branch that may be
/// mispredicted.
const SCALAR_COMPARISON: usize = 2;

pub(super) fn vector_factor(body: &Body<'_>, max_iterations: i64) -> Option<i64> {
    let size = body.hot.size as i64;
    if body.elements.iter().any(|element| element.ty == Ty::Bool && element.stride != 0) {
        let has_only_bools = body.elements.iter().all(|element| element.ty == Ty::Bool);
        let factor = if has_only_bools { MIN_DISTANCE } else { Lane::Bool.count() };
        return (max_iterations > factor && (has_only_bools || size <= MAX_BODY_SIZE / 2))
            .then_some(factor);
    }
    let fits = |&factor: &i64| {
        factor == 2 || size * factor / 2 <= MAX_BODY_SIZE && factor * factor <= max_iterations
    };
    [8, 4, 2].into_iter().find(fits).filter(|factor| MIN_ITERATIONS * factor <= max_iterations)
}

/// Returns whether the vector loop, in the blocks from `header` on, beats the iterations that it
/// replaces.
pub(super) fn is_faster(function: &Function, body: &Body<'_>, header: Block, factor: i64) -> bool {
    let vector = function.blocks[header..].iter().flat_map(|data| &data.insts);
    let scalar = body.hot.insts(function).map(|(_, inst)| inst);
    let scalar: usize = scalar.map(|inst| cost(function, inst, Some(body))).sum();
    let vector: usize = vector.map(|inst| cost(function, inst, None)).sum();
    // Unrolling alone would save the test that ends each iteration.
    vector < scalar.saturating_sub(SCALAR_COMPARISON) * factor as usize
}

/// Returns the cost in simple instructions. Arithmetic on indexes is free, since it becomes part of
/// the addresses. `scalar_body` is `None` for an instruction of the vector loop.
fn cost(function: &Function, inst: &Inst, scalar_body: Option<&Body<'_>>) -> usize {
    let is_vector =
        inst.result.is_some_and(|result| matches!(function.types[result], Ty::Vector(_)));
    let is_index = || match scalar_body {
        Some(body) => inst.result.is_some_and(|it| body.hot.is_affine(function, it.into())),
        None => !is_vector,
    };
    match (inst.op, is_vector) {
        (Op::Exact(_) | Op::Wrapping(_), _) if is_index() => 0,
        (Op::Wrapping(IntOp::Multiply), true) | (Op::Float(FloatOp::Divide), _) => 8,
        (Op::ToFloat, true) => 6,
        (Op::Checked(_), _) => 3,
        (Op::Pair | Op::Splat | Op::Select, _) => 2,
        (Op::Compare(_), _) if scalar_body.is_some() => SCALAR_COMPARISON,
        _ => 1,
    }
}
