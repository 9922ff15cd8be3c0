//! Programs that branch more than they loop: each steps a small machine, whose next step a chain of
//! tests chooses. They aim at switches, jump threading, and lists of proved length.

pub(crate) mod lambdish;
pub(crate) mod luyer;

use lamb_generator::choices::Choices;

/// Returns the constants that a chain tests for, in some order. A few are missing or repeated.
fn opcodes(choices: &mut Choices) -> Vec<i64> {
    let count = choices.weighted(&[(4, 3), (2, 8), (4, 18), (1, 30)]);
    let first = choices.pick(&[0, 0, 1, -5]);
    let mut codes: Vec<i64> = (first..first + count).collect();
    for _ in 0..choices.below(4) {
        let at = choices.below(codes.len());
        codes[at] = choices.between(-6, count + 3);
    }
    codes
}
