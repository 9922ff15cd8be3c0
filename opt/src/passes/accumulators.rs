//! Turns `+(x, f(...))` or `*(x, f(...))` in `f` into a loop that carries the total so far. This is
//! the accumulator of Burstall and Darlington, "A Transformation System for Developing Recursive
//! Programs" (1977).
//!
//! This reorders the operations, which is wrong for floats but right for whole numbers while they
//! are exact. So the loop guards each running total. Every total of the recursion is the loop's
//! last total minus an earlier one, so it would have been exact too. For products the same holds of
//! quotients, provided that no running total is zero.

use lamb_ir::{Comparison, FunctionId, Site};
use lamb_runtime::arithmetic::IntOp;

use crate::analysis::{DefUse, Effects, recursion_ends, reverse_postorder};
use crate::edit::{add_loop_variable, open_loop};
use crate::ssa::{
    Block, ENTRY, Exit, Failure, Function, Inst, Op, Operand, Operands, Speculation, Ty, Value,
};

/// A call of the function itself, after which only terms are left to add or multiply.
struct Recursion {
    call: Operands,
    /// Each operation with the operand that is not the call's result, the outermost first.
    terms: Vec<(IntOp, Operand, Site)>,
    /// The block's other instructions, some of which came after the call.
    others: Vec<Inst>,
    site: Site,
}

pub(super) fn make_loop(function: &mut Function, id: FunctionId, effects: &Effects) -> bool {
    if function.result != Some(Ty::Int)
        || !function.insts().any(|inst| matches!(inst.op, Op::Speculative(..)))
    {
        return false;
    }
    let def_use = DefUse::of(function, &reverse_postorder(function));
    let find = |op: IntOp| -> Vec<Option<Recursion>> {
        function
            .blocks
            .indices()
            .map(|block| recursion(function, id, block, op, &def_use, effects))
            .collect()
    };
    let has_terms = |(_, found): &(IntOp, Vec<Option<Recursion>>)| {
        found.iter().flatten().any(|each| !each.terms.is_empty())
    };
    let Some((op, recursions)) =
        [IntOp::Add, IntOp::Multiply].into_iter().map(|op| (op, find(op))).find(has_terms)
    else {
        return false;
    };

    // An endless recursion must still fail, and a tail call must know whether it is one.
    let is_finite = recursion_ends(function, id);
    let counts_depth =
        function.blocks.iter().zip(&recursions).any(|(data, recursion)| match recursion {
            Some(recursion) => {
                !is_finite && !counts_own_depth(function, &def_use, &recursion.call[1..])
            }
            None => matches!(data.exit, Exit::TailCall(..)),
        });
    let header = open_loop(function);
    let total = add_loop_variable(function, header, Operand::Int((op == IntOp::Multiply).into()));
    let depth = add_loop_variable(function, header, Operand::Int(0));
    let shape = Loop {
        header,
        op,
        total,
        depth,
        counts_depth,
        site: recursions
            .iter()
            .flatten()
            .flat_map(|each| &each.terms)
            .next()
            .map_or_else(|| function.site_at(header), |term| term.2),
    };
    for (block, recursion) in recursions.into_iter().enumerate() {
        let block = if block == ENTRY { header } else { Block::new(block) };
        match recursion {
            Some(recursion) => shape.repeat(function, block, recursion),
            None => shape.leave(function, block),
        }
    }
    true
}

/// Returns whether a call with these arguments already counts its depth, as one of a fused function
/// does.
fn counts_own_depth(function: &Function, def_use: &DefUse, arguments: &[Operand]) -> bool {
    let is_deepened = |(&param, &argument): (&Value, &Operand)| {
        def_use
            .inst(function, argument)
            .is_some_and(|inst| inst.op == Op::Deepen && inst.args[0] == param.into())
    };
    function.params().iter().zip(arguments).any(is_deepened)
}

fn recursion(
    function: &Function,
    id: FunctionId,
    block: Block,
    wanted: IntOp,
    def_use: &DefUse,
    effects: &Effects,
) -> Option<Recursion> {
    let data = &function.blocks[block];
    if let Exit::TailCall(call, site) = &data.exit
        && call[0] == id.into()
    {
        return Some(Recursion {
            call: call.clone(),
            terms: Vec::new(),
            others: data.insts.clone(),
            site: *site,
        });
    }
    let Exit::Return(Some(returned), _) = data.exit else { return None };
    let at = data.insts.iter().rposition(|inst| inst.callee() == Some(id))?;
    let call = &data.insts[at];
    let mut others = data.insts[..at].to_vec();
    let mut terms = Vec::new();
    let mut so_far = call.result?;
    for inst in &data.insts[at + 1..] {
        let effect = effects.of_inst(function, inst);
        match inst.args.iter().position(|&arg| arg == so_far.into()) {
            // It now runs before the call. It may fail early, but must not loop and hide an error
            // of the call.
            None if effect.is_pure() && !effect.may_not_end => others.push(inst.clone()),
            None => return None,
            Some(position) => {
                let Op::Speculative(op, _) = inst.op else { return None };
                let associates =
                    op == wanted || (op, wanted, position) == (IntOp::Subtract, IntOp::Add, 0);
                if !associates || def_use.uses(so_far).len() > 1 {
                    return None;
                }
                terms.insert(0, (op, inst.args[1 - position], inst.site));
                so_far = inst.result?;
            }
        }
    }
    (returned == so_far.into() && !terms.is_empty()).then(|| Recursion {
        call: call.args.clone(),
        terms,
        others,
        site: call.site,
    })
}

