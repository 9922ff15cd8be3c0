//! Decides which parameters come with a reference that the callee must release.
//!
//! A parameter is borrowed unless the function keeps it or could reuse its cells, a tail call
//! leaves nobody to release it, or the function may be called through a value.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;
use rustc_hash::FxHashSet;

use crate::passes::calls::CallGraph;
use crate::ssa::{Exit, Function, Graph, Inst, Module, Op, Operand, Value, live_in};

pub(in crate::passes) struct Ownership(IndexVec<FunctionId, Vec<bool>>);

impl Ownership {
    pub(in crate::passes) fn infer(module: &Module, calls: &CallGraph) -> Self {
        let initial = |(id, function): (FunctionId, &Function)| {
            vec![calls.is_value[id]; function.params().len()]
        };
        let mut ownership = Self(module.functions.iter_enumerated().map(initial).collect());
        let mut waiting: Vec<FunctionId> = calls.callees_first.iter().rev().copied().collect();
        let mut is_waiting: IndexVec<FunctionId, bool> = index_vec![true; module.functions.len()];
        // First come, first served: a caller of thousands of functions waits for them all.
        let mut next_round = Vec::new();
        while let Some(id) = waiting.pop() {
            is_waiting[id] = false;
            for (owner, position) in ownership.demands(&module.functions[id], id) {
                if !std::mem::replace(&mut ownership.0[owner][position], true) {
                    let affected = calls.callers[owner].iter().chain([&owner]);
                    next_round.extend(
                        affected.filter(|&&each| !std::mem::replace(&mut is_waiting[each], true)),
                    );
                }
            }
            if waiting.is_empty() {
                std::mem::swap(&mut waiting, &mut next_round);
            }
        }
        ownership
    }

    pub(super) fn owns(&self, function: FunctionId, param: usize) -> bool {
        self.0[function][param]
    }

    /// Whether a call keeps the reference at `position` among its operands, the callee being 0.
    pub(super) fn call_consumes(&self, call: &[Operand], position: usize) -> bool {
        position > 0 && call[0].code().is_none_or(|callee| self.owns(callee, position - 1))
    }

    pub(super) fn consumes(&self, inst: &Inst, position: usize) -> bool {
        if inst.op == Op::Call {
            self.call_consumes(&inst.args, position)
        } else {
            inst.op.consumes(position)
        }
    }

    /// The values that may die before the call ends: all but constants, borrowed parameters and
    /// their parts.
    pub(super) fn mortal_values(
        &self,
        function: &Function,
        id: FunctionId,
    ) -> IndexVec<Value, bool> {
        let owned =
            function.params().iter().enumerate().filter(|&(position, _)| self.owns(id, position));
        let made =
            function.insts().filter(|inst| !matches!(inst.op, Op::Head | Op::Tail | Op::Copy));
        let sources = owned.map(|(_, &param)| param).chain(made.filter_map(|inst| inst.result));
        reach(function, sources, flows(function, &[Op::Head, Op::Tail, Op::Copy]))
    }

    /// The parameters, of this function or its callees, that this function needs to be owned.
    fn demands(&self, function: &Function, id: FunctionId) -> Vec<(FunctionId, usize)> {
        if !function.types.iter().any(|ty| ty.is_counted()) {
            return Vec::new();
        }
        let allocates = function.insts().any(|inst| matches!(inst.op, Op::Cons | Op::Push));
        let mut kept = Vec::new();
        let mut demands = Vec::new();
        let mortal = self.mortal_values(function, id);
        let live =
            live_in(function, &Graph::of(function), |value| function.types[value].is_counted());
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
                        || inst.op == Op::Tail && allocates
                    {
                        kept.push(arg);
                    }
                }
            }
            match &data.exit {
                Exit::Return(value) => kept.extend(value),
                Exit::TailCall(call, _) => {
                    for (position, &arg) in call.iter().enumerate().skip(1) {
                        if self.call_consumes(call, position) {
                            kept.push(arg);
                        } else if arg.value().is_some_and(|value| mortal[value]) {
                            demands.extend(call[0].code().map(|callee| (callee, position - 1)));
                        }
                    }
                }
                Exit::Jump(..) | Exit::Branch { .. } | Exit::Unreachable => {}
            }
        }
        let backward = flows(function, &[Op::Tail, Op::Copy])
            .into_iter()
            .map(|(from, to)| (to, from))
            .collect();
        let wanted = reach(function, kept.into_iter().filter_map(Operand::value), backward);
        let own = function.params().iter().enumerate().filter(|&(_, &param)| wanted[param]);
        demands.extend(own.map(|(position, _)| (id, position)));
        demands
    }
}

/// Each pair of counted values where the second comes from the first, by a jump or one of `ops`.
fn flows(function: &Function, ops: &[Op]) -> Vec<(Value, Value)> {
    let derived = function
        .insts()
        .filter(|inst| ops.contains(&inst.op))
        .filter_map(|inst| Some((inst.args[0], inst.result?)));
    let passed = function.blocks.iter().flat_map(|data| match &data.exit {
        Exit::Jump(target, args) => {
            args.iter().copied().zip(function.blocks[*target].params.iter().copied())
        }
        _ => [].iter().copied().zip([].iter().copied()),
    });
    derived
        .chain(passed)
        .filter(|&(_, to)| function.types[to].is_counted())
        .filter_map(|(from, to)| Some((from.value()?, to)))
        .collect()
}

fn reach(
    function: &Function,
    sources: impl Iterator<Item = Value>,
    mut edges: Vec<(Value, Value)>,
) -> IndexVec<Value, bool> {
    edges.sort_unstable();
    let mut reached = index_vec![false; function.types.len()];
    let mut waiting: Vec<Value> =
        sources.filter(|&value| function.types[value].is_counted()).collect();
    while let Some(value) = waiting.pop() {
        if !std::mem::replace(&mut reached[value], true) {
            let outgoing = edges[edges.partition_point(|&(from, _)| from < value)..].iter();
            waiting.extend(outgoing.take_while(|&&(from, _)| from == value).map(|&(_, to)| to));
        }
    }
    reached
}
