//! The size of a program's large function.

use crate::Options;
use crate::choices::Choices;

#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) parameters: usize,
    /// How many values are alive at once.
    pub(crate) values: usize,
    /// How many operands of one expression wait for the last.
    pub(crate) waiting: usize,
    /// How many small statements or expressions it has besides.
    pub(crate) steps: usize,
}

impl Size {
    /// Gives `None` if the program has no large function.
    pub(crate) fn choose(options: Options, choices: &mut Choices) -> Option<Self> {
        // The chance of none, like the smallest of each size, is there for shrinking.
        (options.has_large_functions && choices.chance(99)).then(|| Self {
            parameters: choices.weighted(&[(4, 1), (5, 12), (1, 300)]),
            values: choices.weighted(&[(1, 20), (12, 120), (6, 250)]),
            waiting: choices.weighted(&[(2, 8), (2, 40), (1, 200)]),
            steps: choices.weighted(&[(1, 5), (10, 300), (2, 700), (3, 1700)]),
        })
    }
}
