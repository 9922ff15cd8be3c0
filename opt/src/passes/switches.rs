//! Turns a *switch* into a binary search. A switch is a chain of branches that compare one int with
//! one constant after another, as `if (op == 1) ... else if (op == 2) ...` does. See Hennessy and
//! Mendelsohn, "Compilation of the Pascal Case Statement" (1982).
//!
//! A jump through a table would take fewer instructions. But an interpreter meets its cases in a
//! long pattern, and a processor learns that far better for branches than for one jump with many
//! targets.

use index_vec::{IndexVec, index_vec};
use lamb_ir::{Comparison, Site};

use crate::analysis::{DefUse, reverse_postorder};
use crate::ssa::{Block, Exit, Function, Inst, Op, Operand, Ty};

/// A shorter chain is as fast as a search.
const MIN_CASES: usize = 6;
/// This many cases are tested one after another.
const MAX_IN_LEAF: usize = 4;

/// One link of a chain.
#[derive(Clone, Copy)]
struct Case {
    /// The block that ends in the branch.
    test: Block,
    tested: Operand,
    constant: i64,
    site: Site,
    /// Where the branch goes if the two are equal, and where it goes if not.
    matched: Block,
    unmatched: Block,
}

pub(super) fn make_searches(function: &mut Function) -> bool {
    if function.blocks.len() < 2 * MIN_CASES {
        return false;
    }
    let order = reverse_postorder(function);
    let def_use = DefUse::of(function, &order);
    let mut is_taken: IndexVec<Block, bool> = index_vec![false; function.blocks.len()];
    let mut switches = Vec::new();
    for block in order {
        let cases = if is_taken[block] { Vec::new() } else { chain(function, &def_use, block) };
        cases.iter().for_each(|case| is_taken[case.test] = true);
        switches.extend((cases.len() >= MIN_CASES).then_some(cases));
    }
    let changed = !switches.is_empty();
    for mut cases in switches {
        let start = cases[0].test;
        let default = cases[cases.len() - 1].unmatched;
        // Of two tests for one constant, the first wins.
        cases.sort_by_key(|case| case.constant);
        cases.dedup_by_key(|case| case.constant);
        search(function, start, &cases, default);
    }
    changed
}

fn case_at(function: &Function, def_use: &DefUse, test: Block) -> Option<Case> {
    let Exit::Branch { condition, yes, no, .. } = function.blocks[test].exit else { return None };
    let inst = def_use.inst(function, condition)?;
    let &[tested, Operand::Int(constant)] = &inst.args[..] else { return None };
    let case =
        |matched, unmatched| Case { test, tested, constant, site: inst.site, matched, unmatched };
    let if_equal = (inst.op == Op::Compare(Comparison::Equal)).then(|| case(yes, no));
    if_equal.or((inst.op == Op::Compare(Comparison::NotEqual)).then(|| case(no, yes)))
}

/// Returns the chain that starts with the branch at the end of a block. A search skips the blocks of
/// all the later tests, so those must do nothing else.
fn chain(function: &Function, def_use: &DefUse, start: Block) -> Vec<Case> {
    let next = |last: &Case| {
        let data = &function.blocks[last.unmatched];
        let is_own_test = |inst: &Inst| {
            inst.result
                .is_some_and(|it| data.exit.args() == [it.into()] && def_use.uses(it).len() == 1)
        };
        let next = case_at(function, def_use, last.unmatched)?;
        (next.tested == last.tested && data.insts.iter().all(is_own_test)).then_some(next)
    };
    std::iter::successors(case_at(function, def_use, start), next).collect()
}

/// Ends a block with a search among these cases, which are in ascending order.
fn search(function: &mut Function, block: Block, cases: &[Case], default: Block) {
    let is_leaf = cases.len() <= MAX_IN_LEAF;
    let middle = if is_leaf { 0 } else { cases.len() / 2 };
    let Some(&Case { tested, constant, site, matched, .. }) = cases.get(middle) else {
        function.blocks[block].exit = Exit::jump(default, &[]);
        return;
    };
    let mut among = |cases: &[Case]| {
        let start = function.add_block(Exit::Unreachable);
        search(function, start, cases, default);
        start
    };
    let (how, [yes, no]) = match is_leaf {
        true => (Comparison::Equal, [matched, among(&cases[1..])]),
        false => (Comparison::Less, [&cases[..middle], &cases[middle..]].map(among)),
    };
    let condition =
        function.append(block, Op::Compare(how), &[tested, Operand::Int(constant)], Ty::Bool, site);
    function.blocks[block].exit = Exit::Branch { condition, yes, no, site };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    /// A chain that returns the position of a constant, with an instruction before the third test.
    fn check(constants: &[i64], inst: &str) -> String {
        let mut text = "fn f -> int\nb0(v0: int):\n".to_owned();
        for (at, constant) in constants.iter().enumerate() {
            let before = if at == 2 { inst } else { "" };
            let [test, yes, no] = [at + 1, 2 * at + 1, 2 * at + 2];
            text += &format!(
                "{before}\nv{test}: bool = eq v0, {constant}\nbranch v{test}, b{yes}, b{no}\n"
            );
            text += &format!("b{yes}:\nreturn {at}\nb{no}:\n");
        }
        after(&(text + "return -1"), make_searches)
    }

    #[test]
    fn a_chain_is_halved_and_the_first_of_two_equal_tests_wins() {
        insta::assert_snapshot!(check(&[40, 7, -3, 7, 1000, 9], ""), @r"
        fn f -> int
        b0(v0: int):
            v1: bool = eq v0, 40
            v2: bool = lt v0, 9
            branch v2, b1, b6
        b1:
            v3: bool = eq v0, -3
            branch v3, b2, b3
        b2:
            return 2
        b3:
            v4: bool = eq v0, 7
            branch v4, b4, b5
        b4:
            return 1
        b5:
            jump b13
        b6:
            v5: bool = eq v0, 9
            branch v5, b7, b8
        b7:
            return 5
        b8:
            branch v1, b9, b10
        b9:
            return 0
        b10:
            v6: bool = eq v0, 1000
            branch v6, b11, b12
        b11:
            return 4
        b12:
            jump b13
        b13:
            return -1
        ");
    }

    #[test]
    fn a_chain_stays_if_it_is_short_or_does_other_work() {
        assert!(!check(&[1, 2, 3, 4, 5], "").contains("lt"));
        assert!(!check(&[1, 2, 3, 4, 5, 6], "store.g0 v0").contains("lt"));
    }
}
