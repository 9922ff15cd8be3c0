//! Explains a run-time error in words that a learner understands.

use std::num::NonZeroUsize;
use std::time::Duration;

use lamb_frontend::Mistake;
use lamb_ir::spelling::quoted;
use lamb_ir::{Diagnostic, InputUnit, Type};
use lamb_runtime::{Fault, MemoryLimit, RunError};

use crate::error::{Error, Status};
use crate::program::Program;

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub memory: MemoryLimit,
    pub time: Option<Duration>,
    /// The most threads that native code keeps busy. Without it, there is one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Whether the user may stop the run by hand.
    pub is_interruptible: bool,
    /// Whether the user has no flags to raise them with, as in the playground.
    pub are_fixed: bool,
}

pub const TIME_HELP: &str = "look for a loop or a recursion that never ends, or raise `--timeout`; `--counts` shows where the time goes";
pub const FIXED_TIME_HELP: &str =
    "look for a loop or a recursion that never ends; `lamb run` has no such limit";

const INT_HELP: &str = "an int is between -9223372036854775808 and 9223372036854775807; `lamb run --big-ints` lifts that limit";

pub fn out_of_time(limit: Duration) -> String {
    format!("out of time: the program ran for longer than its limit of {} s", limit.as_secs_f64())
}

impl Program {
    pub fn failure(&self, error: &RunError, limits: Limits) -> Error {
        if let Fault::Output(cause) = &error.fault {
            return Error::output(cause);
        }
        Error::in_source(Status::Failed, &self.source, vec![explain(error, self, limits)])
    }
}

fn explain(error: &RunError, failed: &Program, limits: Limits) -> Diagnostic {
    let program = &failed.quads;
    let language = failed.notation.language();
    let message = match (&error.fault, limits.time) {
        (Fault::OutOfMemory, _) => {
            format!(
                "out of memory: the program needs more than its limit of {}",
                size(limits.memory.bytes)
            )
        }
        (Fault::Stopped, Some(limit)) => out_of_time(limit),
        (fault, _) => in_own_words(fault, failed).unwrap_or_else(|| fault.to_string()),
    };
    let place = match program.functions[error.site.function].name.as_str() {
        _ if error.site.function == program.entry => "in the main program".to_owned(),
        "lambda" => "in a lambda".to_owned(),
        name => format!("in the function `{name}`"),
    };
    let diagnostic = Diagnostic::new(error.site.span, message)
        .label(place)
        .maybe_help(help(&error.fault, limits, program.conventions.input).map(str::to_owned));
    match (language, mistake(&error.fault)) {
        (Some(language), Some(mistake)) => language.name_error(mistake, diagnostic),
        _ => diagnostic,
    }
}

/// Returns the message for a fault that names a type, if the dialect has its own word for it.
fn in_own_words(fault: &Fault, failed: &Program) -> Option<String> {
    let spelled = |ty: Type| {
        let usual = failed.quads.types.name_with(ty, "float");
        let own = failed.notation.language()?.spelling(failed.source.unit(), &usual).to_owned();
        (own != usual).then_some(own)
    };
    if let Fault::BadInput { line, wanted } = fault {
        return Some(format!("the input {} is not of type `{}`", quoted(line), spelled(*wanted)?));
    }
    let Fault::EndOfInput { wanted } = fault else { return None };
    Some(format!("the input ended where a value of type `{}` was expected", spelled(*wanted)?))
}

fn help(fault: &Fault, limits: Limits, input: InputUnit) -> Option<&'static str> {
    Some(match fault {
        Fault::DivisionByZero(_) | Fault::RemainderByZero(_) => "test the divisor before dividing",
        Fault::NotAnInt(value) if !value.is_finite() => {
            "an int cannot be infinite or NaN; a float can"
        }
        Fault::Overflow { .. } | Fault::NegationOverflow | Fault::NotAnInt(_) => INT_HELP,
        Fault::NotAFloat(_) | Fault::QuotientTooLarge => {
            "floats go up to about 1.8 times 10 to the power of 308"
        }
        Fault::HeadOfEmpty | Fault::TailOfEmpty => "test the list with `empty` first",
        Fault::IndexOutOfRange { .. } => {
            "indexes start at 0, so the last is one less than the size"
        }
        Fault::EmptyRange { .. } => "put the smaller bound first",
        Fault::MissingReturn => {
            "return a value on every path through the function; its last assignment is not its result"
        }
        Fault::BadInput { line, wanted: Type::Int } if starts_with_too_many_digits(line) => {
            INT_HELP
        }
        Fault::BadInput { .. } | Fault::EndOfInput { .. } => match input {
            InputUnit::Line => "each read takes one line, with one value on it",
            InputUnit::Word => "each read takes one number, and white space separates them",
        },
        Fault::OutOfMemory if limits.are_fixed => {
            "look for an endless recursion or a huge array; `lamb run` allows more memory"
        }
        Fault::OutOfMemory if limits.memory.set_by_machine => {
            "look for an endless recursion or a huge array; this machine allows no higher `--max-memory`"
        }
        Fault::OutOfMemory => {
            "look for an endless recursion or a huge array, or raise `--max-memory`"
        }
        Fault::Stopped if limits.are_fixed => FIXED_TIME_HELP,
        Fault::Stopped if limits.time.is_some() => TIME_HELP,
        Fault::Stopped | Fault::Input(_) | Fault::Output(_) => return None,
    })
}

/// Only the start of the line is examined, since a long line has been cut short.
fn starts_with_too_many_digits(line: &str) -> bool {
    let digits = line.trim().trim_start_matches(['+', '-']).trim_end_matches("...");
    digits.len() > i64::MAX.ilog10() as usize && digits.bytes().all(|byte| byte.is_ascii_digit())
}

fn mistake(fault: &Fault) -> Option<Mistake> {
    match fault {
        Fault::IndexOutOfRange { .. } => Some(Mistake::IndexOutOfRange),
        Fault::OutOfMemory => Some(Mistake::OutOfMemory),
        Fault::MissingReturn => Some(Mistake::Return),
        Fault::DivisionByZero(_)
        | Fault::RemainderByZero(_)
        | Fault::Overflow { .. }
        | Fault::NegationOverflow
        | Fault::NotAnInt(_)
        | Fault::NotAFloat(_)
        | Fault::QuotientTooLarge
        | Fault::HeadOfEmpty
        | Fault::TailOfEmpty
        | Fault::EmptyRange { .. }
        | Fault::BadInput { .. }
        | Fault::EndOfInput { .. }
        | Fault::Input(_)
        | Fault::Output(_)
        | Fault::Stopped => None,
    }
}

/// Writes a size in the form that `--max-memory` accepts, such as `64M`.
pub(crate) fn size(bytes: usize) -> String {
    let units = [(30, 'G'), (20, 'M'), (10, 'K')];
    match units.iter().find(|(shift, _)| bytes.trailing_zeros() >= *shift || bytes >> shift >= 100)
    {
        Some((shift, unit)) => format!("{}{unit}", bytes >> shift),
        None => format!("{bytes} bytes"),
    }
}
