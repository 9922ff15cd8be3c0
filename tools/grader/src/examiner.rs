//! Gives a compiler one sample, and says what came of it.

use std::collections::BTreeSet;
use std::time::Duration;

use lamb_frontend::options::Allowance;
use lamb_frontend::{Options, Unit};
use lamb_profile::Division;
use lamb_profile::output::Place;

use crate::compiler::{Compiler, Delivery, Wanted};
use crate::complaint::{
    complains_more, complaints, generalised, gist, gives_syntax_error_first, is_about_syntax,
    named_lines,
};
use crate::judge::{Fault, Reading, judge};
use crate::listing;
use crate::markers::MARKERS;
use crate::output::{Located, Reader};
use crate::process::{Ending, Run};
use crate::profile::Profile;
use crate::reference::{Objection, Prints, Unfit, expected};
use crate::sample::Sample;
use crate::stage::{Signs, Stage};

/// How far an endless program gets depends on the machine, so a report shows only its start.
const LINES_OF_ENDLESS_OUTPUT: usize = 8;

/// A compiler that is known to run programs, and its profile.
#[derive(Clone)]
pub struct Examiner<'a> {
    pub(crate) compiler: &'a Compiler<'a>,
    pub(crate) delivery: Delivery,
    pub(crate) profile: Profile,
    pub(crate) timeout: Duration,
    /// The lines that look like errors even after a sound program, as `0 errors` does.
    pub(crate) usual_complaints: Vec<String>,
    /// The mistakes that the compiler may accept or refuse, as it likes.
    pub(crate) tolerated: BTreeSet<Allowance>,
    pub(crate) checks_error_lines: bool,
    pub(crate) signs: Signs,
}

#[derive(Clone)]
pub(crate) enum Outcome {
    Passed,
    Failed(Box<Failure>),
    /// The text says what was lacking.
    Skipped(String),
}

#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) fault: Fault,
    /// The line of the compiler's that says most about it, if there is one.
    pub(crate) message: String,
    /// The same in every program with this fault.
    pub(crate) signature: String,
    pub(crate) is_of_valid_program: bool,
    /// Whether the program began to run.
    pub(crate) has_started: bool,
    /// The text that the compiler was given.
    pub(crate) program: String,
    pub(crate) input: String,
    pub(crate) expected: String,
    pub(crate) actual: String,
    pub(crate) ending: Ending,
    /// The compiler's own rows, if it is those that are wrong.
    pub(crate) listing: String,
    /// The kind of slip in those rows, once it has been found.
    pub(crate) slip: Option<String>,
}

impl Failure {
    pub(crate) fn has_cause_of(&self, other: &Self) -> bool {
        (self.fault, &self.signature) == (other.fault, &other.signature)
    }
}

impl Outcome {
    pub(crate) fn failure(&self) -> Option<&Failure> {
        if let Self::Failed(failure) = self { Some(failure) } else { None }
    }
}

