//! A stand-in for a student's BabyDuck compiler. It is sound until one of its bugs is switched on.

mod bugs;
mod cube;
mod declarations;
mod dialect;
mod error;
mod expressions;
mod forms;
mod lexer;
mod listing;
mod machine;
mod output;
mod parser;
mod quads;
mod sample;
mod statements;

use std::process::ExitCode;

use dialect::{Dialect, Errors};
use error::Outcome;
use forms::Form;
use output::say;
use quads::Program;

const USAGE: &str = "usage: stand-in [--bug NAME] [--dialect SEED] \
    [--stage syntax | --stage semantics | --listing FORM [--run]] \
    (FILE | --sample | --bugs | --listings)";

/// What is to be done with a program.
#[derive(Clone, Copy)]
enum Goal {
    Syntax,
    Semantics,
    List { form: &'static Form, run: bool },
    Run,
}

fn main() -> ExitCode {
    obey(std::env::args().skip(1)).unwrap_or_else(|message| {
        eprintln!("{message}");
        ExitCode::from(2)
    })
}

/// Does what the command line asks. An error here is a mistake in the command, not in a program.
fn obey(mut arguments: impl Iterator<Item = String>) -> Result<ExitCode, String> {
    let (mut dialect, mut task) = (Dialect::course(), None);
    let (mut stage, mut form, mut run) = (None, None, false);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--bug" => bugs::switch_on(&arguments.next().ok_or(USAGE)?)?,
            "--dialect" => {
                let seed = arguments.next().and_then(|seed| seed.parse().ok());
                dialect = Dialect::from_seed(seed.ok_or(USAGE)?);
            }
            "--stage" => stage = Some(arguments.next().ok_or(USAGE)?),
            "--listing" => form = Some(Form::named(&arguments.next().ok_or(USAGE)?)?),
            "--run" => run = true,
            _ if task.is_none() => task = Some(argument),
            _ => return Err(USAGE.into()),
        }
    }
    let goal = match (stage.as_deref(), form, run) {
        (Some("syntax"), None, false) => Goal::Syntax,
        (Some("semantics"), None, false) => Goal::Semantics,
        (None, Some(form), run) => Goal::List { form, run },
        (None, None, false) => Goal::Run,
        _ => return Err(USAGE.into()),
    };
    match task.ok_or(USAGE)?.as_str() {
        "--bugs" => bugs::BUGS.iter().for_each(|(name, _)| say(name)),
        "--listings" => forms::FORMS.iter().for_each(|form| say(form.name)),
        "--sample" => say(&sample::program(&dialect)),
        option if option.starts_with("--") => return Err(USAGE.into()),
        path => {
            let bytes = std::fs::read(path).map_err(|why| format!("cannot read {path}: {why}"))?;
            let outcome = match compile(&String::from_utf8_lossy(&bytes), &dialect, goal) {
                Ok(program) => finish(&program, &dialect, goal)?,
                Err(error) => Err(error),
            };
            if let Err(error) = outcome {
                return Ok(report(&error, dialect.habits.errors));
            }
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn compile(source: &str, dialect: &Dialect, goal: Goal) -> Outcome<Program> {
    let mut parser = parser::Parser::new(lexer::tokens(source, dialect)?, dialect);
    parser.syntax_only = matches!(goal, Goal::Syntax);
    parser.compile()
}

/// Takes a compiled program to its goal. The outer error is a listing that could not be written.
fn finish(program: &Program, dialect: &Dialect, goal: Goal) -> Result<Outcome<()>, String> {
    let execute = || machine::run(program, dialect).map(|()| output::after(&dialect.habits));
    match goal {
        Goal::Syntax => say("Programa válido"),
        Goal::Semantics => say("Análisis semántico correcto"),
        Goal::List { form, run } => {
            form.write(program)?;
            if run {
                return Ok(execute());
            }
        }
        Goal::Run => {
            output::before(program, &dialect.habits);
            return Ok(execute());
        }
    }
    Ok(Ok(()))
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
