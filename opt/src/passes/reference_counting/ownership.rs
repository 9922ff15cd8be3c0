//! Decides which parameters come with a reference that the callee must release.
//!
//! A parameter is borrowed unless the function keeps it or could reuse its cons cells, a tail call
//! leaves nobody to release it, or the function may be called through a value. Even so it is
//! borrowed if no call has a reference to hand over, as when every call passes a constant.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;
use rustc_hash::FxHashSet;

use super::projections::is_projection;
use crate::analysis::{
    CallGraph, DefUse, Definition, Graph, Point, Worklist, live_in, reverse_postorder,
};
use crate::ssa::{Exit, Function, Inst, Module, Op, Operand, Operands, Value};

/// For each parameter of each function, whether it is owned.
#[derive(Default)]
pub(in crate::passes) struct Ownership(IndexVec<FunctionId, Vec<bool>>);

impl Ownership {
    /// Starts with every parameter borrowed that may be, and makes owned what has to be.
    pub(in crate::passes) fn infer(module: &Module, calls: &CallGraph) -> Self {
        let initial = |(id, function): (FunctionId, &Function)| {
            vec![calls.is_value[id]; function.params().len()]
        };
        let mut ownership = Self(module.functions.iter_enumerated().map(initial).collect());
        let mut worklist =
            Worklist::new(module.functions.len(), calls.callees_first.iter().copied());
        while let Some(id) = worklist.pop() {
            for (owner, position) in ownership.demands(&module.functions[id], id) {
                if !std::mem::replace(&mut ownership.0[owner][position], true) {
                    worklist.add(calls.callers[owner].iter().copied().chain([owner]));
                }
            }
        }
        ownership.supplied(module, calls, initial)
    }

    /// Returns those of the owned parameters that some call passes an owned value to.
    fn supplied(
        &self,
        module: &Module,
        calls: &CallGraph,
        initial: impl Fn((FunctionId, &Function)) -> Vec<bool>,
    ) -> Self {
        let mut supplied = Self(module.functions.iter_enumerated().map(initial).collect());
        let mut worklist =
            Worklist::new(module.functions.len(), calls.callees_first.iter().rev().copied());
        while let Some(id) = worklist.pop() {
            let function = &module.functions[id];
            let is_wanted = |call: &&Operands| {
                call[0].code().is_some_and(|callee| self.0[callee].contains(&true))
            };
            let mut wanting = function.calls().filter(is_wanted).peekable();
            if wanting.peek().is_none() {
                continue;
            }
            let def_use = DefUse::of(function, &reverse_postorder(function));
            let owned = supplied.owned_values(function, id, &def_use);
            for (callee, arguments) in
                wanting.filter_map(|call| Some((call[0].code()?, &call[1..])))
            {
                for (position, argument) in arguments.iter().enumerate() {
                    if self.owns(callee, position)
                        && argument.value().is_some_and(|value| owned[value])
                        && !std::mem::replace(&mut supplied.0[callee][position], true)
                    {
                        worklist.add([callee]);
                    }
                }
            }
        }
        supplied
    }

    /// Records what each gate owns, which the run time must release if it does not make the call.
    pub(in crate::passes) fn tell_gates(&self, module: &mut Module) {
        module.gates.iter_mut().for_each(|(&id, gate)| gate.owned.clone_from(&self.0[id]));
    }

    pub(super) fn owns(&self, function: FunctionId, param: usize) -> bool {
        self.0[function][param]
    }

    /// Returns whether a call takes over the reference at `position`, where the callee is at 0.
    pub(super) fn call_consumes(&self, call: &[Operand], position: usize) -> bool {
        position > 0 && call[0].code().is_none_or(|callee| self.owns(callee, position - 1))
    }

    pub(super) fn consumes(&self, inst: &Inst, position: usize) -> bool {
        if inst.op == Op::Call {
            self.call_consumes(&inst.args, position)
        } else {
            inst.op.consumed().contains(&position)
        }
    }

