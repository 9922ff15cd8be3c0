//! Runs the stages of the table. Debug builds verify a function after every change.

use std::collections::BTreeMap;

use lamb_ir::FunctionId;

use super::context::Context;
use super::table::{BUILD, Pass, SIMPLIFY, STAGES, Stage, Step, Then};
use crate::Settings;
use crate::analysis::CallGraph;
use crate::ssa::{Function, Module};
use crate::verify::verify;

/// Simplification may undo all that a pass has added, so nothing else is sure to end the repeats.
const MOST_REPEATS: usize = 5;

/// How often each pass changed a function.
pub type Firings = BTreeMap<&'static str, usize>;

pub struct Optimised {
    pub module: Module,
    /// The functions that can still run.
    pub live: Vec<FunctionId>,
    pub firings: Firings,
    /// Each function as the watched pass last left it.
    pub(crate) snapshots: BTreeMap<FunctionId, Function>,
}

pub(crate) fn run(module: Module, settings: Settings, watched: Option<&'static Pass>) -> Optimised {
    let mut pipeline = Pipeline {
        context: Context::new(module, settings.is_cramped),
        settings,
        firings: Firings::new(),
        watched,
        snapshots: BTreeMap::new(),
    };
    for id in pipeline.context.module.functions.indices() {
        pipeline.run_pass(&BUILD, id);
        pipeline.run_pass(&SIMPLIFY, id);
    }
    STAGES.iter().for_each(|stage| pipeline.run_stage(stage));
    let Pipeline { context, firings, snapshots, .. } = pipeline;
    let live = CallGraph::of(&context.module).callees_first;
    Optimised { module: context.module, live, firings, snapshots }
}

struct Pipeline {
    context: Context,
    settings: Settings,
    firings: Firings,
    watched: Option<&'static Pass>,
    snapshots: BTreeMap<FunctionId, Function>,
}

impl Pipeline {
    fn run_stage(&mut self, stage: &Stage) {
        self.context.calls = CallGraph::of(&self.context.module);
        (stage.prepare)(&mut self.context);
        let mut first_new = self.context.module.functions.next_idx();
        for id in self.context.calls.callees_first.clone() {
            self.run_steps(stage.steps, id);
            while first_new < self.context.module.functions.next_idx() {
                self.run_steps(stage.for_new, first_new);
                first_new += 1;
            }
        }
    }

    fn run_steps(&mut self, steps: &[Step], id: FunctionId) {
        for &step in steps {
            let pass = match step {
                Step::IfRecursive(_) if !self.context.function(id).calls_by_name(id) => continue,
                Step::Always(pass) | Step::IfRecursive(pass) => pass,
            };
            let turns = if pass.then == Then::SimplifyAndRepeat { MOST_REPEATS } else { 1 };
            for _ in 0..turns {
                if !self.run_pass(pass, id) || pass.then == Then::Nothing {
                    break;
                }
                self.run_pass(&SIMPLIFY, id);
            }
        }
    }

    /// Says whether it changed the function.
    fn run_pass(&mut self, pass: &'static Pass, id: FunctionId) -> bool {
        if self.settings.skipped.contains(pass) {
            return false;
        }
        let changed = (pass.run)(&mut self.context, id);
        if changed {
            *self.firings.entry(pass.name).or_default() += 1;
        }
        let module = &self.context.module;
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
        changed
    }
}
