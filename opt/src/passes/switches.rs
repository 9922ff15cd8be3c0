//! Chooses the chains of [`Case`]s that become one jump through a table. See Sale, "The
//! Implementation of Case Statements in Pascal" (1981).
//!
//! The table skips the blocks of all the tests but the first, so those must do nothing else. The
//! changes to reference counts that they hold move on to the targets of their branches.

use index_vec::{IndexVec, index_vec};

use crate::analysis::{Case, DefUse, reverse_postorder};
use crate::ssa::{Block, Function, Inst, Op};

/// A shorter chain is faster than a table. A processor predicts its branches better than it does
/// one jump with many targets, and a program tends to test for its common cases first.
const MIN_CASES: usize = 16;
const MAX_CASES: usize = 256;
/// A table has at most this many entries for each case.
const MAX_SPARSENESS: u64 = 8;
/// Each case gets a copy of the changes to counts that come before it, so they must be few.
const MAX_MOVED: usize = 8;

pub(super) fn mark_switches(function: &mut Function) -> bool {
    if function.blocks.len() < 2 * MIN_CASES {
        return false;
    }
    let order = reverse_postorder(function);
    let def_use = DefUse::of(function, &order);
    let mut is_taken: IndexVec<Block, bool> = index_vec![false; function.blocks.len()];
    let mut switches = Vec::new();
    for block in order {
        if !is_taken[block]
            && let Some(cases) = switch_at(function, &def_use, block)
        {
            cases.iter().for_each(|case| is_taken[case.test] = true);
            switches.push(cases);
        }
    }
    for cases in &switches {
        function.blocks[cases[0].test].usage.cases = cases.len() as u16;
    }
    for case in switches.iter().flat_map(|cases| &cases[1..]) {
        let insts = &mut function.blocks[case.test].insts;
        let counts: Vec<Inst> = insts.extract_if(.., |inst| changes_count(inst)).collect();
        for target in [case.matched, case.unmatched] {
            function.blocks[target].insts.splice(0..0, counts.iter().cloned());
        }
    }
    !switches.is_empty()
}

fn changes_count(inst: &Inst) -> bool {
    matches!(inst.op, Op::Retain | Op::Release)
}

/// Returns the cases of the longest switch that starts at a block and is worth a table.
fn switch_at(function: &Function, def_use: &DefUse, start: Block) -> Option<Vec<Case>> {
    let mut moved = 0;
    let can_skip = |case: &Case| {
        let data = &function.blocks[case.test];
        let is_own_test = |inst: &Inst| {
            inst.result.is_some_and(|result| {
                data.exit.args()[0] == result.into() && def_use.uses(result).len() == 1
            })
        };
        if case.test == start {
            return true;
        }
        moved += data.insts.iter().filter(|inst| changes_count(inst)).count();
        moved <= MAX_MOVED && data.insts.iter().all(|inst| changes_count(inst) || is_own_test(inst))
    };
    let chain = Case::chain(function, def_use, start).take(MAX_CASES);
    let mut cases: Vec<Case> = chain.take_while(can_skip).collect();
    let mut bounds = (i64::MAX, i64::MIN);
    let mut length = None;
    for (count, case) in (1..).zip(&cases) {
        bounds = (bounds.0.min(case.constant), bounds.1.max(case.constant));
        if count >= MIN_CASES && bounds.1.abs_diff(bounds.0) < MAX_SPARSENESS * count as u64 {
            length = Some(count);
        }
    }
    cases.truncate(length?);
    Some(cases)
}
