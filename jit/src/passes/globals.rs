//! Keeps the globals that loops use in registers.
//!
//! Each store still goes to memory, so a callee or an error always finds the right value there. A
//! register is loaded again after each call that may write its global.

use std::cmp::Reverse;

use lamb_ir::GlobalId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::CallGraph;
use super::effects::Effects;
use crate::ssa::{ENTRY, Function, Graph, Inst, Module, Op, Operand, Ty, Value, repair};

const MOST_PROMOTED: usize = 24;

/// `runs_first` says that every global is still zero when the function starts.
pub(super) fn promote(function: &mut Function, effects: &Effects, runs_first: bool) -> bool {
    let chosen = busiest_globals(function);
    let variables: Vec<(GlobalId, Value)> =
        chosen.into_iter().map(|(global, ty)| (global, function.types.push(ty))).collect();
    if variables.is_empty() {
        return false;
    }
    let site = function.site;
    let variable_of = |global: GlobalId| {
        variables.iter().find(|&&(each, _)| each == global).map(|&(_, variable)| variable)
    };
    let load = |&(global, variable): &(GlobalId, Value)| {
        Inst::new(Op::Load(global), &[], Some(variable), site)
    };
    let zero = |&(_, variable): &(GlobalId, Value)| {
        let zero = match function.types[variable] {
            Ty::Float => Operand::float(0.0),
            Ty::Bool => Operand::Bool(false),
            _ => Operand::Int(0),
        };
        Inst::new(Op::Copy, &[zero], Some(variable), site)
    };
    let first: Vec<Inst> =
        variables.iter().map(|each| if runs_first { zero(each) } else { load(each) }).collect();

    for data in &mut function.blocks {
        for inst in std::mem::take(&mut data.insts) {
            let (op, first_arg) = (inst.op, inst.args.first().copied());
            data.insts.push(match op {
                Op::Load(global) if let Some(variable) = variable_of(global) => {
                    Inst::new(Op::Copy, &[variable.into()], inst.result, site)
                }
                _ => inst,
            });
            match (op, first_arg) {
                (Op::Store(global), Some(value)) if let Some(variable) = variable_of(global) => {
                    data.insts.push(Inst::new(Op::Copy, &[value], Some(variable), site));
                }
                (Op::Call, Some(callee)) => {
                    let effect = effects.of_call(callee);
                    data.insts.extend(
                        variables.iter().filter(|(global, _)| effect.may_write(*global)).map(load),
                    );
                }
                _ => {}
            }
        }
    }
    function.blocks[ENTRY].insts.splice(0..0, first);
    repair(function);
    true
}

/// Those that loops load, the deepest first. What is counted is left in memory, which owns it.
fn busiest_globals(function: &Function) -> Vec<(GlobalId, Ty)> {
    if !function.insts().any(|inst| matches!(inst.op, Op::Load(_))) {
        return Vec::new();
    }
    let mut weights: FxHashMap<(GlobalId, Ty), u64> = FxHashMap::default();
    for (data, depth) in function.blocks.iter().zip(Graph::of(function).loop_depths()) {
        for inst in &data.insts {
            if let (Op::Load(global), Some(result), 1..) = (inst.op, inst.result, depth) {
                *weights.entry((global, function.types[result])).or_default() +=
                    8u64.pow(depth.min(8));
            }
        }
    }
    let mut globals: Vec<_> = weights.keys().copied().filter(|&(_, ty)| !ty.is_counted()).collect();
    globals.sort_by_key(|key| (Reverse(weights[key]), key.0));
    globals.truncate(MOST_PROMOTED);
    globals
}

pub(super) fn loaded(module: &Module, calls: &CallGraph) -> FxHashSet<GlobalId> {
    let insts = calls.callees_first.iter().flat_map(|&id| module.functions[id].insts());
    insts
        .filter_map(|inst| if let Op::Load(global) = inst.op { Some(global) } else { None })
        .collect()
}

/// Drops the stores to globals that the whole program now keeps in registers.
pub(super) fn remove_unread_stores(function: &mut Function, loaded: &FxHashSet<GlobalId>) -> bool {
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
    use crate::passes::testing::{FIRST, after, after_module_pass, effects_of};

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
            promote(&mut module.functions[FIRST], &effects, false);
        };
        insta::assert_snapshot!(after_module_pass(text, pass), @r"
        fn f
        b0:
            v0: int = load.g0
            v1: int = load.g1
            jump b1(v0, v1)
        b1(v2: int, v3: int):
            v4: int = add v2, v3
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
