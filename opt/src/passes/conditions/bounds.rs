//! Tests both bounds of an int at once, as in `row >= 0 && row < 8`. Two branches that leave for the
//! same place become one, on whether the distance from the lower bound is outside a size.

use lamb_ir::Comparison;
use lamb_runtime::arithmetic::IntOp;

use crate::analysis::{DefUse, Interval, negated, reverse_postorder};
use crate::ssa::{Block, Exit, Function, Op, Operand, Ty};

/// One side of a branch that compares an int with a constant.
#[derive(Clone, Copy)]
struct Side {
    tested: Operand,
    /// The values that go to the block `inside`.
    values: Interval,
    inside: Block,
    outside: Block,
}

pub(in crate::passes) fn join_bounds(function: &mut Function) -> bool {
    let order = reverse_postorder(function);
    let def_use = DefUse::of(function, &order);
    let mut changed = false;
    for block in order {
        let seconds = |first: Side| {
            let second = sides(function, &def_use, first.inside);
            second.map(move |second| (first, second))
        };
        let mut pairs = sides(function, &def_use, block).flat_map(seconds);
        let found = pairs.find_map(|pair| Some((pair, joined(function, &def_use, pair)?)));
        drop(pairs);
        let Some(((first, second), [low, size])) = found else { continue };
        let site = function.site_at_end(block);
        let subtract = Op::Wrapping(IntOp::Subtract);
        let distance = function.append(block, subtract, &[first.tested, low], Ty::Int, site);
        let condition = function.append(block, Op::Outside, &[distance, size], Ty::Bool, site);
        function.blocks[block].exit =
            Exit::Branch { condition, yes: first.outside, no: second.inside, site };
        function.blocks[first.inside].exit = Exit::Unreachable;
        changed = true;
    }
    changed
}

fn sides(function: &Function, def_use: &DefUse, block: Block) -> impl Iterator<Item = Side> {
    let both = || {
        let Exit::Branch { condition, yes, no, .. } = function.blocks[block].exit else {
            return None;
        };
        let test = def_use.inst(function, condition)?;
        let (Op::Compare(how), &[tested, Operand::Int(bound)]) = (test.op, &test.args[..]) else {
            return None;
        };
        let side = |how: Comparison, inside: Block, outside: Block| Side {
            tested,
            values: Interval::ANY.satisfying(how, Interval::exactly(bound)),
            inside,
            outside,
        };
        let is_bound = !matches!(how, Comparison::Equal | Comparison::NotEqual);
        is_bound.then(|| [side(how, yes, no), side(negated(how), no, yes)])
    };
    both().into_iter().flatten()
}

/// Returns the lower bound and the size, if two branches in a row can be one.
fn joined(
    function: &Function,
    def_use: &DefUse,
    (first, second): (Side, Side),
) -> Option<[Operand; 2]> {
    let between = &function.blocks[first.inside];
    let only_tests = between.insts.iter().all(|inst| {
        inst.result
            .is_some_and(|it| between.exit.args() == [it.into()] && def_use.uses(it).len() == 1)
    });
    let destination = |block: Block| {
        let data = Some(&function.blocks[block]).filter(|data| data.insts.is_empty())?;
        let is_plain = matches!(data.exit, Exit::Jump(..) | Exit::Return(..));
        is_plain.then(|| (data.exit.successors().next(), data.exit.args()))
    };
    let values = first.values.meet(second.values);
    let size = i64::try_from(values.high - values.low + 1).ok().filter(|&size| size > 0)?;
    (first.tested == second.tested
        && only_tests
        && destination(first.outside)? == destination(second.outside)?)
    .then_some([values.low as i64, size].map(Operand::Int))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    fn check(second_failure: &str) -> String {
        let text = format!(
            "fn f -> int
            b0(v0: int):
                v1: bool = ge v0, 48
                branch v1, b1, b2
            b1:
                v2: bool = gt v0, 57
                branch v2, b3, b4
            b2:
                return 0
            b3:
                return {second_failure}
            b4:
                return 1"
        );
        after(&text, join_bounds)
    }

    #[test]
    fn two_bounds_are_one_test_if_both_fail_alike() {
        insta::assert_snapshot!(check("0"), @r"
        fn f -> int
        b0(v0: int):
            v1: int = wrapping.sub v0, 48
            v2: bool = outside v1, 10
            branch v2, b1, b2
        b1:
            return 0
        b2:
            return 1
        ");
        assert!(!check("2").contains("outside"));
    }
}
