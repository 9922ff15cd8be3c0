//! Random programs that are well typed and end, and a way to shrink one that shows a fault.
//!
//! A program is a function of a sequence of choices, in which 0 is always the simplest. Shrinking
//! edits that sequence and generates again, so every candidate is a valid program too.
//!
//! This crate is internal to `lamb` and promises no stable interface.

#![forbid(unsafe_code)]

pub mod choices;
pub mod imperative;
pub mod lambdish;
mod options;
mod shrink;

use lamb_frontend::Language;

use choices::{Choices, Trace};
pub use options::Options;

/// Makes the text of one program from a source of choices.
pub type Recipe = fn(Options, &mut Choices) -> String;

#[derive(Clone, Copy)]
pub struct Generator {
    recipe: Recipe,
    options: Options,
}

/// A program. It may stop with a run-time error.
#[derive(Clone)]
pub struct Generated {
    pub text: String,
    trace: Trace,
}

impl Generator {
    /// Under the name `patito`, BabyDuck is written in Spanish.
    pub fn of(id: &str) -> Option<Self> {
        let language = Language::from_id(id)?;
        let recipe: Recipe =
            if language == Language::LAMBDISH { lambdish::program } else { imperative::program };
        let options = Options { language, has_input_and_random: false, is_core: false };
        Some(Self { recipe, options })
    }

    /// Makes its programs in another way. lamb's own tests have recipes that aim at the optimiser.
    pub fn with_recipe(self, recipe: Recipe) -> Self {
        Self { recipe, ..self }
    }

    /// Lets programs read numbers from their input and draw random ones, where the language can.
    pub fn with_input_and_random(self) -> Self {
        Self { options: Options { has_input_and_random: true, ..self.options }, ..self }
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
        let text = (self.recipe)(self.options, &mut choices);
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
    fn shrinking_keeps_the_fault_and_little_else() {
        for (language, wanted, max_lines) in [("lambdish", "append(", 3), ("babyduck", "while", 14)]
        {
            let generator = Generator::of(language).unwrap();
            let large = generator
                .programs(1)
                .find(|each| each.text.contains(wanted) && each.text.lines().count() > 30);
            let small = generator.shrink(large.unwrap(), |text| text.contains(wanted)).text;
            assert!(small.contains(wanted) && small.lines().count() <= max_lines, "{small}");
        }
    }
}
