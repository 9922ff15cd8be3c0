//! Side-effect analysis: what a call may read, write or otherwise do that its caller can observe.
//!
//! A function's effect is that of its own instructions together with those of its callees.
//! Functions that call each other form one component of the call graph, and share one effect.

use index_vec::IndexVec;
use lamb_ir::FunctionId;

use super::components::components;
use super::walks::recursion_ends;
use super::{CallGraph, reverse_postorder};
use crate::ssa::{
    BlockData, Effect, Exit, Function, GlobalSet, Inst, Memory, Module, Op, Operand, Ty,
};

/// Functions that can call each other, directly or not. They all have the same effect.
#[derive(Clone, Copy)]
struct Component {
    effect: Effect,
    is_recursive: bool,
}

/// The effect of a call of each function. The default value assumes the worst of every call.
#[derive(Default)]
pub(crate) struct Effects {
    components: Vec<Component>,
    component_of: IndexVec<FunctionId, usize>,
    /// The component that a call through a value goes to.
    indirect: Option<usize>,
}

impl Effects {
    pub(crate) fn of(module: &Module, calls: &CallGraph) -> Self {
        // One more node stands for any indirect call. It calls every function that is used as a
        // value.
        let indirect = module.functions.len();
        let mut callees: Vec<Vec<usize>> = vec![Vec::new(); indirect + 1];
        let mut tail_callees: Vec<Vec<usize>> = vec![Vec::new(); indirect + 1];
        let mut own_effects = vec![Effect::NONE; indirect + 1];
        for &id in &calls.callees_first {
            let function = &module.functions[id];
            let node_of = |callee: Operand| callee.code().map_or(indirect, FunctionId::index);
            callees[id.index()] = function.calls().map(|call| node_of(call[0])).collect();
            callees[indirect].extend(calls.is_value[id].then_some(id.index()));
            own_effects[id.index()] = apart_from_calls(function);
            own_effects[id.index()].may_not_end |= !recursion_ends(function, id);
            own_effects[id.index()].interacts |= module.gates.contains_key(&id);
            let tail_callee = |data: &BlockData| {
                let Exit::TailCall(call, _) = &data.exit else { return None };
                Some(node_of(call[0]))
            };
            tail_callees[id.index()] = function.blocks.iter().filter_map(tail_callee).collect();
        }

        let numbers = components(&callees);
        let mut found = vec![Component { effect: Effect::NONE, is_recursive: false }; indirect + 1];
        let mut nodes: Vec<usize> = (0..=indirect).collect();
        nodes.sort_unstable_by_key(|&node| numbers[node]);
        for node in nodes {
            let mut component = found[numbers[node]];
            component.effect = both(component.effect, own_effects[node]);
            for &callee in &callees[node] {
                let is_recursion = numbers[callee] == numbers[node];
                component.effect = both(component.effect, found[numbers[callee]].effect);
                component.effect.may_not_end |= is_recursion && callee != node;
                component.is_recursive |= is_recursion;
            }
            let may_repeat = |&callee: &usize| {
                numbers[callee] == numbers[node]
                    && (callee != node || own_effects[node].may_not_end)
            };
            component.effect.may_spin |= tail_callees[node].iter().any(may_repeat);
            found[numbers[node]] = component;
        }
        Self {
            components: found,
            component_of: numbers[..indirect].iter().copied().collect(),
            indirect: Some(numbers[indirect]),
        }
    }

    pub(crate) fn of_inst(&self, function: &Function, inst: &Inst) -> Effect {
        if inst.op != Op::Call {
            return inst.op.effect();
        }
        let effect = self.of_call(inst.args[0]);
        // What the callee reads from an array or a record that it is given can change between
        // calls.
        let is_mutable =
            |&arg: &Operand| matches!(function.type_of(arg), Ty::Array | Ty::Record(_));
        if inst.args.iter().any(is_mutable) {
            Effect { reads: Effect::ANY.reads, ..effect }
        } else {
            effect
        }
    }

    pub(crate) fn is_removable(&self, inst: &Inst) -> bool {
        let effect =
            if inst.op == Op::Call { self.of_call(inst.args[0]) } else { inst.op.effect() };
        effect.is_removable()
    }

    pub(crate) fn of_call(&self, callee: Operand) -> Effect {
        self.component(callee).map_or(Effect::ANY, |number| self.components[number].effect)
    }

    /// Returns whether a function is a gate, an open version or a scout, or leads to one.
    pub(crate) fn deals_with_threads(&self, module: &Module, function: FunctionId) -> bool {
        !module.gates.is_empty() && self.of_call(function.into()).interacts
    }

    pub(crate) fn is_recursive(&self, function: FunctionId) -> bool {
        self.component(function.into()).is_none_or(|number| self.components[number].is_recursive)
    }

    /// Returns whether `caller` may be called again before its call of `callee` returns.
    pub(crate) fn may_reenter(&self, caller: FunctionId, callee: Operand) -> bool {
        let numbers = self.component(caller.into()).zip(self.component(callee));
        numbers.is_none_or(|(one, other)| one == other)
    }

