//! Replaces calls with the bodies of their callees, within a budget for the whole program.

use index_vec::IndexVec;
use lamb_ir::FunctionId;

use super::calls::CallGraph;
use crate::ssa::{Block, Exit, Function, Graph, Inst, Module, Op, Operand};

/// A body of this size is about as large as the call.
const TINY: usize = 12;
/// The largest callee for a call in a loop or in a recursive function.
const HOT: usize = 48;
/// The largest callee that is moved to its only call.
const ONLY_CALL: usize = 200;
const LARGEST_CALLER: usize = 600;
/// The sizes up to which a function is inlined into itself. One that forks does far more work for
/// its size than one that walks down a list.
const LARGEST_UNFOLDED_LINE: usize = 64;
const LARGEST_UNFOLDED_TREE: usize = 260;
/// Unfolding may add this much to a program.
const UNFOLDING_BUDGET: usize = 500;
/// The program may grow by this much, and by an eighth of its size.
const BASE_BUDGET: usize = 2000;

pub(super) struct Inliner {
    has_one_call: IndexVec<FunctionId, bool>,
    budget: usize,
    /// Moving a function adds no code, but a long chain of calls would move each many times.
    moving_budget: usize,
    unfolding_budget: usize,
}

impl Inliner {
    pub(super) fn new(module: &Module, calls: &CallGraph) -> Self {
        let size: usize = calls.callees_first.iter().map(|&id| module.functions[id].size()).sum();
        let others =
            |id: FunctionId| calls.callers[id].iter().filter(|&&caller| caller != id).count();
        Self {
            has_one_call: module
                .functions
                .indices()
                .map(|id| !calls.is_value[id] && others(id) == 1)
                .collect(),
            budget: BASE_BUDGET + size / 8,
            moving_budget: BASE_BUDGET + size,
            unfolding_budget: UNFOLDING_BUDGET,
        }
    }

    pub(super) fn inline_callees(&mut self, module: &mut Module, caller: FunctionId) -> bool {
        let function = &module.functions[caller];
        let (is_recursive, mut size) = (function.calls_by_name(caller), function.size());
        let depths = Graph::of(function).loop_depths();
        inline_where(module, caller, |module, block, callee| {
            let Some(added) = inlinable_size(module, callee).filter(|_| callee != caller) else {
                return false;
            };
            let is_moved = self.has_one_call.get(callee) == Some(&true);
            let is_hot = (is_recursive || depths[block] > 0) && added <= HOT;
            let budget = if is_moved { &mut self.moving_budget } else { &mut self.budget };
            let wanted = size + added <= LARGEST_CALLER
                && (is_moved || added <= TINY || is_hot)
                && spend(budget, added);
            size += if wanted { added } else { 0 };
            wanted
        })
    }

    /// Inlines the test for a base case into the function that does the rest.
    pub(super) fn inline_wrapper(
        &mut self,
        module: &mut Module,
        rest: FunctionId,
        wrapper: FunctionId,
    ) -> bool {
        let size = module.functions[wrapper].size();
        inline_where(module, rest, |_, _, callee| {
            callee == wrapper && spend(&mut self.budget, size)
        })
    }

    /// Inlines a function into itself while it is small, which doubles the levels of recursion that
    /// one call covers. That pays only if its own calls are most of its work.
    pub(super) fn inline_self(&mut self, module: &mut Module, id: FunctionId) -> bool {
        let function = &module.functions[id];
        if function.calls().any(|call| call[0] != Operand::Code(id))
            || function.insts().any(|inst| matches!(inst.op, Op::Push | Op::Append))
        {
            return false;
        }
        let depths = Graph::of(function).loop_depths();
        let calls_in_loop = function
            .blocks
            .iter()
            .zip(depths)
            .any(|(data, depth)| depth > 0 && data.calls().next().is_some());
        let calls = function.calls().count();
        let largest =
            if calls > 1 || calls_in_loop { LARGEST_UNFOLDED_TREE } else { LARGEST_UNFOLDED_LINE };
        let added = function.size() * calls;
        function.size() + added <= largest
            && spend(&mut self.unfolding_budget, added)
            && inline_where(module, id, |_, _, _| true)
    }
}

fn spend(budget: &mut usize, size: usize) -> bool {
    budget.checked_sub(size).map(|left| *budget = left).is_some()
}

