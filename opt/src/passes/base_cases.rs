//! Splits a recursive function that starts by testing for a base case into that test and the rest.
//! The test is then inlined at each call, and the calls that end at once, about half, are not made.
//! This is a form of partial inlining.

use lamb_ir::FunctionId;

use crate::ssa::{Block, BlockData, ENTRY, Effect, Exit, Inst, Module, Op, Operand};

const MAX_INSTS: usize = 5;

/// Gives the new function that does the rest.
pub(super) fn split(module: &mut Module, id: FunctionId) -> Option<FunctionId> {
    let rest_id = module.functions.next_idx();
    let function = &mut module.functions[id];
    let entry = &function.blocks[ENTRY];
    let Exit::Branch { yes, no, .. } = entry.exit else { return None };
    // The rest runs these again, to have their results.
    let can_repeat = |inst: &Inst| Effect { may_fail: false, ..inst.op.effect() }.is_removable();
    if entry.insts.len() > MAX_INSTS || !entry.insts.iter().all(can_repeat) {
        return None;
    }
    let is_base_case = |block: Block| {
        let BlockData { insts, exit, .. } = &function.blocks[block];
        matches!(exit, Exit::Return(_))
            && insts.len() <= MAX_INSTS
            && insts.iter().all(|inst| inst.op != Op::Call)
    };
    let recursive = [(yes, no), (no, yes)].into_iter().find(|&(base, _)| is_base_case(base))?.1;

    let mut rest = function.clone();
    rest.name += ".rest";
    rest.blocks[ENTRY].exit = Exit::jump(recursive, &[]);

    let call = [Operand::Code(rest_id)]
        .into_iter()
        .chain(function.params().iter().map(|&param| param.into()));
    function.blocks[recursive] =
        BlockData::ending_in(Exit::TailCall(call.collect(), function.site));
    Some(module.functions.push(rest))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, after_module_pass};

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
                return v4", |module| _ = split(module, FIRST)), @r"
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
}
