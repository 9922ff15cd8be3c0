//! Finds the `if` that updates an *extreme*: the smallest or the largest value so far.
//!
//! Among n values in random order, only about ln n are a new extreme. So the processor predicts
//! such a branch well, and a select would only make each iteration wait for the one before.

use rustc_hash::FxHashMap;

use super::region::Region;
use crate::analysis::{Induction, Loop, Structure};
use crate::ssa::{Block, Function, Op, Operand};

/// How many instructions may lie between the extreme and the condition.
const MAX_DISTANCE: usize = 4;

/// The variables that may be extremes, by the header of their loop: those of a counted loop that
/// are not counters. A loop that is not counted, such as a binary search, may well change its
/// variables in every iteration.
pub(super) struct Extremes(FxHashMap<Block, Vec<Operand>>);

impl Extremes {
    pub(super) fn of(function: &Function, structure: &Structure) -> Self {
        let variables = |each: &Loop| {
            let induction = Induction::of(function, structure, each);
            let params =
                function.blocks[each.header].params.iter().map(|&param| Operand::from(param));
            let others = params.filter(|&param| induction.counter(param).is_none());
            induction.trip_count.map(|_| (each.header, others.collect()))
        };
        Self(structure.loops.iter().filter_map(variables).collect())
    }

    /// Returns the block of the region that runs only for a new extreme.
    pub(super) fn setter(
        &self,
        function: &Function,
        structure: &Structure,
        region: &Region,
    ) -> Option<Block> {
        let variables = self.0.get(&structure.loops.innermost(region.head)?.header)?;
        let search = Search { function, structure };
        let branches = [region.head].into_iter().chain(region.blocks.iter().copied());
        let branches = branches.map(|block| &function.blocks[block].exit);
        let conditions: Vec<Operand> = branches
            .filter(|exit| exit.successors().count() == 2)
            .map(|exit| exit.args()[0])
            .collect();
        let decides = |is_extreme: &dyn Fn(Operand) -> bool| {
            conditions
                .iter()
                .any(|&condition| search.comes_from(condition, is_extreme, MAX_DISTANCE))
        };

        let replaces_variable = |&block: &Block| {
            let is_replaced = |(position, &new): (usize, &Operand)| {
                let passed = |&from: &Block| function.blocks[from].exit.args()[position];
                region.exits.iter().map(passed).any(|old| {
                    let is_old = |operand: Operand| operand == old;
                    variables.contains(&old)
                        && decides(&is_old)
                        && !search.comes_from(new, &is_old, MAX_DISTANCE)
                })
            };
            function.blocks[block].exit.args().iter().enumerate().any(is_replaced)
        };
        let replaces_element = |&block: &Block| {
            let mut stores =
                function.blocks[block].insts.iter().filter(|inst| inst.op == Op::StoreElement);
            let (Some(store), None) = (stores.next(), stores.next()) else { return false };
            let is_old = |operand: Operand| {
                let load = structure.def_use.inst(function, operand);
                load.is_some_and(|load| {
                    load.op == Op::LoadElement && load.args[..] == store.args[..2]
                })
            };
            decides(&is_old) && !search.comes_from(store.args[2], &is_old, MAX_DISTANCE)
        };
        let is_setter = |block: &Block| replaces_variable(block) || replaces_element(block);
        let setters: Vec<Block> = region.exits.iter().copied().filter(is_setter).collect();
        (setters.len() == 1).then(|| setters[0])
    }
}

struct Search<'a> {
    function: &'a Function,
    structure: &'a Structure,
}

impl Search<'_> {
    fn comes_from(
        &self,
        operand: Operand,
        is_source: &dyn Fn(Operand) -> bool,
        steps: usize,
    ) -> bool {
        let inst = self.structure.def_use.inst(self.function, operand).filter(|_| steps > 0);
        is_source(operand)
            || inst.is_some_and(|inst| {
                inst.args.iter().any(|&arg| self.comes_from(arg, is_source, steps - 1))
            })
    }
}