/// `None` for a function that is not to be inlined into any other.
fn inlinable_size(module: &Module, id: FunctionId) -> Option<usize> {
    let function = &module.functions[id];
    let size = (function.blocks.len() <= ONLY_CALL).then(|| function.size())?;
    (size <= ONLY_CALL && !function.calls_by_name(id)).then_some(size)
}

/// Calls inside the inlined bodies stay calls.
fn inline_where(
    module: &mut Module,
    caller: FunctionId,
    mut wanted: impl FnMut(&Module, Block, FunctionId) -> bool,
) -> bool {
    let mut sites = Vec::new();
    for (block, data) in module.functions[caller].blocks.iter_enumerated() {
        let last = if let Exit::TailCall(call, _) = &data.exit { call[0].code() } else { None };
        let callees = data.insts.iter().map(Inst::callee).chain([last]).enumerate();
        sites.extend(callees.filter_map(|(at, callee)| {
            Some((block, at, callee.filter(|&id| wanted(module, block, id))?))
        }));
    }
    if sites.is_empty() {
        return false;
    }
    let mut function = module.functions[caller].clone();
    // Last first, so that splitting a block moves no site that is still to come.
    for (block, at, callee) in sites.into_iter().rev() {
        inline(&mut function, block, at, &module.functions[callee]);
    }
    module.functions[caller] = function;
    true
}

fn inline(function: &mut Function, block: Block, at: usize, callee: &Function) {
    let (call, site, after) = match function.blocks[block].exit.clone() {
        Exit::TailCall(call, site) if at == function.blocks[block].insts.len() => {
            (call, site, None)
        }
        _ => {
            let (inst, after) = function.split_at(block, at);
            (inst.args, inst.site, Some(after))
        }
    };
    let (first_value, first_block) = (function.types.len(), function.blocks.next_idx());
    function.blocks[block].exit = Exit::jump(first_block, &call[1..]);
    function.types.extend_from_slice(&callee.types);

    for mut data in callee.blocks.iter().cloned() {
        for value in
            data.params.iter_mut().chain(data.insts.iter_mut().flat_map(|inst| &mut inst.result))
        {
            *value += first_value;
        }
        for operand in data.operands_mut() {
            *operand = operand.value().map_or(*operand, |value| (value + first_value).into());
        }
        data.exit.retarget(|target| first_block + target.index());
        match (&mut data.exit, after) {
            (Exit::Return(value), Some(after)) => data.exit = Exit::jump(after, value.as_slice()),
            // The call that was in progress is the one to blame if the stack runs out.
            (Exit::TailCall(call, _), Some(after)) => {
                let result = callee.result.map(|ty| function.types.push(ty));
                data.insts.push(Inst::new(Op::Call, call, result, site));
                data.exit = Exit::jump(after, result.map(Operand::from).as_slice());
            }
            _ => {}
        }
        function.blocks.push(data);
    }
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::passes::testing::{FIRST, after_module_pass};

    fn check(text: &str, pass: fn(&mut Inliner, &mut Module, FunctionId) -> bool) -> String {
        after_module_pass(text, |module| {
            _ = pass(&mut Inliner::new(module, &CallGraph::of(module)), module, FIRST)
        })
    }

    #[test]
    fn a_tail_call_stays_one_only_in_tail_position() {
        assert_snapshot!(check("fn f -> float
            b0(v0: code):
                v1: float = call @apply, v0, 1.0
                tail_call @apply, v0, v1
            fn apply -> float
            b0(v0: code, v1: float):
                tail_call v0, v1", Inliner::inline_callees), @r"
        fn f -> float
        b0(v0: code):
            v1: float = call v0, 1.0
            tail_call v0, v1
        ");
    }

    #[test]
    fn a_function_unfolds_into_itself_once() {
        assert_snapshot!(check("fn f -> float
            b0(v0: float):
                v1: float = fsub v0, 1.0
                v2: float = call @f, v1
                v3: float = fadd v2, v0
                return v3", Inliner::inline_self), @r"
        fn f -> float
        b0(v0: float):
            v1: float = fsub v0, 1.0
            v2: float = fsub v1, 1.0
            v3: float = call @f, v2
            v4: float = fadd v3, v1
            v5: float = fadd v4, v0
            return v5
        ");
    }
}
