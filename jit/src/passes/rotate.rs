//! Copies the test at the top of a loop to its way in, so that each round ends in one branch.

use super::duplicate::{absorb_target, is_small};
use crate::ssa::{Block, Exit, Function, Graph, repair};

const MOST_INSTS: usize = 8;

pub(super) fn rotate_loops(function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let ways_in: Vec<Block> =
        graph.order.iter().filter_map(|&header| way_in(function, &graph, header)).collect();
    for &block in &ways_in {
        absorb_target(function, block);
    }
    if !ways_in.is_empty() {
        repair(function);
    }
    !ways_in.is_empty()
}

/// The one block that enters the loop, if the loop is tested at its top and not yet at its bottom.
fn way_in(function: &Function, graph: &Graph, header: Block) -> Option<Block> {
    let data = &function.blocks[header];
    if !graph.is_loop_header(header) || !is_small(data, MOST_INSTS) {
        return None;
    }
    let blocks = graph.loop_blocks(header);
    let leaves =
        |block: Block| function.blocks[block].exit.successors().any(|next| !blocks.contains(&next));
    let is_tested_at_bottom = |&latch: &Block| {
        function.blocks[latch].insts.is_empty()
            && matches!(graph.predecessors[latch][..], [test] if leaves(test))
    };
    let (latches, outside): (Vec<Block>, Vec<Block>) =
        graph.predecessors[header].iter().partition(|from| blocks.contains(from));
    let wanted = matches!(data.exit, Exit::Branch { .. })
        && leaves(header)
        && !latches.iter().all(is_tested_at_bottom);
    if let ([block], true) = (&outside[..], wanted) { Some(*block) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn the_test_moves_to_the_bottom() {
        insta::assert_snapshot!(after("fn f -> int
            b0(v0: int):
                jump b1(0)
            b1(v1: int):
                v2: bool = lt v1, v0
                branch v2, b2, b3
            b2:
                v3: int = add v1, 1
                jump b1(v3)
            b3:
                return v1", rotate_loops), @r"
        fn f -> int
        b0(v0: int):
            v1: bool = lt 0, v0
            branch v1, b1, b5
        b1:
            jump b2(0)
        b2(v2: int):
            v3: int = add v2, 1
            v4: bool = lt v3, v0
            branch v4, b3, b4
        b3:
            jump b2(v3)
        b4:
            jump b6(v3)
        b5:
            jump b6(0)
        b6(v5: int):
            return v5
        ");
    }
}
