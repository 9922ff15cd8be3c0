//! The *weight* of a call is how many calls of recursions and loops it may reach. It is *heavy* if
//! that is not 0. So a light call is sure to end, and soon.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;

use crate::analysis::{CallGraph, Effects};
use crate::ssa::{Function, Module, Operand};

pub(super) struct Weights {
    weights: IndexVec<FunctionId, u32>,
    /// Whether a call only walks down lists, and does light work on each element.
    is_walk: IndexVec<FunctionId, bool>,
    /// That of the heaviest function that is used as a value.
    of_values: u32,
    /// What each call weighs at least.
    least: u32,
}

impl Weights {
    pub(super) fn of(module: &Module, calls: &CallGraph, effects: &Effects, least: u32) -> Self {
        let count = module.functions.len();
        let (weights, is_walk) = (index_vec![0; count], index_vec![false; count]);
        let mut all = Self { weights, is_walk, of_values: 0, least };
        // The second round knows what a call through a value weighs.
        for _ in 0..2 {
            all.weights.iter_mut().for_each(|weight| *weight = 0);
            for &id in &calls.callees_first {
                let of_callees = all.of_callees(&module.functions[id]);
                let loops = of_callees == 0 && effects.of_call(id.into()).may_not_end;
                let weight = of_callees.saturating_add((effects.is_recursive(id) || loops).into());
                all.weights[id] = weight;
                let mut callees = module.functions[id].calls().map(|call| call[0]);
                let is_linear = if effects.is_recursive(id) {
                    of_callees == 0
                } else {
                    callees.all(|callee| all.of_call(callee) == 0 || all.is_walk(callee))
                };
                all.is_walk[id] = is_linear && !effects.of_call(id.into()).may_not_end;
                all.of_values = all.of_values.max(if calls.is_value[id] { weight } else { 0 });
            }
        }
        all
    }

    pub(super) fn of_call(&self, callee: Operand) -> u32 {
        let weight = |id: FunctionId| self.weights.get(id).copied().unwrap_or_default();
        callee.code().map_or(self.of_values, weight).max(self.least)
    }

    pub(super) fn is_walk(&self, callee: Operand) -> bool {
        self.least == 0 && callee.code().is_some_and(|id| self.is_walk.get(id) == Some(&true))
    }

    /// Records a function that has been outlined.
    pub(super) fn add(&mut self, id: FunctionId, function: &Function) {
        self.weights.resize(id.index() + 1, 0);
        self.weights[id] = self.of_callees(function);
    }

    fn of_callees(&self, function: &Function) -> u32 {
        function.calls().map(|call| self.of_call(call[0])).fold(0, u32::saturating_add)
    }
}
