//! Jump threading: replaces a jump with a copy of its target, where the copy can then be
//! simplified. See Mueller and Whalley, "Avoiding Conditional Branches by Code Replication" (1995).
//!
//! Three kinds of small target are worth copying:
//!
//! - One whose branch is decided by what is known on the [`path`] to the jump: the constants that it
//!   passes, and the tests that came before it.
//! - One that branches on a bool that the jump passes. An inlined test then becomes plain
//!   control flow.
//! - One that returns. Each path then has its own return. In a recursion that shows the calls that have only an
//!   `insert` left to do after them, and the base cases that need no frame.

mod path;

use std::cell::LazyCell;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::analysis::{DefUse, Graph, LoopForest};
use crate::edit::{absorb_target, is_small, repair};
use crate::ssa::{Block, BlockData, Exit, Function, Op, Operand};
use path::Path;

const MAX_BEFORE_DECIDED_BRANCH: usize = 6;
const MAX_BEFORE_BRANCH: usize = 2;
const MAX_BEFORE_RETURN: usize = 3;
/// Copies are left by threading itself and cost nothing, so this many more are allowed.
const MAX_COPIES: usize = 12;
/// Paths are followed in this many instructions of a function. Threading a long chain of `if`s
/// leaves no join where all paths meet, so the function could not be compiled in pieces.
const MAX_SEARCHED: usize = 1000;

pub(super) fn thread_jumps(function: &mut Function, is_recursive: bool) -> bool {
    if !function.blocks.iter().any(|data| matches!(data.exit, Exit::Jump(..))) {
        return false;
    }
    let graph = Graph::of(function);
    let outcomes = decided_branches(function, &graph);
    let mut changed = false;
    // Going backward, a return is copied all the way up a chain of jumps.
    for &block in graph.order.iter().rev() {
        let from = &function.blocks[block];
        let Some(target) = forward_target(from, &graph) else { continue };
        let outcome = outcomes.get(&block);
        if outcome.is_some() || is_worth_copying(from, &function.blocks[target], is_recursive) {
            absorb_target(function, block);
            changed = true;
        }
        if let Some(&holds) = outcome {
            function.blocks[block].exit.args_mut()[0] = Operand::Bool(holds);
        }
    }
    if changed {
        repair(function);
    }
    changed
}

/// Returns where a block jumps, unless that starts a loop. Threading would give it a second way in.
fn forward_target(from: &BlockData, graph: &Graph) -> Option<Block> {
    let Exit::Jump(target, _) = from.exit else { return None };
    Some(target).filter(|&target| !graph.has_back_edge_to(target))
}

/// Returns, for each block whose jump decides the branch of its target, which way that goes.
fn decided_branches(function: &Function, graph: &Graph) -> FxHashMap<Block, bool> {
    let def_use = LazyCell::new(|| DefUse::of(function, &graph.order));
    let outcome = |&block: &Block| {
        let target = forward_target(&function.blocks[block], graph)?;
        let data = &function.blocks[target];
        let Exit::Branch { condition, .. } = data.exit else { return None };
        let path = (is_small(data, MAX_BEFORE_DECIDED_BRANCH)
            && !ends_iteration(function, graph, target))
        .then(|| Path::through(function, (graph, &def_use), block, target))?;
        Some((block, path.decide(condition)?))
    };
    searched_blocks(function, graph).iter().filter_map(outcome).collect()
}

/// Returns the blocks that fit [`MAX_SEARCHED`], taking those in the deepest loops first.
fn searched_blocks(function: &Function, graph: &Graph) -> Vec<Block> {
    let mut blocks = graph.order.clone();
    if function.size() > MAX_SEARCHED {
        let loops = LoopForest::of(function, graph);
        blocks.sort_by_key(|&block| Reverse(loops.depth(block)));
        let mut size = 0;
        blocks.retain(|&block| {
            size += function.blocks[block].size();
            size <= MAX_SEARCHED
        });
    }
    blocks
}

/// Returns whether a block's branch decides if a loop goes on. The passes for loops need that test
/// to be in one place.
fn ends_iteration(function: &Function, graph: &Graph, block: Block) -> bool {
    function.blocks[block].exit.successors().any(|next| {
        matches!(function.blocks[next].exit, Exit::Jump(header, _) if graph.is_back_edge(next, header))
    })
}

