//! Goes down from the entry, and makes the copies of each recursion that leads to tasks.

use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use super::recursion::{Place, Recursion, Recursions};
use super::rounds::Constants;
use super::scout::{self, ScoutCall};
use super::weight::Weights;
use super::{checks, gate};
use crate::Settings;
use crate::analysis::{CallGraph, Effects};
use crate::ssa::{BlockData, Function, Module, Operand};

/// Tasks are sought inside tasks down to this level. Each level costs compile time, and those
/// further in are seldom large enough to share.
const MAX_LEVELS: u32 = 2;
/// No tasks are sought inside those of a recursion that has this many rounds for each thread.
const AMPLE_ROUNDS: usize = 8;
/// A task of this weight is compiled once, for the open version and the closed one.
const MIN_SHARED_WEIGHT: u32 = 3;
/// No more instructions than this are examined, starting at the entry.
const MAX_EXAMINED: usize = 1500;

/// What is known of the first call of a function that the search has come to.
#[derive(Default)]
pub(super) struct Approach {
    /// How many recursions with tasks are around it.
    level: u32,
    constants: Constants,
}

impl Approach {
    fn of_call(&self, body: &Function, call: &[Operand], level: u32) -> Self {
        Self { level, constants: self.constants.passed_by(body, call) }
    }
}

/// The copies of one function.
#[derive(Clone)]
pub(super) struct Versions {
    pub(super) open: FunctionId,
    pub(super) scout: Option<ScoutCall>,
    is_recursive: bool,
}

pub(super) struct Opener<'a> {
    pub(super) module: &'a mut Module,
    pub(super) effects: &'a Effects,
    pub(super) weights: Weights,
    recursions: Recursions,
    /// The copy of the entry. All later functions are this pass's own.
    main: FunctionId,
    max_levels: u32,
    ample_rounds: usize,
    examined: usize,
    /// `None` for a function that leads to no task.
    versions: FxHashMap<FunctionId, Option<Versions>>,
    /// By the callee, and whether the gate is a task.
    gates: FxHashMap<(FunctionId, bool), FunctionId>,
}

impl<'a> Opener<'a> {
    pub(super) fn new(
        module: &'a mut Module,
        calls: &CallGraph,
        effects: &'a Effects,
        settings: Settings,
        main: FunctionId,
    ) -> Self {
        let is_eager = settings.treats_all_calls_as_heavy;
        Self {
            weights: Weights::of(module, calls, effects, is_eager.into()),
            recursions: Recursions::of(module, calls),
            module,
            effects,
            main,
            max_levels: if is_eager { u32::MAX } else { MAX_LEVELS },
            ample_rounds: if is_eager { usize::MAX } else { AMPLE_ROUNDS * (settings.helpers + 1) },
            examined: 0,
            versions: FxHashMap::default(),
            gates: FxHashMap::default(),
        }
    }

    /// Returns what an open version calls in place of `callee`, if the call is no task.
    pub(super) fn way_in(&mut self, callee: FunctionId, approach: &Approach) -> FunctionId {
        match self.open(callee, approach) {
            None => callee,
            Some(Versions { open, scout: None, is_recursive: false }) => open,
            Some(_) => self.gate(callee, false, approach),
        }
    }

    /// Returns a gate that runs one of the versions of `callee`.
    fn gate(&mut self, callee: FunctionId, is_task: bool, approach: &Approach) -> FunctionId {
        let versions = self.open(callee, approach);
        let add = || gate::add(self.module, callee, versions, is_task);
        *self.gates.entry((callee, is_task)).or_insert_with(add)
    }

    /// Returns the copies of a function. They are made for its whole recursion at once.
    fn open(&mut self, id: FunctionId, approach: &Approach) -> Option<Versions> {
        let is_too_deep = approach.level >= self.max_levels;
        if !self.versions.contains_key(&id) && (!is_too_deep || self.reenters(id)) {
            let members = self.recursions.around(id);
            self.versions.extend(members.iter().map(|&member| (member, None)));
            if self.admits(&members) {
                let (recursion, tasks) = if is_too_deep {
                    (Recursion::copy(self.module, &members), Vec::new())
                } else {
                    self.copy_with_tasks(&members)
                };
                self.make_versions(id, recursion, tasks, approach);
            }
        }
        self.versions.get(&id).cloned().flatten()
    }

    /// Returns whether a recursion is to be searched, and counts it if so.
    fn admits(&mut self, members: &[FunctionId]) -> bool {
        let functions = || members.iter().map(|&member| &self.module.functions[member]);
        let size: usize = functions().map(Function::size).sum();
        let is_admitted = self.examined + size <= MAX_EXAMINED
            && functions().flat_map(Function::calls).any(|call| self.is_heavy(call))
            && functions().all(checks::is_plain);
        self.examined += if is_admitted { size } else { 0 };
        is_admitted
    }

