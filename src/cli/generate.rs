//! `lamb gen` prints a random program.

use std::path::{Path, PathBuf};

use lamb_driver::Error;
use lamb_frontend::Language;
use lamb_grader::runner::Supply;
use lamb_runtime::Random;

use super::output::write_output;
use super::{reading, values};

/// Print a random program that is valid, ends, prints something and reads no input
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb gen --lang babyduck --seed 7 > test.duck")]
pub(super) struct Generate {
    /// The language; `patito` is BabyDuck in Spanish [default: that of the profile]
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    lang: Option<Language>,

    /// Write in this profile's dialect [default: that of the nearest lamb.toml]
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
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
        let (profile, language) =
            reading::profile_and_language(self.profile.as_deref(), Path::new("."), self.lang)?;
        let language = language.ok_or_else(reading::no_language)?;
        write_output(&Supply::new(language, self.core, profile.as_ref()).text(seed))
    }
}