struct Loop {
    header: Block,
    op: IntOp,
    total: Operand,
    /// How many of the iterations so far replace a call that was not a tail call.
    depth: Operand,
    counts_depth: bool,
    /// The site of a term, which is blamed if the last total is out of range.
    site: Site,
}

impl Loop {
    fn repeat(&self, function: &mut Function, block: Block, recursion: Recursion) {
        let Recursion { call, terms, others, site } = recursion;
        function.blocks[block].insts = others;
        let mut total = self.total;
        let mut depth = self.depth;
        if self.counts_depth && !terms.is_empty() {
            depth = function.append(block, Op::Deepen, &[depth], Ty::Int, site);
        }
        for (op, term, site) in terms {
            total = function.append(block, Op::speculative(op), &[total, term], Ty::Int, site);
            if op == IntOp::Multiply {
                let is_zero = function.append(
                    block,
                    Op::Compare(Comparison::Equal),
                    &[total, Operand::Int(0)],
                    Ty::Bool,
                    site,
                );
                function.blocks[block].insts.push(Inst::new(
                    Op::Check(Failure::Speculation(Speculation::InRange)),
                    &[is_zero],
                    None,
                    site,
                ));
            }
        }
        function.blocks[block].exit =
            Exit::jump(self.header, &[&call[1..], &[total, depth]].concat());
    }

    fn leave(&self, function: &mut Function, block: Block) {
        let Some(site) = function.blocks[block].exit.site() else { return };
        let (block, last) = match function.blocks[block].exit.clone() {
            Exit::Return(Some(last), _) => (block, last),
            // At depth 0 no term is pending, so this was a tail call and must stay one.
            Exit::TailCall(call, _) => {
                let condition = function.append(
                    block,
                    Op::Compare(Comparison::Equal),
                    &[self.depth, Operand::Int(0)],
                    Ty::Bool,
                    site,
                );
                let yes = function.add_block(Exit::TailCall(call.clone(), site));
                let no = function.add_block(Exit::Unreachable);
                function.blocks[block].exit = Exit::Branch { condition, yes, no, site };
                (no, function.append(no, Op::Call, &call, Ty::Int, site))
            }
            Exit::Return(None, _) | Exit::Jump(..) | Exit::Branch { .. } | Exit::Unreachable => {
                return;
            }
        };
        let total = function.append(
            block,
            Op::speculative(self.op),
            &[self.total, last],
            Ty::Int,
            self.site,
        );
        function.blocks[block].exit = Exit::Return(Some(total), site);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, after_module_pass, effects_of};

    fn check(rest: &str) -> String {
        let text = format!(
            "fn f -> int
            b0(v0: list1):
                v1: bool = is_empty v0
                branch v1, b1, b2
            b1:
                return 0
            b2:
                v2: list1 = tail v0
                v3: int = call @f, v2
                {rest}
                return v5
            fn spin -> int
            b0:
                tail_call @spin"
        );
        after_module_pass(&text, |module| {
            let effects = effects_of(module);
            make_loop(&mut module.functions[FIRST], FIRST, &effects);
        })
    }

    #[test]
    fn a_sum_over_a_list_becomes_a_loop_that_needs_no_depth() {
        insta::assert_snapshot!(check("v4: int = head v0\nv5: int = guess.add.min.max v3, v4"), @r"
        fn f -> int
        b0(v0: list1):
            jump b1(v0, 0)
        b1(v1: list1, v2: int):
            v3: bool = is_empty v1
            branch v3, b2, b3
        b2:
            return v2
        b3:
            v4: list1 = tail v1
            v5: int = head v1
            v6: int = guess.add.min.max v5, v2
            jump b1(v4, v6)
        ");
    }

    #[test]
    fn what_does_not_associate_or_may_not_end_keeps_the_call() {
        for rest in [
            "v5: int = guess.sub.min.max 1, v3",
            "v5: int = guess.add.min.max v3, v3",
            "v4: int = guess.mul.min.max v3, 2\nv5: int = guess.add.min.max v4, 1",
            "v4: int = call @spin\nv5: int = guess.add.min.max v3, v4",
        ] {
            assert!(check(rest).contains("call @f"), "{rest}");
        }
    }
}
