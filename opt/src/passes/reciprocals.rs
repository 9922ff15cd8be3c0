//! A remainder by a divisor that a loop does not change becomes two multiplications, with one
//! division before the loop. See Granlund and Montgomery, "Division by Invariant Integers using
//! Multiplication" (1994). Lowering does the same for a constant.

use crate::analysis::Structure;
use crate::ssa::{Function, Inst, Op, Ty};

pub(super) fn replace_divisions(function: &mut Function) -> bool {
    let is_candidate =
        |inst: &Inst| inst.op == Op::RemainderOfNaturals && inst.args[1].value().is_some();
    if !function.insts().any(is_candidate) {
        return false;
    }
    let structure = Structure::of(function);
    let mut changed = false;
    for &block in &structure.graph.order {
        let Some(of) = structure.loops.innermost(block) else { continue };
        let Some(preheader) = of.preheader else { continue };
        for at in 0..function.blocks[block].insts.len() {
            let inst = &function.blocks[block].insts[at];
            if is_candidate(inst) && structure.is_invariant(of, inst.args[1]) {
                let (divisor, site) = (inst.args[1], inst.site);
                let reciprocal =
                    function.append(preheader, Op::Reciprocal, &[divisor], Ty::Int, site);
                let inst = &mut function.blocks[block].insts[at];
                inst.op = Op::RemainderByReciprocal;
                inst.args.push(reciprocal);
                changed = true;
            }
        }
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn only_the_divisor_that_stays_gets_a_reciprocal() {
        insta::assert_snapshot!(after("fn f
            b0(v0: int):
                jump b1(1)
            b1(v1: int):
                v2: int = urem v1, v0
                v3: int = urem v0, v2
                write v3
                jump b1(v3)", replace_divisions), @r"
        fn f
        b0(v0: int):
            v1: int = reciprocal v0
            jump b1(1)
        b1(v2: int):
            v3: int = urem_by v2, v0, v1
            v4: int = urem v0, v3
            write v4
            jump b1(v4)
        ");
    }
}
