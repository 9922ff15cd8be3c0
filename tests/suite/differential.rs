//! Generated programs give the same output, error and position on both back ends.

use std::panic::catch_unwind;

use lamb_frontend::Language;
use lamb_generator::Generator;
use lamb_jit::Firings;

use crate::backends::{Comparison, compare, seeds};

const FUNCTIONAL_PASSES: &str = "appends base_cases conditions counts inline inline_self returns reuse rotate simplify hoist \
    specialise stack_checks tail_loops threading";
const IMPERATIVE_PASSES: &str = "base_cases globals hoist inline inline_self ranges rotate simplify stack_checks strides tail_loops unread_globals";
const ARRAY_PASSES: &str = "conditions counts fills";

#[test]
fn lambdish() {
    check("lambdish", 1000, FUNCTIONAL_PASSES);
}

#[test]
fn luyer() {
    check("luyer", 500, &[IMPERATIVE_PASSES, ARRAY_PASSES].join(" "));
}

#[test]
fn babyduck() {
    check("babyduck", 500, IMPERATIVE_PASSES);
}

#[test]
fn roonie() {
    check("roonie", 500, &[IMPERATIVE_PASSES, ARRAY_PASSES].join(" "));
}

#[test]
fn japtor() {
    check("japtor", 500, &[IMPERATIVE_PASSES, ARRAY_PASSES].join(" "));
}

/// Also checks that the programs are worth running: most finish, some fail, and each of `passes`
/// has work to do.
fn check(id: &str, count: u64, passes: &str) {
    let (language, generator) =
        (Language::from_id(id).unwrap(), Generator::of(id).unwrap().with_input_and_random());
    let attempt = |text: &str| catch_unwind(|| compare(&language.compile(text).unwrap())).ok();
    let is_fine =
        |attempt: &Option<Comparison>| attempt.as_ref().is_some_and(|each| each.mismatch.is_none());
    let (mut finished, mut failed, mut firings) = (0, 0, Firings::new());
    for seed in seeds(count) {
        let program = generator.program(seed);
        let comparison = attempt(&program.text);
        if !is_fine(&comparison) {
            let small = generator.shrink(program, |text| !is_fine(&attempt(text))).text;
            let outcomes = attempt(&small).map(|each| (each.expected, each.mismatch));
            panic!("seed {seed} shrinks to:\n{small}\n{outcomes:#?}");
        }
        let Comparison { expected, firings: fired, .. } = comparison.unwrap();
        finished += u64::from(expected.error.is_none());
        failed += u64::from(expected.error.is_some() && !expected.met_limit);
        fired.into_iter().for_each(|(pass, times)| *firings.entry(pass).or_default() += times);
    }

    let total = seeds(count).count() as u64;
    println!(
        "{id}: {finished} of {total} finished, {failed} met a run-time error; passes fired {firings:?}"
    );
    assert!(
        finished * 2 > total && failed * 50 > total && (total - finished - failed) * 100 <= total
    );
    for pass in passes.split_whitespace() {
        assert!(
            firings.get(pass).is_some_and(|&times| times > 0),
            "no program reaches the pass `{pass}`"
        );
    }
}
