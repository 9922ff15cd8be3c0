//! Makes the *scout* of a recursion: the slice of it that only finds the arguments of its tasks. See
//! Weiser, "Program Slicing" (1981).
//!
//! A scout calls the gate of each task, but never uses a result. Where a branch depends on one, the
//! scout guesses that the recursion goes on. A wrong guess costs only time, since the run time then
//! compares the arguments of each task before it uses the result.

use std::cmp::Reverse;

use index_vec::{IndexVec, index_vec};

use super::checks::add_checks;
use super::dependence::{Dependences, Places, places};
use super::recursion::{Place, Recursion};
use super::tasks::most_on_a_path;
use crate::analysis::reverse_postorder;
use crate::ssa::{
    Block, BlockData, ENTRY, Exit, Function, Inst, Module, Operand, Operands, Scout, Value,
};

/// How to call the scout of a function.
#[derive(Clone)]
pub(super) struct ScoutCall {
    pub(super) scout: Scout,
    /// The positions of the parameters that it needs.
    pub(super) params: Vec<usize>,
}

/// How a scout leaves a block.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    AsWritten,
    Guess(Block),
    /// No task is left to find.
    Return,
}

/// The way out of each block that a scout reaches, in each body.
pub(super) struct Route(Vec<IndexVec<Block, Option<Way>>>);

impl Route {
    /// Also drops the tasks that the scout does not come to.
    pub(super) fn of(recursion: &Recursion, tasks: &mut Vec<Place>) -> Self {
        if tasks.is_empty() {
            return Self(Vec::new());
        }
        let dependences = Dependences::of(recursion);
        let unknown = dependences.downstream(&[&tasks[..], &dependences.spine_results].concat());
        let members = 0..recursion.bodies.len();
        let route = Self(members.map(|member| ways(recursion, member, tasks, &unknown)).collect());
        tasks.retain(|task| {
            let mut reached = route.blocks(recursion, task.member);
            reached.any(|(data, _)| data.definitions().any(|value| value == task.value))
        });
        route
    }

    fn blocks<'a>(
        &self,
        recursion: &'a Recursion,
        member: usize,
    ) -> impl Iterator<Item = (&'a BlockData, Way)> {
        let blocks = recursion.bodies[member].blocks.iter().zip(&self.0[member]);
        blocks.filter_map(|(data, &way)| Some((data, way?)))
    }

    /// Returns the values that the scout computes.
    fn needed(&self, recursion: &Recursion, tasks: &[Place]) -> Places {
        let mut wanted = Vec::new();
        for member in 0..recursion.bodies.len() {
            for (data, way) in self.blocks(recursion, member) {
                let calls = data.insts.iter().filter(|inst| is_task(inst, member, tasks));
                wanted.extend(calls.flat_map(|call| places(member, &call.args)));
                if way == Way::AsWritten && matches!(data.exit, Exit::Branch { .. }) {
                    wanted.extend(places(member, data.exit.args()));
                }
            }
        }
        Dependences::of(recursion).upstream(&wanted)
    }
}

fn is_task(inst: &Inst, member: usize, tasks: &[Place]) -> bool {
    inst.result.is_some_and(|value| tasks.contains(&Place { member, value }))
}

fn ways(
    recursion: &Recursion,
    member: usize,
    tasks: &[Place],
    unknown: &Places,
) -> IndexVec<Block, Option<Way>> {
    let body = &recursion.bodies[member];
    let tasks_ahead = most_on_a_path(body, member, tasks);
    let goes_on = recursion.goes_on(body);
    let mut ways = index_vec![None; body.blocks.len()];
    ways[ENTRY] = Some(Way::AsWritten);
    for block in reverse_postorder(body) {
        if ways[block].is_none() {
            continue;
        }
        let exit = &body.blocks[block].exit;
        let has_more = matches!(exit, Exit::TailCall(..))
            || exit.successors().any(|next| goes_on[next] || tasks_ahead[next] > 0);
        let way = match *exit {
            _ if !has_more => Way::Return,
            // Of two sides that go on, the one with fewer tasks is more often the one that is taken.
            Exit::Branch { condition, yes, no, .. } if unknown.has_operand(member, condition) => {
                let merit = |side: Block| (goes_on[side], Reverse(tasks_ahead[side]));
                Way::Guess(if merit(yes) > merit(no) { yes } else { no })
            }
            Exit::Branch { .. }
            | Exit::Jump(..)
            | Exit::TailCall(..)
            | Exit::Return(..)
            | Exit::Unreachable => Way::AsWritten,
        };
        ways[block] = Some(way);
        let is_taken = |&next: &Block| way == Way::AsWritten || way == Way::Guess(next);
        exit.successors().filter(is_taken).for_each(|next| ways[next] = Some(Way::AsWritten));
    }
    ways
}

