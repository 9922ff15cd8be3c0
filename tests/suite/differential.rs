//! Generated programs give the same output, error and position on both back ends.

use std::panic::{RefUnwindSafe, catch_unwind};

use lamb_frontend::Language;
use lamb_generator::Generator;
use lamb_ir::{IntRange, Verified};
use lamb_opt::{Firings, PASSES};
use lamb_test_generators as generators;

use crate::backends::{Comparison, compare, compare_on_threads};
use crate::seeds::{is_long_run, seeds};

const FUNCTIONAL_PASSES: &str = "conditions expand_append inline inline_recursion jump_threading licm loop_rotation \
    reference_counting reuse simplify specialise stack_checks tail_recursion";
const IMPERATIVE_PASSES: &str = "inline inline_recursion licm loop_rotation ranges register_promotion simplify \
    stack_checks strength_reduction tail_recursion";
const SPECULATION: &str = "accumulators fusion whole_numbers restart_not_whole restart_on_error restart_out_of_range out_of_memory";
const RECORD_PASSES: &str = "conditions if_conversion list_lengths packing sink restart_not_small";
const ARRAY_PASSES: &str = "conditions reference_counting vectorise";
const KERNEL_PASSES: &str =
    "if_conversion licm loop_rotation loop_versioning ranges register_promotion";
const ARRAY_KERNEL_PASSES: &str = "conditions strength_reduction unroll vectorise";
const LIST_MACHINE_PASSES: &str = "flat_records inline_recursion scalar_replacement switches";
const ARRAY_MACHINE_PASSES: &str = "conditions jump_threading register_promotion switches";
const LARGE_FUNCTION_PASSES: &str = "spill split_functions";
const THREAD_PASSES: &str = "parallelise result_taken";

#[test]
fn each_pass_must_be_reached_by_some_generator() {
    let required = [
        FUNCTIONAL_PASSES,
        IMPERATIVE_PASSES,
        SPECULATION,
        RECORD_PASSES,
        KERNEL_PASSES,
        ARRAY_KERNEL_PASSES,
        LIST_MACHINE_PASSES,
        LARGE_FUNCTION_PASSES,
        THREAD_PASSES,
    ]
    .join(" ");
    let is_missing = |name: &&str| !required.split_whitespace().any(|each| each == *name);
    // Every program goes through `build`, which is never counted as a change.
    assert_eq!(Vec::from_iter(PASSES.iter().map(|pass| pass.name).filter(is_missing)), ["build"]);
}

#[test]
fn lambdish() {
    check("lambdish", 1000, FUNCTIONAL_PASSES);
}

#[test]
fn pipelines() {
    let (language, generator) = (Language::from_id("lambdish").unwrap(), generators::pipelines());
    run("pipelines", generator, |text| language.compile(text).unwrap(), 1000)
        .assert_worth_running(&[SPECULATION, RECORD_PASSES].join(" "));
}

#[test]
fn lambdish_machines() {
    let language = Language::from_id("lambdish").unwrap();
    run("records", generators::lambdish_machines(), |text| language.compile(text).unwrap(), 100)
        .assert_worth_running(LIST_MACHINE_PASSES);
}

#[test]
fn tasks_on_threads() {
    let language = Language::from_id("lambdish").unwrap();
    let compile = |text: &str| language.compile(text).unwrap();
    let tally = run_with(compare_on_threads, "tasks", generators::tasks(), compile, 1000);
    assert!(
        tally.firings["shared_run"] > 0 && tally.failed > 0 && tally.finished * 2 > tally.total
    );
    let reached = [THREAD_PASSES, "endless_run out_of_memory flat_records packing"].join(" ");
    assert!(reached.split(' ').all(|pass| tally.firings.get(pass) > Some(&0)) || !is_long_run());
}

#[test]
fn other_programs_on_threads() {
    let language = Language::from_id("lambdish").unwrap();
    let compile = |text: &str| language.compile(text).unwrap();
    for generator in [Generator::of("lambdish").unwrap(), generators::pipelines()] {
        run_with(compare_on_threads, "threads", generator, compile, 300)
            .assert_worth_running(THREAD_PASSES);
    }
}

