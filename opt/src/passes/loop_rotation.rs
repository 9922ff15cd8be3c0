//! Loop rotation: turns a `while` loop into an `if` around a `do`-`while` loop, by copying the test
//! at its top into its preheader. Each iteration then ends in one branch, with no jump. This is the
//! loop inversion of Muchnick, "Advanced Compiler Design and Implementation" (1997).

use crate::analysis::{Graph, Loop, LoopForest};
use crate::edit::{absorb_target, add_preheaders, is_small, repair};
use crate::ssa::{Block, Function};

const MAX_INSTS: usize = 8;

pub(super) fn rotate_loops(function: &mut Function) -> bool {
    let mut graph = Graph::of(function);
    let mut loops = LoopForest::of(function, &graph);
    let added_preheaders = add_preheaders(function, &graph, &loops);
    if added_preheaders {
        graph = Graph::of(function);
        loops = LoopForest::of(function, &graph);
    }
    let wanted = loops.iter().filter(|each| is_tested_at_top_only(function, &graph, &loops, each));
    let preheaders: Vec<Block> = wanted.filter_map(|each| each.preheader).collect();
    if preheaders.is_empty() {
        return added_preheaders;
    }
    preheaders.into_iter().for_each(|preheader| absorb_target(function, preheader));
    repair(function);
    true
}

fn is_tested_at_top_only(
    function: &Function,
    graph: &Graph,
    loops: &LoopForest,
    of: &Loop,
) -> bool {
    let leaves = |block: Block| loops.exit_from(function, of, block).is_some();
    let follows_test = |&latch: &Block| {
        function.blocks[latch].insts.is_empty()
            && matches!(graph.predecessors[latch][..], [test] if leaves(test))
    };
    is_small(&function.blocks[of.header], MAX_INSTS)
        && leaves(of.header)
        && !of.latches.iter().all(follows_test)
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
            v1: bool = gt v0, 0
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
