//! A call that passes known functions goes to a copy of its callee with those functions built in.
//! The copy's calls of them are then direct, and can be inlined. This is procedure cloning:
//! Cooper, Hall and Kennedy, "A Methodology for Procedure Cloning" (1993).

use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use crate::ssa::{ENTRY, Inst, Module, Op, Operand, Operands};

const LARGEST_CALLEE: usize = 400;
/// The copies made for one function, and for those copies in turn, may add this much code.
const BASE_BUDGET: usize = 2000;
/// And this much more for each of that function's instructions.
const BUDGET_PER_INST: usize = 20;

/// For each parameter, the function that it is known to be.
type Known = Vec<Option<FunctionId>>;

#[derive(Default)]
pub(super) struct Specialiser {
    copies: FxHashMap<(FunctionId, Known), FunctionId>,
    /// The first copy. All functions from it on are copies, and are handled right after their cause.
    first_copy: Option<FunctionId>,
    budget: usize,
}

impl Specialiser {
    /// The new copies are added to the module, and have yet to have their own calls redirected.
    pub(super) fn redirect_calls(&mut self, module: &mut Module, caller: FunctionId) -> bool {
        if caller < *self.first_copy.get_or_insert(module.functions.next_idx()) {
            self.budget = BASE_BUDGET + BUDGET_PER_INST * module.functions[caller].size();
        }
        let calls: Vec<Operands> = module.functions[caller].calls().cloned().collect();
        let copies: Vec<_> = calls.iter().map(|call| self.copy_for(module, call)).collect();
        let calls = module.functions[caller].blocks.iter_mut().flat_map(|block| block.calls_mut());
        for (call, copy) in calls.zip(&copies) {
            if let Some(copy) = *copy {
                call.retain(|operand| operand.code().is_none());
                call.insert(0, Operand::Code(copy));
            }
        }
        copies.iter().any(Option::is_some)
    }

    fn copy_for(&mut self, module: &mut Module, call: &[Operand]) -> Option<FunctionId> {
        let callee = call[0].code()?;
        call[1..].iter().find_map(|argument| argument.code())?;
        let key = (callee, call[1..].iter().map(|argument| argument.code()).collect());
        if let Some(&copy) = self.copies.get(&key) {
            return Some(copy);
        }
        let original = &module.functions[callee];
        let size = (original.blocks.len() <= LARGEST_CALLEE).then(|| original.size())?;
        self.budget = self.budget.checked_sub(size).filter(|_| size <= LARGEST_CALLEE)?;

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
    use crate::passes::testing::{FIRST, after_module_pass};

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
        let specialise =
            |module: &mut Module| _ = Specialiser::default().redirect_calls(module, FIRST);
        insta::assert_snapshot!(after_module_pass(text, specialise), @r"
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
}