#[test]
fn luyer_machines() {
    let language = Language::from_id("luyer").unwrap();
    run("stacks", generators::luyer_machines(), |text| language.compile(text).unwrap(), 150)
        .assert_worth_running(ARRAY_MACHINE_PASSES);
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
fn babyduck_with_logic_strings_and_input() {
    let language = Language::from_id("patito").unwrap();
    let generator = generators::variants(Generator::of("patito").unwrap().with_input_and_random());
    run("patito", generator, |text| language.compile(text).unwrap(), 300)
        .assert_worth_running("inline simplify");
}

#[test]
fn roonie() {
    check("roonie", 500, &[IMPERATIVE_PASSES, ARRAY_PASSES].join(" "));
}

#[test]
fn japtor() {
    check("japtor", 500, &[IMPERATIVE_PASSES, ARRAY_PASSES].join(" "));
}

#[test]
fn kernels() {
    for id in ["luyer", "babyduck", "roonie", "japtor"] {
        let (language, generator) =
            (Language::from_id(id).unwrap(), generators::kernels(Generator::of(id).unwrap()));
        let on_arrays = if id == "babyduck" { "" } else { ARRAY_KERNEL_PASSES };
        run(&format!("{id} kernels"), generator, |text| language.compile(text).unwrap(), 150)
            .assert_worth_running(&[KERNEL_PASSES, on_arrays].join(" "));
    }
}

#[test]
fn irreducible_quads() {
    let read = |text: &str| lamb_ir::quads::read(text, IntRange::Bits64).unwrap();
    run("quads", generators::quads(), read, 400)
        .assert_worth_running("inline packing ranges restart_not_small simplify");
}

#[test]
fn large_functions() {
    let (mut finished, mut total, mut reached) = (0, 0, Vec::new());
    for language in Language::ALL {
        let generator = generators::large_functions(Generator::of(language.id()).unwrap());
        let tally = run(language.id(), generator, |text| language.compile(text).unwrap(), 12);
        reached.extend(tally.firings.into_keys());
        finished += tally.finished;
        total += tally.total;
    }
    assert!(finished * 2 > total);
    let reaches_all = LARGE_FUNCTION_PASSES.split_whitespace().all(|pass| reached.contains(&pass));
    assert!(reaches_all || !is_long_run());
}

fn check(id: &str, count: u64, passes: &str) {
    let (language, generator) =
        (Language::from_id(id).unwrap(), Generator::of(id).unwrap().with_input_and_random());
    run(id, generator, |text| language.compile(text).unwrap(), count).assert_worth_running(passes);
}

struct Tally {
    total: u64,
    finished: u64,
    /// How many met a run-time error, which running out of memory is too.
    failed: u64,
    firings: Firings,
}

fn run(
    id: &str,
    generator: Generator,
    compile: impl Fn(&str) -> Verified + RefUnwindSafe,
    count: u64,
) -> Tally {
    run_with(compare, id, generator, compile, count)
}

/// Panics with a shrunk program if the back ends disagree.
fn run_with(
    compare: fn(&Verified) -> Comparison,
    id: &str,
    generator: Generator,
    compile: impl Fn(&str) -> Verified + RefUnwindSafe,
    count: u64,
) -> Tally {
    let attempt = |text: &str| catch_unwind(|| compare(&compile(text))).ok();
    let is_fine =
        |attempt: &Option<Comparison>| attempt.as_ref().is_some_and(|each| each.mismatch.is_none());
    let (mut finished, mut failed, mut firings) = (0, 0, Firings::new());
    for seed in seeds(count) {
        let program = generator.program(seed);
        let comparison = attempt(&program.text);
        if !is_fine(&comparison) {
            // Shrinking a large program takes minutes, so it is shown whole first.
            println!("{id}: seed {seed} fails:\n{}", program.text);
            let small = generator.shrink(program, |text| !is_fine(&attempt(text))).text;
            let outcomes = attempt(&small).map(|each| (each.expected, each.mismatch));
            panic!("seed {seed} shrinks to:\n{small}\n{outcomes:#?}");
        }
        let Comparison { expected, firings: fired, .. } = comparison.unwrap();
        finished += u64::from(expected.error.is_none());
        failed += u64::from(expected.error.is_some() && !expected.was_stopped);
        if expected.met_limit && !expected.was_stopped {
            *firings.entry("out_of_memory").or_default() += 1;
        }
        fired.into_iter().for_each(|(pass, times)| *firings.entry(pass).or_default() += times);
    }

    let total = seeds(count).count() as u64;
    println!(
        "{id}: {finished} of {total} finished, {failed} met a run-time error; passes fired {firings:?}"
    );
    Tally { total, finished, failed, firings }
}

impl Tally {
    /// Most programs must finish, some must fail, and each of `passes` must have work to do.
    fn assert_worth_running(self, passes: &str) {
        let Self { total, finished, failed, firings } = self;
        if !is_long_run() {
            // A few programs need not reach every pass, or meet any error.
            return assert!(finished * 4 > total && !firings.is_empty());
        }
        assert!(
            finished * 2 > total
                && failed * 50 > total
                && (total - finished - failed) * 100 <= total
        );
        for pass in passes.split_whitespace() {
            assert!(
                firings.get(pass).is_some_and(|&times| times > 0),
                "no program reaches the pass `{pass}`"
            );
        }
    }
}
