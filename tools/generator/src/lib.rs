//! Random programs that are well typed and end, and a way to shrink one that shows a fault.
//!
//! A program is a function of a sequence of choices, in which 0 is always the simplest. Shrinking
//! edits that sequence and generates again, so every candidate is a valid program too.
//!
//! This crate is internal to `lamb` and promises no stable interface.

#![forbid(unsafe_code)]

mod choices;
mod imperative;
mod lambdish;
mod large;
mod quads;
mod shrink;
pub mod tree;

use choices::{Choices, Trace};
use imperative::Dialect;

#[derive(Clone, Copy)]
pub struct Generator {
    notation: Notation,
    options: Options,
}

#[derive(Clone, Copy)]
enum Notation {
    Imperative(&'static Dialect),
    Lambdish,
    Quads,
}

#[derive(Clone, Copy, Default)]
struct Options {
    has_input_and_random: bool,
    has_large_functions: bool,
    has_pipelines: bool,
    has_kernels: bool,
    has_variants: bool,
    is_core: bool,
}

/// A program. It may stop with a run-time error.
#[derive(Clone)]
pub struct Generated {
    pub text: String,
    trace: Trace,
}

impl Generator {
    pub fn of(language: &str) -> Option<Self> {
        let notation = match language {
            "lambdish" => Notation::Lambdish,
            id => Notation::Imperative(imperative::DIALECTS.iter().find(|each| each.id == id)?),
        };
        Some(Self { notation, options: Options::default() })
    }

    /// Makes `.quads` files. No option changes them.
    pub fn of_quads() -> Self {
        Self { notation: Notation::Quads, options: Options::default() }
    }

    /// Gives nearly every program a function with hundreds or thousands of operations.
    pub fn with_large_functions(self) -> Self {
        Self { options: Options { has_large_functions: true, ..self.options }, ..self }
    }

    /// Makes Lambdish programs of list pipelines and whole numbers near the edges of exactness.
    /// A few never end. No other option changes them, and other languages ignore this one.
    pub fn with_pipelines(self) -> Self {
        Self { options: Options { has_pipelines: true, ..self.options }, ..self }
    }

    /// Makes imperative programs of short loops over arrays, a quarter of which fail in some round.
    /// No other option changes them, and Lambdish ignores this one.
    pub fn with_kernels(self) -> Self {
        Self { options: Options { has_kernels: true, ..self.options }, ..self }
    }

    /// Lets programs read numbers from their input and draw random ones, where the language can.
    pub fn with_input_and_random(self) -> Self {
        Self { options: Options { has_input_and_random: true, ..self.options }, ..self }
    }

    /// Lets programs use what only some dialects of the language have.
    pub fn with_variants(self) -> Self {
        Self { options: Options { has_variants: true, ..self.options }, ..self }
    }

    /// Keeps programs to what the language's original implementation accepts.
    pub fn core(self) -> Self {
        Self { options: Options { is_core: true, ..self.options }, ..self }
    }

    pub fn program(&self, seed: u64) -> Generated {
        self.generate(Choices::random(seed))
    }

    /// An endless supply of programs, the first of which is that of [`Self::program`].
    pub fn programs(&self, seed: u64) -> impl Iterator<Item = Generated> {
        let mut seeds = fastrand::Rng::with_seed(seed);
        std::iter::successors(Some(seed), move |_| Some(seeds.u64(..)))
            .map(|seed| self.program(seed))
    }

    fn generate(&self, mut choices: Choices) -> Generated {
        let text = match self.notation {
            Notation::Imperative(dialect) if self.options.has_kernels => {
                imperative::kernels::program(dialect, &mut choices)
            }
            Notation::Imperative(dialect) => {
                imperative::program(dialect, self.options, &mut choices)
            }
            Notation::Lambdish if self.options.has_pipelines => {
                lambdish::pipelines::program(&mut choices)
            }
            Notation::Lambdish => lambdish::program(self.options, &mut choices),
            Notation::Quads => quads::program(&mut choices),
        };
        Generated { text, trace: choices.into_trace() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_decides_its_program() {
        let generator = Generator::of("roonie").unwrap();
        assert_eq!(generator.program(5).text, generator.program(5).text);
        assert_ne!(generator.program(5).text, generator.program(6).text);
    }

    #[test]
    fn only_the_option_makes_large_functions_and_few_have_300_parameters() {
        for language in ["lambdish", "luyer", "babyduck", "roonie", "japtor"] {
            let generator = Generator::of(language).unwrap();
            assert!((0..40).all(|seed| !generator.program(seed).text.contains("huge")));
            let parameters = (0..40).filter_map(|seed| {
                let text = generator.with_large_functions().program(seed).text;
                text.lines().find(|line| line.contains("huge")).map(|line| line.split(',').count())
            });
            let (wide, narrow): (Vec<_>, Vec<_>) = parameters.partition(|&count| count == 300);
            assert!(!wide.is_empty() && narrow.len() > 30, "{language}: {wide:?} {narrow:?}");
        }
    }

    #[test]
    fn pipelines_shrink_to_the_stage_that_matters() {
        let generator = Generator::of("lambdish").unwrap().with_pipelines();
        for wanted in ["append(", "1103515245", "func spin"] {
            let large = generator
                .programs(1)
                .find(|each| each.text.contains(wanted) && each.text.lines().count() > 60);
            let small = generator.shrink(large.unwrap(), |text| text.contains(wanted)).text;
            assert!(small.contains(wanted) && small.lines().count() <= 15, "{small}");
        }
    }

    #[test]
    fn kernels_shrink_to_the_loop_that_matters() {
        let generator = Generator::of("roonie").unwrap().with_kernels();
        for wanted in ["peaks", "best", "return"] {
            let large = generator
                .programs(1)
                .find(|each| each.text.contains(wanted) && each.text.lines().count() > 150);
            let small = generator.shrink(large.unwrap(), |text| text.contains(wanted)).text;
            assert!(small.contains(wanted) && small.lines().count() <= 60, "{small}");
        }
    }

    #[test]
    fn shrinking_keeps_the_fault_and_little_else() {
        for (language, wanted, most_lines) in
            [("lambdish", "append(", 3), ("babyduck", "while", 14)]
        {
            let generator = Generator::of(language).unwrap();
            let large = generator
                .programs(1)
                .find(|each| each.text.contains(wanted) && each.text.lines().count() > 30);
            let small = generator.shrink(large.unwrap(), |text| text.contains(wanted)).text;
            assert!(small.contains(wanted) && small.lines().count() <= most_lines, "{small}");
        }
    }
}
