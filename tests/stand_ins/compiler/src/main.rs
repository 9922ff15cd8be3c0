//! A stand-in for a student's BabyDuck compiler. It is sound until one of its bugs is switched on.

mod bugs;
mod cube;
mod declarations;
mod dialect;
mod error;
mod expressions;
mod lexer;
mod machine;
mod output;
mod parser;
mod quads;
mod sample;
mod statements;

use std::process::ExitCode;

use dialect::{Dialect, Errors};
use output::say;

const USAGE: &str = "usage: stand-in [--bug NAME] [--dialect SEED] (FILE | --sample | --bugs)";

fn main() -> ExitCode {
    obey(std::env::args().skip(1)).unwrap_or_else(|message| {
        eprintln!("{message}");
        ExitCode::from(2)
    })
}

/// Does what the command line asks. An error here is a mistake in the command, not in a program.
fn obey(mut arguments: impl Iterator<Item = String>) -> Result<ExitCode, String> {
    let (mut dialect, mut task) = (Dialect::course(), None);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--bug" => bugs::switch_on(&arguments.next().ok_or(USAGE)?)?,
            "--dialect" => {
                let seed = arguments.next().and_then(|seed| seed.parse().ok());
                dialect = Dialect::from_seed(seed.ok_or(USAGE)?);
            }
            _ if task.is_none() => task = Some(argument),
            _ => return Err(USAGE.into()),
        }
    }
    match task.ok_or(USAGE)?.as_str() {
        "--bugs" => bugs::BUGS.iter().for_each(|(name, _)| say(name)),
        "--sample" => say(&sample::program(&dialect)),
        option if option.starts_with("--") => return Err(USAGE.into()),
        path => {
            let bytes = std::fs::read(path).map_err(|why| format!("cannot read {path}: {why}"))?;
            if let Err(error) = compile_and_run(&String::from_utf8_lossy(&bytes), &dialect) {
                return Ok(report(&error, dialect.habits.errors));
            }
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn compile_and_run(source: &str, dialect: &Dialect) -> error::Outcome<()> {
    let program = parser::Parser::new(lexer::tokens(source, dialect)?, dialect).compile()?;
    output::before(&program, &dialect.habits);
    machine::run(&program, dialect)?;
    output::after(&dialect.habits);
    Ok(())
}

fn report(error: &error::Error, errors: Errors) -> ExitCode {
    match errors {
        Errors::Stderr => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
        Errors::Stdout { status } => {
            say(&error.to_string());
            ExitCode::from(status)
        }
    }
}