fn is_worth_copying(from: &BlockData, target: &BlockData, is_recursive: bool) -> bool {
    match target.exit {
        Exit::Return(..) => {
            let copies = target.insts.iter().filter(|inst| inst.op == Op::Copy).count();
            let work = if is_recursive { MAX_BEFORE_RETURN } else { 0 };
            is_small(target, work + copies.min(MAX_COPIES))
        }
        Exit::Branch { condition, .. } => {
            let mut passed = target.params.iter().zip(from.exit.args());
            passed.any(|(&param, &argument)| condition == param.into() && decides(from, argument))
                && is_small(target, MAX_BEFORE_BRANCH)
        }
        Exit::Jump(..) | Exit::TailCall(..) | Exit::Unreachable => false,
    }
}

/// Returns whether the bool is a constant, or the comparison that ends the block. A comparison is
/// cheaper to branch on than to pass as a bool.
fn decides(from: &BlockData, condition: Operand) -> bool {
    let last = from.insts.last();
    matches!(condition, Operand::Bool(_))
        || last.is_some_and(|inst| {
            matches!(inst.op, Op::Compare(_)) && inst.result == condition.value()
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;
    use crate::ssa::parse::parse;

    #[test]
    fn a_constant_condition_skips_its_test() {
        insta::assert_snapshot!(after("fn f -> int
            b0(v0: bool, v1: bool):
                branch v0, b1, b2
            b1:
                jump b3(false)
            b2:
                jump b3(v1)
            b3(v2: bool):
                branch v2, b4, b5
            b4:
                return 1
            b5:
                return 2", |function| thread_jumps(function, true)), @r"
        fn f -> int
        b0(v0: bool, v1: bool):
            branch v0, b1, b2
        b1:
            jump b5
        b2:
            branch v1, b3, b4
        b3:
            return 1
        b4:
            jump b5
        b5:
            return 2
        ");
    }

    #[test]
    fn each_arm_returns_by_itself() {
        insta::assert_snapshot!(after("fn f -> list1
            b0(v0: bool, v1: list1):
                branch v0, b1, b2
            b1:
                jump b3(nil1)
            b2:
                jump b3(v1)
            b3(v2: list1):
                v3: list1 = cons 1.0, v2
                return v3", |function| thread_jumps(function, true)), @r"
        fn f -> list1
        b0(v0: bool, v1: list1):
            branch v0, b1, b2
        b1:
            return cell1
        b2:
            v2: list1 = cons 1.0, v1
            return v2
        ");
    }

    #[test]
    fn a_test_that_an_earlier_one_implies_is_skipped_across_a_join() {
        insta::assert_snapshot!(after("fn f -> int
            b0(v0: int):
                v1: bool = gt v0, 10
                branch v1, b1, b2
            b1:
                store.g0 1
                jump b3
            b2:
                jump b3
            b3:
                v2: bool = gt v0, 5
                branch v2, b4, b5
            b4:
                return 1
            b5:
                return 2", |function| thread_jumps(function, false)), @r"
        fn f -> int
        b0(v0: int):
            v1: bool = gt v0, 10
            branch v1, b1, b2
        b1:
            store.g0 1
            jump b4
        b2:
            v2: bool = gt v0, 5
            branch v2, b3, b5
        b3:
            jump b4
        b4:
            return 1
        b5:
            return 2
        ");
    }

    #[test]
    fn a_long_chain_of_ifs_keeps_the_joins_that_it_can_be_cut_at() {
        let mut text = String::from("fn f\nb0(v0: int):\njump b1\n");
        for step in 0..MAX_SEARCHED {
            let [test, yes, no, next] = [1, 2, 3, 4].map(|offset| 3 * step + offset);
            text += &format!(
                "b{test}:\nv{test}: bool = eq v0, {step}\nbranch v{test}, b{yes}, b{no}
                b{yes}:\nstore.g0 {step}\njump b{next}\nb{no}:\njump b{next}\n"
            );
        }
        text += &format!("b{}:\nreturn", 3 * MAX_SEARCHED + 1);
        let function = parse(&text).functions.remove(0.into());
        let decided = decided_branches(&function, &Graph::of(&function));
        assert_eq!(decided.get(&Block::new(2)), Some(&false));
        assert!(decided.keys().all(|block| block.index() < MAX_SEARCHED));
    }
}