impl Examiner<'_> {
    pub(crate) fn run(&self, text: &str, input: &str) -> Run {
        let wanted = if self.profile.stage == Stage::Quads {
            Wanted::OutputAndFiles
        } else {
            Wanted::Output
        };
        let run = self.compiler.run(self.delivery, text, input, self.timeout, wanted);
        run.unwrap_or_else(|errors| Run::unstarted(Ending::Exited(-1), errors))
    }

    /// Finds the program's output. Before the last stage there is none, and a program counts as
    /// having run if it was accepted.
    pub(crate) fn locate(&self, profile: &Profile, sample: &Sample, run: &Run) -> Located {
        if profile.stage == Stage::Run {
            return Reader(&profile.output).locate(run.stream(profile.output.stream));
        }
        let is_accepted = [0, profile.output.status].map(Ending::Exited).contains(&run.ending)
            && !self.complains(run)
            && !self.signs.show_refusal(run, &sample.marked(profile));
        Located { lines: Vec::new(), has_started: is_accepted, has_finished: is_accepted }
    }

    pub(crate) fn complains(&self, run: &Run) -> bool {
        complains_more(&self.usual_complaints, &run.output, &run.errors)
    }

    pub(crate) fn complains_of_syntax(&self, run: &Run) -> bool {
        let news = self.news(run);
        self.complains(run)
            && complaints(&news.output).chain(complaints(&news.errors)).any(is_about_syntax)
    }

    /// A run without the complaints that every run has.
    fn news(&self, run: &Run) -> Run {
        let is_new = |line: &&str| self.usual_complaints.iter().all(|usual| usual != line.trim());
        let [output, errors] = [&run.output, &run.errors]
            .map(|text| text.split_inclusive('\n').filter(is_new).collect());
        Run { output, errors, files: Vec::new(), ..*run }
    }

    /// Whether the compiler hung, stopped without a word, or crashed without first giving a syntax
    /// error. None of those is a way to say that a feature is missing.
    pub(crate) fn broke_down(&self, run: &Run) -> Option<Fault> {
        judge(run, false, self.reading(run, false)).filter(|&fault| {
            fault != Fault::Crashed || !gives_syntax_error_first(&run.output, &run.errors)
        })
    }

    /// Runs a sample. A valid one must print what lamb prints, and any other must be refused.
    pub(crate) fn judge(&self, sample: &Sample) -> Outcome {
        let run = || self.run(&sample.marked(&self.profile), &sample.input);
        let failure = match expected(sample, &self.profile) {
            Err(Unfit::Lacks(feature)) => return Outcome::Skipped(feature.to_string()),
            Err(Unfit::Meaningless) => {
                return Outcome::Skipped("a short run with one meaning".to_owned());
            }
            Ok(prints) => self.compare(&self.profile, sample, &prints, &run()),
            Err(Unfit::Invalid(objection)) => {
                let run = run();
                self.check_refusal(sample, &objection, &run).and_then(|mut failure| {
                    let Ok(prints) = expected(sample, &self.lenient_profile(sample)) else {
                        return Some(failure);
                    };
                    let as_valid = self.compare(&self.profile, sample, &prints, &run)?;
                    failure.expected += &format!("\nor else:\n{}", as_valid.expected);
                    Some(failure)
                })
            }
        };
        failure.map_or(Outcome::Passed, Outcome::Failed)
    }

    /// Runs a sample that the compiler need not understand. It must only not break down.
    pub(crate) fn judge_manners(&self, sample: &Sample) -> Outcome {
        let run = self.run(&sample.marked(&self.profile), &sample.input);
        let Some(fault) = self.broke_down(&run) else { return Outcome::Passed };
        let expected = "(the program's output, or an error message)".to_owned();
        Outcome::Failed(Box::new(Failure { expected, ..self.failure(fault, sample, &run) }))
    }

    fn lenient_profile(&self, sample: &Sample) -> Profile {
        let mut profile = self.profile.clone();
        profile.allows.extend(&self.tolerated);
        // Where `/` gives a float, `n = 7 / 2` is still valid in the language, and stores 3.
        let standard = Profile::standard(profile.language);
        if profile.division == Division::Float && expected(sample, &standard).is_ok() {
            profile.allows.insert(Allowance::FloatInInt);
        }
        profile
    }

    pub(crate) fn compare(
        &self,
        profile: &Profile,
        sample: &Sample,
        prints: &Prints,
        run: &Run,
    ) -> Option<Box<Failure>> {
        if profile.stage < Stage::Run {
            return self.check_early(profile, sample, prints, run);
        }
        let reader = Reader(&profile.output);
        let text = run.stream(profile.output.stream);
        let located = reader.locate(text);
        let shown = reader.shown(&located, prints);
        let matches_after_prompts = || {
            let located = reader.locate(&reader.without_prompts(text));
            !sample.input.is_empty() && reader.matches(&reader.shown(&located, prints), prints)
        };
        let is_right = reader.matches(&shown, prints) || matches_after_prompts();
        let fault =
            judge(run, true, Reading { is_right, ..self.reading(run, located.has_finished) })?;
        let whole = Located { has_started: true, has_finished: true, lines: Vec::new() };
        Some(Box::new(Failure {
            expected: self.framed(&whole, &reader.written_in_full(prints)),
            actual: self.actual(fault, &located, &shown),
            ..self.failure(fault, sample, run)
        }))
    }

    /// A valid program must be accepted, and its listing must be right once its form is known. What
    /// a virtual machine then makes of a listing is for a later stage.
    fn check_early(
        &self,
        profile: &Profile,
        sample: &Sample,
        prints: &Prints,
        run: &Run,
    ) -> Option<Box<Failure>> {
        let is_accepted = self.locate(profile, sample, run).has_finished;
        let reading = Reading { has_error_message: !is_accepted, ..self.reading(run, is_accepted) };
        let refusal = judge(run, true, reading).map(|fault| Failure {
            expected: "(no error)".to_owned(),
            actual: format!("{}{}", run.output, run.errors),
            ..self.failure(fault, sample, run)
        });
        let Some(form) = &profile.listing else { return refusal.map(Box::new) };
        let Some(wrong) = listing::check(profile, form, sample, prints, run) else {
            return refusal.filter(|_| self.complains_of_syntax(run)).map(Box::new);
        };
        let of_listing = || Failure {
            signature: generalised(&wrong.message, ""),
            message: wrong.message.clone(),
            has_started: wrong.fault == Fault::WrongListing,
            expected: listing::expected_output(prints),
            actual: wrong.printed.clone(),
            listing: wrong.rows.clone(),
            ..self.failure(wrong.fault, sample, run)
        };
        Some(Box::new(
            refusal
                .filter(|_| wrong.rows.is_empty() || self.complains_of_syntax(run))
                .unwrap_or_else(of_listing),
        ))
    }

    fn check_refusal(
        &self,
        sample: &Sample,
        objection: &Objection,
        run: &Run,
    ) -> Option<Box<Failure>> {
        let output = &self.profile.output;
        let located = self.locate(&self.profile, sample, run);
        // Any other marker may be a part of a listing.
        let is_late = objection.is_static && located.has_started && output.place == Place::Sums;
        let line = || self.misplaced_line(sample, run).filter(|_| self.checks_error_lines);
        let fault = judge(run, false, self.reading(run, located.has_finished))
            .or(is_late.then_some(Fault::Late))
            .or_else(|| line().map(|_| Fault::WrongLine))?;
        let went_on = fault == Fault::Accepted && self.complains(run)
            || fault == Fault::Late && self.complains_of_syntax(run);
        let shown = if went_on {
            Fault::WentOn
        } else if fault == Fault::Accepted && self.profile.stage < Stage::Run {
            Fault::Overlooked
        } else {
            fault
        };
        let mut failure = self.failure(shown, sample, run);
        let place = line().map(|line| format!(" on line {line}")).unwrap_or_default();
        failure.expected = format!("(an error{place}, such as: {})", objection.message);
        failure.is_of_valid_program = false;
        if went_on || fault == Fault::WrongLine {
            failure.signature.clear();
        } else if matches!(fault, Fault::Accepted | Fault::Silent | Fault::Late) {
            // The cause is the rule that the compiler does not enforce.
            failure.signature = generalised(&objection.message, &failure.program);
        }
        Some(Box::new(failure))
    }

    /// Returns the line of a compile error, if the compiler does not name it.
    fn misplaced_line(&self, sample: &Sample, run: &Run) -> Option<usize> {
        let text = sample.marked(&self.profile);
        let options = Options { words: self.profile.syntax.further_words(), ..Options::default() };
        let unit = Unit::new(&text, &options);
        let error = self.profile.language.compile(unit).err()?.into_iter().next()?;
        let line = 1 + text[..error.primary.span.start()].matches('\n').count();
        // A parser may notice a missing token on the line where it belongs, or at the next token.
        let slack = usize::from(self.profile.language.outline(unit).is_err());
        let named = named_lines(&run.errors, &run.output);
        named.iter().all(|own| own.abs_diff(line) > slack).then_some(line)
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

    /// A failure that still lacks its expected output.
    fn failure(&self, fault: Fault, sample: &Sample, run: &Run) -> Failure {
        let reader = Reader(&self.profile.output);
        let located = self.locate(&self.profile, sample, run);
        let program = sample.marked(&self.profile);
        let news = self.news(run);
        let message = fault.message(&news);
        let has_more = message.is_empty() && fault == Fault::WrongOutput && self.complains(run);
        Failure {
            fault,
            signature: generalised(&message, &program),
            message: if has_more { gist(&news.errors, &news.output).to_owned() } else { message },
            is_of_valid_program: true,
            has_started: located.has_started,
            program,
            input: sample.input.clone(),
            expected: String::new(),
            actual: self.actual(fault, &located, &reader.shown(&located, &Vec::new())),
            ending: run.ending,
            listing: String::new(),
            slip: None,
        }
    }

    fn actual(&self, fault: Fault, located: &Located, shown: &str) -> String {
        let text = self.framed(located, shown);
        if !matches!(fault, Fault::Hung | Fault::Flooded) {
            return text;
        }
        let start = text.lines().take(LINES_OF_ENDLESS_OUTPUT);
        start.chain(["(it does not end)"]).collect::<Vec<_>>().join("\n")
    }

    /// Puts a program's output between the markers that were printed.
    fn framed(&self, located: &Located, text: &str) -> String {
        let has_markers = !self.profile.output.has_one_value() && self.profile.stage == Stage::Run;
        let marker =
            |at: usize, is_there: bool| if has_markers && is_there { MARKERS[at] } else { "" };
        let parts = [marker(0, located.has_started), text, marker(1, located.has_finished)];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
    }
}
