//! Puts a loop of vector stores in front of a loop that only sets cell after cell to one value.
//!
//! The store must have lost its index check, so every cell up to the bound exists. The old loop
//! does what is left, which is at least one cell, as it would have.

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use crate::ssa::{Block, Exit, FILLED_BYTES, Function, Graph, Inst, Op, Operand, Ty};

struct Fill {
    store: Inst,
    bound: Operand,
}

pub(super) fn vectorise(function: &mut Function) -> bool {
    if !function.insts().any(|inst| inst.op == Op::StoreCell) {
        return false;
    }
    let blocks = function.blocks.len();
    for (way_in, loop_blocks) in Graph::of(function).loops_without_calls(function) {
        if let [header, latch] = loop_blocks[..]
            && let Some(fill) = as_fill(function, header, latch)
        {
            add_vector_loop(function, way_in, header, fill);
        }
    }
    function.blocks.len() != blocks
}

fn as_fill(function: &Function, header: Block, latch: Block) -> Option<Fill> {
    let (data, latch_data) = (&function.blocks[header], &function.blocks[latch]);
    let (&[index], [store, step, test], Exit::Branch { condition, yes, .. }) =
        (&data.params[..], &data.insts[..], &data.exit)
    else {
        return None;
    };
    let (index, next) = (Operand::from(index), Operand::from(step.result?));
    let is_fixed = |operand: Operand| operand != index && operand != next;
    let stores = store.op == Op::StoreCell
        && store.args[1] == index
        && is_fixed(store.args[2])
        && !function.type_of(store.args[2]).is_counted();
    let steps = step.op == Op::Int(IntOp::Add) && step.args[..] == [index, Operand::Int(1)];
    let tests = matches!(test.op, Op::Compare(Comparison::Less | Comparison::LessOrEqual))
        && test.args[0] == next
        && is_fixed(test.args[1]);
    let repeats = test.result == condition.value()
        && *yes == latch
        && latch_data.insts.is_empty()
        && latch_data.exit.args() == [next];
    (stores && steps && tests && repeats)
        .then(|| Fill { store: store.clone(), bound: test.args[1] })
}

fn add_vector_loop(
    function: &mut Function,
    way_in: Block,
    scalar_loop: Block,
    Fill { mut store, bound }: Fill,
) {
    let [header, body, done] = [(); 3].map(|()| function.add_block(Exit::Unreachable));
    function.blocks[way_in].exit.retarget(|_| header);

    let cells = Operand::Int(FILLED_BYTES / function.type_of(store.args[2]).cell_bytes());
    let index = function.add_param(header, Ty::Int);
    let next = function.append(header, Op::Int(IntOp::Add), &[index, cells], Ty::Int, store.site);
    let condition = function.append(
        header,
        Op::Compare(Comparison::Less),
        &[next, bound],
        Ty::Bool,
        store.site,
    );
    function.blocks[header].exit = Exit::Branch { condition, yes: body, no: done };

    (store.op, store.args[1]) = (Op::StoreCells, index);
    function.blocks[body].insts.push(store);
    function.blocks[body].exit = Exit::jump(header, &[next]);
    function.blocks[done].exit = Exit::jump(scalar_loop, &[index]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn a_vector_loop_goes_in_front() {
        insta::assert_snapshot!(after("fn f
            b0(v0: int):
                jump b1(0)
            b1(v1: int):
                store_cell g0, v1, true
                v2: int = add v1, 1
                v3: bool = lt v2, v0
                branch v3, b2, b3
            b2:
                jump b1(v2)
            b3:
                return", vectorise), @r"
        fn f
        b0(v0: int):
            jump b1(0)
        b1(v1: int):
            v2: int = add v1, 32
            v3: bool = lt v2, v0
            branch v3, b2, b3
        b2:
            store_cells g0, v1, true
            jump b1(v2)
        b3:
            jump b4(v1)
        b4(v4: int):
            store_cell g0, v4, true
            v5: int = add v4, 1
            v6: bool = lt v5, v0
            branch v6, b5, b6
        b5:
            jump b4(v5)
        b6:
            return
        ");
    }
}
