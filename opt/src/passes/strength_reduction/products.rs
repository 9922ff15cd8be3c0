//! Replaces a loop counter's product with a constant, as in a walk down a column, with a second
//! counter that takes longer steps. The load no longer waits for a multiplication.

use lamb_ir::Site;
use lamb_runtime::arithmetic::IntOp;

use crate::analysis::{Counter, Induction, Loop, Structure};
use crate::ssa::{Block, Function, Inst, Op, Operand, Ty};

/// Each new counter takes a register for the whole loop.
const MAX_COUNTERS: usize = 2;

pub(super) fn reduce_products(function: &mut Function) -> bool {
    if !function.insts().any(|inst| {
        inst.op.unchecked_int_op() == Some(IntOp::Multiply) && inst.args[1].int().is_some()
    }) {
        return false;
    }
    let structure = Structure::of(function);
    let mut changed = false;
    for (preheader, of) in structure.loops.tight_loops().filter(|(_, each)| each.height == 0) {
        changed |= reduce_in(function, &structure, preheader, of);
    }
    changed
}

fn reduce_in(function: &mut Function, structure: &Structure, preheader: Block, of: &Loop) -> bool {
    let [latch] = of.latches[..] else { return false };
    let induction = Induction::of(function, structure, of);
    // An empty latch stays empty, so that it costs no second jump.
    let bottom = match structure.graph.predecessors[latch][..] {
        [test] if function.blocks[latch].insts.is_empty() => test,
        _ => latch,
    };
    let places = Places { preheader, header: of.header, bottom, latch };

    let mut reduced = 0;
    for &block in
        structure.loops.blocks(of).iter().filter(|&&block| structure.graph.dominates(block, latch))
    {
        for at in 0..function.blocks[block].insts.len() {
            let Inst { op, ref args, result, site, .. } = function.blocks[block].insts[at];
            if reduced < MAX_COUNTERS
                && op.unchecked_int_op() == Some(IntOp::Multiply)
                && let Some((counter, factor)) = induction.counter(args[0]).zip(args[1].int())
            {
                let product = places.add_counter(function, counter, factor, site);
                function.blocks[block].insts[at] = Inst::new(Op::Copy, &[product], result, site);
                reduced += 1;
            }
        }
    }
    reduced > 0
}

/// The blocks that a new counter touches.
struct Places {
    preheader: Block,
    header: Block,
    /// Where an iteration's work ends.
    bottom: Block,
    latch: Block,
}

impl Places {
    /// Adds a counter that equals `old * factor`. It may wrap in iterations that did not compute
    /// the product, and is exact in all that did.
    fn add_counter(
        &self,
        function: &mut Function,
        old: Counter,
        factor: i64,
        site: Site,
    ) -> Operand {
        let new = function.add_param(self.header, Ty::Int);
        let mut compute = |block: Block, op: IntOp, left: Operand, right: i64| {
            function.append(block, Op::Wrapping(op), &[left, Operand::Int(right)], Ty::Int, site)
        };
        let start = match old.start.int() {
            Some(start) => Operand::Int(start.wrapping_mul(factor)),
            None => compute(self.preheader, IntOp::Multiply, old.start, factor),
        };
        let next = compute(self.bottom, IntOp::Add, new, old.step.wrapping_mul(factor));
        function.blocks[self.preheader].exit.pass(start);
        function.blocks[self.latch].exit.pass(next);
        new
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    fn walk(step: &str) -> String {
        let text = format!(
            "fn f
            b0(v0: int):
                jump b1(v0)
            b1(v1: int):
                v2: int = mul v1, 300
                store_cell g0, v2, v1
                v3: int = {step}
                v4: bool = gt v3, 0
                branch v4, b2, b3
            b2:
                jump b1(v3)
            b3:
                return"
        );
        after(&text, reduce_products)
    }

    #[test]
    fn the_product_becomes_a_counter() {
        insta::assert_snapshot!(walk("sub v1, 2"), @r"
        fn f
        b0(v0: int):
            v1: int = wrapping.mul v0, 300
            jump b1(v0, v1)
        b1(v2: int, v3: int):
            store_cell g0, v3, v2
            v4: int = sub v2, 2
            v5: bool = gt v4, 0
            v6: int = wrapping.add v3, -600
            branch v5, b2, b3
        b2:
            jump b1(v4, v6)
        b3:
            return
        ");
    }

    #[test]
    fn a_variable_with_uneven_steps_keeps_its_product() {
        assert!(walk("sub v1, v0").contains("mul v1, 300"));
    }
}
