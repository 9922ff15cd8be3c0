//! Gives a compiler one sample, and says what came of it.

use std::time::Duration;

use crate::compiler::{Compiler, Delivery};
use crate::complaint::{complaints, generalised, gist, is_about_syntax};
use crate::judge::{Fault, Reading, judge};
use crate::output::Reader;
use crate::process::{Ending, Run};
use crate::profile::Profile;
use crate::reference::{Prints, Unfit, expected};
use crate::sample::{MARKERS, Sample};
use lamb_profile::Division;

/// A compiler that is known to run programs, and its profile.
#[derive(Clone)]
pub struct Examiner<'a> {
    pub(crate) compiler: &'a Compiler<'a>,
    pub(crate) delivery: Delivery,
    pub(crate) profile: Profile,
    pub(crate) timeout: Duration,
    /// How many lines look like errors even after a sound program, as `0 errors` does.
    pub(crate) usual_complaints: usize,
}

#[derive(Clone)]
pub(crate) enum Outcome {
    Passed,
    Failed(Box<Failure>),
    /// The text gives the reason.
    Skipped(String),
}

#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) fault: Fault,
    /// The line of the compiler's that says most about it, if there is one.
    pub(crate) message: String,
    /// The same in every program with this fault.
    pub(crate) signature: String,
    /// In the compiler's dialect.
    pub(crate) program: String,
    pub(crate) input: String,
    pub(crate) expected: String,
    pub(crate) actual: String,
}

impl Failure {
    pub(crate) fn has_cause_of(&self, other: &Self) -> bool {
        (self.fault, &self.signature) == (other.fault, &other.signature)
    }
}

impl Examiner<'_> {
    pub(crate) fn run(&self, text: &str, input: &str) -> Run {
        self.compiler.run(self.delivery, text, input, self.timeout).unwrap_or_else(|errors| Run {
            ending: Ending::Exited(-1),
            output: String::new(),
            errors,
            time: Duration::ZERO,
        })
    }

    pub(crate) fn complains(&self, run: &Run) -> bool {
        complaints(&run.output).count() + complaints(&run.errors).count() > self.usual_complaints
    }

    pub(crate) fn complains_of_syntax(&self, run: &Run) -> bool {
        self.complains(run)
            && complaints(&run.output).chain(complaints(&run.errors)).any(is_about_syntax)
    }

    /// Runs a valid program, and checks what it prints.
    pub(crate) fn judge(&self, sample: &Sample) -> Outcome {
        match expected(sample, &self.profile) {
            Err(Unfit::Lacks(feature)) => Outcome::Skipped(feature.to_string()),
            Err(Unfit::Meaningless) if self.profile.division == Division::Float => {
                Outcome::Skipped("int-division".to_owned())
            }
            Err(Unfit::Meaningless) => Outcome::Skipped("a short run with one meaning".to_owned()),
            Ok(prints) => {
                let run = self.run(&sample.marked(&self.profile), &sample.input);
                self.compare(&self.profile, sample, &prints, &run)
                    .map_or(Outcome::Passed, Outcome::Failed)
            }
        }
    }

    pub(crate) fn compare(
        &self,
        profile: &Profile,
        sample: &Sample,
        prints: &Prints,
        run: &Run,
    ) -> Option<Box<Failure>> {
        let output = &profile.output;
        let located = Reader(output).locate(run.stream(output.stream));
        let shown = Reader(output).shown(&located, prints);
        let is_right = Reader(output).matches(&shown, prints);
        let fault =
            judge(run, true, Reading { is_right, ..self.reading(run, located.has_finished) })?;
        let mut failure = failure(fault, run, sample.spelled(profile), &sample.input);
        failure.expected = Reader(output).written_in_full(prints);
        failure.actual = shown;
        // Where only a marker is lost, the program may not show the fault without them.
        let is_cut_short = located.has_started && matches!(fault, Fault::Stopped | Fault::Crashed);
        if is_right && !located.has_finished && (fault == Fault::WrongOutput || is_cut_short) {
            let [first, last] = MARKERS;
            let start = if located.has_started { format!("{first}\n") } else { String::new() };
            failure.program = sample.marked(profile);
            failure.expected = [first, &failure.expected, last].join("\n").replace("\n\n", "\n");
            failure.actual.insert_str(0, &start);
        }
        Some(failure)
    }

    /// Runs a program that `edit` gives an error, which the compiler must report. The error may
    /// show at compile time or at run time.
    pub(crate) fn judge_invalid(
        &self,
        sample: &Sample,
        edit: impl Fn(String) -> String,
    ) -> Outcome {
        let output = &self.profile.output;
        let run = self.run(&edit(sample.marked(&self.profile)), &sample.input);
        let located = Reader(output).locate(run.stream(output.stream));
        let Some(fault) = judge(&run, false, self.reading(&run, located.has_finished)) else {
            return Outcome::Passed;
        };
        let mut failure = failure(fault, &run, edit(sample.spelled(&self.profile)), &sample.input);
        failure.expected = "(an error)".to_owned();
        failure.actual = Reader(output).shown(&located, &Vec::new());
        if fault == Fault::Accepted && self.complains(&run) {
            gist(&run.errors, &run.output).clone_into(&mut failure.message);
        }
        Outcome::Failed(failure)
    }

    /// The reading of a run whose output is not in question.
    pub(crate) fn reading(&self, run: &Run, has_finished: bool) -> Reading {
        let usual_status = self.profile.output.status;
        Reading {
            is_right: true,
            has_finished,
            has_error_message: self.complains(run),
            usual_status,
        }
    }
}

fn failure(fault: Fault, run: &Run, program: String, input: &str) -> Box<Failure> {
    let message = fault.message(run);
    let signature = generalised(&message, &program);
    Box::new(Failure {
        fault,
        message,
        signature,
        program,
        input: input.to_owned(),
        expected: String::new(),
        actual: String::new(),
    })
}
