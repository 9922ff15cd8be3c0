//! Replaces `is_empty` with `false` where [`Shapes`] proves that the list is never empty, as in the
//! checks for `head(tail(point))`. `simplify` then removes those checks, and the function can often
//! no longer fail at all.

use lamb_ir::FunctionId;

use crate::analysis::Shapes;
use crate::ssa::{Function, Inst, Op, Operand};

pub(super) fn decide_tests(function: &mut Function, id: FunctionId, shapes: &Shapes) -> bool {
    let mut changed = false;
    for inst in function.blocks.iter_mut().flat_map(|data| &mut data.insts) {
        if inst.op == Op::IsEmpty
            && inst.args[0].value().is_some_and(|list| !shapes.lengths(id, list).may_be_empty())
        {
            *inst = Inst::new(Op::Copy, &[Operand::Bool(false)], inst.result, inst.site);
            changed = true;
        }
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::CallGraph;
    use crate::passes::testing::after_module_pass;

    /// Returns how many checks are left in a function that reads the second number of the first
    /// element.
    fn checks_after(making: &str) -> usize {
        let text = format!(
            "fn f -> float
            b0(v0: float):
                v1: list1 = cons v0, nil1
                v2: list1 = cons v0, v1
                v3: list2 = cons v2, nil2
                {making}
                tail_call @g, v4
            fn g -> float
            b0(v0: list2):
                v1: list1 = head v0
                v2: bool = is_empty v1
                fail_if.tail v2
                v3: list1 = tail v1
                v4: bool = is_empty v3
                fail_if.head v4
                v5: float = head v3
                return v5"
        );
        let after = after_module_pass(&text, |module| {
            let shapes = Shapes::of(module, &CallGraph::of(module));
            for (id, function) in module.functions.iter_mut_enumerated() {
                decide_tests(function, id, &shapes);
            }
        });
        after.matches("fail_if").count()
    }

    #[test]
    fn a_check_stays_if_any_element_could_be_too_short_for_it() {
        assert_eq!(checks_after("v4: list2 = cons v2, v3"), 0);
        assert_eq!(checks_after("v4: list2 = cons v1, v3"), 1);
        assert_eq!(checks_after("v5: list2 = cons nil1, nil2\nv4: list2 = append v5, v3"), 1);
        assert_eq!(checks_after("v5: list2 = cons nil1, v3\nv4: list2 = cons v1, v5"), 2);
        assert_eq!(checks_after("v4: list2 = load.g0"), 2);
    }
}
