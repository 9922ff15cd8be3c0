//! The values that are known to equal some other operand.
//!
//! Among them are the block parameters that only ever get one operand: the "trivial φ-functions" of
//! Braun and others, "Simple and Efficient Construction of Static Single Assignment Form" (2013).

use index_vec::IndexVec;

use crate::analysis::Graph;
use crate::ssa::{Block, ENTRY, Function, Operand, Value};

/// Each sweep resolves at least one more level of a nest of loops, from the inside.
const MAX_SWEEPS: usize = 4;
/// The parameters of a block are compared in pairs only if it has no more than this.
const MAX_COMPARED: usize = 16;

pub(super) struct Replacements(IndexVec<Value, Operand>);

impl Replacements {
    pub(super) fn of_trivial_params(function: &Function, graph: &Graph) -> Self {
        let mut replacements = Self(function.types.indices().map(Operand::from).collect());
        for _ in 0..MAX_SWEEPS {
            let mut changed = false;
            for &block in &graph.order {
                changed |= replacements.add_trivial_params(function, graph, block);
            }
            if !changed {
                break;
            }
        }
        replacements
    }

    /// Returns whether it found any.
    pub(super) fn add_trivial_params(
        &mut self,
        function: &Function,
        graph: &Graph,
        block: Block,
    ) -> bool {
        let mut changed = false;
        for (position, &param) in function.blocks[block].params.iter().enumerate() {
            if self.0[param] != param.into() {
                continue;
            }
            let passed = graph.passed_to(function, block, position).map(|arg| self.get(arg));
            let mut others = passed.filter(|&arg| arg != param.into());
            if let Some(first) = others.next()
                && others.all(|arg| arg == first)
            {
                drop(others);
                self.add(param, first);
                changed = true;
            }
        }
        changed | self.add_twin_params(function, graph, block)
    }

    /// Merges the parameters that always get the same operand, and returns whether it found any.
    fn add_twin_params(&mut self, function: &Function, graph: &Graph, block: Block) -> bool {
        let params = &function.blocks[block].params;
        if block == ENTRY || params.len() > MAX_COMPARED {
            return false;
        }
        let mut changed = false;
        for (position, &param) in params.iter().enumerate() {
            let mut is_twin = |&earlier: &usize| {
                let [own, other] =
                    [position, earlier].map(|at| graph.passed_to(function, block, at));
                self.0[param] == param.into()
                    && self.0[params[earlier]] == params[earlier].into()
                    && own.zip(other).all(|(own, other)| self.get(own) == self.get(other))
            };
            if let Some(earlier) = (0..position).find(&mut is_twin) {
                self.add(param, params[earlier].into());
                changed = true;
            }
        }
        changed
    }

    pub(super) fn add(&mut self, value: Value, replacement: Operand) {
        self.0[value] = replacement;
    }

    /// Follows a chain of replacements to its end, and halves it for the next time.
    pub(super) fn get(&mut self, mut operand: Operand) -> Operand {
        while let Operand::Value(value) = operand
            && self.0[value] != operand
        {
            operand = self.0[value].value().map_or(self.0[value], |next| self.0[next]);
            self.0[value] = operand;
        }
        operand
    }
}
