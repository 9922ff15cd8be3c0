//! Finds the calls that may run on other threads, in a program whose only effect is its result.
//!
//! A *task* is a heavy call that needs the result of no other task. The *spine* of a recursion is
//! its last call of itself on each path. So `+(work(i), rest(i + 1))` is a task and a spine, and so
//! is `+(fib(n - 1), fib(n - 2))`. Each function that has tasks, or leads to some, gets up to two
//! copies:
//!
//! - Its *open* version computes the same result, but calls each task through a [`Gate`]. There the
//!   run time may hand it a result that another thread has computed.
//! - Its [`scout`] only counts through the spine and calls the same gates. Other threads run that
//!   to find the tasks.
//!
//! The function itself, the *closed* version, is not changed. Small calls run that, and an open
//! recursion goes over to it when sharing does not pay. Results are combined by the open version, in
//! the program's order. A run that meets an error starts again without this pass.
//!
//! The split into a sequential stage and a parallel one is that of Raman and others,
//! "Parallel-Stage Decoupled Software Pipelining" (2008).

mod checks;
mod dependence;
mod outline;
mod recursion;
mod rounds;
mod scout;
mod tasks;
#[cfg(test)]
mod tests;
mod weight;

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use crate::Settings;
use crate::analysis::{CallGraph, Effects};
use crate::edit::open_loop;
use crate::ssa::{
    Block, BlockData, ENTRY, Exit, Flag, Function, Gate, Inst, MAX_GATE_PARAMS, Module, Op,
    Operand, Service, Ty,
};
use recursion::{Place, Recursion, Recursions};
use rounds::Constants;
use scout::ScoutCall;
use weight::Weights;

/// Tasks are sought inside tasks down to this level. Each level costs compile time, and those
/// further in are seldom large enough to share.
const MAX_LEVELS: u32 = 2;
/// No tasks are sought inside those of a recursion that has this many rounds for each thread.
const AMPLE_ROUNDS: usize = 8;
/// A task of this weight is compiled once, for the open version and the closed one.
const MIN_SHARED_WEIGHT: u32 = 3;
/// No more instructions than this are examined, starting at the entry.
const MAX_EXAMINED: usize = 1500;

pub(super) fn parallelise(
    module: &mut Module,
    calls: &CallGraph,
    effects: &Effects,
    settings: Settings,
) -> bool {
    let is_eager = settings.treats_all_calls_as_heavy;
    let entry = module.entry;
    let is_pure = |&id: &FunctionId| id == entry || effects.of_call(id.into()).is_pure();
    let is_entered_once = calls.callers[entry].is_empty() && !calls.is_value[entry];
    if !module.globals.is_empty() || !is_entered_once || !calls.callees_first.iter().all(is_pure) {
        return false;
    }
    let mut opener = Opener {
        weights: Weights::of(module, calls, effects, is_eager.into()),
        recursions: Recursions::of(module, calls),
        module,
        effects,
        max_levels: if is_eager { u32::MAX } else { MAX_LEVELS },
        ample_rounds: if is_eager { usize::MAX } else { AMPLE_ROUNDS * (settings.helpers + 1) },
        examined: 0,
        versions: FxHashMap::default(),
        gates: FxHashMap::default(),
    };
    let main = opener.module.functions.push(opener.module.functions[entry].clone());
    let way_in = opener.way_in(main, &Approach::default());
    if module.gates.values().any(|gate| gate.scout.is_some()) {
        let mut start = with_signature_of(&module.functions[entry], "");
        start.blocks[ENTRY].exit = Exit::TailCall([way_in.into()][..].into(), start.site);
        module.functions[entry] = start;
        return true;
    }
    module.functions.truncate(main.index());
    module.gates.clear();
    false
}

