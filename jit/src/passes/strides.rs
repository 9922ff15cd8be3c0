//! Replaces a loop counter's product with a constant, as in a walk down a column, with a second
//! counter that takes longer steps. The load no longer waits for a multiplication.

use lamb_runtime::arithmetic::IntOp;

use crate::ssa::{Block, Exit, Function, Graph, Inst, Op, Operand, Ty};

/// Each new counter takes a register for the whole loop.
const MOST_COUNTERS: usize = 2;

struct Loop<'a> {
    way_in: Block,
    latch: Block,
    /// Where a round's work ends. An empty latch stays empty, so that it costs no second jump.
    bottom: Block,
    /// The header first.
    blocks: &'a [Block],
}

pub(super) fn reduce_products(function: &mut Function) -> bool {
    if !function.insts().any(|inst| inst.op == Op::Int(IntOp::Multiply)) {
        return false;
    }
    let graph = Graph::of(function);
    let mut changed = false;
    for (way_in, blocks) in graph.loops_without_calls(function) {
        let is_innermost = !blocks[1..].iter().any(|&block| graph.is_loop_header(block));
        if let (true, &[_, latch]) = (is_innermost, &graph.predecessors[blocks[0]][..]) {
            let bottom = match graph.predecessors[latch][..] {
                [test] if function.blocks[latch].insts.is_empty() => test,
                _ => latch,
            };
            changed |= Loop { way_in, latch, bottom, blocks: &blocks }.reduce(function, &graph);
        }
    }
    changed
}

impl Loop<'_> {
    fn reduce(&self, function: &mut Function, graph: &Graph) -> bool {
        let mut reduced = 0;
        for &block in self.blocks.iter().filter(|&&block| graph.dominates(block, self.latch)) {
            for at in 0..function.blocks[block].insts.len() {
                let product = function.blocks[block].insts[at].clone();
                if reduced < MOST_COUNTERS
                    && let Some(counter) = self.counter_for(function, &product)
                {
                    reduced += 1;
                    function.blocks[block].insts[at] =
                        Inst::new(Op::Copy, &[counter], product.result, product.site);
                }
            }
        }
        reduced > 0
    }

    fn counter_for(&self, function: &mut Function, product: &Inst) -> Option<Operand> {
        let (Op::Int(IntOp::Multiply), &[Operand::Value(old), Operand::Int(factor)]) =
            (product.op, &product.args[..])
        else {
            return None;
        };
        let header = self.blocks[0];
        let position = function.blocks[header].params.iter().position(|&param| param == old)?;
        let passed_by = |block: Block| function.blocks[block].exit.args()[position];
        let (first, step) =
            (passed_by(self.way_in), self.step(function, old.into(), passed_by(self.latch))?);

        // The new counter may wrap where the product is not computed, and is exact wherever it is.
        let counter = function.add_param(header, Ty::Int);
        let mut compute = |block: Block, op: IntOp, left: Operand, right: i64| {
            function.append(block, Op::Int(op), &[left, Operand::Int(right)], Ty::Int, product.site)
        };
        let start = match first {
            Operand::Int(first) => Operand::Int(first.wrapping_mul(factor)),
            _ => compute(self.way_in, IntOp::Multiply, first, factor),
        };
        let next = compute(self.bottom, IntOp::Add, counter, step.wrapping_mul(factor));
        for (block, value) in [(self.way_in, start), (self.latch, next)] {
            let Exit::Jump(_, passed) = &mut function.blocks[block].exit else {
                unreachable!("only a jump leads to a block with parameters")
            };
            passed.push(value);
        }
        Some(counter)
    }

    fn step(&self, function: &Function, counter: Operand, next: Operand) -> Option<i64> {
        let mut insts = self.blocks.iter().flat_map(|&block| &function.blocks[block].insts);
        let inst = insts.find(|inst| inst.result.map(Operand::from) == Some(next))?;
        match (inst.op, &inst.args[..]) {
            (Op::Int(op) | Op::Checked(op), &[from, Operand::Int(step)]) if from == counter => {
                match op {
                    IntOp::Add => Some(step),
                    IntOp::Subtract => Some(step.wrapping_neg()),
                    _ => None,
                }
            }
            _ => None,
        }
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
            v1: int = mul v0, 300
            jump b1(v0, v1)
        b1(v2: int, v3: int):
            store_cell g0, v3, v2
            v4: int = sub v2, 2
            v5: bool = gt v4, 0
            v6: int = add v3, -600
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
