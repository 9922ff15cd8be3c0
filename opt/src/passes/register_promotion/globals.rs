//! Keeps in registers the globals and the spilled variables that loops use. This is register
//! promotion: Lu and Cooper, "Register Promotion in C Programs" (1997).
//!
//! Each store still goes to memory, so a callee always finds the right value there. Only a loop
//! that makes no call delays its stores until it ends. A register is loaded again after any
//! instruction that may write its place.

use std::cmp::Reverse;

use lamb_ir::{GlobalId, Site};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{CallGraph, Effects, Location, Loop, Structure};
use crate::edit::{MAX_LOOPS_ENTERED, SpillLimits, repair};
use crate::ssa::{Block, ENTRY, Function, Inst, Module, Op, Operand, Ty, Value};

/// The busiest globals stay in registers through the whole function.
pub(in crate::passes) const MAX_IN_FUNCTION: usize = 24;
/// Each loop then takes the busiest of what is left, for itself alone.
const MAX_IN_LOOP: usize = 12;

/// A place, the variable that stands for it, and the site of its first use in a loop.
type Promoted = (Location, Value, Site);

/// Promotes the most used globals and fields. `runs_first` says that every global is still zero
/// when the function starts.
pub(in crate::passes) fn promote_globals(
    function: &mut Function,
    effects: &Effects,
    runs_first: bool,
) -> bool {
    if !function
        .insts()
        .any(|inst| matches!(inst.op, Op::Load(_) | Op::Store(_) | Op::LoadField(_)))
    {
        return false;
    }
    let structure = Structure::of(function);
    let promoter =
        Promoter { structure: &structure, effects, first_variable: function.types.next_idx() };

    let is_deep = structure.loops.iter().any(|each| each.depth as usize > MAX_LOOPS_ENTERED);
    let limit = if is_deep {
        0
    } else {
        MAX_IN_FUNCTION.min(SpillLimits::of(function, false).max_live / 2)
    };
    let is_global = |location: Location| matches!(location, Location::Global(_));
    let promoted = promoter.promote_in(function, &structure.graph.order, limit, is_global);
    let initialise = |each: Promoted| match Operand::zero(function.types[each.1]) {
        Some(zero) if runs_first => Inst::new(Op::Copy, &[zero], Some(each.1), function.site),
        Some(_) | None => load(each),
    };
    let first: Vec<Inst> = promoted.into_iter().map(initialise).collect();
    function.blocks[ENTRY].insts.splice(0..0, first);

    for each in structure.loops.iter().rev().filter(|each| each.is_shallow()) {
        let Some(preheader) = each.preheader else { continue };
        let is_fixed = |location: Location| match location {
            Location::Global(_) => true,
            Location::Field { record, .. } => structure.is_invariant(each, record),
            Location::Element { .. } => false,
        };
        for promoted in
            promoter.promote_in(function, structure.loops.blocks(each), MAX_IN_LOOP, is_fixed)
        {
            function.blocks[preheader].insts.push(load(promoted));
        }
    }

    let changed = function.types.next_idx() != promoter.first_variable;
    if changed {
        repair(function);
    }
    changed
}

struct Promoter<'a> {
    structure: &'a Structure,
    effects: &'a Effects,
    /// The values from this one on are the variables that have been added.
    first_variable: Value,
}

