//! Finds the `if` that sets a new record, as in a search for the smallest.
//!
//! Among n values in random order only about ln n are records. So the processor guesses such a branch
//! right, and a select would only make each round wait for the one before.

use rustc_hash::FxHashMap;

use super::region::Region;
use crate::analysis::{Induction, Loop, Structure};
use crate::ssa::{Block, Function, Op, Operand};

/// How many instructions may lie between the record and the condition.
const LONGEST_WAY: usize = 4;

/// The variables of each counted loop that are not counters, by its header. A loop that is not counted,
/// such as a binary search, may well change its variables in every round.
pub(super) struct Records(FxHashMap<Block, Vec<Operand>>);

impl Records {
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

    /// The block of the region that runs only for a new record.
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
        let decides = |is_record: &dyn Fn(Operand) -> bool| {
            conditions.iter().any(|&condition| search.comes_from(condition, is_record, LONGEST_WAY))
        };

        let replaces_variable = |&block: &Block| {
            let is_replaced = |(position, &new): (usize, &Operand)| {
                let passed = |&from: &Block| function.blocks[from].exit.args()[position];
                region.exits.iter().map(passed).any(|old| {
                    let is_old = |operand: Operand| operand == old;
                    variables.contains(&old)
                        && decides(&is_old)
                        && !search.comes_from(new, &is_old, LONGEST_WAY)
                })
            };
            function.blocks[block].exit.args().iter().enumerate().any(is_replaced)
        };
        let replaces_cell = |&block: &Block| {
            let mut stores =
                function.blocks[block].insts.iter().filter(|inst| inst.op == Op::StoreCell);
            let (Some(store), None) = (stores.next(), stores.next()) else { return false };
            let is_old = |operand: Operand| {
                let load = structure.def_use.inst(function, operand);
                load.is_some_and(|load| load.op == Op::LoadCell && load.args[..] == store.args[..2])
            };
            decides(&is_old) && !search.comes_from(store.args[2], &is_old, LONGEST_WAY)
        };
        let is_setter = |block: &Block| replaces_variable(block) || replaces_cell(block);
        let setters: Vec<Block> = region.exits.iter().copied().filter(is_setter).collect();
        // A loop that is not counted, such as a binary search, may change its variables in every round.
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
