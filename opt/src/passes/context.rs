//! The program, and what is known about it as a whole. Each stage brings up to date the parts that
//! its passes read.

use lamb_ir::{FunctionId, GlobalId};
use rustc_hash::FxHashSet;

use super::counting::Ownership;
use super::fusion::Fuser;
use super::inline::Inliner;
use super::ranges::Summary;
use crate::analysis::{CallGraph, Effects, Shapes};
use crate::ssa::{Function, Module};
use crate::{Lessons, Settings};

pub(super) struct Context {
    pub(super) module: Module,
    pub(super) settings: Settings,
    pub(super) lessons: Lessons,
    pub(super) calls: CallGraph,
    pub(super) effects: Effects,
    pub(super) shapes: Shapes,
    pub(super) fuser: Fuser,
    pub(super) inliner: Inliner,
    pub(super) summary: Summary,
    pub(super) loaded_globals: FxHashSet<GlobalId>,
    pub(super) ownership: Ownership,
}

impl Context {
    pub(super) fn new(module: Module, settings: Settings, lessons: Lessons) -> Self {
        Self {
            module,
            settings,
            lessons,
            fuser: Fuser::default(),
            calls: CallGraph::default(),
            effects: Effects::default(),
            shapes: Shapes::default(),
            inliner: Inliner::default(),
            summary: Summary::default(),
            loaded_globals: FxHashSet::default(),
            ownership: Ownership::default(),
        }
    }

    pub(super) fn function(&mut self, id: FunctionId) -> &mut Function {
        &mut self.module.functions[id]
    }

    pub(super) fn prepare_inlining(&mut self) {
        self.update_effects();
        self.inliner = Inliner::new(&self.calls);
    }

    pub(super) fn find_loaded_globals(&mut self) {
        self.loaded_globals = super::globals::loaded(&self.module, &self.calls);
    }

    pub(super) fn update_effects(&mut self) {
        self.effects = Effects::of(&self.module, &self.calls);
    }
}
