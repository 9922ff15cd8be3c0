//! Runs the stages of the table. Debug builds verify a function after every change.

use std::collections::BTreeMap;

use lamb_ir::{FunctionId, Verified};

use super::context::Context;
use super::pass::{Condition, Pass, Stage, Step, Then};
use super::table::{BUILD, GUESSING, SIMPLIFY, STAGES};
use crate::analysis::CallGraph;
use crate::build::build;
use crate::lessons::can_start_again;
use crate::ssa::{Function, Module, Op};
use crate::verify::verify;
use crate::{Lessons, Settings};

/// Simplification may undo all that a pass has added, so nothing else is sure to end the repeats.
const MAX_REPEATS: usize = 5;

/// How often each pass changed a function.
pub type Firings = BTreeMap<&'static str, usize>;

pub struct Optimised {
    pub module: Module,
    /// The functions that can still run.
    pub live: Vec<FunctionId>,
    pub firings: Firings,
    /// The passes whose guesses the code rests on. If there are any, no error of its is final.
    pub guesses: Vec<&'static str>,
    /// Each function as the watched pass last left it.
    pub(crate) snapshots: BTreeMap<FunctionId, Function>,
}

pub(crate) fn run(
    program: &Verified,
    settings: Settings,
    lessons: Option<&Lessons>,
    watched: Option<&'static Pass>,
) -> Optimised {
    let module = build(program, settings);
    let lessons = lessons.filter(|_| can_start_again(program, &module)).cloned();
    let may_guess = lessons.is_some();
    let mut pipeline = Pipeline {
        context: Context::new(module, settings, lessons.unwrap_or_default()),
        firings: Firings::new(),
        watched,
        snapshots: BTreeMap::new(),
    };
    for id in pipeline.context.module.functions.indices() {
        pipeline.run_pass(&BUILD, id);
        pipeline.run_pass(&SIMPLIFY, id);
    }
    for stage in STAGES.iter().filter(|stage| may_guess || !stage.is_for_guessing) {
        pipeline.run_stage(stage);
    }
    let Pipeline { context, firings, snapshots, .. } = pipeline;
    let live = CallGraph::of(&context.module).callees_first;
    let guesses =
        GUESSING.iter().map(|pass| pass.name).filter(|name| firings.contains_key(name)).collect();
    Optimised { module: context.module, live, guesses, firings, snapshots }
}

struct Pipeline {
    context: Context,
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
                Step::If(condition, _) if !self.holds(condition, id) => continue,
                Step::Always(pass) | Step::If(_, pass) => pass,
                Step::OnProgram(pass) => {
                    self.run_on_program(pass, id);
                    continue;
                }
            };
            let turns = if pass.then == Then::SimplifyAndRepeat { MAX_REPEATS } else { 1 };
            for _ in 0..turns {
                if !self.run_pass(pass, id) || pass.then == Then::Nothing {
                    break;
                }
                self.run_pass(&SIMPLIFY, id);
            }
        }
    }

    fn holds(&self, condition: Condition, id: FunctionId) -> bool {
        let function = &self.context.module.functions[id];
        match condition {
            Condition::IsRecursive => function.calls_by_name(id),
            Condition::MayBeSimpler => {
                function.insts().any(|inst| matches!(inst.op, Op::Copy | Op::Call))
            }
            Condition::HasCells => function.has_cells(),
            Condition::HasNoCells => !function.has_cells(),
            Condition::HasHotLoop => function.blocks.iter().any(|data| data.usage.is_hot),
        }
    }

    /// The entry comes last, so the steps before this one have run on every function by then.
    fn run_on_program(&mut self, pass: &'static Pass, id: FunctionId) {
        if id == self.context.module.entry && self.run_pass(pass, id) {
            for id in CallGraph::of(&self.context.module).callees_first {
                self.observe(pass, id, true);
                if pass.then != Then::Nothing {
                    self.run_pass(&SIMPLIFY, id);
                }
            }
        }
    }

    /// Says whether it changed the function.
    fn run_pass(&mut self, pass: &'static Pass, id: FunctionId) -> bool {
        if self.context.settings.skipped.contains(pass) {
            return false;
        }
        let changed = (pass.run)(&mut self.context, id);
        if changed {
            *self.firings.entry(pass.name).or_default() += 1;
        }
        self.observe(pass, id, changed);
        changed
    }

    fn observe(&mut self, pass: &Pass, id: FunctionId, changed: bool) {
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
    }
}
