//! `lamb gen`

use std::sync::atomic::AtomicBool;

use lamb_driver::Error;
use lamb_frontend::Language;
use lamb_generator::{Generated, Generator};
use lamb_ir::IntRange;
use lamb_runtime::{Environment, MemoryLimit, Random};

use super::values;

/// Someone may have to read the program, to see why a compiler gets it wrong.
const MOST_LINES: usize = 100;
const MOST_STEPS: u64 = 50_000;

/// Print a random program that is valid, ends, prints something and reads no input
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb gen --lang babyduck --seed 7 > test.duck")]
pub(super) struct Generate {
    /// The language; `patito` is BabyDuck in Spanish
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    lang: Language,
    /// The same seed gives the same program [default: a new one each time]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Keep to the grammar that the language's original implementation accepts
    #[arg(long)]
    core: bool,
}

impl Generate {
    pub(super) fn execute(self) -> Result<(), Error> {
        let seed = self.seed.unwrap_or_else(Random::fresh_seed);
        let program = sound_program(self.lang, &generator(self.lang, self.core), seed);
        super::write_output(&self.lang.respelled(&program.text))
    }
}

pub(super) fn generator(language: Language, is_core: bool) -> Generator {
    let generator = Generator::of(language.id()).expect("every language has a generator");
    if is_core { generator.core() } else { generator }
}

/// The generator also makes programs that run long or meet an error, for the sake of the tests.
pub(super) fn sound_program(language: Language, generator: &Generator, seed: u64) -> Generated {
    let is_sound = |each: &Generated| {
        each.text.lines().count() <= MOST_LINES
            && output_of(language, &each.text, IntRange::Bits64).is_some()
    };
    generator.programs(seed).find(is_sound).expect("the supply is endless")
}

/// What a generated program prints, if it soon succeeds and prints something.
pub(super) fn output_of(language: Language, text: &str, ints: IntRange) -> Option<Vec<u8>> {
    let program = language.compile_with(text, ints).expect("a generated program is valid");
    let (input, mut output, stop) = (&mut std::io::empty(), Vec::new(), &AtomicBool::new(false));
    let environment = Environment {
        input,
        output: &mut output,
        seed: 0,
        memory: MemoryLimit::new(1 << 20),
        stop,
    };
    lamb_vm::run_at_most(MOST_STEPS, &program, environment).ok()?;
    (!output.trim_ascii().is_empty()).then_some(output)
}