    /// Returns which values may die before the call ends: all the counted ones except borrowed
    /// parameters and their projections.
    pub(super) fn owned_values(
        &self,
        function: &Function,
        id: FunctionId,
        def_use: &DefUse,
    ) -> IndexVec<Value, bool> {
        let params =
            function.params().iter().enumerate().filter(|&(position, _)| self.owns(id, position));
        let made =
            function.insts().filter(|inst| !is_projection(inst)).filter_map(|inst| inst.result);
        reach(function, params.map(|(_, &param)| param).chain(made), |value, next| {
            def_use.uses(value).iter().for_each(|&point| add_derived(function, value, point, next));
        })
    }

    /// Returns the parameters, of this function or its callees, that this function needs to be
    /// owned.
    fn demands(&self, function: &Function, id: FunctionId) -> Vec<(FunctionId, usize)> {
        if !function.types.iter().any(|ty| ty.is_counted()) {
            return Vec::new();
        }
        let allocates = function.insts().any(|inst| function.fills_cell(inst));
        let mut kept = Vec::new();
        let mut demands = Vec::new();
        let graph = Graph::of(function);
        let def_use = DefUse::of(function, &graph.order);
        let owned = self.owned_values(function, id, &def_use);
        let live = live_in(function, &graph, |value| function.types[value].is_counted());
        for data in &function.blocks {
            // A list that is needed again takes a new reference in any case.
            let live_out =
                data.exit.successors().flat_map(|next| &live[next]).map(|&value| value.into());
            let mut needed_later: FxHashSet<Operand> =
                live_out.chain(data.exit.args().iter().copied()).collect();
            for inst in data.insts.iter().rev() {
                for (position, &arg) in inst.args.iter().enumerate() {
                    let is_last_use =
                        function.type_of(arg).is_counted() && needed_later.insert(arg);
                    if is_last_use && self.consumes(inst, position)
                        || matches!(inst.op, Op::Tail | Op::Item(_)) && allocates
                    {
                        kept.push(arg);
                    }
                }
            }
            match &data.exit {
                Exit::Return(value, _) => kept.extend(value),
                Exit::TailCall(call, _) => {
                    for (position, &arg) in call.iter().enumerate().skip(1) {
                        if self.call_consumes(call, position) {
                            kept.push(arg);
                        } else if arg.value().is_some_and(|value| owned[value]) {
                            demands.extend(call[0].code().map(|callee| (callee, position - 1)));
                        }
                    }
                }
                Exit::Jump(..) | Exit::Branch { .. } | Exit::Unreachable => {}
            }
        }
        // A list is wanted if one of its tails is.
        let wanted = reach(function, kept.into_iter().filter_map(Operand::value), |value, next| {
            if let Some(Definition::Param(block, position)) = def_use.definition(value.into()) {
                next.extend(
                    graph.passed_to(function, block, position as usize).filter_map(Operand::value),
                );
            } else if let Some(inst) = def_use.inst(function, value.into())
                && matches!(inst.op, Op::Tail | Op::Copy)
            {
                next.extend(inst.args[0].value());
            }
        });
        let own = function.params().iter().enumerate().filter(|&(_, &param)| wanted[param]);
        demands.extend(own.map(|(position, _)| (id, position)));
        demands
    }
}

/// Adds the projection or the block parameters that come from this use of a value.
fn add_derived(function: &Function, value: Value, point: Point, derived: &mut Vec<Value>) {
    if let Some(inst) = point.inst(function) {
        derived.extend(inst.result.filter(|_| is_projection(inst)));
    } else if let Exit::Jump(target, args) = &function.blocks[point.block].exit {
        let pairs = function.blocks[*target].params.iter().zip(args);
        derived.extend(pairs.filter(|&(_, &arg)| arg == value.into()).map(|(&param, _)| param));
    }
}

/// Returns which counted values can be reached from the sources through `add_next`.
fn reach(
    function: &Function,
    sources: impl Iterator<Item = Value>,
    add_next: impl Fn(Value, &mut Vec<Value>),
) -> IndexVec<Value, bool> {
    let mut reached = index_vec![false; function.types.len()];
    let mut waiting: Vec<Value> = sources.collect();
    while let Some(value) = waiting.pop() {
        if function.types[value].is_counted() && !std::mem::replace(&mut reached[value], true) {
            add_next(value, &mut waiting);
        }
    }
    reached
}
