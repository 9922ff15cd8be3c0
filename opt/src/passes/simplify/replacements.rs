//! The values that are known to equal some other operand.
//!
//! Among them are the block parameters that only ever get one operand: the "trivial φ-functions" of
//! Braun and others, "Simple and Efficient Construction of Static Single Assignment Form" (2013).

use index_vec::IndexVec;

use crate::analysis::Graph;
use crate::ssa::{Block, Function, Operand, Value};

/// Each sweep resolves at least one more level of a nest of loops, from the inside.
const MOST_SWEEPS: usize = 4;

pub(super) struct Replacements(IndexVec<Value, Operand>);

impl Replacements {
    pub(super) fn of_trivial_params(function: &Function, graph: &Graph) -> Self {
        let mut replacements = Self(function.types.indices().map(Operand::from).collect());
        for _ in 0..MOST_SWEEPS {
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

    /// Says whether it found any.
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
