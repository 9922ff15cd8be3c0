//! The passes, in the order in which they run.
//!
//! None removes, adds or reorders a run-time error, makes an endless program end, or changes a
//! float by one bit. Each takes a valid function, leaves one, and says whether it changed anything.

mod appends;
mod base_cases;
mod calls;
mod conditions;
mod counting;
mod duplicate;
mod effects;
mod fills;
mod globals;
mod hoist;
mod inline;
mod ranges;
mod returns;
mod rotate;
mod simplify;
mod specialise;
mod stack_checks;
mod strides;
mod tail_loops;
#[cfg(test)]
mod testing;
mod threading;

use std::collections::BTreeMap;

use lamb_ir::FunctionId;

use crate::Effort;
use crate::ssa::{Function, Module, verify};
use calls::CallGraph;
use counting::Ownership;
use effects::Effects;
use inline::Inliner;
use ranges::Summary;

/// In the order in which each first runs.
pub const PASSES: [&str; 21] = [
    "build",
    "simplify",
    "specialise",
    "inline",
    "returns",
    "tail_loops",
    "threading",
    "rotate",
    "ranges",
    "base_cases",
    "inline_self",
    "globals",
    "conditions",
    "fills",
    "unread_globals",
    "appends",
    "counts",
    "reuse",
    "hoist",
    "strides",
    "stack_checks",
];

/// How often each pass changed a function.
pub type Firings = BTreeMap<&'static str, usize>;

pub(crate) struct Optimised {
    pub(crate) module: Module,
    /// The functions that can still run.
    pub(crate) live: Vec<FunctionId>,
    pub(crate) firings: Firings,
    /// Each function as the watched pass last left it.
    pub(crate) snapshots: BTreeMap<FunctionId, Function>,
}

pub(crate) fn optimise(module: Module, effort: Effort, watched: Option<&'static str>) -> Optimised {
    let mut pipeline = Pipeline {
        module,
        effects: Effects::default(),
        firings: Firings::new(),
        effort,
        watched,
        snapshots: BTreeMap::new(),
    };
    for id in pipeline.module.functions.indices() {
        pipeline.check(id, "build");
        pipeline.simplify(id);
    }
    if effort == Effort::Full {
        pipeline.improve_calls();
        pipeline.improve_loops();
    }
    let live = pipeline.manage_memory();
    Optimised {
        module: pipeline.module,
        live,
        firings: pipeline.firings,
        snapshots: pipeline.snapshots,
    }
}

struct Pipeline {
    module: Module,
    effort: Effort,
    effects: Effects,
    firings: Firings,
    watched: Option<&'static str>,
    snapshots: BTreeMap<FunctionId, Function>,
}

impl Pipeline {
    fn improve_calls(&mut self) {
        self.specialise();
        let calls = CallGraph::of(&self.module);
        self.effects = Effects::of(&self.module, &calls);
        let mut inliner = Inliner::new(&self.module, &calls);
        for id in self.small(&calls) {
            self.simplify(id);
            self.reshape(id, "inline", |module| inliner.inline_callees(module, id));
            self.reshape_function(id, "returns", returns::duplicate_returns);
            self.reshape_function(id, "tail_loops", |function| {
                tail_loops::make_loops(function, id)
            });
            self.reshape_function(id, "threading", threading::thread_jumps);
            self.reshape_function(id, "rotate", rotate::rotate_loops);
            self.reshape_function(id, "returns", returns::duplicate_returns);
            if self.module.functions[id].calls_by_name(id) {
                self.improve_recursion(id, &mut inliner);
            }
        }
    }

    fn specialise(&mut self) {
        let mut specialiser = specialise::Specialiser::new(&self.module);
        let mut waiting = CallGraph::of(&self.module).callees_first;
        while let Some(id) = waiting.pop() {
            let first_new = self.module.functions.len();
            self.run(id, "specialise", |module| specialiser.redirect_calls(module, id));
            for copy in (first_new..self.module.functions.len()).map(FunctionId::new) {
                self.simplify(copy);
                waiting.push(copy);
            }
        }
    }

    fn improve_recursion(&mut self, id: FunctionId, inliner: &mut Inliner) {
        // What the test for the base case shows is lost once it is split off.
        self.reshape_function(id, "ranges", |function| {
            ranges::remove_checks(function, id, &Summary::default())
        });
        let mut rest = id;
        self.run(id, "base_cases", |module| {
            base_cases::split(module, id).map(|new| rest = new).is_some()
        });
        if rest != id {
            self.effects.inherit(rest, id);
            self.simplify(id);
            self.simplify(rest);
            self.reshape(rest, "inline", |module| inliner.inline_wrapper(module, rest, id));
        }
        while self.reshape(rest, "inline_self", |module| inliner.inline_self(module, rest)) {}
    }

