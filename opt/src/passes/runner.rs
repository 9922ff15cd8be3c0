//! Runs one pass, and does what goes with that: it leaves out a pass that is turned off, counts the
//! changes, keeps what `lamb emit opt --after` shows, and in a debug build verifies the result.

use std::collections::BTreeMap;

use lamb_ir::FunctionId;

use super::list::{
    ACCUMULATORS, FLAT_RECORDS, FUSION, PACKING, PARALLELISE, Pass, SIMPLIFY, WHOLE_NUMBERS,
};
use super::simplify::simplify;
use crate::Settings;
use crate::analysis::{CallGraph, Effects};
use crate::ssa::{Function, Module};
use crate::verify::verify;

/// The passes whose output is right only for a run that can start again.
const SPECULATIVE: [&Pass; 6] =
    [PARALLELISE, FUSION, WHOLE_NUMBERS, PACKING, ACCUMULATORS, FLAT_RECORDS];

/// How often each pass changed a function.
pub type Firings = BTreeMap<&'static str, usize>;

pub struct Optimised {
    pub module: Module,
    /// The functions that can still run.
    pub live: Vec<FunctionId>,
    pub firings: Firings,
    /// The passes that have speculated. If there are any, a run that fails must start again.
    pub speculations: Vec<&'static str>,
    /// Each function as the watched pass last left it.
    pub(crate) snapshots: BTreeMap<FunctionId, Function>,
}

pub(super) struct Runner {
    pub(super) module: Module,
    pub(super) effects: Effects,
    pub(super) settings: Settings,
    firings: Firings,
    watched: Option<&'static Pass>,
    snapshots: BTreeMap<FunctionId, Function>,
}

impl Runner {
    pub(super) fn new(module: Module, settings: Settings, watched: Option<&'static Pass>) -> Self {
        Self {
            module,
            effects: Effects::default(),
            settings,
            firings: Firings::new(),
            watched,
            snapshots: BTreeMap::new(),
        }
    }

    pub(super) fn finish(self) -> Optimised {
        let live = self.call_graph().callees_first;
        let Self { module, firings, snapshots, .. } = self;
        let names = SPECULATIVE.iter().map(|pass| pass.name);
        let speculations = names.filter(|name| firings.contains_key(name)).collect();
        Optimised { module, live, firings, speculations, snapshots }
    }

    pub(super) fn call_graph(&self) -> CallGraph {
        CallGraph::of(&self.module)
    }

    /// Works out afresh what each call may do, and returns the call graph that it used.
    pub(super) fn analyse_effects(&mut self) -> CallGraph {
        let calls = self.call_graph();
        self.effects = Effects::of(&self.module, &calls);
        calls
    }

    pub(super) fn function(&self, id: FunctionId) -> &Function {
        &self.module.functions[id]
    }

    /// Runs a pass on one function, and simplifies the function if it has changed.
    pub(super) fn run(
        &mut self,
        pass: &Pass,
        id: FunctionId,
        work: impl FnOnce(&mut Function, &Effects) -> bool,
    ) -> bool {
        self.run_in_module(pass, id, |module, effects| work(&mut module.functions[id], effects))
    }

    /// Runs a pass like [`Self::run`], but does not simplify.
    pub(super) fn run_alone(
        &mut self,
        pass: &Pass,
        id: FunctionId,
        work: impl FnOnce(&mut Function, &Effects) -> bool,
    ) -> bool {
        self.apply(pass, id, |module, effects| work(&mut module.functions[id], effects))
    }

    /// Runs, like [`Self::run`], a pass that also reads other functions or adds new ones.
    pub(super) fn run_in_module(
        &mut self,
        pass: &Pass,
        id: FunctionId,
        work: impl FnOnce(&mut Module, &mut Effects) -> bool,
    ) -> bool {
        let changed = self.apply(pass, id, work);
        if changed {
            self.simplify(id);
        }
        changed
    }

    /// Runs a pass that changes all functions together, and does not simplify them.
    pub(super) fn run_on_program(
        &mut self,
        pass: &Pass,
        work: impl FnOnce(&mut Module) -> bool,
    ) -> bool {
        let changed = self.apply(pass, self.module.entry, |module, _| work(module));
        if changed {
            self.call_graph().callees_first.into_iter().for_each(|id| self.observe(pass, id, true));
        }
        changed
    }

    pub(super) fn simplify(&mut self, id: FunctionId) {
        self.apply(SIMPLIFY, id, |module, effects| {
            simplify(&mut module.functions[id], id, effects, &mut module.static_cells)
        });
    }

    /// Runs a pass unless it is turned off, and returns whether it changed anything.
    pub(super) fn apply(
        &mut self,
        pass: &Pass,
        id: FunctionId,
        work: impl FnOnce(&mut Module, &mut Effects) -> bool,
    ) -> bool {
        if self.settings.skipped.contains(pass) {
            return false;
        }
        let changed = work(&mut self.module, &mut self.effects);
        if changed {
            *self.firings.entry(pass.name).or_default() += 1;
        }
        self.observe(pass, id, changed);
        changed
    }

    /// Verifies a function that a pass has changed, and keeps it if that pass is watched.
    pub(super) fn observe(&mut self, pass: &Pass, id: FunctionId, changed: bool) {
        let module = &self.module;
        let function = &module.functions[id];
        if self.watched.is_some_and(|watched| watched.name == pass.name) {
            self.snapshots.insert(id, function.clone());
        }
        if cfg!(debug_assertions)
            && (changed || !pass.is_optional)
            && let Err(fault) = verify(module, function)
        {
            panic!("after the pass `{}`, {fault}:\n{}", pass.name, module.text_of(function));
        }
    }
}