/// What is known of the first call of a function that the search has come to.
#[derive(Default)]
struct Approach {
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
struct Versions {
    open: FunctionId,
    scout: Option<ScoutCall>,
    is_recursive: bool,
}

struct Opener<'a> {
    module: &'a mut Module,
    effects: &'a Effects,
    weights: Weights,
    recursions: Recursions,
    max_levels: u32,
    ample_rounds: usize,
    examined: usize,
    /// `None` for a function that leads to no task.
    versions: FxHashMap<FunctionId, Option<Versions>>,
    /// By the callee, and whether the gate is a task.
    gates: FxHashMap<(FunctionId, bool), FunctionId>,
}

impl Opener<'_> {
    /// Returns what an open version calls in place of `callee`, if the call is no task.
    fn way_in(&mut self, callee: FunctionId, approach: &Approach) -> FunctionId {
        match self.open(callee, approach) {
            None => callee,
            Some(Versions { open, scout: None, is_recursive: false }) => open,
            Some(_) => self.gate(callee, false, approach),
        }
    }

    /// Makes the copies of a function, and of the others in its recursion.
    fn open(&mut self, id: FunctionId, approach: &Approach) -> Option<Versions> {
        if let Some(known) = self.versions.get(&id) {
            return known.clone();
        }
        if approach.level >= self.max_levels {
            return None;
        }
        let members = self.recursions.around(id);
        self.versions.extend(members.iter().map(|&member| (member, None)));
        let functions = || members.iter().map(|&member| &self.module.functions[member]);
        let size: usize = functions().map(Function::size).sum();
        let calls_heavy = functions().flat_map(Function::calls).any(|call| self.is_heavy(call));
        if !calls_heavy || self.examined + size > MAX_EXAMINED || !functions().all(checks::is_plain)
        {
            return None;
        }
        self.examined += size;

        let mut recursion = Recursion::copy(self.module, &members);
        let mut tasks = self.find_tasks(&mut recursion);
        if tasks.is_empty() && recursion.forks {
            // The last call may wait for the others, as in `tak`. Then it is no spine.
            let mut flat = Recursion::copy_without_spine(self.module, &members);
            tasks = self.find_tasks(&mut flat);
            if !tasks.is_empty() {
                recursion = flat;
            }
        }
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
        self.versions[&id].clone()
    }

    fn is_heavy(&self, call: &[Operand]) -> bool {
        self.weights.of_call(call[0]) > 0
    }

    /// Makes the closed version call the outlined tasks too, so that they are compiled once. It keeps
    /// its own copy of a task that may be so brief that a call would slow it.
    fn share_parts(&mut self, recursion: &mut Recursion, tasks: &[Place]) {
        let callees: Vec<_> = tasks.iter().flat_map(|&it| recursion.call_mut(it).callee()).collect();
        let is_weighty = |&id: &FunctionId| self.weights.of_call(id.into()) >= MIN_SHARED_WEIGHT;
        if callees.is_empty() || !callees.iter().all(is_weighty) {
            return;
        }
        callees.iter().for_each(|&id| self.module.functions[id].stays_apart = true);
        for (&id, body) in recursion.closed.iter().zip(&recursion.bodies) {
            let closed = &mut self.module.functions[id];
            *closed = Function { name: closed.name.clone(), ..body.clone() };
            for call in closed.blocks.iter_mut().flat_map(BlockData::calls_mut) {
                call[0] = recursion.spine_callee(call).map_or(call[0], |it| recursion.closed[it].into());
            }
            checks::add_checks(closed);
        }
    }

    /// Lets the calls that are neither tasks nor the spine lead to open versions. Returns whether
    /// any does.
    fn open_callees(&mut self, recursion: &mut Recursion, approach: &Approach, level: u32) -> bool {
        let mut has_opened = false;
        for body in &mut recursion.bodies {
            let inner: Vec<_> = body.calls().map(|call| approach.of_call(body, call, level)).collect();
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
                open_loop(&mut body);
                let goes_on = std::mem::take(&mut body.blocks[ENTRY].exit);
                let [yes, no] = branch_on(&mut body, ENTRY, Flag::StaysOpen);
                body.blocks[yes].exit = goes_on;
                let call = forwarding(&body, closed, 0..body.params().len());
                body.blocks[no].exit = Exit::TailCall(call.into(), body.site);
            }
            self.module.functions[open] = body;
        }
    }

    /// Returns a gate that runs one of the versions of `callee`.
    fn gate(&mut self, callee: FunctionId, is_task: bool, approach: &Approach) -> FunctionId {
        let versions = self.open(callee, approach);
        if let Some(&known) = self.gates.get(&(callee, is_task)) {
            return known;
        }
        let suffix = if is_task { ".task" } else { ".gate" };
        let mut function = with_signature_of(&self.module.functions[callee], suffix);
        let scout = versions.as_ref().and_then(|versions| versions.scout.as_ref());
        let mut block = ENTRY;
        if let Some(Versions { open, .. }) = versions {
            let [mut opens, closes] = branch_on(&mut function, ENTRY, Flag::Opens);
            if let Some(ScoutCall { scout, params }) = scout {
                let [scouts, runs] = branch_on(&mut function, opens, Flag::Scouts);
                let call = forwarding(&function, scout.function, params.iter().copied());
                function.blocks[scouts].insts = vec![
                    Inst::new(Op::Call, &call, None, function.site),
                    Inst::new(Op::Service(Service::Halt), &[], None, function.site),
                ];
                opens = runs;
            }
            return_call_of(&mut function, opens, open);
            block = closes;
        }
        return_call_of(&mut function, block, callee);

        let id = self.module.functions.push(Function { stays_apart: true, ..function });
        let scout = scout.map(|call| call.scout);
        let gate = Gate { is_task, opens: versions.is_some(), scout, owned: Vec::new() };
        self.module.gates.insert(id, gate);
        self.gates.insert((callee, is_task), id);
        id
    }
}

