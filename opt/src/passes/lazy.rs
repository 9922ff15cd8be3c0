//! `and` and `or` evaluate both their operands. If one comes from a call that is sure to end and
//! cannot fail, nobody can tell whether it is made. This branches on the other operand first, and
//! `sink` then moves the call to the side that needs it. So `or(found, member(x, rest))` stops early.

use crate::analysis::{DefUse, Effects, Point, reverse_postorder};
use crate::ssa::{Exit, Function, Inst, Op, Operand};

/// How many instructions may lie between the call and the connective.
const LONGEST_WAY: usize = 4;

pub(super) fn short_circuit(function: &mut Function, effects: &Effects) -> bool {
    let is_connective = |inst: &Inst| matches!(inst.op, Op::And | Op::Or);
    if !function.insts().any(is_connective) || function.calls().next().is_none() {
        return false;
    }
    let def_use = DefUse::of(function, &reverse_postorder(function));
    let search = Search { function, def_use: &def_use, effects };
    let mut chosen: Vec<(Point, usize)> = Vec::new();
    for (block, data) in function.blocks.iter_enumerated() {
        for (at, inst) in data.insts.iter().enumerate().filter(|(_, inst)| is_connective(inst)) {
            let lazy = inst.args.iter().rposition(|&arg| search.can_save_call(arg, LONGEST_WAY));
            chosen.extend(lazy.map(|position| (Point::new(block, at), position)));
        }
    }
    // Last first, so that splitting a block moves no point that is still to come.
    chosen.iter().rev().for_each(|&(point, lazy)| branch_at(function, point, lazy));
    !chosen.is_empty()
}

struct Search<'a> {
    function: &'a Function,
    def_use: &'a DefUse,
    effects: &'a Effects,
}

impl Search<'_> {
    /// Whether a call need not be made if the one use of this operand goes.
    fn can_save_call(&self, operand: Operand, steps: usize) -> bool {
        let (Some(value), Some(inst)) =
            (operand.value(), self.def_use.inst(self.function, operand))
        else {
            return false;
        };
        self.def_use.uses(value).len() == 1
            && self.effects.of_inst(self.function, inst).can_be_skipped()
            && (inst.op == Op::Call
                || steps > 0 && inst.args.iter().any(|&arg| self.can_save_call(arg, steps - 1)))
    }
}

fn branch_at(function: &mut Function, point: Point, lazy: usize) {
    let (inst, after) = function.split_at(point.block, point.index());
    let decisive = inst.op == Op::Or;
    let decided = function.add_block(Exit::jump(after, &[Operand::Bool(decisive)]));
    let open = function.add_block(Exit::jump(after, &[inst.args[lazy]]));
    let (yes, no) = if decisive { (decided, open) } else { (open, decided) };
    function.blocks[point.block].exit = Exit::Branch { condition: inst.args[1 - lazy], yes, no };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::sink::sink;
    use crate::passes::testing::{FIRST, after_module_pass, effects_of};

    fn check(rest: &str, more: &str) -> String {
        let text = format!(
            "fn member -> bool
            b0(v0: int, v1: list1):
                v2: bool = is_empty v1
                branch v2, b1, b2
            b1:
                return false
            b2:
                v3: int = head v1
                v4: bool = eq v3, v0
                v5: list1 = {rest} v1
                v6: bool = call @member, v0, v5
                v7: bool = or v4, v6
                {more}
                return v7"
        );
        after_module_pass(&text, |module| {
            let effects = effects_of(module);
            short_circuit(&mut module.functions[FIRST], &effects);
            sink(&mut module.functions[FIRST], &effects);
        })
    }

    #[test]
    fn a_search_down_a_list_stops_when_it_has_found() {
        insta::assert_snapshot!(check("tail", ""), @r"
        fn member -> bool
        b0(v0: int, v1: list1):
            v2: bool = is_empty v1
            branch v2, b1, b2
        b1:
            return false
        b2:
            v3: int = head v1
            v4: bool = eq v3, v0
            branch v4, b3, b4
        b3:
            jump b5(true)
        b4:
            v5: list1 = tail v1
            v6: bool = call @member, v0, v5
            jump b5(v6)
        b5(v7: bool):
            return v7
        ");
    }

    #[test]
    fn a_call_that_may_fail_or_not_end_is_always_made() {
        assert!(check("copy", "").contains(" = or "));
        assert!(check("tail", "v8: int = checked.add v3, 1").contains(" = or "));
    }
}
