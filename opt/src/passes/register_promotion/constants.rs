//! Replaces the loads of a global that is a named constant, such as `int : SIZE = 100`, with its
//! value. A global is one if every store gives it the same constant, and it cannot be read before
//! it has that value.

use index_vec::{IndexVec, index_vec};
use lamb_ir::{FunctionId, GlobalId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{CallGraph, Effects};
use crate::ssa::{ENTRY, Exit, Function, GlobalSet, Inst, Memory, Module, Op, Operand};

/// How many calls deep the first stores are looked for.
const MAX_DEPTH: usize = 3;

pub(in crate::passes) type ConstantGlobals = FxHashMap<GlobalId, Operand>;

pub(in crate::passes) fn constant_globals(
    module: &Module,
    calls: &CallGraph,
    effects: &Effects,
) -> ConstantGlobals {
    let mut start = Start {
        module,
        effects,
        read: GlobalSet::NONE,
        visited: FxHashSet::default(),
        values: index_vec![None; module.globals.len()],
    };
    start.follow(module.entry, MAX_DEPTH);
    let is_scalar = |&(global, _): &(GlobalId, Operand)| !module.globals[global].is_counted();
    let first = start.values.into_iter_enumerated().filter_map(|(id, value)| Some((id, value?)));
    let mut constants: ConstantGlobals = first.filter(is_scalar).collect();
    for inst in calls.callees_first.iter().flat_map(|&id| module.functions[id].insts()) {
        if let Op::Store(global) = inst.op
            && constants.get(&global) != Some(&inst.args[0])
        {
            constants.remove(&global);
        }
    }
    constants
}

/// A walk along the straight-line code that every run starts with.
struct Start<'a> {
    module: &'a Module,
    effects: &'a Effects,
    /// The globals that may have been read so far.
    read: GlobalSet,
    visited: FxHashSet<FunctionId>,
    /// The constant that each global was given before anything could read it.
    values: IndexVec<GlobalId, Option<Operand>>,
}

impl Start<'_> {
    fn follow(&mut self, id: FunctionId, depth: usize) {
        if depth == 0 || !self.visited.insert(id) {
            return;
        }
        let data = &self.module.functions[id].blocks[ENTRY];
        for inst in &data.insts {
            if let Op::Store(global) = inst.op
                && inst.args[0].value().is_none()
                && !self.read.may_contain(global)
            {
                self.values[global] = Some(inst.args[0]);
            } else if let Op::Load(global) = inst.op {
                self.read = self.read.with(GlobalSet::of(global));
            } else if inst.op == Op::Call {
                self.follow_call(inst.args[0], depth);
            }
        }
        if let Exit::TailCall(call, _) = &data.exit {
            self.follow_call(call[0], depth);
        }
    }

    fn follow_call(&mut self, callee: Operand, depth: usize) {
        callee.code().into_iter().for_each(|callee| self.follow(callee, depth - 1));
        if let Some(Memory::Globals(globals)) = self.effects.of_call(callee).reads {
            self.read = self.read.with(globals);
        }
    }
}

pub(in crate::passes) fn replace_loads(
    function: &mut Function,
    constants: &ConstantGlobals,
) -> bool {
    let mut changed = false;
    for inst in function.blocks.iter_mut().flat_map(|data| &mut data.insts) {
        if let Op::Load(global) = inst.op
            && let Some(&constant) = constants.get(&global)
        {
            *inst = Inst::new(Op::Copy, &[constant], inst.result, inst.site);
            changed = true;
        }
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{after_module_pass, effects_of};

    fn is_constant(before: &str, afterwards: &str) -> bool {
        let text = format!(
            "fn f -> int
            b0:
                {before}
                store.g0 7
                {afterwards}
                tail_call @g
            fn g -> int
            b0:
                v0: int = load.g0
                return v0"
        );
        let replace = |module: &mut Module| {
            let constants = constant_globals(module, &CallGraph::of(module), &effects_of(module));
            module
                .functions
                .iter_mut()
                .for_each(|function| _ = replace_loads(function, &constants));
        };
        after_module_pass(&text, replace).ends_with("return 7\n")
    }

    #[test]
    fn a_global_is_constant_unless_it_is_read_too_early_or_changes() {
        assert!(is_constant("", "") && is_constant("", "store.g0 7"));
        assert!(!is_constant("v0: int = call @g", "") && !is_constant("v0: int = load.g0", ""));
        assert!(!is_constant("", "store.g0 8"));
    }
}
