//! Holds whole floats as ints, in variables and in the elements of lists.
//!
//! Whole floats of up to 53 bits add, subtract, multiply, compare and take remainders exactly as
//! ints do. [`inference`] speculates that a number is whole unless a fraction can reach it along
//! the [`flow`] of values. [`rewrite`] changes the operations, with a guard wherever a result could
//! be too large or not whole. So the speculation affects only the program's speed, never its
//! result.

mod constants;
mod flow;
mod idioms;
mod inference;
mod rewrite;

use crate::SpeculationLog;
use crate::analysis::CallGraph;
use crate::edit::name_lists;
use crate::ssa::{Module, Ty};
use constants::Constants;

pub(super) fn convert(module: &mut Module, calls: &CallGraph, log: &SpeculationLog) -> bool {
    let live = &calls.callees_first;
    live.iter().for_each(|&id| name_lists(&mut module.functions[id]));
    let mut constants = Constants::of(&module.static_cells);
    let kinds = inference::infer(module, calls, log, &constants);
    let has_wholes = |&id: &lamb_ir::FunctionId| {
        let mut types = module.functions[id].types.iter_enumerated();
        types.any(|(value, &ty)| ty == Ty::Float && kinds.is_whole(kinds.nodes.value(id, value)))
    };
    if !live.iter().any(has_wholes) {
        return false;
    }
    for &id in live {
        rewrite::rewrite(&mut module.functions[id], id, &kinds, &mut constants);
    }
    constants.add_copies(&mut module.static_cells);
    true
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::passes::testing::after_module_pass;
    use crate::ssa::Speculation;

    /// `g` is called with a whole number and a list of them.
    fn check_after(failed: Option<Speculation>, body: &str) -> String {
        let text = format!(
            "fn f -> float
            b0:
                v0: list1 = cons 2.0, nil1
                tail_call @g, 7.0, v0
            fn g -> float
            b0(v0: float, v1: list1):
                {body}"
        );
        let converted = after_module_pass(&text, |module| {
            let mut log = SpeculationLog::default();
            failed.into_iter().for_each(|speculation| {
                _ = log.record_failure(module.functions[1].site_at(crate::ssa::ENTRY), speculation)
            });
            convert(module, &CallGraph::of(module), &log);
        });
        converted[converted.find("fn g").unwrap()..].to_owned()
    }

    fn check(body: &str) -> String {
        check_after(None, body)
    }

    #[test]
    fn a_number_is_whole_until_a_fraction_meets_it() {
        assert_snapshot!(check("v2: float = head v1
            v3: float = fmul v0, v2
            v4: float = fadd v3, 0.5
            return v4"), @r"
        fn g -> float
        b0(v0: int, v1: list1):
            v2: int = head v1
            v3: int = guess.mul.min.max v2, v0
            v4: float = to_float v3
            v5: float = fadd v4, 0.5
            return v5
        ");
    }

    #[test]
    fn one_fraction_makes_floats_of_all_the_lists_that_share_its_cells() {
        assert!(
            check("v2: list1 = cons 0.5, v1\nv3: float = head v1\nreturn v3")
                .contains("float = head")
        );
    }

    #[test]
    fn the_usual_way_to_divide_needs_no_guard() {
        assert_snapshot!(check("v2: float = frem v0, 10.0
            v3: float = fsub v0, v2
            v4: float = fdiv v3, 10.0
            return v4"), @r"
        fn g -> int
        b0(v0: int, v1: list1):
            v2: int = div v0, 10
            return v2
        ");
    }

    #[test]
    fn a_division_is_speculated_to_be_exact_only_if_a_remainder_is_taken_of_it() {
        let body = "v2: float = fdiv v0, 3.0\nv3: float = frem v2, 5.0\nreturn v3";
        assert!(check(body).contains("fail_if.guess_whole"));
        assert!(check_after(Some(Speculation::Whole), body).contains("fdiv"));
        assert!(check("v2: float = fdiv v0, 3.0\nreturn v2").contains("fdiv"));
    }

    #[test]
    fn the_remainder_of_a_product_that_was_too_large_is_an_int_again() {
        let text = "fn f -> float\nb0:\nv0: float = call @f\nv1: float = fmul v0, 1e300\nv2: float = frem v1, 7.0\nreturn v2";
        let converted = after_module_pass(text, |module| {
            _ = convert(module, &CallGraph::of(module), &SpeculationLog::default())
        });
        assert!(converted.contains("fmul") && converted.starts_with("fn f -> int"), "{converted}");
    }
}
