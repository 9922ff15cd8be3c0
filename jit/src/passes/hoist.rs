//! Moves arithmetic that a loop repeats unchanged to before the loop, and with it the part of an
//! array's address that does not change: the row, in a walk along a row or a column.

use lamb_runtime::arithmetic::IntOp;
use rustc_hash::{FxHashMap, FxHashSet};

use super::simplify::remove_dead_code;
use crate::ssa::{Block, FloatOp, Function, Graph, Inst, Op, Operand, Ty, Value};

/// Each value that is moved takes a register for the whole loop.
const MOST_MOVED: usize = 6;

pub(super) fn hoist_invariants(function: &mut Function) -> bool {
    let loops = Graph::of(function).loops_without_calls(function);
    let moved: usize =
        loops.iter().rev().map(|(way_in, blocks)| hoist_from(function, *way_in, blocks)).sum();
    if moved > 0 {
        remove_dead_code(function);
    }
    moved > 0
}

fn hoist_from(function: &mut Function, way_in: Block, blocks: &[Block]) -> usize {
    let mut changing: FxHashSet<Value> =
        blocks.iter().flat_map(|&block| function.blocks[block].definitions()).collect();
    let mut sums: FxHashMap<Operand, [Operand; 2]> = FxHashMap::default();
    let mut moved: Vec<Inst> = Vec::new();
    for &block in blocks {
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        insts.retain_mut(|inst| {
            let is_fixed =
                |operand: &Operand| operand.value().is_none_or(|value| !changing.contains(&value));
            match (inst.op, &inst.args[..], inst.result) {
                _ if moved.len() >= MOST_MOVED => {}
                (op, args, Some(result)) if cannot_fail(op) && args.iter().all(is_fixed) => {
                    changing.remove(&result);
                    moved.push(inst.clone());
                    return false;
                }
                (
                    Op::Int(IntOp::Add),
                    &[left @ Operand::Value(_), right @ Operand::Value(_)],
                    Some(result),
                ) => {
                    sums.extend(
                        [[left, right], [right, left]]
                            .into_iter()
                            .find(|[fixed, _]| is_fixed(fixed))
                            .map(|terms| (result.into(), terms)),
                    );
                }
                (Op::LoadCell | Op::StoreCell, [array, index, ..], _)
                    if is_fixed(array) && sums.contains_key(index) =>
                {
                    split_address(function, inst, sums[index], &mut moved);
                }
                _ => {}
            }
            true
        });
        function.blocks[block].insts = insts;
    }
    let count = moved.len();
    function.blocks[way_in].insts.extend(moved);
    count
}

/// Whether it may run where the loop would not have run it.
fn cannot_fail(op: Op) -> bool {
    match op {
        Op::Int(op) => matches!(op, IntOp::Add | IntOp::Subtract | IntOp::Multiply),
        Op::Float(op) => op != FloatOp::Remainder,
        _ => matches!(op, Op::NegateFloat | Op::ToFloat | Op::SkipCells(_)),
    }
}

fn split_address(
    function: &mut Function,
    access: &mut Inst,
    [fixed, rest]: [Operand; 2],
    moved: &mut Vec<Inst>,
) {
    let ty = access
        .result
        .map_or_else(|| function.type_of(access.args[2]), |result| function.types[result]);
    let (op, args) = (Op::SkipCells(ty), [access.args[0], fixed]);
    let earlier = moved
        .iter()
        .find(|inst| inst.op == op && inst.args[..] == args)
        .and_then(|inst| inst.result);
    let address = earlier.unwrap_or_else(|| {
        let address = function.types.push(Ty::Hole);
        moved.push(Inst::new(op, &args, Some(address), access.site));
        address
    });
    (access.args[0], access.args[1]) = (address.into(), rest);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn the_row_leaves_the_loop_and_what_could_fail_stays() {
        insta::assert_snapshot!(after("fn f
            b0(v0: int):
                jump b1(0)
            b1(v1: int):
                v2: int = mul v0, 300
                v3: int = add v2, v1
                v4: int = checked.mul v0, v0
                store_cell g0, v3, v4
                v5: int = add v1, 1
                jump b1(v5)", hoist_invariants), @r"
        fn f
        b0(v0: int):
            v1: int = mul v0, 300
            v2: hole = skip_cells g0, v1
            jump b1(0)
        b1(v3: int):
            v4: int = checked.mul v0, v0
            store_cell v2, v3, v4
            v5: int = add v3, 1
            jump b1(v5)
        ");
    }
}
