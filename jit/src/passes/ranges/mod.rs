//! Finds the interval of each int, and removes the checks that it shows cannot fail.
//!
//! A branch or a passed check narrows its operands in all that it dominates. The parameters of
//! loops are widened until they hold every value that reaches them, and then narrowed again.

mod interval;

use index_vec::{IndexVec, index_vec};
use lamb_runtime::arithmetic::IntOp;

use crate::ssa::{Block, ENTRY, Exit, Function, Graph, Inst, Op, Operand, Ty, Value};
use interval::{Interval, mirrored, negated};

const MOST_WIDENINGS: usize = 24;
const NARROWINGS: usize = 3;

pub(super) fn remove_checks(function: &mut Function) -> bool {
    if !function.insts().any(|inst| matches!(inst.op, Op::Checked(_) | Op::Int(_) | Op::Outside)) {
        return false;
    }
    let graph = Graph::of(function);
    let mut analysis = Analysis::new(function, &graph);
    if !(0..MOST_WIDENINGS).any(|_| !analysis.sweep(Phase::Widen)) {
        return false;
    }
    (0..NARROWINGS).take_while(|_| analysis.sweep(Phase::Narrow)).for_each(drop);

    let improvements = analysis.improvements;
    for (block, at, better) in &improvements {
        function.blocks[*block].insts[*at] = better.clone();
    }
    !improvements.is_empty()
}

#[derive(Clone, Copy)]
enum Phase {
    Widen,
    Narrow,
}

struct Analysis<'a> {
    function: &'a Function,
    graph: &'a Graph,
    definitions: IndexVec<Value, Option<&'a Inst>>,
    /// At the point that the sweep has reached.
    intervals: IndexVec<Value, Interval>,
    /// What to restore on leaving the part of the dominator tree where a narrowing holds.
    narrowings: Vec<(Block, Value, Interval)>,
    /// What each block's jump passes.
    passed: IndexVec<Block, Vec<Interval>>,
    improvements: Vec<(Block, usize, Inst)>,
}

impl<'a> Analysis<'a> {
    fn new(function: &'a Function, graph: &'a Graph) -> Self {
        let mut definitions = index_vec![None; function.types.len()];
        for inst in function.insts() {
            inst.result.into_iter().for_each(|result| definitions[result] = Some(inst));
        }
        let intervals = index_vec![Interval::EMPTY; function.types.len()];
        let passed = index_vec![Vec::new(); function.blocks.len()];
        Self {
            function,
            graph,
            definitions,
            intervals,
            narrowings: Vec::new(),
            passed,
            improvements: Vec::new(),
        }
    }

    /// Says whether any jump passes something else than in the sweep before.
    fn sweep(&mut self, phase: Phase) -> bool {
        self.improvements.clear();
        let mut changed = false;
        for &block in &self.graph.dominator_order {
            let graph = self.graph;
            while let Some((_, value, before)) = self
                .narrowings
                .pop_if(|(home, ..)| block == ENTRY || !graph.dominates(*home, block))
            {
                self.intervals[value] = before;
            }
            self.enter(block, phase);
            let data = &self.function.blocks[block];
            for (at, inst) in data.insts.iter().enumerate() {
                if let Some((op, args)) = self.step(block, inst) {
                    self.improvements.push((
                        block,
                        at,
                        Inst::new(op, args, inst.result, inst.site),
                    ));
                }
            }
            if let Exit::Jump(_, args) = &data.exit {
                let passed = args.iter().map(|&arg| self.interval(arg)).collect();
                changed |= self.passed[block] != passed;
                self.passed[block] = passed;
            }
        }
        changed
    }

    fn enter(&mut self, block: Block, phase: Phase) {
        let predecessors = &self.graph.predecessors[block];
        for (index, &param) in self.function.blocks[block].params.iter().enumerate() {
            let joined = |back_edges: bool| {
                let edges = predecessors
                    .iter()
                    .filter(|&&from| self.graph.is_back_edge(from, block) == back_edges);
                edges
                    .filter_map(|&from| self.passed[from].get(index).copied())
                    .fold(Interval::EMPTY, Interval::join)
            };
            let (entering, looping) = (joined(false), joined(true));
            self.intervals[param] = match phase {
                _ if block == ENTRY => Interval::ANY,
                Phase::Widen => self.intervals[param].join(entering).widen(looping),
                Phase::Narrow => entering.join(looping),
            };
        }
        if let [from] = predecessors[..]
            && let Exit::Branch { condition, yes, .. } = self.function.blocks[from].exit
        {
            self.assume(block, condition, block == yes);
        }
    }

