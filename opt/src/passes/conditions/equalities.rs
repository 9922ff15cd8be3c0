//! Tests several equalities of ints at once, as when two points are compared.
//!
//! In a search the whole conjunction is seldom true, so the processor predicts one branch on it
//! well. Its first part alone is often true, so a branch on that part is often mispredicted. The
//! pass uses `(a ^ b) | (c ^ d) == 0`, which holds exactly when `a == b` and `c == d`.

use lamb_ir::Comparison;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{DefUse, reverse_postorder};
use crate::ssa::{BitOp, Function, Inst, Op, Operand, Ty, Value};

pub(in crate::passes) fn join_equalities(function: &mut Function) -> bool {
    if !function.insts().any(|inst| inst.op == Op::And) {
        return false;
    }
    let order = reverse_postorder(function);
    let def_use = DefUse::of(function, &order);
    // A check tests its parts one after the other, and `ranges` may yet remove it.
    let checks = function.insts().filter(|inst| matches!(inst.op, Op::Check(_)));
    let checked: FxHashSet<Operand> = checks.map(|check| check.args[0]).collect();
    // The two sides of each test that has one use.
    let mut sides: FxHashMap<Value, [Operand; 2]> = FxHashMap::default();
    let mut changed = false;
    for block in order {
        for mut inst in std::mem::take(&mut function.blocks[block].insts) {
            let sides_of = |at: usize| sides.get(&inst.args[at].value()?).copied();
            if inst.op == Op::And
                && !inst.result.is_some_and(|result| checked.contains(&result.into()))
                && let (Some(one), Some(other)) = (sides_of(0), sides_of(1))
            {
                let mut emit = |op: BitOp, args: [Operand; 2]| {
                    function.append(block, Op::Bits(op), &args, Ty::Int, inst.site)
                };
                let differences = [one, other].map(|pair| emit(BitOp::Xor, pair));
                let args = [emit(BitOp::Or, differences), Operand::Int(0)];
                inst = Inst::new(Op::Compare(Comparison::Equal), &args, inst.result, inst.site);
                changed = true;
            }
            if let (Op::Compare(Comparison::Equal), Some(result)) = (inst.op, inst.result)
                && function.type_of(inst.args[0]) == Ty::Int
                && def_use.uses(result).len() == 1
            {
                sides.insert(result, [inst.args[0], inst.args[1]]);
            }
            function.blocks[block].insts.push(inst);
        }
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    fn check(ty: &str) -> String {
        let text = format!(
            "fn f -> bool
            b0(v0: {ty}, v1: {ty}, v2: int):
                v3: bool = eq v0, v1
                v4: bool = eq v2, 5
                v5: bool = and v3, v4
                return v5"
        );
        after(&text, join_equalities)
    }

    #[test]
    fn two_tests_of_ints_become_one() {
        insta::assert_snapshot!(check("int"), @r"
        fn f -> bool
        b0(v0: int, v1: int, v2: int):
            v3: int = bit_xor v0, v1
            v4: int = bit_xor v2, 5
            v5: int = bit_or v3, v4
            v6: bool = eq v5, 0
            return v6
        ");
    }

    #[test]
    fn equal_floats_need_not_have_the_same_bits() {
        assert!(check("float").contains(" = and "));
    }
}