    fn copy_with_tasks(&mut self, members: &[FunctionId]) -> (Recursion, Vec<Place>) {
        let mut recursion = Recursion::copy(self.module, members);
        let tasks = self.find_tasks(&mut recursion);
        if tasks.is_empty() && recursion.forks {
            // The last call may wait for the others, as in `tak`. Then it is no spine.
            let mut flat = Recursion::copy_without_spine(self.module, members);
            let tasks = self.find_tasks(&mut flat);
            if !tasks.is_empty() {
                return (flat, tasks);
            }
        }
        (recursion, tasks)
    }

    /// Makes the open versions and the scouts of a recursion that is entered at `id`, if it has tasks
    /// or leads to some.
    fn make_versions(
        &mut self,
        id: FunctionId,
        mut recursion: Recursion,
        mut tasks: Vec<Place>,
        approach: &Approach,
    ) {
        let members = recursion.closed.clone();
        let route = scout::Route::of(&recursion, &mut tasks);
        let tasks = self.outline_tasks(&mut recursion, &tasks);
        let scouts = scout::reserve(self.module, &recursion, &route, &tasks);
        let versions = |position: usize| Versions {
            open: recursion.open[position],
            scout: scouts.get(position).cloned(),
            is_recursive: recursion.has_spine,
        };
        let all: Vec<_> = (0..members.len()).map(|at| (members[at], Some(versions(at)))).collect();
        // A task may call the recursion that it is part of.
        if !tasks.is_empty() {
            self.versions.extend(all.clone());
        }

        let first = members.iter().position(|&member| member == id).expect("it is a member");
        let rounds = approach.constants.rounds(&recursion, &recursion.bodies[first]);
        let level = match tasks.is_empty() {
            true => approach.level,
            false if rounds >= self.ample_rounds as f64 => self.max_levels,
            false => approach.level + 1,
        };
        if approach.level == 0 && recursion.has_spine && !recursion.forks {
            self.share_parts(&mut recursion, &tasks);
        }
        for &task in &tasks {
            let call = recursion.call_mut(task).args.clone();
            let callee = call[0].code().expect("a task is outlined");
            let inner = approach.of_call(&recursion.bodies[task.member], &call, level);
            recursion.call_mut(task).args[0] = self.gate(callee, true, &inner).into();
        }
        scout::write(self.module, &recursion, &route, &tasks, &scouts);
        if self.open_callees(&mut recursion, approach, level) || !tasks.is_empty() {
            self.versions.extend(all);
            self.install(recursion);
        }
    }

    /// Returns whether this is an outlined part that leads back to an open recursion.
    fn reenters(&self, id: FunctionId) -> bool {
        let mut callees = self.module.functions[id].calls().filter_map(|call| call[0].code());
        let is_open = |callee| self.versions.get(&callee).is_some_and(Option::is_some);
        id > self.main && callees.any(|callee| is_open(callee) || self.reenters(callee))
    }

    pub(super) fn is_heavy(&self, call: &[Operand]) -> bool {
        self.weights.of_call(call[0]) > 0
    }

    /// Makes the closed version call the outlined tasks too, so that they are compiled once. It keeps
    /// its own copy of a task that may be so brief that a call would slow it.
    fn share_parts(&mut self, recursion: &mut Recursion, tasks: &[Place]) {
        let callees: Vec<_> =
            tasks.iter().flat_map(|&it| recursion.call_mut(it).callee()).collect();
        let is_weighty = |&id: &FunctionId| self.weights.of_call(id.into()) >= MIN_SHARED_WEIGHT;
        if callees.is_empty() || !callees.iter().all(is_weighty) {
            return;
        }
        callees.iter().for_each(|&id| self.module.functions[id].stays_apart = true);
        for (&id, body) in recursion.closed.iter().zip(&recursion.bodies) {
            let closed = &mut self.module.functions[id];
            *closed = Function { name: closed.name.clone(), ..body.clone() };
            for call in closed.blocks.iter_mut().flat_map(BlockData::calls_mut) {
                call[0] =
                    recursion.spine_callee(call).map_or(call[0], |it| recursion.closed[it].into());
            }
            checks::add_checks(closed);
        }
    }

    /// Lets the calls that are neither tasks nor the spine lead to open versions. Returns whether
    /// any does.
    fn open_callees(&mut self, recursion: &mut Recursion, approach: &Approach, level: u32) -> bool {
        let mut has_opened = false;
        for body in &mut recursion.bodies {
            let inner: Vec<_> =
                body.calls().map(|call| approach.of_call(body, call, level)).collect();
            for (call, inner) in body.blocks.iter_mut().flat_map(BlockData::calls_mut).zip(inner) {
                if let Operand::Code(callee) = call[0]
                    && !recursion.open.contains(&callee)
                    && !self.module.gates.contains_key(&callee)
                {
                    call[0] = self.way_in(callee, &inner).into();
                    has_opened |= call[0] != callee.into();
                }
            }
        }
        has_opened
    }

    fn install(&mut self, recursion: Recursion) {
        let Recursion { closed, open, bodies, has_spine, .. } = recursion;
        for ((closed, open), mut body) in closed.into_iter().zip(open).zip(bodies) {
            checks::add_checks(&mut body);
            if has_spine {
                gate::add_way_back(&mut body, closed);
            }
            self.module.functions[open] = body;
        }
    }
}