impl Promoter<'_> {
    /// Promotes the busiest places in these blocks. The caller must initialise the returned
    /// variables.
    fn promote_in(
        &self,
        function: &mut Function,
        blocks: &[Block],
        limit: usize,
        is_allowed: impl Fn(Location) -> bool,
    ) -> Vec<Promoted> {
        let chosen = self
            .busiest(function, blocks)
            .into_iter()
            .filter(|&(location, ..)| is_allowed(location));
        let promoted: Vec<Promoted> = chosen
            .take(limit)
            .map(|(location, ty, site)| (location, function.types.push(ty), site))
            .collect();
        if !promoted.is_empty() {
            blocks.iter().for_each(|&block| self.rewrite(function, block, &promoted));
            self.delay_stores(function, blocks, &promoted);
        }
        promoted
    }

    /// Moves the stores to these globals from each outermost tight loop to its exits.
    fn delay_stores(&self, function: &mut Function, blocks: &[Block], promoted: &[Promoted]) {
        let loops = &self.structure.loops;
        let is_outermost = |each: &&Loop| {
            each.header == blocks[0] || loops.parent(each).is_none_or(|outer| !outer.is_tight())
        };
        let tight = blocks
            .iter()
            .filter_map(|&block| loops.headed_by(block))
            .filter(|each| each.is_tight());
        for each in tight.filter(is_outermost) {
            let mut stores: Vec<Inst> = Vec::new();
            let mut is_delayed = |inst: &Inst| {
                let Op::Store(global) = inst.op else { return false };
                let found = promoted.iter().find(|each| each.0 == Location::Global(global));
                if let Some(&(_, variable, _)) =
                    found.filter(|_| stores.iter().all(|it| it.op != inst.op))
                {
                    stores.push(Inst::new(inst.op, &[variable.into()], None, inst.site));
                }
                found.is_some()
            };
            for &block in loops.blocks(each) {
                function.blocks[block].insts.retain(|inst| !is_delayed(inst));
            }
            for &block in loops.blocks(each) {
                if let Some(exit) = loops.exit_from(function, each, block) {
                    function.blocks[exit].insts.splice(0..0, stores.iter().cloned());
                }
            }
        }
    }

    /// Returns the places that loops load and the globals that tight loops store, the most used
    /// first. Texts and lists stay in memory, which owns them, but an array is worth a reference of
    /// its own.
    fn busiest(&self, function: &Function, blocks: &[Block]) -> Vec<(Location, Ty, Site)> {
        let mut places: Vec<(Location, Ty, Site)> = Vec::new();
        let mut weights: FxHashMap<Location, u64> = FxHashMap::default();
        for &block in blocks {
            let Some(is_tight) = self.structure.loops.innermost(block).map(Loop::is_tight) else {
                continue;
            };
            for inst in &function.blocks[block].insts {
                let loaded = Location::loaded_by(inst).zip(inst.result.map(Operand::from));
                let stored = Location::stored_by(inst)
                    .filter(|_| is_tight && matches!(inst.op, Op::Store(_)));
                let Some((location, value)) = loaded.or(stored) else { continue };
                let ty = function.type_of(value);
                let is_new = value.value() >= Some(self.first_variable);
                if !is_new && (!ty.is_counted() || ty == Ty::Array) {
                    let weight = weights.entry(location).or_default();
                    places.extend((*weight == 0).then_some((location, ty, inst.site)));
                    *weight += self.structure.loops.frequency(block);
                }
            }
        }
        places.sort_by_key(|(location, ..)| Reverse(weights[location]));
        places
    }

    fn rewrite(&self, function: &mut Function, block: Block, promoted: &[Promoted]) {
        let variable_of =
            |location: Location| promoted.iter().find(|each| each.0 == location).map(|each| each.1);
        let mut output = Vec::new();
        for inst in std::mem::take(&mut function.blocks[block].insts) {
            if let Some(variable) = Location::loaded_by(&inst).and_then(variable_of) {
                output.push(Inst::new(Op::Copy, &[variable.into()], inst.result, inst.site));
                continue;
            }
            let effect = self.effects.of_inst(function, &inst);
            let stored = Location::stored_by(&inst);
            output.push(inst.clone());
            for &(location, variable, site) in
                promoted.iter().filter(|each| each.0.may_be_changed_by(&inst, effect))
            {
                output.push(match stored.filter(|&(place, _)| place == location) {
                    Some((_, value)) => Inst::new(Op::Copy, &[value], Some(variable), inst.site),
                    None => load((location, variable, site)),
                });
            }
        }
        function.blocks[block].insts = output;
    }
}

fn load((location, variable, site): Promoted) -> Inst {
    let (op, args) = location.load();
    Inst::new(op, &args, Some(variable), site)
}

pub(in crate::passes) fn loaded_globals(module: &Module, calls: &CallGraph) -> FxHashSet<GlobalId> {
    let insts = calls.callees_first.iter().flat_map(|&id| module.functions[id].insts());
    insts
        .filter_map(|inst| if let Op::Load(global) = inst.op { Some(global) } else { None })
        .collect()
}

/// Drops the stores to globals that the whole program now keeps in registers.
pub(in crate::passes) fn remove_unread_stores(
    function: &mut Function,
    loaded: &FxHashSet<GlobalId>,
) -> bool {
    let size = function.size();
    for data in &mut function.blocks {
        data.insts
            .retain(|inst| !matches!(inst.op, Op::Store(global) if !loaded.contains(&global)));
    }
    function.size() != size
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, after, after_loop_pass, after_module_pass, effects_of};

    #[test]
    fn a_global_is_loaded_again_only_after_a_call_that_may_write_it() {
        let text = "fn f
            b0:
                jump b1
            b1:
                v0: int = load.g0
                v1: int = load.g1
                v2: int = add v0, v1
                store.g0 v2
                call @reset
                jump b1
            fn reset
            b0:
                store.g1 7
                return";
        let pass = |module: &mut Module| {
            let effects = effects_of(module);
            promote_globals(&mut module.functions[FIRST], &effects, false);
        };
        insta::assert_snapshot!(after_module_pass(text, pass), @r"
        fn f
        b0:
            v0: int = load.g0
            v1: int = load.g1
            jump b1(v0, v1)
        b1(v2: int, v3: int):
            v4: int = add v3, v2
            store.g0 v4
            call @reset
            v5: int = load.g1
            jump b1(v4, v5)
        fn reset
        b0:
            store.g1 7
            return
        ");
    }

    #[test]
    fn a_loop_that_makes_no_call_stores_a_global_when_it_ends() {
        let promoted =
            |function: &mut Function| promote_globals(function, &Effects::default(), false);
        insta::assert_snapshot!(after_loop_pass("v0", "store.g0 v1", promoted), @r"
        fn f
        b0(v0: int):
            jump b1(0)
        b1(v1: int):
            v2: int = add v1, 1
            v3: bool = lt v2, v0
            branch v3, b2, b3
        b2:
            jump b1(v2)
        b3:
            store.g0 v1
            return
        ");
    }

    #[test]
    fn a_store_that_nothing_loads_is_dropped() {
        let loaded = FxHashSet::from_iter([GlobalId::new(1)]);
        insta::assert_snapshot!(after("fn f
            b0:
                store.g0 1
                store.g1 2
                return", |function| remove_unread_stores(function, &loaded)), @r"
        fn f
        b0:
            store.g1 2
            return
        ");
    }
}
