//! Holds a short list of whole numbers in one word, so that a pair or a triple needs no cons cell
//! and no reference count. A list of such lists becomes a list of words.
//!
//! [`choice`] finds the classes of lists that are sure to be short. That their elements are small
//! enough is a speculation, with a guard wherever one is put in.

mod choice;

use lamb_ir::FunctionId;
use lamb_runtime::arithmetic::IntOp;

use crate::SpeculationLog;
use crate::analysis::CallGraph;
use crate::edit::{Converter, name_lists};
use crate::ssa::{Block, Failure, Function, Inst, Module, Op, Operand, Speculation, Ty, Width};
use choice::Choice;

pub(super) fn pack(module: &mut Module, calls: &CallGraph, log: &SpeculationLog) -> bool {
    let live = &calls.callees_first;
    if !log.trusts_packing() || !module.has_lists(live) {
        return false;
    }
    live.iter().for_each(|&id| name_lists(&mut module.functions[id]));
    let Some(choice) = Choice::of(module, calls, log) else { return false };
    let mut constants = Converter::new(&mut module.static_cells);
    for &id in live {
        rewrite(&mut module.functions[id], id, &choice, &mut constants);
    }
    true
}

fn rewrite(
    function: &mut Function,
    id: FunctionId,
    choice: &Choice,
    constants: &mut Converter<'_>,
) {
    let nodes = &choice.shapes.nodes;
    function.result = function.result.map(|ty| choice.new_type(nodes.interface(id), ty));
    for (value, ty) in function.types.iter_mut_enumerated() {
        *ty = choice.new_type(nodes.value(id, value), *ty);
    }
    for block in function.blocks.indices() {
        for mut inst in std::mem::take(&mut function.blocks[block].insts) {
            if inst.op == Op::Copy
                && let Some(name) = inst.result
                && let Operand::List { cell, depth } = inst.args[0]
                && let Some(width) = choice.innermost_width(nodes.value(id, name), depth)
            {
                inst.args[0] = constants.convert(cell, depth, Ty::Packed(width));
            } else if inst.op == Op::Cons
                && let Some(list) = inst.result
                && let Ty::Packed(width) = function.types[list]
            {
                guard(function, block, &inst, width);
            }
            function.blocks[block].insts.push(inst);
        }
    }
}

/// Checks that the head of a `Cons` fits.
fn guard(function: &mut Function, block: Block, cons: &Inst, width: Width) {
    let range = width.range();
    let site = cons.site;
    let from_start = [cons.args[0], Operand::Int(range.start)];
    let distance =
        function.append(block, Op::Wrapping(IntOp::Subtract), &from_start, Ty::Int, site);
    let within = [distance, Operand::Int(range.end - range.start)];
    let fails = function.append(block, Op::Outside, &within, Ty::Bool, site);
    let check =
        Inst::new(Op::Check(Failure::Speculation(Speculation::Small)), &[fails], None, site);
    function.blocks[block].insts.push(check);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_module_pass;

    fn check_after(failed: Option<Speculation>, body: &str) -> String {
        let text = format!(
            "fn f -> int
            b0(v0: int):
                v1: list1 = cons 7, nil1
                v2: list1 = cons v0, v1
                v3: list2 = cons v2, nil2
                tail_call @g, v3
            fn g -> int
            b0(v0: list2):
                v1: list1 = head v0
                v2: list1 = tail v1
                v3: int = head v2
                {body}
                return v3"
        );
        after_module_pass(&text, |module| {
            let mut log = SpeculationLog::default();
            failed.into_iter().for_each(|speculation| {
                _ = log.record_failure(module.functions[0].site_at(crate::ssa::ENTRY), speculation)
            });
            pack(module, &CallGraph::of(module), &log);
        })
    }

    #[test]
    fn a_list_of_pairs_becomes_a_list_of_words() {
        insta::assert_snapshot!(check_after(None, ""), @r"
        fn f -> int
        b0(v0: int):
            v1: int = wrapping.sub v0, -1073741824
            v2: bool = outside v1, 2147483648
            fail_if.guess_small v2
            v3: packed31 = cons v0, 0xf00000000
            v4: list1 = cons v3, nil1
            tail_call @g, v4
        fn g -> int
        b0(v0: list1):
            v1: packed31 = head v0
            v2: packed31 = tail v1
            v3: int = head v2
            return v3
        ");
    }

    #[test]
    fn a_list_that_grows_escapes_holds_floats_or_has_overflowed_keeps_its_cells() {
        for body in [
            "v4: list1 = cons 1, v1\nv5: list2 = cons v4, v0\nv6: int = call @g, v5",
            "v4: list1 = append v1, v1",
            "store.g0 v0",
            "v4: hole = start.0\nv5: hole = push v1, v4\nstore.g0 v5",
            "v4: float = head v1",
        ] {
            assert!(!check_after(None, body).contains("packed"), "{body}");
        }
        assert!(!check_after(Some(Speculation::Small), "").contains("packed"));
    }
}
