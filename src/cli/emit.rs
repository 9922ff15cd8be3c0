//! `lamb emit` prints the output of one stage of the compiler.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use lamb_driver::render::printable;
use lamb_driver::{Classic, Error, Program, Status, inspect};
use lamb_jit::inspect as jit;
use lamb_opt::inspect::joined;
use lamb_opt::{PASSES, Pass};

use super::output::write_output;
use super::reading::Reading;
use crate::backend::{native_error, optimiser_settings};

/// Print what one stage of the compiler makes of a program
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lamb emit quads primes.lsh\n  lamb emit cfg primes.lsh | dot -Tsvg > primes.svg"
)]
pub(super) struct Emit {
    /// What to print
    stage: Stage,
    /// The program, or - for standard input
    file: PathBuf,
    /// With opt: show each function as this pass left it
    #[arg(long, value_name = "PASS", value_parser = PossibleValuesParser::new(PASSES.iter().map(|pass| pass.name)))]
    after: Option<String>,
    /// With opt, clif or asm: show the code that a Lambdish program has for several threads
    #[arg(long)]
    parallel: bool,
    /// With classic: show names in place of addresses
    #[arg(long)]
    names: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Stage {
    /// Each token, with its line and column
    Tokens,
    /// The syntax tree
    Ast,
    /// The function directory, the variables with their addresses, and the constants
    Symbols,
    /// The quadruples, as a file that `lamb run` takes
    Quads,
    /// The quadruples as the language's original compiler lists them
    Classic,
    /// That compiler's address map, function directory and constants
    Directory,
    /// The control-flow graphs, for Graphviz
    Cfg,
    /// The optimiser's SSA form
    Opt,
    /// Cranelift's IR
    Clif,
    /// The native code
    Asm,
}

impl Emit {
    pub(super) fn execute(self) -> Result<(), Error> {
        if self.after.is_some() && self.stage != Stage::Opt {
            return Err(Error::new(Status::Usage, "`--after` goes with the stage `opt` only"));
        }
        if self.names && self.stage != Stage::Classic {
            return Err(Error::new(Status::Usage, "`--names` goes with the stage `classic` only"));
        }
        if self.parallel && !matches!(self.stage, Stage::Opt | Stage::Clif | Stage::Asm) {
            let message = "`--parallel` goes with the stages `opt`, `clif` and `asm` only";
            return Err(Error::new(Status::Usage, message));
        }
        let program = || Program::load(self.reading.source(&self.file)?, self.reading.lang);
        let settings = || {
            let helpers =
                usize::from(self.parallel || self.after.as_deref() == Some("parallelise"));
            optimiser_settings().map(|usual| lamb_opt::Settings { helpers, ..usual })
        };
        write_output(&match self.stage {
            Stage::Tokens => inspect::tokens(self.reading.source(&self.file)?, self.reading.lang)?,
            Stage::Ast => inspect::tree(self.reading.source(&self.file)?, self.reading.lang)?,
            Stage::Symbols => inspect::symbols(&program()?),
            Stage::Quads => inspect::quads(&program()?, None)?,
            Stage::Classic => {
                let sheet = Classic::of(&program()?)?.sheet();
                printable(&if self.names { sheet.named_listing() } else { sheet.listing() })
            }
            Stage::Directory => inspect::directory(&program()?)?,
            Stage::Cfg => inspect::flow_graph(&program()?.quads),
            Stage::Opt => {
                let after = self.after.as_deref().and_then(Pass::named);
                let (program, settings) = (program()?, settings()?);
                let on_threads = lamb_opt::Settings { helpers: 1, ..settings };
                let tasks =
                    after.is_none().then(|| lamb_opt::inspect::tasks(&program.quads, on_threads));
                lamb_opt::inspect::ssa(&program.quads, settings, after)
                    + &inspect::tasks(&program, &tasks.unwrap_or_default())
            }
            Stage::Clif => {
                joined(&jit::cranelift_ir(&program()?.quads, settings()?).map_err(native_error)?)
            }
            Stage::Asm => {
                joined(&jit::assembly(&program()?.quads, settings()?).map_err(native_error)?)
            }
        })
    }
}
