//! What is known when control passes from a block to the join that it jumps to: the operands that
//! the jump passes, and the outcomes of the tests that dominate it.

use crate::analysis::{DefUse, Definition, Graph, Interval, negated};
use crate::passes::simplify::fold;
use crate::ssa::{Block, ENTRY, Exit, Function, Inst, Op, Operand};

/// How many of the nearest dominators are searched for tests.
const MAX_DOMINATORS: usize = 12;
/// How many instructions at the end of each are searched for checks.
const WINDOW: usize = 16;
/// How deep a compound condition is taken apart.
const MAX_DEPTH: usize = 3;

pub(super) struct Path<'a> {
    function: &'a Function,
    def_use: &'a DefUse,
    from: Block,
    join: Block,
    /// Bools and their values.
    facts: Vec<(Operand, bool)>,
}

impl<'a> Path<'a> {
    pub(super) fn through(
        function: &'a Function,
        (graph, def_use): (&Graph, &'a DefUse),
        from: Block,
        join: Block,
    ) -> Self {
        let mut path = Self { function, def_use, from, join, facts: Vec::new() };
        let parent = |&block: &Block| (block != ENTRY).then(|| graph.dominators.parents[block]);
        for block in std::iter::successors(Some(from), parent).take(MAX_DOMINATORS) {
            let last = function.blocks[block].insts.iter().rev().take(WINDOW);
            for check in last.filter(|inst| matches!(inst.op, Op::Check(_))) {
                path.learn(check.args[0], false, MAX_DEPTH);
            }
            if let [before] = graph.predecessors[block][..]
                && let Exit::Branch { condition, yes, .. } = function.blocks[before].exit
            {
                path.learn(condition, block == yes, MAX_DEPTH);
            }
        }
        path
    }

    fn learn(&mut self, condition: Operand, holds: bool, depth: usize) {
        self.facts.push((condition, holds));
        let inst = self.def_use.inst(self.function, condition);
        let Some(inst) = inst.filter(|_| depth > 0) else { return };
        if inst.op == Op::Not {
            self.learn(inst.args[0], !holds, depth - 1);
        } else if inst.op == if holds { Op::And } else { Op::Or } {
            inst.args.iter().for_each(|&part| self.learn(part, holds, depth - 1));
        }
    }

    /// Returns the value that a bool has at the end of the join, if this path decides it.
    pub(super) fn decide(&self, condition: Operand) -> Option<bool> {
        let Operand::Bool(holds) = self.evaluate(condition, MAX_DEPTH) else { return None };
        Some(holds)
    }

    /// Returns a constant or an earlier value that equals the operand, or else the operand itself.
    fn evaluate(&self, operand: Operand, depth: usize) -> Operand {
        let operand = match self.def_use.definition(operand) {
            Some(Definition::Param(block, position)) if block == self.join => {
                self.function.blocks[self.from].exit.args()[position as usize]
            }
            Some(Definition::Param(..) | Definition::Inst(_)) | None => operand,
        };
        if let Some(&(_, holds)) = self.facts.iter().find(|&&(known, _)| known == operand) {
            return Operand::Bool(holds);
        }
        let is_test = |inst: &&Inst| {
            depth > 0
                && matches!(inst.op, Op::Compare(_) | Op::IsEmpty | Op::Not | Op::And | Op::Or)
        };
        let Some(mut test) = self.def_use.inst(self.function, operand).filter(is_test).cloned()
        else {
            return operand;
        };
        test.args.iter_mut().for_each(|arg| *arg = self.evaluate(*arg, depth - 1));
        // Folding expects a constant to come last.
        if matches!(test.op, Op::And | Op::Or) && test.args[0].value().is_none() {
            test.args.reverse();
        }
        let first = self.def_use.inst(self.function, test.args[0]).filter(|it| it.op == Op::Cons);
        fold(&mut test, first).or_else(|| self.implied(&test).map(Operand::Bool)).unwrap_or(operand)
    }

    /// Returns the outcome of a test, if it was made before or follows from earlier comparisons.
    fn implied(&self, test: &Inst) -> Option<bool> {
        let mut values = Interval::ANY;
        for &(condition, holds) in &self.facts {
            let Some(earlier) = self.def_use.inst(self.function, condition) else { continue };
            if earlier.op == test.op && earlier.args == test.args {
                return Some(holds);
            } else if let (Op::Compare(how), &[left, Operand::Int(right)]) =
                (earlier.op, &earlier.args[..])
                && left == test.args[0]
            {
                let how = if holds { how } else { negated(how) };
                values = values.satisfying(how, Interval::exactly(right));
            }
        }
        let (Op::Compare(how), &[_, Operand::Int(right)]) = (test.op, &test.args[..]) else {
            return None;
        };
        values.decide(how, Interval::exactly(right))
    }
}
