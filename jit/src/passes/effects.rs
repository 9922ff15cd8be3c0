//! What a call may do besides giving a result, failing and running for ever.

use index_vec::{IndexVec, index_vec};
use lamb_ir::{FunctionId, GlobalId};

use super::calls::CallGraph;
use crate::ssa::{Inst, Module, Op, Operand, Service};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Effect {
    /// One bit for each global, modulo 64: two that share a bit only lose some optimisation.
    writes: u64,
    /// Whether it reads a global, or does input, output or anything random.
    is_observant: bool,
}

impl Effect {
    const ANYTHING: Self = Self { writes: u64::MAX, is_observant: true };

    /// Whether a second call with the same arguments can use the result of the first.
    pub(super) fn is_pure(self) -> bool {
        self == Self::default()
    }

    pub(super) fn may_write(self, global: GlobalId) -> bool {
        self.writes & bit(global) != 0
    }

    fn with(self, other: Self) -> Self {
        Self {
            writes: self.writes | other.writes,
            is_observant: self.is_observant || other.is_observant,
        }
    }

    /// A local array belongs to one call, so nothing that is done to it shows.
    fn of(inst: &Inst) -> Self {
        let global_array = inst
            .args
            .iter()
            .find_map(|&arg| if let Operand::Array(id) = arg { Some(id) } else { None });
        match (inst.op, global_array) {
            (Op::Store(global), _)
            | (Op::StoreCell | Op::Service(Service::Fill(_)), Some(global)) => {
                Self { writes: bit(global), is_observant: true }
            }
            (Op::Service(Service::Join | Service::CompareTexts(_) | Service::NewArray(_)), _) => {
                Self::default()
            }
            (Op::Load(_) | Op::Service(_), _) | (_, Some(_)) => {
                Self { writes: 0, is_observant: true }
            }
            _ => Self::default(),
        }
    }
}

fn bit(global: GlobalId) -> u64 {
    1 << (global.index() % 64)
}

/// The default knows nothing, and so assumes the worst.
#[derive(Default)]
pub(super) struct Effects {
    of_functions: IndexVec<FunctionId, Effect>,
    of_values: Option<Effect>,
}

impl Effects {
    pub(super) fn of(module: &Module, calls: &CallGraph) -> Self {
        let mut effects: IndexVec<FunctionId, Effect> =
            index_vec![Effect::default(); module.functions.len()];
        let mut indirect_callers = Vec::new();
        for &id in &calls.callees_first {
            let function = &module.functions[id];
            effects[id] = function.insts().map(Effect::of).fold(Effect::default(), Effect::with);
            indirect_callers
                .extend(function.calls().any(|call| call[0].code().is_none()).then_some(id));
        }

        let mut of_values = Effect::default();
        let mut waiting: Vec<_> = calls.callees_first.iter().rev().copied().collect();
        while let Some(id) = waiting.pop() {
            let effect = effects[id];
            let before = of_values;
            of_values = if calls.is_value[id] { before.with(effect) } else { before };
            let indirect = if of_values == before { &[][..] } else { &indirect_callers };
            for &caller in calls.callers[id].iter().chain(indirect) {
                let grown = effects[caller].with(effect);
                waiting.extend(
                    (std::mem::replace(&mut effects[caller], grown) != grown).then_some(caller),
                );
            }
        }
        Self { of_functions: effects, of_values: Some(of_values) }
    }

    pub(super) fn of_call(&self, callee: Operand) -> Effect {
        let known = callee.code().map_or(self.of_values, |id| self.of_functions.get(id).copied());
        known.unwrap_or(Effect::ANYTHING)
    }

    /// Records that the newest function is a part of `whole`.
    pub(super) fn inherit(&mut self, part: FunctionId, whole: FunctionId) {
        self.of_functions.resize(part.index(), Effect::ANYTHING);
        self.of_functions.push(self.of_functions[whole]);
    }
}
