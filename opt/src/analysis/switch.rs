//! Finds a *switch*: a chain of branches that compare one int with one constant after another, as
//! `if (op == 1) ... else if (op == 2) ...` does.

use lamb_ir::Comparison;

use super::DefUse;
use crate::ssa::{Block, Exit, Function, Op, Operand};

/// One link of a chain.
pub struct Case {
    /// The block that ends in the branch.
    pub test: Block,
    pub tested: Operand,
    pub constant: i64,
    /// Where the branch goes if the two are equal, and where it goes if not.
    pub matched: Block,
    pub unmatched: Block,
}

impl Case {
    fn ending(function: &Function, def_use: &DefUse, test: Block) -> Option<Self> {
        let Exit::Branch { condition, yes, no } = function.blocks[test].exit else { return None };
        let inst = def_use.inst(function, condition)?;
        let &[tested, Operand::Int(constant)] = &inst.args[..] else { return None };
        let case = |matched, unmatched| Self { test, tested, constant, matched, unmatched };
        (inst.op == Op::Compare(Comparison::Equal))
            .then(|| case(yes, no))
            .or((inst.op == Op::Compare(Comparison::NotEqual)).then(|| case(no, yes)))
    }

    /// Returns the chain that starts with the branch at the end of a block.
    pub fn chain(
        function: &Function,
        def_use: &DefUse,
        start: Block,
    ) -> impl Iterator<Item = Self> {
        std::iter::successors(Self::ending(function, def_use, start), |last| {
            Self::ending(function, def_use, last.unmatched)
                .filter(|next| next.tested == last.tested)
        })
    }
}
