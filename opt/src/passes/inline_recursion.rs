//! Makes each call of a recursive function do more work, so that fewer calls are made.
//!
//! First, a function that starts by testing for a base case is split into that test and the rest.
//! The test is then inlined at each call, and the calls that would end at once, about half of all,
//! are not made. This is *partial inlining*. Then a small function is inlined into itself, which
//! doubles the levels of recursion that one call covers.
//!
//! A walk to a small constant position in a list, as in `nth(point, 2)`, is unfolded where it is
//! called. It is how a Lambdish program reads or sets a field.

use lamb_ir::FunctionId;

use super::inline::{CallSite, call_sites, inline_all};
use crate::analysis::{Effects, Graph, LoopForest, MAX_SHALLOW_LEVELS};
use crate::ssa::{
    Block, BlockData, ENTRY, Effect, Exit, FloatOp, Function, Inst, Module, Op, Operand,
};

const MAX_INSTS: usize = 5;

/// The sizes up to which a function is inlined into itself. A tree recursion does far more work for
/// its size than a linear one, such as a walk down a list.
const MAX_LINEAR_SIZE: usize = 64;
const MAX_TREE_SIZE: usize = 260;

/// The last position that a walk is unfolded to, and the size of the largest function that is.
pub(super) const MAX_POSITION: usize = 11;
const MAX_WALK_SIZE: usize = 32;
/// No more walks than this are unfolded in one function.
const MAX_UNFOLDED_CALLS: usize = 32;

/// Unfolds one step of each walk to a constant position.
pub(super) fn unfold_walks(module: &mut Module, caller: FunctionId) -> bool {
    let function = &module.functions[caller];
    let is_near = |operand: Operand| {
        (0..=MAX_POSITION).any(|position| operand == Operand::float(position as f64))
    };
    let is_wanted = |site: &CallSite| {
        let arguments = &site.call(function)[1..];
        site.callee != caller
            && !module.functions[site.callee].stays_apart
            && arguments.iter().copied().any(is_near)
            && countdown(&module.functions[site.callee], site.callee)
                .is_some_and(|position| is_near(arguments[position]))
    };
    let sites = call_sites(function).filter(is_wanted).take(MAX_UNFOLDED_CALLS).collect();
    inline_all(module, caller, sites)
}

/// Returns which parameter is the position, if the function is a walk: it calls itself once, with
/// the tail of a list and with one less than a parameter that it compares with a constant.
fn countdown(function: &Function, id: FunctionId) -> Option<usize> {
    if function.blocks.len() > MAX_WALK_SIZE || function.size() > MAX_WALK_SIZE {
        return None;
    }
    let mut own_calls = function.calls().filter(|call| call[0] == Operand::Code(id));
    let (Some(call), None) = (own_calls.next(), own_calls.next()) else { return None };
    let passes = |position: usize, op: Op, rest: &[Operand]| {
        let param = Operand::from(function.params()[position]);
        let inst = function
            .insts()
            .find(|inst| inst.result.map(Operand::from) == Some(call[position + 1]));
        inst.is_some_and(|inst| inst.op == op && inst.args[0] == param && inst.args[1..] == *rest)
    };
    let is_tested = |position: usize| {
        function.insts().any(|inst| {
            matches!((inst.op, &inst.args[..]), (Op::Compare(_), &[left, Operand::Float(_)])
                if left == function.params()[position].into())
        })
    };
    let mut positions = 0..function.params().len();
    positions.clone().find(|&list| passes(list, Op::Tail, &[]))?;
    positions.find(|&each| {
        passes(each, Op::Float(FloatOp::Subtract), &[Operand::float(1.0)]) && is_tested(each)
    })
}

