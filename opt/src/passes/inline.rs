//! Inlining: replaces calls with the bodies of their callees.
//!
//! The greater the heat of a call, as [`heats`] estimates it, the larger its callee may be.
//!
//! Each loop has a budget of its own, as has the rest of each function. So the program grows in
//! proportion to its size, and no part of it can use up the budget of another. What only the heat
//! of the callers or a high heat allows also comes out of one budget for the whole program.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use crate::analysis::{CallGraph, Effects, Graph, LoopForest, Point, heats};
use crate::edit::inline_call;
use crate::ssa::{Block, Exit, Function, Inst, Module, Operand};

/// A body of this size is about as large as the call.
const MAX_COLD_SIZE: usize = 12;
/// The largest callee for a call in a loop or in a recursive function.
const MAX_HOT_SIZE: usize = 48;
/// The largest callee for a call with a heat of at least [`GREAT_HEAT`].
const MAX_HOTTEST_SIZE: usize = 100;
const GREAT_HEAT: u32 = 2;
/// The largest callee that is moved to its only call.
const MAX_SINGLE_CALL_SIZE: usize = 200;
/// Moving adds no code, but a long chain of calls would move each body again and again.
const MAX_MOVES: u8 = 4;
const BUDGET: usize = 600;
const PROGRAM_BUDGET: usize = 1200;

/// Where a function is called by name.
#[derive(Clone, Copy)]
pub(super) struct CallSite {
    pub(super) point: Point,
    pub(super) callee: FunctionId,
}

impl CallSite {
    /// Returns the callee and the arguments.
    pub(super) fn call(self, function: &Function) -> &[Operand] {
        let exit = function.blocks[self.point.block].exit.args();
        self.point.inst(function).map_or(exit, |inst| &inst.args)
    }
}

#[derive(Default)]
pub(super) struct Inliner {
    /// For each function with only one call, how often the code in it has been moved at most.
    moves: IndexVec<FunctionId, Option<u8>>,
    /// The heat at the start of each function.
    heats: IndexVec<FunctionId, u32>,
    /// How much of [`PROGRAM_BUDGET`] is spent.
    spent: usize,
}

impl Inliner {
    pub(super) fn new(module: &Module, calls: &CallGraph, effects: &Effects) -> Self {
        let mut moves = index_vec![None; calls.callers.len()];
        for &id in &calls.callees_first {
            let others = calls.callers[id].iter().filter(|&&caller| caller != id).count();
            moves[id] = (others == 1 && !calls.is_value[id]).then_some(0);
        }
        Self { moves, heats: heats(module, calls, effects), spent: 0 }
    }

    pub(super) fn inline_callees(
        &mut self,
        module: &mut Module,
        caller: FunctionId,
        effects: &Effects,
    ) -> bool {
        let function = &module.functions[caller];
        let with_size = |site: CallSite| Some((inlinable_size(module, site.callee)?, site));
        let mut candidates: Vec<(usize, CallSite)> =
            call_sites(function).filter_map(with_size).collect();
        if candidates.is_empty() {
            return false;
        }
        // The smallest callees gain the most for what they cost.
        candidates.sort_by_key(|&(size, _)| size);

        // Gates, open versions and scouts spend their time in what they call.
        let is_cold = effects.deals_with_threads(module, caller);
        let loops = LoopForest::of(function, &Graph::of(function));
        let mut spent: FxHashMap<Option<Block>, usize> = FxHashMap::default();
        let mut chosen = Vec::new();
        for (size, site) in candidates {
            let header = loops.innermost(site.point.block).map(|each| each.header);
            let is_hot = !is_cold && (header.is_some() || effects.is_recursive(caller));
            let moves = self.moves.get(site.callee).copied().flatten();
            let is_free = size <= if is_hot { MAX_HOT_SIZE } else { MAX_COLD_SIZE }
                || moves.is_some_and(|moves| moves < MAX_MOVES);
            let heat =
                self.heats.get(caller).map_or(0, |heat| heat + loops.depth(site.point.block));
            let max_size = match heat {
                _ if is_cold => 0,
                0 => 0,
                1..GREAT_HEAT => MAX_HOT_SIZE,
                GREAT_HEAT.. => MAX_HOTTEST_SIZE,
            };
            let is_bought = !is_free && size <= max_size && self.spent + size <= PROGRAM_BUDGET;
            let spent = spent.entry(header).or_default();
            if (is_free || is_bought) && *spent + size <= BUDGET {
                self.spent += if is_bought { size } else { 0 };
                *spent += size;
                chosen.push(site);
                if let (Some(Some(own)), Some(moves)) = (self.moves.get_mut(caller), moves) {
                    *own = moves.saturating_add(1).max(*own);
                }
            }
        }
        inline_all(module, caller, chosen)
    }
}

pub(super) fn call_sites(function: &Function) -> impl Iterator<Item = CallSite> {
    function.blocks.iter_enumerated().flat_map(|(block, data)| {
        let last = if let Exit::TailCall(call, _) = &data.exit { call[0].code() } else { None };
        let callees = data.insts.iter().map(Inst::callee).chain([last]).enumerate();
        callees.filter_map(move |(at, callee)| {
            Some(CallSite { point: Point::new(block, at), callee: callee? })
        })
    })
}

/// Returns the function's size, or `None` if it is too large or recursive, or stays apart.
fn inlinable_size(module: &Module, id: FunctionId) -> Option<usize> {
    let function = &module.functions[id];
    let size = (function.blocks.len() <= MAX_SINGLE_CALL_SIZE).then(|| function.size())?;
    let must_stay = function.stays_apart || function.calls_by_name(id);
    (size <= MAX_SINGLE_CALL_SIZE && !must_stay).then_some(size)
}

/// Inlines the calls at these sites. Calls inside the inlined bodies stay calls.
pub(super) fn inline_all(
    module: &mut Module,
    caller: FunctionId,
    mut sites: Vec<CallSite>,
) -> bool {
    if sites.is_empty() {
        return false;
    }
    let mut function = module.functions[caller].clone();
    let first_slot = function.free_list_slot();
    // Last first, so that splitting a block moves no site that is still to come.
    sites.sort_unstable_by_key(|site| (site.point.block, site.point.index()));
    for site in sites.into_iter().rev() {
        inline_call(&mut function, site.point, &module.functions[site.callee], first_slot);
    }
    module.functions[caller] = function;
    true
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::passes::testing::{FIRST, after_module_pass as check, effects_of};

    fn inline_callees(module: &mut Module) {
        let effects = effects_of(module);
        Inliner::new(module, &CallGraph::of(module), &effects)
            .inline_callees(module, FIRST, &effects);
    }

    #[test]
    fn a_tail_call_stays_one_only_in_tail_position() {
        assert_snapshot!(check("fn f -> float
            b0(v0: code):
                v1: float = call @apply, v0, 1.0
                tail_call @apply, v0, v1
            fn apply -> float
            b0(v0: code, v1: float):
                tail_call v0, v1", inline_callees), @r"
        fn f -> float
        b0(v0: code):
            v1: float = call v0, 1.0
            tail_call v0, v1
        ");
    }
}
