//! Ordinary random programs, with one function added that is far larger than the others.

mod imperative;
mod lambdish;

use lamb_frontend::Language;
use lamb_generator::Options;
use lamb_generator::choices::Choices;

#[derive(Clone, Copy)]
struct Size {
    parameters: usize,
    /// How many values are live at once.
    values: usize,
    /// How many operands of one expression wait for the last to be computed.
    waiting: usize,
    /// How many small statements or expressions the function has besides.
    steps: usize,
}

pub(crate) fn program(options: Options, choices: &mut Choices) -> String {
    // The chance of no large function, like the smallest of each size, is there for shrinking.
    let size = choices.chance(99).then(|| Size {
        parameters: choices.weighted(&[(4, 1), (5, 12), (1, 300)]),
        values: choices.weighted(&[(1, 20), (12, 120), (6, 250)]),
        waiting: choices.weighted(&[(2, 8), (2, 40), (1, 200)]),
        steps: choices.weighted(&[(1, 5), (10, 300), (2, 700), (3, 1700)]),
    });
    if options.language == Language::LAMBDISH {
        lambdish::program(size, choices)
    } else {
        imperative::program(size, options, choices)
    }
}