/// Gives a number to the scout of each body, unless there is no task. Gates name the scouts and
/// scouts name gates, so the code comes later.
pub(super) fn reserve(
    module: &mut Module,
    recursion: &Recursion,
    route: &Route,
    tasks: &[Place],
) -> Vec<ScoutCall> {
    if tasks.is_empty() {
        return Vec::new();
    }
    let needed = route.needed(recursion, tasks);
    let guesses = route.0.iter().flatten().any(|way| matches!(way, Some(Way::Guess(_))));
    let reserve_one = |(member, body): (usize, &Function)| {
        let is_needed = |&position: &usize| needed.contains(member, body.params()[position]);
        let params = (0..body.params().len()).filter(is_needed).collect();
        let closed = &module.functions[recursion.closed[member]];
        let function = module.functions.push(super::with_signature_of(closed, ".scout"));
        ScoutCall { scout: Scout { function, guesses }, params }
    };
    recursion.bodies.iter().enumerate().map(reserve_one).collect()
}

/// Writes the code of the reserved scouts.
pub(super) fn write(
    module: &mut Module,
    recursion: &Recursion,
    route: &Route,
    tasks: &[Place],
    scouts: &[ScoutCall],
) {
    if tasks.is_empty() {
        return;
    }
    let slicer = Slicer { recursion, tasks, scouts, needed: route.needed(recursion, tasks) };
    for (member, body) in recursion.bodies.iter().enumerate() {
        let slice = |(data, way): (&BlockData, &Option<Way>)| {
            way.map_or_else(BlockData::default, |way| slicer.slice(member, data, way))
        };
        let scout = &mut module.functions[scouts[member].scout.function];
        scout.result = None;
        scout.stays_apart = true;
        scout.types = body.types.clone();
        scout.blocks = body.blocks.iter().zip(&route.0[member]).map(slice).collect();
        add_checks(scout);
    }
}

struct Slicer<'a> {
    recursion: &'a Recursion,
    tasks: &'a [Place],
    scouts: &'a [ScoutCall],
    needed: Places,
}

impl Slicer<'_> {
    fn slice(&self, member: usize, data: &BlockData, way: Way) -> BlockData {
        let body = &self.recursion.bodies[member];
        let is_needed = |value: &Value| self.needed.contains(member, *value);
        let keep = |inst: &Inst| {
            if self.recursion.is_spine(inst) {
                return Some(Inst::new(inst.op, &self.follow(&inst.args), None, inst.site));
            }
            let is_kept =
                inst.result.as_ref().is_some_and(is_needed) || is_task(inst, member, self.tasks);
            is_kept.then(|| inst.clone())
        };
        let mut insts: Vec<Inst> = data.insts.iter().filter_map(keep).collect();
        let exit = match (way, &data.exit) {
            // With nothing left to combine, the last call of the spine is a tail call.
            (Way::Return, _) => match insts.pop_if(|inst| inst.result.is_none()) {
                Some(call) => Exit::TailCall(call.args, call.site),
                None => Exit::Return(
                    None,
                    data.sites().next_back().unwrap_or_else(|| body.site_at(ENTRY)),
                ),
            },
            (Way::Guess(side), _) => Exit::jump(side, &[]),
            (Way::AsWritten, Exit::TailCall(call, site)) => {
                Exit::TailCall(self.follow(call), *site)
            }
            (Way::AsWritten, Exit::Jump(target, args)) => {
                let pairs = body.blocks[*target].params.iter().zip(args);
                let passed = pairs.filter(|(param, _)| is_needed(param));
                Exit::Jump(*target, passed.map(|(_, &arg)| arg).collect())
            }
            (Way::AsWritten, exit) => exit.clone(),
        };
        let params = data.params.iter().copied().filter(is_needed).collect();
        BlockData { params, insts, ..BlockData::ending_in(exit) }
    }

    /// Turns a call of the spine into one of the scout.
    fn follow(&self, call: &[Operand]) -> Operands {
        let callee = self.recursion.spine_callee(call).expect("it is in the spine");
        let ScoutCall { scout, params } = &self.scouts[callee];
        let arguments = params.iter().map(|&position| call[position + 1]);
        [scout.function.into()].into_iter().chain(arguments).collect()
    }
}