/// Adds the function that does the rest to the end of the module.
pub(super) fn split_base_case(module: &mut Module, effects: &mut Effects, id: FunctionId) -> bool {
    let rest_id = module.functions.next_idx();
    let function = &mut module.functions[id];
    let entry = &function.blocks[ENTRY];
    let Exit::Branch { yes, no, .. } = entry.exit else { return false };
    // The second function runs these instructions again, to have their results.
    let can_repeat = |inst: &Inst| Effect { may_fail: false, ..inst.op.effect() }.is_removable();
    if entry.insts.len() > MAX_INSTS || !entry.insts.iter().all(can_repeat) {
        return false;
    }
    let is_base_case = |block: Block| {
        let BlockData { insts, exit, .. } = &function.blocks[block];
        matches!(exit, Exit::Return(..))
            && insts.len() <= MAX_INSTS
            && insts.iter().all(|inst| inst.op != Op::Call)
    };
    let recursive = match [yes, no].map(is_base_case) {
        [true, _] => no,
        [false, true] => yes,
        [false, false] => return false,
    };

    let mut rest = function.clone();
    rest.name += ".rest";
    rest.blocks[ENTRY].exit = Exit::jump(recursive, &[]);

    let site = function.site_at(recursive);
    let call = [Operand::Code(rest_id)]
        .into_iter()
        .chain(function.params().iter().map(|&param| param.into()));
    function.blocks[recursive] = BlockData::ending_in(Exit::TailCall(call.collect(), site));
    effects.inherit(module.functions.push(rest), id);
    true
}

/// Inlines a function into itself once. That pays only if its own calls are most of its work.
pub(super) fn inline_self(module: &mut Module, id: FunctionId) -> bool {
    let function = &module.functions[id];
    if function.calls().any(|call| call[0] != Operand::Code(id))
        || function.insts().any(|inst| matches!(inst.op, Op::Push | Op::Append))
    {
        return false;
    }
    let sites: Vec<CallSite> = call_sites(function).collect();
    let loops = LoopForest::of(function, &Graph::of(function));
    let forks = sites.len() > 1 || sites.iter().any(|site| loops.depth(site.point.block) > 0);
    let max_size = if forks { MAX_TREE_SIZE } else { MAX_LINEAR_SIZE };
    // Unfolding a call in a loop doubles the depth of the nest, which must stay open to the loop
    // passes.
    let stays_shallow = loops.iter().all(|each| 2 * each.depth <= MAX_SHALLOW_LEVELS);
    function.size() * (sites.len() + 1) <= max_size
        && stays_shallow
        && inline_all(module, id, sites)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, after_module_pass, effects_of};

    #[test]
    fn the_function_keeps_only_its_test() {
        insta::assert_snapshot!(after_module_pass("fn f -> float
            b0(v0: float):
                v1: bool = lt v0, 2.0
                branch v1, b1, b2
            b1:
                return 1.0
            b2:
                v2: float = fsub v0, 1.0
                v3: float = call @f, v2
                v4: float = fmul v0, v3
                return v4", |module| _ = split_base_case(module, &mut effects_of(module), FIRST)), @r"
        fn f -> float
        b0(v0: float):
            v1: bool = lt v0, 2.0
            branch v1, b1, b2
        b1:
            return 1.0
        b2:
            tail_call @f.rest, v0
        fn f.rest -> float
        b0(v0: float):
            v1: float = fsub v0, 1.0
            v2: float = call @f, v1
            v3: float = fmul v0, v2
            return v3
        ");
    }

    #[test]
    fn a_function_unfolds_into_itself_once() {
        insta::assert_snapshot!(after_module_pass("fn f -> float
            b0(v0: float):
                v1: float = fsub v0, 1.0
                v2: float = call @f, v1
                v3: float = fadd v2, v0
                return v3", |module| _ = inline_self(module, FIRST)), @r"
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

    #[test]
    fn only_a_walk_down_a_list_to_a_near_position_is_unfolded() {
        let check = |position: &str, step: &str| {
            let text = format!(
                "fn f -> float
                b0(v0: list1):
                    tail_call @nth, v0, {position}
                fn nth -> float
                b0(v0: list1, v1: float):
                    v2: bool = eq v1, 0.0
                    branch v2, b1, b2
                b1:
                    v3: float = head v0
                    return v3
                b2:
                    v4: list1 = {step} v0
                    v5: float = fsub v1, 1.0
                    tail_call @nth, v4, v5"
            );
            after_module_pass(&text, |module| _ = unfold_walks(module, FIRST))
        };
        assert!(check("2.0", "tail").contains("v1: list1 = tail v0\n    tail_call @nth, v1, 1.0"));
        assert!(check("12.0", "tail").contains("@nth, v0, 12.0"));
        assert!(check("2.0", "copy").contains("@nth, v0, 2.0"));
    }
}