/// Returns which functions other threads may run. Only those need to be stoppable.
pub(super) fn run_by_helpers(module: &Module, calls: &CallGraph) -> IndexVec<FunctionId, bool> {
    let mut is_reached = index_vec![false; module.functions.len()];
    let mut waiting: Vec<FunctionId> =
        module.gates.values().filter_map(|gate| Some(gate.scout?.function)).collect();
    waiting.extend(calls.callees_first.iter().filter(|&&id| calls.is_value[id]));
    while let Some(id) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[id], true) {
            waiting.extend(module.functions[id].calls().filter_map(|call| call[0].code()));
        }
    }
    is_reached
}

/// Returns a function with the parameters and the result of another, and with no body yet.
fn with_signature_of(model: &Function, suffix: &str) -> Function {
    debug_assert!(model.params().len() <= MAX_GATE_PARAMS);
    let mut function = Function {
        name: format!("{}{suffix}", model.name),
        types: IndexVec::new(),
        blocks: index_vec![BlockData::default()],
        stays_apart: false,
        ..*model
    };
    model.params().iter().for_each(|&param| _ = function.add_param(ENTRY, model.types[param]));
    function
}

/// Ends a block with a branch on a flag, and returns the two blocks that it leads to.
fn branch_on(function: &mut Function, block: Block, flag: Flag) -> [Block; 2] {
    let condition = function.append(block, Op::Flag(flag), &[], Ty::Bool, function.site);
    let [yes, no] = [(); 2].map(|()| function.add_block(Exit::Unreachable));
    function.blocks[block].exit = Exit::Branch { condition, yes, no };
    [yes, no]
}

/// Returns the operands of a call that passes on the function's parameters at these positions.
fn forwarding(
    function: &Function,
    callee: FunctionId,
    positions: impl Iterator<Item = usize>,
) -> Vec<Operand> {
    [callee.into()].into_iter().chain(positions.map(|at| function.params()[at].into())).collect()
}

/// Ends a block by passing on all parameters. It is no tail call, since that would make the callee
/// take over references which it only borrows from its other callers.
fn return_call_of(function: &mut Function, block: Block, callee: FunctionId) {
    let call = forwarding(function, callee, 0..function.params().len());
    let result = function.result.map(|ty| function.types.push(ty));
    function.blocks[block].insts.push(Inst::new(Op::Call, &call, result, function.site));
    function.blocks[block].exit = Exit::Return(result.map(Operand::from));
}
