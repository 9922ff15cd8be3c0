//! `lamb gen` prints a random program.

use lamb_driver::Error;
use lamb_frontend::Language;
use lamb_grader::runner::sound_program;
use lamb_runtime::Random;

use super::output::write_output;
use super::values;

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
        let program = sound_program(self.lang, self.core, seed);
        write_output(&program.text)
    }
}