    fn interval(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Int(value) => Interval::exactly(value),
            Operand::Value(value) if self.function.types[value] == Ty::Int => self.intervals[value],
            _ => Interval::ANY,
        }
    }

    fn assume(&mut self, block: Block, condition: Operand, holds: bool) {
        let Some(inst) = condition.value().and_then(|value| self.definitions[value]) else {
            return;
        };
        match (inst.op, &inst.args[..]) {
            (Op::Compare(comparison), &[left, right]) if self.function.type_of(left) == Ty::Int => {
                let comparison = if holds { comparison } else { negated(comparison) };
                self.narrow(
                    block,
                    left,
                    self.interval(left).satisfying(comparison, self.interval(right)),
                );
                self.narrow(
                    block,
                    right,
                    self.interval(right).satisfying(mirrored(comparison), self.interval(left)),
                );
            }
            (Op::Outside, &[index, Operand::Int(size)]) if !holds => {
                self.narrow(block, index, self.interval(index).meet(Interval::below(size)));
            }
            _ => {}
        }
    }

    fn narrow(&mut self, block: Block, operand: Operand, interval: Interval) {
        if let Operand::Value(value) = operand {
            self.narrowings.push((
                block,
                value,
                std::mem::replace(&mut self.intervals[value], interval),
            ));
        }
    }

    /// Takes in an instruction, and gives a cheaper one if the intervals allow it.
    fn step(&mut self, block: Block, inst: &'a Inst) -> Option<(Op, &'a [Operand])> {
        if let Op::Check(_) = inst.op {
            self.assume(block, inst.args[0], false);
        }
        let result = inst.result?;
        self.intervals[result] = Interval::ANY;
        let &[left_operand, right_operand] = &inst.args[..] else { return None };
        let (left, right) = (self.interval(left_operand), self.interval(right_operand));
        let decided = |holds: bool| {
            Some((
                Op::Copy,
                if holds { &[Operand::Bool(true)][..] } else { &[Operand::Bool(false)] },
            ))
        };
        match (inst.op, right_operand) {
            (Op::Checked(op) | Op::Int(op), _) => {
                let results = left.apply(op, right);
                self.intervals[result] = results.meet(Interval::ANY);
                match inst.op {
                    Op::Checked(_) if results.is_within(Interval::ANY) => {
                        Some((Op::Int(op), &inst.args))
                    }
                    Op::Int(IntOp::FloorDivide) if left.low >= 0 && right.low > 0 => {
                        Some((Op::Int(IntOp::Divide), &inst.args))
                    }
                    _ => None,
                }
            }
            (Op::Outside, Operand::Int(size)) if left.is_within(Interval::below(size)) => {
                decided(false)
            }
            (Op::Compare(how), _) if left.satisfying(how, right).is_empty() => decided(false),
            (Op::Compare(how), _) if left.satisfying(negated(how), right).is_empty() => {
                decided(true)
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::passes::testing::after;

    fn check(test: &str) -> String {
        let text = format!(
            "fn f
            b0:
                jump b1(0)
            b1(v0: int):
                v1: bool = {test}
                branch v1, b2, b3
            b2:
                v2: bool = outside v0, 10
                fail_if.index v2, v0, 10
                v3: int = checked.add v0, 1
                jump b1(v3)
            b3:
                return"
        );
        after(&text, remove_checks)
    }

    #[test]
    fn a_loop_inside_the_bounds_needs_no_check() {
        assert_snapshot!(check("lt v0, 10"), @r"
        fn f
        b0:
            jump b1(0)
        b1(v0: int):
            v1: bool = lt v0, 10
            branch v1, b2, b3
        b2:
            v2: int = add v0, 1
            jump b1(v2)
        b3:
            return
        ");
    }

    #[test]
    fn a_loop_that_goes_one_too_far_keeps_its_check() {
        assert_snapshot!(check("le v0, 10"), @r"
        fn f
        b0:
            jump b1(0)
        b1(v0: int):
            v1: bool = outside v0, 10
            fail_if.index v1, v0, 10
            v2: int = add v0, 1
            jump b1(v2)
        ");
    }
}
