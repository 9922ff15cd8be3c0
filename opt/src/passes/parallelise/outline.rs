//! Outlining, the opposite of inlining: moves a part of a body to a function of its own.

use index_vec::{IndexVec, index_vec};
use lamb_ir::Site;

use super::Opener;
use super::checks::add_checks;
use super::dependence::Places;
use super::recursion::{Place, Recursion};
use crate::analysis::{Graph, reverse_postorder, use_counts};
use crate::passes::simplify::simplify;
use crate::ssa::{
    Block, BlockData, ENTRY, Exit, Function, Inst, MAX_GATE_PARAMS, Op, Operand, Value,
};

/// An `if` whose sides meet again, and give one value.
struct Conditional {
    /// The block that ends in its branch.
    head: Block,
    sides: Vec<Block>,
    join: Block,
}

impl Conditional {
    fn ending_at(body: &Function, graph: &Graph, join: Block) -> Option<Self> {
        if graph.predecessors[join].len() < 2 || body.blocks[join].params.len() != 1 {
            return None;
        }
        let head = graph.dominators.parents[join];
        let is_inside = |&block: &Block| {
            block != head && graph.dominates(head, block) && !graph.dominates(join, block)
        };
        let sides: Vec<Block> = graph.order.iter().copied().filter(is_inside).collect();
        let stays_inside = |&block: &Block| {
            let mut successors = body.blocks[block].exit.successors().peekable();
            successors.peek().is_some() && successors.all(|next| next == join || is_inside(&next))
        };
        sides.iter().all(stays_inside).then_some(Self { head, sides, join })
    }
}

