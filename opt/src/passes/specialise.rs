//! A call that passes known functions goes to a copy of its callee with those functions built in.
//! The copy's calls of them are then direct, and can be inlined. This is procedure cloning:
//! Cooper, Hall and Kennedy, "A Methodology for Procedure Cloning" (1993).
//!
//! A copy may call for further copies, and a recursion that permutes its functions calls for very
//! many. So copies are made breadth first, those that the program's own calls need before any
//! others, until the program's budget is spent.

use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::simplify::simplify;
use crate::analysis::{CallGraph, Effects};
use crate::ssa::{ENTRY, Inst, Module, Op, Operand, Operands};

const MAX_CALLEE_SIZE: usize = 400;

pub(super) fn specialise(module: &mut Module, calls: &CallGraph) -> bool {
    let mut specialiser = Specialiser { copies: FxHashMap::default(), budget: Budget::of(module) };
    let mut copy = module.functions.next_idx();
    for &id in &calls.callees_first {
        specialiser.redirect_calls(module, id);
    }
    while copy < module.functions.next_idx() {
        // This puts the known functions in the places where the copy uses them.
        simplify(&mut module.functions[copy], copy, &Effects::default(), &mut module.static_cells);
        specialiser.redirect_calls(module, copy);
        copy += 1;
    }
    !specialiser.copies.is_empty()
}

/// For each parameter, the function that it is known to be.
type Known = Vec<Option<FunctionId>>;

struct Specialiser {
    copies: FxHashMap<(FunctionId, Known), FunctionId>,
    budget: Budget,
}

impl Specialiser {
    /// Sends the caller's calls to copies. New copies are added to the module, with their own calls
    /// not yet redirected.
    fn redirect_calls(&mut self, module: &mut Module, caller: FunctionId) {
        let calls: Vec<Operands> = module.functions[caller].calls().cloned().collect();
        let copies: Vec<_> = calls.iter().map(|call| self.copy_for(module, call)).collect();
        let calls = module.functions[caller].blocks.iter_mut().flat_map(|block| block.calls_mut());
        for (call, copy) in calls.zip(&copies) {
            if let Some(copy) = *copy {
                call.retain(|operand| operand.code().is_none());
                call.insert(0, Operand::Code(copy));
            }
        }
    }

    fn copy_for(&mut self, module: &mut Module, call: &[Operand]) -> Option<FunctionId> {
        let callee = call[0].code()?;
        call[1..].iter().find_map(|argument| argument.code())?;
        let key = (callee, call[1..].iter().map(|argument| argument.code()).collect());
        if let Some(&copy) = self.copies.get(&key) {
            return Some(copy);
        }
        let original = &module.functions[callee];
        let size = (original.blocks.len() <= MAX_CALLEE_SIZE).then(|| original.size())?;
        self.budget.spend(Some(size).filter(|&size| size <= MAX_CALLEE_SIZE)?)?;

        let mut copy = original.clone();
        let entry = &mut copy.blocks[ENTRY];
        for (param, known) in std::mem::take(&mut entry.params).into_iter().zip(&key.1) {
            match *known {
                Some(function) => {
                    entry.insts.insert(
                        0,
                        Inst::new(Op::Copy, &[Operand::Code(function)], Some(param), copy.site),
                    );
                    let argument =
                        module.functions[function].name.split('.').next().unwrap_or_default();
                    copy.name = format!("{}.{argument}", copy.name);
                }
                None => entry.params.push(param),
            }
        }
        let copy = module.functions.push(copy);
        self.copies.insert(key, copy);
        Some(copy)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{after_module_pass, exactly_after};

    fn pass(module: &mut Module) {
        specialise(module, &CallGraph::of(module));
    }

    #[test]
    fn calls_with_the_same_function_share_a_copy() {
        let text = "fn f -> float
            b0:
                v0: float = call @apply, @double, 1.0
                tail_call @apply, @double, v0
            fn apply -> float
            b0(v0: code, v1: float):
                tail_call v0, v1
            fn double -> float
            b0(v0: float):
                v1: float = fadd v0, v0
                return v1";
        insta::assert_snapshot!(after_module_pass(text, pass), @r"
        fn f -> float
        b0:
            v0: float = call @apply.double, 1.0
            tail_call @apply.double, v0
        fn double -> float
        b0(v0: float):
            v1: float = fadd v0, v0
            return v1
        fn apply.double -> float
        b0(v0: float):
            tail_call @double, v0
        ");
    }

    #[test]
    fn a_recursion_that_permutes_its_functions_leaves_every_caller_its_first_copy() {
        let leaves: String = (0..106).map(|n| format!("fn leaf{n}\nb0:\nreturn\n")).collect();
        let calls: String = (6..106)
            .map(|n| format!("call @mix, @leaf{n}, @leaf1, @leaf2, @leaf3, @leaf4, @leaf5\n"))
            .collect();
        let text = format!(
            "fn f
            b0:
                {calls}
                return
            fn mix
            b0(v0: code, v1: code, v2: code, v3: code, v4: code, v5: code):
                call v0
                call @mix, v1, v0, v2, v3, v4, v5
                tail_call @mix, v1, v2, v3, v4, v5, v0
            {leaves}"
        );
        let after = exactly_after(&text, pass);
        let entry = after.split("fn mix").next().unwrap();
        assert_eq!(entry.matches("call @mix.leaf").count(), 100);
        // Without a budget there would be 72,000 copies.
        assert!(after.matches("fn mix").count() < 700);
    }
}
