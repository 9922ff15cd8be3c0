//! The working copy of a recursion, which becomes its open version. A function that is in no
//! recursion counts as one by itself, with no spine.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;

use crate::analysis::{CallGraph, components, reverse_postorder};
use crate::ssa::{Block, BlockData, Exit, Function, Inst, Module, Op, Operand, Value};

/// Which functions call each other by name.
pub(super) struct Recursions {
    components: Vec<usize>,
}

impl Recursions {
    pub(super) fn of(module: &Module, calls: &CallGraph) -> Self {
        let mut callees = vec![Vec::new(); module.functions.len()];
        for &id in &calls.callees_first {
            let named = module.functions[id].calls().filter_map(|call| call[0].code());
            callees[id.index()] = named.map(FunctionId::index).collect();
        }
        Self { components: components(&callees) }
    }

    /// Returns the functions in the same recursion as this one, itself included.
    pub(super) fn around(&self, id: FunctionId) -> Vec<FunctionId> {
        let Some(own) = self.components.get(id.index()) else { return vec![id] };
        let ids = self.components.iter().enumerate().filter(|&(_, other)| other == own);
        ids.map(|(index, _)| FunctionId::new(index)).collect()
    }
}

/// A value in one of the bodies of a recursion.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Place {
    pub(super) member: usize,
    pub(super) value: Value,
}

pub(super) struct Recursion {
    pub(super) closed: Vec<FunctionId>,
    /// The numbers that the open versions will have. The calls of the spine name them already.
    pub(super) open: Vec<FunctionId>,
    pub(super) bodies: Vec<Function>,
    pub(super) has_spine: bool,
    /// Whether some path calls the recursion twice.
    pub(super) forks: bool,
}

impl Recursion {
    pub(super) fn copy(module: &mut Module, members: &[FunctionId]) -> Self {
        let mut recursion = Self::cloned(module, members);
        (0..members.len()).for_each(|member| recursion.mark_spine(member));
        recursion.normalised()
    }

    pub(super) fn copy_without_spine(module: &mut Module, members: &[FunctionId]) -> Self {
        Self::cloned(module, members).normalised()
    }

    fn cloned(module: &mut Module, members: &[FunctionId]) -> Self {
        let copy = |&id: &FunctionId| {
            let function = &module.functions[id];
            Function {
                name: format!("{}.open", function.name),
                stays_apart: false,
                ..function.clone()
            }
        };
        let bodies: Vec<Function> = members.iter().map(copy).collect();
        let placeholder = |body: &Function| super::with_signature_of(body, "");
        let open = bodies.iter().map(|body| module.functions.push(placeholder(body))).collect();
        let closed = members.to_vec();
        Self { closed, open, bodies, has_spine: false, forks: false }
    }

    fn mark_spine(&mut self, member: usize) {
        let body = &mut self.bodies[member];
        let mut recurs: IndexVec<Block, bool> = index_vec![false; body.blocks.len()];
        for block in reverse_postorder(body).into_iter().rev() {
            let data = &mut body.blocks[block];
            recurs[block] = data.exit.successors().any(|next| recurs[next]);
            for call in Vec::from_iter(data.calls_mut()).into_iter().rev() {
                let Some(callee) = self.closed.iter().position(|&id| call[0] == id.into()) else {
                    continue;
                };
                if std::mem::replace(&mut recurs[block], true) {
                    self.forks = true;
                } else {
                    call[0] = self.open[callee].into();
                    self.has_spine = true;
                }
            }
        }
    }

    /// Gives each path its own return, and each call outside the spine an instruction.
    fn normalised(mut self) -> Self {
        for body in &mut self.bodies {
            for block in body.blocks.indices() {
                match body.blocks[block].exit.clone() {
                    Exit::Jump(target, args) if only_returns(&body.blocks[target]) => {
                        body.blocks[block].exit = Exit::Return(Some(args[0]), body.site_at(target));
                    }
                    Exit::TailCall(call, site)
                        if !self.open.iter().any(|&id| call[0] == id.into()) =>
                    {
                        let result = body.result.map(|ty| body.types.push(ty));
                        body.blocks[block].insts.push(Inst::new(Op::Call, &call, result, site));
                        body.blocks[block].exit = Exit::Return(result.map(Operand::from), site);
                    }
                    Exit::Jump(..)
                    | Exit::TailCall(..)
                    | Exit::Branch { .. }
                    | Exit::Return(..)
                    | Exit::Unreachable => {}
                }
            }
        }
        self
    }

    /// Returns which body a call of the spine goes to, or `None` for any other call.
    pub(super) fn spine_callee(&self, call: &[Operand]) -> Option<usize> {
        self.open.iter().position(|&id| call[0] == id.into())
    }

    pub(super) fn is_spine(&self, inst: &Inst) -> bool {
        inst.op == Op::Call && self.spine_callee(&inst.args).is_some()
    }

    pub(super) fn has_spine_in(&self, data: &BlockData) -> bool {
        data.calls().any(|call| self.spine_callee(call).is_some())
    }

    /// Returns, for each block of a body, whether some path from its start has a call of the spine.
    pub(super) fn goes_on(&self, body: &Function) -> IndexVec<Block, bool> {
        let mut goes_on: IndexVec<Block, bool> = index_vec![false; body.blocks.len()];
        for block in reverse_postorder(body).into_iter().rev() {
            let data = &body.blocks[block];
            goes_on[block] =
                self.has_spine_in(data) || data.exit.successors().any(|next| goes_on[next]);
        }
        goes_on
    }

    /// Returns the conditions of the branches that decide how the spine goes on. With no spine,
    /// those are all.
    pub(super) fn conditions(&self, body: &Function) -> Vec<Operand> {
        let goes_on = self.goes_on(body);
        let condition = |data: &BlockData| {
            let Exit::Branch { condition, yes, no, .. } = data.exit else { return None };
            (goes_on[yes] || goes_on[no] || !self.has_spine).then_some(condition)
        };
        body.blocks.iter().filter_map(condition).collect()
    }

    /// Returns the instruction that gives a value.
    pub(super) fn call_mut(&mut self, place: Place) -> &mut Inst {
        let mut insts =
            self.bodies[place.member].blocks.iter_mut().flat_map(|data| &mut data.insts);
        insts.find(|inst| inst.result == Some(place.value)).expect("a call gives it")
    }
}

fn only_returns(data: &BlockData) -> bool {
    matches!((&data.params[..], &data.exit), (&[param], &Exit::Return(Some(returned), _))
        if data.insts.is_empty() && returned == param.into())
}
