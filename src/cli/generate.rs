//! `lamb gen`

use std::sync::atomic::AtomicBool;

use lamb_frontend::Language;
use lamb_generator::Generator;
use lamb_runtime::{Environment, MemoryLimit, Random};

use super::values;
use crate::Error;

/// Someone may have to read the program, to see why a compiler gets it wrong.
const MOST_LINES: usize = 100;
const MOST_STEPS: u64 = 50_000;

/// Print a random program that is valid, ends, prints something and reads no input
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb gen --lang babyduck --seed 7 > test.duck")]
pub(super) struct Generate {
    /// The language
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    lang: Language,
    /// The same seed gives the same program [default: a new one each time]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Generate {
    pub(super) fn execute(self) -> Result<(), Error> {
        let generator = Generator::of(self.lang.id()).expect("every language has a generator");
        let mut candidates = generator.programs(self.seed.unwrap_or_else(Random::fresh_seed));
        let chosen = candidates.find(|each| {
            each.text.lines().count() <= MOST_LINES && succeeds_and_prints(self.lang, &each.text)
        });
        super::write_output(&chosen.expect("the supply is endless").text)
    }
}

/// The generator also makes programs that run long or meet an error, for the sake of the tests.
fn succeeds_and_prints(language: Language, text: &str) -> bool {
    let program = language.compile(text).expect("a generated program is valid");
    let (input, mut output, stop) = (&mut std::io::empty(), Vec::new(), &AtomicBool::new(false));
    let environment = Environment {
        input,
        output: &mut output,
        seed: 0,
        memory: MemoryLimit::new(1 << 20),
        stop,
    };
    lamb_vm::run_at_most(MOST_STEPS, &program, environment).is_ok()
        && !output.trim_ascii().is_empty()
}
