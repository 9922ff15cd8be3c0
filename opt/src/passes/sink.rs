//! Moves an instruction below a branch if only one side uses its result, so that the other side
//! does not pay for it. Only an instruction that cannot fail and touches no memory moves. See
//! Knoop, Rüthing and Steffen, "Partial Dead Code Elimination" (1994).

use index_vec::{IndexVec, index_vec};

use crate::analysis::{DefUse, Effects, Graph, Point};
use crate::ssa::{Block, BlockData, Exit, Function, Inst, Op, Value};

/// Only this many instructions before each branch can move, which keeps the time linear.
const WINDOW: usize = 48;
/// A value with more uses than this stays where it is, for the same reason.
const MAX_USES: usize = 8;

pub(super) fn sink(function: &mut Function, effects: &Effects) -> bool {
    sink_if(function, effects, |_| true)
}

/// Sinks only arithmetic, which is all that may move once reference counting has been inserted.
pub(super) fn sink_arithmetic(function: &mut Function) -> bool {
    sink_if(function, &Effects::default(), Inst::can_run_anywhere)
}

fn sink_if(function: &mut Function, effects: &Effects, is_allowed: fn(&Inst) -> bool) -> bool {
    if function.blocks.len() == 1 {
        return false;
    }
    let graph = Graph::of(function);
    let results_of = |data: &BlockData| data.insts.iter().map(|inst| inst.result).collect();
    let mut sinker = Sinker {
        graph: &graph,
        effects,
        is_allowed,
        def_use: DefUse::of(function, &graph.order),
        results: function.blocks.iter().map(results_of).collect(),
        moved_to: index_vec![None; function.types.len()],
    };
    graph.order.iter().for_each(|&block| sinker.sink_from(function, block));
    sinker.moved_to.iter().any(Option::is_some)
}

struct Sinker<'a> {
    graph: &'a Graph,
    effects: &'a Effects,
    is_allowed: fn(&Inst) -> bool,
    def_use: DefUse,
    /// The result of each instruction, by the position that it had before the pass.
    results: IndexVec<Block, Vec<Option<Value>>>,
    moved_to: IndexVec<Value, Option<Block>>,
}

impl Sinker<'_> {
    fn sink_from(&mut self, function: &mut Function, block: Block) {
        let Exit::Branch { yes, no, .. } = function.blocks[block].exit else { return };
        let insts = &mut function.blocks[block].insts;
        let window = insts.split_off(insts.len().saturating_sub(WINDOW));
        let mut groups: [Vec<Inst>; 3] = Default::default();
        // A list that lived on past a call or an allocation could not be reused by it.
        let mut may_move_lists = true;
        for inst in window.into_iter().rev() {
            let effect = self.effects.of_inst(function, &inst);
            let reads_list = inst.args.iter().any(|&arg| function.type_of(arg).is_counted());
            let can_move = effect.can_be_skipped()
                && (self.is_allowed)(&inst)
                && (may_move_lists || !reads_list);
            let result = inst.result.filter(|_| can_move);
            let side =
                result.and_then(|it| [yes, no].iter().position(|&to| self.is_only_for(it, to)));
            match result.zip(side) {
                Some((result, side)) => self.moved_to[result] = Some([yes, no][side]),
                None => may_move_lists &= inst.op != Op::Call && !effect.allocates,
            }
            groups[side.unwrap_or(2)].push(inst);
        }
        let [for_yes, for_no, kept] = groups.map(|group| group.into_iter().rev());
        function.blocks[yes].insts.splice(0..0, for_yes);
        function.blocks[no].insts.splice(0..0, for_no);
        function.blocks[block].insts.extend(kept);
    }

    fn is_only_for(&self, value: Value, side: Block) -> bool {
        let is_there = |point: &Point| {
            let user = self.results[point.block].get(point.index()).copied().flatten();
            let block = user.and_then(|user| self.moved_to[user]).unwrap_or(point.block);
            self.graph.dominates(side, block)
        };
        let uses = self.def_use.uses(value);
        uses.len() <= MAX_USES && uses.iter().all(is_there)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn what_one_side_needs_moves_there_unless_it_can_fail_or_reads_memory() {
        insta::assert_snapshot!(after("fn f -> int
            b0(v0: int, v1: bool):
                v2: int = mul v0, 3
                v3: int = add v2, 1
                v4: int = checked.mul v0, 5
                v5: int = load.g0
                v6: int = sub v0, 7
                branch v1, b1, b2
            b1:
                v7: int = add v3, v4
                v8: int = add v7, v5
                v9: int = add v8, v6
                return v9
            b2:
                return v6", |function| sink(function, &Effects::default())), @r"
        fn f -> int
        b0(v0: int, v1: bool):
            v2: int = checked.mul v0, 5
            v3: int = load.g0
            v4: int = sub v0, 7
            branch v1, b1, b2
        b1:
            v5: int = mul v0, 3
            v6: int = add v5, 1
            v7: int = add v6, v2
            v8: int = add v7, v3
            v9: int = add v8, v4
            return v9
        b2:
            return v4
        ");
    }
}