    /// Records that the newest function is a part that was split off from `whole`.
    pub(crate) fn inherit(&mut self, part: FunctionId, whole: FunctionId) {
        assert_eq!(self.component_of.push(self.component_of[whole]), part);
    }

    /// Records that the newest function is recursive, and has the effects of all of `parts`.
    pub(crate) fn combine(&mut self, new: FunctionId, parts: &[FunctionId]) {
        let own = Effect { allocates: true, may_not_end: true, ..Effect::NONE };
        let effect = parts.iter().map(|&part| self.of_call(part.into())).fold(own, both);
        assert_eq!(self.component_of.push(self.components.len()), new);
        self.components.push(Component { effect, is_recursive: true });
    }

    fn component(&self, callee: Operand) -> Option<usize> {
        callee.code().map_or(self.indirect, |id| self.component_of.get(id).copied())
    }
}

fn apart_from_calls(function: &Function) -> Effect {
    let has_loop = has_cycle(function);
    let mut effect = Effect { may_not_end: has_loop, may_spin: has_loop, ..Effect::NONE };
    for inst in function.insts().filter(|inst| inst.op != Op::Call) {
        let own = inst.op.effect();
        let [reads, writes] = [own.reads, own.writes].map(|memory| seen_by_caller(memory?, inst));
        effect = both(effect, Effect { reads, writes, ..own });
    }
    // A global array that is passed on is read through some other name.
    for global in
        function.blocks.iter().flat_map(|data| data.operands()).filter_map(Operand::global_array)
    {
        effect = both(
            effect,
            Effect { reads: Some(Memory::Globals(GlobalSet::of(global))), ..Effect::NONE },
        );
    }
    effect
}

fn has_cycle(function: &Function) -> bool {
    let mut seen = index_vec::index_vec![false; function.blocks.len()];
    reverse_postorder(function).into_iter().any(|block| {
        seen[block] = true;
        function.blocks[block].exit.successors().any(|next| seen[next])
    })
}

/// Returns the part of an access that a caller can observe. Local arrays, records and unfinished
/// lists belong to one call, so it observes nothing of them.
fn seen_by_caller(memory: Memory, inst: &Inst) -> Option<Memory> {
    let globals = match memory {
        Memory::Global(global) => GlobalSet::of(global),
        Memory::Globals(globals) => globals,
        Memory::Element | Memory::Elements => GlobalSet::of(inst.args[0].global_array()?),
        Memory::Field(_) | Memory::Hidden => return None,
    };
    Some(Memory::Globals(globals))
}

/// Joins two effects that name no memory but sets of globals.
fn both(one: Effect, other: Effect) -> Effect {
    let union = |one: Option<Memory>, other: Option<Memory>| {
        if let (Some(Memory::Globals(one)), Some(Memory::Globals(other))) = (one, other) {
            return Some(Memory::Globals(one.with(other)));
        }
        one.or(other)
    };
    Effect {
        reads: union(one.reads, other.reads),
        writes: union(one.writes, other.writes),
        interacts: one.interacts || other.interacts,
        allocates: one.allocates || other.allocates,
        may_fail: one.may_fail || other.may_fail,
        may_not_end: one.may_not_end || other.may_not_end,
        may_spin: one.may_spin || other.may_spin,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, effects_of};
    use crate::ssa::parse::parse;

    /// Returns the effect of `f`, which does nothing but call `g`.
    fn check(body: &str, change: impl FnOnce(&mut Function)) -> Effect {
        let mut module =
            parse(&format!("fn f\nb0(v0: int):\ntail_call @g, v0\nfn g\nb0(v0: int):\n{body}"));
        change(&mut module.functions[1]);
        effects_of(&module).of_call(FIRST.into())
    }

    #[test]
    fn failing_and_not_ending_are_told_apart() {
        let failing = Effect { may_fail: true, ..Effect::NONE };
        let endless = Effect { may_not_end: true, may_spin: true, ..Effect::NONE };
        assert_eq!(check("v1: int = add v0, 1\nreturn", |_| {}), Effect::NONE);
        assert_eq!(check("v1: int = checked.add v0, 1\nreturn", |_| {}), failing);
        assert_eq!(check("jump b1\nb1:\njump b1", |_| {}), endless);
        assert_eq!(check("tail_call @f, v0", |_| {}), endless);
        let fills_stack = Effect { may_spin: false, ..endless };
        assert_eq!(check("call @g, v0\nreturn", |_| {}), fills_stack);
    }

    #[test]
    fn a_store_of_many_elements_is_a_write() {
        let effect =
            check("store_cell g1, 0, v0\nreturn", |g| g.blocks[0].insts[0].op = Op::StoreVector);
        assert_eq!(effect.writes, Some(Memory::Globals(GlobalSet::of(1.into()))));
    }
}
