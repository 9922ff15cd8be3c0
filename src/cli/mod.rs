//! The command line. It is public for the three binaries alone, and is no part of the library's
//! interface.

mod bench;
mod build;
mod check;
mod completions;
mod emit;
mod files;
mod fmt;
mod generate;
mod grade;
mod init;
mod internal;
mod lsp;
mod measure;
mod other_compiler;
mod output;
mod programs;
mod reading;
mod repl;
mod run;
mod serve;
mod suggestions;
mod test;
mod values;
mod watchdog;
mod watching;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::CompleteEnv;
use lamb_driver::Error;

/// Compiles and runs Lambdish, Luyer, BabyDuck, Open Roonie and Japtor
#[derive(Parser)]
#[command(name = "lamb", version, after_help = "Example:\n  lamb run primes.lsh")]
struct Lamb {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Check(check::Check),
    Fmt(fmt::Fmt),
    Init(init::Init),
    Build(build::Build),
    Gen(generate::Generate),
    Emit(emit::Emit),
    Bench(bench::Bench),
    Test(test::Test),
    Grade(Box<grade::Grade>),
    Repl(repl::Repl),
    Serve(serve::Serve),
    Lsp(lsp::Lsp),
    Completions(completions::Completions),
}

/// Compiles a Lambdish program to an object file beside it, as `lamb build` does
#[derive(Parser)]
#[command(name = "clamb", version, after_help = "Example:\n  clamb primes.lsh")]
struct Clamb {
    /// The Lambdish source
    file: PathBuf,
}

/// Runs a Lambdish object file, as `lamb run` does
#[derive(Parser)]
#[command(name = "rlamb", version, after_help = "Example:\n  rlamb primes.obj")]
struct Rlamb {
    /// The object file
    file: PathBuf,
}

pub fn lamb() -> ExitCode {
    CompleteEnv::with_factory(Lamb::command).var(completions::VARIABLE).complete();
    if let Some(command) = internal::Internal::requested() {
        return finish(command.execute());
    }
    match Lamb::try_parse().unwrap_or_else(|error| suggestions::added_to(error).exit()).command {
        Command::Run(command) => finish(command.execute()),
        Command::Check(command) => command.execute().unwrap_or_else(|error| finish(Err(error))),
        Command::Fmt(command) => command.execute(),
        Command::Init(command) => command.execute().unwrap_or_else(|error| finish(Err(error))),
        Command::Build(command) => finish(command.execute()),
        Command::Gen(command) => finish(command.execute()),
        Command::Emit(command) => finish(command.execute()),
        Command::Bench(command) => finish(command.execute()),
        Command::Test(command) => finish(command.execute()),
        Command::Grade(command) => command.execute().unwrap_or_else(|error| finish(Err(error))),
        Command::Repl(command) => finish(command.execute()),
        Command::Serve(command) => finish(command.execute()),
        Command::Lsp(command) => finish(command.execute()),
        Command::Completions(command) => finish(command.execute()),
    }
}

pub fn clamb() -> ExitCode {
    finish(build::Build::beside(Clamb::parse().file).execute())
}

pub fn rlamb() -> ExitCode {
    finish(run::Run::with_defaults(Rlamb::parse().file).execute())
}

fn finish(outcome: Result<(), Error>) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    output::report(&error);
    ExitCode::from(error.status as u8)
}
