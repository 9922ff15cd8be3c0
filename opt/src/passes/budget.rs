//! Limits the code that a pass may add to a program by copying functions.

use crate::ssa::Module;

/// Any program may grow by this many instructions, so a small one gets all the copies it can use.
const BASE: usize = 1000;
/// A program may grow by this many more for each instruction that it has.
const GROWTH: usize = 4;

pub(super) struct Budget {
    left: usize,
}

impl Budget {
    pub(super) fn of(module: &Module) -> Self {
        let size: usize = module.functions.iter().map(|function| function.size()).sum();
        Self { left: BASE + GROWTH * size }
    }

    /// Returns `None`, and spends nothing, if too little is left.
    pub(super) fn spend(&mut self, instructions: usize) -> Option<()> {
        self.left = self.left.checked_sub(instructions)?;
        Some(())
    }
}
