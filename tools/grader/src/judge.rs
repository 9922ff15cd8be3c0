//! The one judge of another compiler's run, for `lamb grade` and `lamb test --with` alike.
//!
//! The caller reads the output, word for word or through a profile. The verdict is made here.

use std::fmt;

use crate::complaint::{gist, shows_crash};
use crate::process::{Ending, Run};

/// A shell gives these for a child that a signal has ended.
const SIGNAL_STATUSES: std::ops::RangeInclusive<i32> = 129..=159;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    WrongOutput,
    /// It gave an error for a valid program.
    Stopped,
    Crashed,
    Hung,
    Flooded,
    /// It ran a program that has an error.
    Accepted,
    /// It accepted such a program, at a stage at which it runs none.
    Overlooked,
    /// It reported that error, and then ran the program all the same.
    WentOn,
    /// It neither ran that program nor said why.
    Silent,
    /// It began to run a program whose error a compiler finds beforehand.
    Late,
    /// Its error names another line than the one at fault, or none.
    WrongLine,
    /// Its quadruples do not do what the program does.
    WrongListing,
    /// Its quadruples cannot even be run.
    BadListing,
}

/// What the caller has found in a run's output.
pub(crate) struct Reading {
    /// It holds what the program should print, up to the error if there is one.
    pub(crate) is_right: bool,
    /// Nothing in it shows that the program stopped before its end.
    pub(crate) has_finished: bool,
    pub(crate) has_error_message: bool,
    /// The compiler's exit status after a valid program, besides 0.
    pub(crate) usual_status: i32,
}

/// A valid program must run to its end, and any other must be refused. `None` means that it passes.
pub(crate) fn judge(run: &Run, is_valid: bool, reading: Reading) -> Option<Fault> {
    let Reading { is_right, has_finished, has_error_message, usual_status } = reading;
    let ends_well = [0, usual_status].map(Ending::Exited).contains(&run.ending);
    let is_silent = run.output.trim().is_empty() && run.errors.trim().is_empty();
    breakdown(run).or(match is_valid {
        true if !ends_well || !has_finished && has_error_message => Some(Fault::Stopped),
        true if !has_finished => Some(Fault::WrongOutput),
        false if ends_well && has_finished => Some(Fault::Accepted),
        false if ends_well && is_silent => Some(Fault::Silent),
        true | false => (!is_right).then_some(Fault::WrongOutput),
    })
}

/// Finds the faults that need no knowledge of the program, such as a crash or a hang.
fn breakdown(run: &Run) -> Option<Fault> {
    match run.ending {
        Ending::OutOfTime => Some(Fault::Hung),
        Ending::TooMuchOutput(_) => Some(Fault::Flooded),
        Ending::Crashed(_) => Some(Fault::Crashed),
        Ending::Exited(0) => None,
        Ending::Exited(status) => (SIGNAL_STATUSES.contains(&status) || shows_crash(&run.errors))
            .then_some(Fault::Crashed),
    }
}

impl Fault {
    /// The line of the compiler's that says most about this fault. Some faults have none.
    pub(crate) fn message(self, run: &Run) -> String {
        match (self, gist(&run.errors, &run.output)) {
            (Self::Stopped | Self::Crashed, "") => run.ending.to_string(),
            (Self::Stopped | Self::Crashed, line) => line.to_owned(),
            (Self::WentOn | Self::Late | Self::WrongLine, line) => line.to_owned(),
            (
                Self::WrongOutput
                | Self::Hung
                | Self::Flooded
                | Self::Accepted
                | Self::Overlooked
                | Self::Silent
                | Self::WrongListing
                | Self::BadListing,
                _,
            ) => String::new(),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::WrongOutput => "prints something else",
            Self::Stopped => "gives an error for a valid program",
            Self::Crashed => "crashes",
            Self::Hung => "does not end",
            Self::Flooded => "prints without end",
            Self::Accepted => "runs a program that has an error",
            Self::Overlooked => "accepts a program that has an error",
            Self::WentOn => "reports an error, and then runs the program anyway",
            Self::Silent => "gives no sign of an error",
            Self::Late => "starts to run a program that should not compile",
            Self::WrongListing => "gives quadruples that do something else",
            Self::BadListing => "gives quadruples that cannot run",
            Self::WrongLine => "does not name the line of an error",
        })
    }
}