impl Opener<'_> {
    /// Makes a call of each outermost `if` that holds no part of the spine. One that holds both a
    /// candidate for a task and a `sequential` value stays, since they must be kept apart.
    pub(super) fn outline_conditionals(
        &mut self,
        recursion: &mut Recursion,
        sequential: &Places,
        candidates: &[Place],
    ) {
        for member in 0..recursion.bodies.len() {
            let graph = Graph::of(&recursion.bodies[member]);
            let mut gone = Vec::new();
            for &join in graph.order.iter().rev() {
                let body = &recursion.bodies[member];
                let found = Conditional::ending_at(body, &graph, join);
                let Some(found) = found.filter(|_| !gone.contains(&join)) else { continue };
                let sides = || found.sides.iter().map(|&block| &body.blocks[block]);
                let values = || sides().flat_map(BlockData::definitions);
                let is_mixed = values().any(|value| candidates.contains(&Place { member, value }))
                    && (values().chain(body.blocks[join].params.iter().copied()))
                        .any(|value| sequential.contains(member, value));
                let prints = |data: &BlockData| {
                    data.insts.iter().any(|inst| matches!(inst.op, Op::Service(_)))
                };
                if !is_mixed && !sides().any(|data| recursion.has_spine_in(data) || prints(data)) {
                    self.outline_conditional(recursion, member, &found);
                    gone.extend(found.sides);
                }
            }
            let (body, id) = (&mut recursion.bodies[member], recursion.open[member]);
            simplify(body, id, self.effects, &mut self.module.static_cells);
        }
    }

    fn outline_conditional(
        &mut self,
        recursion: &mut Recursion,
        member: usize,
        Conditional { head, sides, join }: &Conditional,
    ) {
        let body = &recursion.bodies[member];
        let mut blocks = index_vec![BlockData::default(); body.blocks.len()];
        sides.iter().for_each(|&block| blocks[block] = body.blocks[block].clone());
        let result = body.blocks[*join].params[0];
        blocks[ENTRY].exit = body.blocks[*head].exit.clone();
        blocks[*join].params = vec![result];
        let test = body.site_at_end(*head);
        blocks[*join].exit = Exit::Return(Some(result.into()), test);
        let mut calls =
            blocks.iter().flat_map(|data| &data.insts).filter(|inst| inst.op == Op::Call);
        let site = calls.next_back().map_or(test, |call| call.site);

        let Some(mut call) = self.outline(recursion, member, blocks, result, site) else { return };
        let body = &mut recursion.bodies[member];
        let value = body.types.push(body.types[result]);
        call.result = Some(value);
        body.blocks[*head].insts.push(call);
        body.blocks[*head].exit = Exit::jump(*join, &[value.into()]);
    }

    /// Makes one call by name of each task, and returns those for which that was possible.
    pub(super) fn outline_tasks(
        &mut self,
        recursion: &mut Recursion,
        tasks: &[Place],
    ) -> Vec<Place> {
        tasks.iter().copied().filter(|&task| self.outline_task(recursion, task, tasks)).collect()
    }

    fn outline_task(&mut self, recursion: &mut Recursion, task: Place, tasks: &[Place]) -> bool {
        let body = &recursion.bodies[task.member];
        let find = |(block, data): (Block, &BlockData)| {
            Some((block, data.insts.iter().position(|inst| inst.result == Some(task.value))?))
        };
        let (block, last) = body.blocks.iter_enumerated().find_map(find).expect("a call gives it");
        let is_barrier = |inst: &Inst| {
            let is_task = |value| tasks.contains(&Place { member: task.member, value });
            recursion.is_spine(inst) || inst.result.is_some_and(is_task)
        };
        let insts = &body.blocks[block].insts[..=last];
        let first = insts[..last].iter().rposition(is_barrier).map_or(0, |at| at + 1);
        let inside = self.serving_last(body, &insts[first..]);
        let (moved, kept): (Vec<_>, Vec<_>) =
            insts[first..].iter().cloned().zip(inside).partition(|&(_, is_inside)| is_inside);

        let root = &insts[last];
        let is_trivial = |inst: &Inst| !matches!(inst.op, Op::Call | Op::Cons | Op::Append);
        let others_are_trivial = moved.iter().rev().skip(1).all(|(inst, _)| is_trivial(inst));
        if root.callee().is_some() && others_are_trivial {
            return root.args.len() - 1 <= MAX_GATE_PARAMS;
        }
        let data = BlockData {
            insts: moved.into_iter().map(|(inst, _)| inst).collect(),
            ..BlockData::ending_in(Exit::Return(Some(task.value.into()), root.site))
        };
        let site = root.site;
        let Some(call) = self.outline(recursion, task.member, index_vec![data], task.value, site)
        else {
            return false;
        };
        let rest = kept.into_iter().map(|(inst, _)| inst).chain([call]);
        recursion.bodies[task.member].blocks[block].insts.splice(first..=last, rest);
        true
    }

    /// Returns which of the instructions serve the last one alone, and can move down to it. Nothing
    /// moves past a heavy call, which may never end.
    fn serving_last(&self, body: &Function, insts: &[Inst]) -> Vec<bool> {
        let is_heavy = |inst: &Inst| inst.op == Op::Call && self.is_heavy(&inst.args);
        // A check on what a heavy call gives has to move with that call.
        let mut comes_late: IndexVec<Value, bool> = index_vec![false; body.types.len()];
        let mut is_late_check = Vec::new();
        for inst in insts {
            let mut operands = inst.args.iter().filter_map(|arg| arg.value());
            let is_late = is_heavy(inst) || operands.any(|value| comes_late[value]);
            inst.result.into_iter().for_each(|result| comes_late[result] = is_late);
            is_late_check.push(is_late && matches!(inst.op, Op::Check(_)));
        }

        let mut uses_outside = use_counts(body, &reverse_postorder(body));
        let mut inside = vec![false; insts.len()];
        for (at, inst) in insts.iter().enumerate().rev() {
            inside[at] = at + 1 == insts.len()
                || is_late_check[at]
                || inst.result.is_some_and(|result| uses_outside[result] == 0);
            if inside[at] {
                inst.args.iter().filter_map(|arg| arg.value()).for_each(|it| uses_outside[it] -= 1);
            } else if is_heavy(inst) {
                break;
            }
        }
        inside
    }

    /// Adds a function that has these blocks of a body, and returns a call of it that gives
    /// `result`. Returns `None` if it would have too many parameters.
    fn outline(
        &mut self,
        recursion: &Recursion,
        member: usize,
        mut blocks: IndexVec<Block, BlockData>,
        result: Value,
        site: Site,
    ) -> Option<Inst> {
        let defined: Vec<Value> = blocks.iter().flat_map(BlockData::definitions).collect();
        let mut inputs = Vec::new();
        for value in blocks.iter().flat_map(BlockData::operands).filter_map(Operand::value) {
            if !defined.contains(&value) && !inputs.contains(&value) {
                inputs.push(value);
            }
        }
        if inputs.len() > MAX_GATE_PARAMS {
            return None;
        }
        let id = self.module.functions.next_idx();
        let call = [id.into()].into_iter().chain(inputs.iter().map(|&value| value.into()));
        let call = Inst::new(Op::Call, &Vec::from_iter(call), Some(result), site);

        blocks[ENTRY].params = inputs;
        let body = &recursion.bodies[member];
        let mut function = Function {
            name: format!("{}.part", self.module.functions[recursion.closed[member]].name),
            result: Some(body.types[result]),
            types: body.types.clone(),
            blocks,
            ..*body
        };
        add_checks(&mut function);
        simplify(&mut function, id, self.effects, &mut self.module.static_cells);
        self.weights.add(id, &function);
        self.module.functions.push(function);
        Some(call)
    }
}