    fn improve_loops(&mut self) {
        let calls = CallGraph::of(&self.module);
        self.effects = Effects::of(&self.module, &calls);
        for id in self.small(&calls) {
            let effects = std::mem::take(&mut self.effects);
            let runs_first =
                id == self.module.entry && calls.callers[id].is_empty() && !calls.is_value[id];
            let promoted = self.run(id, "globals", |module| {
                globals::promote(&mut module.functions[id], &effects, runs_first)
            });
            self.effects = effects;
            if promoted {
                self.simplify(id);
            }
            self.reshape_function(id, "conditions", conditions::split_conditions);
        }
        let calls = CallGraph::of(&self.module);
        let summary = Summary::of(&self.module, &calls);
        for id in self.small(&calls) {
            self.reshape_function(id, "ranges", |function| {
                ranges::remove_checks(function, id, &summary)
            });
            self.reshape_function(id, "fills", fills::vectorise);
        }
        let loaded = globals::loaded(&self.module, &calls);
        for id in self.small(&calls) {
            self.reshape_function(id, "unread_globals", |function| {
                globals::remove_unread_stores(function, &loaded)
            });
        }
    }

    /// These passes are needed for a correct program, and nothing may simplify their output.
    fn manage_memory(&mut self) -> Vec<FunctionId> {
        let calls = CallGraph::of(&self.module);
        for &id in &calls.callees_first {
            self.run(id, "appends", |module| appends::expand(&mut module.functions[id]));
        }
        let ownership = Ownership::infer(&self.module, &calls);
        for &id in &calls.callees_first {
            self.run(id, "counts", |module| {
                counting::insert_counts(&mut module.functions[id], id, &ownership)
            });
            if self.is_small(id) {
                self.run(id, "reuse", |module| counting::reuse_cells(&mut module.functions[id]));
                // It makes addresses inside arrays, which counting would not see as uses of them.
                self.run(id, "hoist", |module| hoist::hoist_invariants(&mut module.functions[id]));
                self.run(id, "strides", |module| {
                    strides::reduce_products(&mut module.functions[id])
                });
            }
            self.run(id, "stack_checks", |module| {
                stack_checks::insert(&mut module.functions[id], &calls)
            });
        }
        calls.callees_first
    }

    fn is_small(&self, id: FunctionId) -> bool {
        !self.effort.is_large(self.module.functions[id].size())
    }

    fn small(&self, calls: &CallGraph) -> Vec<FunctionId> {
        calls.callees_first.iter().copied().filter(|&id| self.is_small(id)).collect()
    }

    fn run(
        &mut self,
        id: FunctionId,
        name: &'static str,
        pass: impl FnOnce(&mut Module) -> bool,
    ) -> bool {
        let changed = pass(&mut self.module);
        if changed {
            *self.firings.entry(name).or_default() += 1;
        }
        self.check(id, name);
        changed
    }

    /// Runs a pass that leaves work for simplification.
    fn reshape(
        &mut self,
        id: FunctionId,
        name: &'static str,
        pass: impl FnOnce(&mut Module) -> bool,
    ) -> bool {
        let changed = self.run(id, name, pass);
        if changed {
            self.simplify(id);
        }
        changed
    }

    fn reshape_function(
        &mut self,
        id: FunctionId,
        name: &'static str,
        pass: impl FnOnce(&mut Function) -> bool,
    ) {
        self.reshape(id, name, |module| pass(&mut module.functions[id]));
    }

    fn simplify(&mut self, id: FunctionId) {
        let effects = std::mem::take(&mut self.effects);
        self.run(id, "simplify", |module| simplify::simplify(&mut module.functions[id], &effects));
        self.effects = effects;
    }

    fn check(&mut self, id: FunctionId, pass: &str) {
        debug_assert!(PASSES.contains(&pass));
        let function = &self.module.functions[id];
        if self.watched == Some(pass) {
            self.snapshots.insert(id, function.clone());
        }
        if cfg!(debug_assertions)
            && let Err(fault) = verify(function)
        {
            panic!("after the pass `{pass}`, {fault}:\n{}", self.module.text_of(function));
        }
    }
}
