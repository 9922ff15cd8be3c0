//! Tells *heavy* calls from light ones. A call is heavy if it may reach a recursion or a loop. So a
//! light call is sure to end, and soon.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;

use crate::analysis::{CallGraph, Effects};
use crate::ssa::{Function, Module, Operand};

pub(super) struct Weights {
    is_heavy: IndexVec<FunctionId, bool>,
    /// Whether a call through a value is heavy.
    are_values_heavy: bool,
    are_all_heavy: bool,
}

impl Weights {
    pub(super) fn of(
        module: &Module,
        calls: &CallGraph,
        effects: &Effects,
        are_all_heavy: bool,
    ) -> Self {
        let is_heavy = index_vec![false; module.functions.len()];
        let mut weights = Self { is_heavy, are_values_heavy: false, are_all_heavy };
        // The second round knows what a call through a value weighs.
        for _ in 0..2 {
            for &id in &calls.callees_first {
                let repeats = effects.is_recursive(id) || effects.of_call(id.into()).may_not_end;
                weights.is_heavy[id] = repeats || weights.calls_heavy(&module.functions[id]);
                weights.are_values_heavy |= weights.is_heavy[id] && calls.is_value[id];
            }
        }
        weights
    }

    pub(super) fn is_heavy(&self, callee: Operand) -> bool {
        let is_heavy = |id: FunctionId| self.is_heavy.get(id).is_some_and(|&is_heavy| is_heavy);
        self.are_all_heavy || callee.code().map_or(self.are_values_heavy, is_heavy)
    }

    /// Records a function that has been outlined.
    pub(super) fn add(&mut self, id: FunctionId, function: &Function) {
        self.is_heavy.resize(id.index() + 1, false);
        self.is_heavy[id] = self.calls_heavy(function);
    }

    fn calls_heavy(&self, function: &Function) -> bool {
        function.calls().any(|call| self.is_heavy(call[0]))
    }
}
