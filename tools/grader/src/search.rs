//! Gets a compiler to run one program at all. It tries each way to hand a program over, in each
//! dialect, until the markers are printed. Before the last stage, it must only accept the program.

use crate::compiler::{Compiler, Delivery, Folder, Passing, Setup, Wanted};
use crate::complaint::{complains_more, complaints, is_about_syntax};
use crate::examiner::Examiner;
use crate::layout::learn;
use crate::markers::{MARKERS, TERMS};
use crate::output::Reader;
use crate::process::{Ending, Run};
use crate::profile::Profile;
use crate::sample::Sample;
use crate::spellings::{FRAME_STEPS, Step};
use crate::stage::{Signs, Stage};
use crate::start::Problem;
use crate::suite;
use lamb_frontend::Language;
use lamb_frontend::dialect::Dialect;
use lamb_profile::ProfileFile;
use lamb_profile::output::{Output, Place};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::time::Duration;

/// The time for a first run. Later ones get a multiple of what it took, within these bounds.
const LONGEST_RUN: Duration = Duration::from_secs(10);
const SHORTEST_RUN: Duration = Duration::from_secs(3);
const TIME_FACTOR: u32 = 10;
const MAX_HANGS: usize = 2;
/// Every delivery is tried in this many dialects. Then at most this many deliveries go on.
const FIRST_DIALECTS: usize = 2;
const LAST_DELIVERIES: usize = 2;
/// At most this many dialects go on from one choice to the next.
const MAX_HOPEFUL: usize = 6;
/// The plainer markers are tried in this many dialects.
const PLAIN_DIALECTS: usize = 3;

pub(crate) struct Search<'a> {
    compiler: &'a Compiler<'a>,
    sample: Sample,
    /// Whether the profile says how the output looks.
    has_output: bool,
    /// Whether the dialect is open to question.
    varies: bool,
    tries: Vec<Try>,
}

struct Try {
    delivery: Delivery,
    profile: Profile,
    /// An error means that the command did not start.
    run: Result<Run, String>,
}

impl Try {
    fn complaints(&self) -> impl Iterator<Item = &str> {
        self.run.iter().flat_map(|run| complaints(&run.output).chain(complaints(&run.errors)))
    }

    fn is_quiet(&self) -> bool {
        self.complaints().next().is_none()
            && self.run.as_ref().is_ok_and(|run| run.ending == Ending::Exited(0))
    }

    fn text(&self) -> Option<(&str, &str)> {
        self.run.as_ref().ok().map(|run| (&*run.output, &*run.errors))
    }

    /// How often the run shows a number.
    fn count(&self, digits: &str) -> usize {
        self.text().map_or(0, |(output, errors)| {
            output.matches(digits).count() + errors.matches(digits).count()
        })
    }
}

impl<'a> Search<'a> {
    pub(crate) fn new(compiler: &'a Compiler<'a>, language: Language, given: &ProfileFile) -> Self {
        Self {
            compiler,
            sample: Sample::smallest(language),
            has_output: given.output.is_some(),
            varies: language.has_dialects() && !given.settles_syntax(),
            tries: Vec::new(),
        }
    }

    pub(crate) fn find(&mut self, profiles: &[Profile]) -> Option<Examiner<'a>> {
        let mut deliveries = deliveries(&self.compiler.setup, profiles[0].language);
        for (round, profile) in profiles.iter().enumerate() {
            if round == FIRST_DIALECTS {
                deliveries = self.reaching(deliveries);
            }
            for &delivery in &deliveries {
                if let Some(examiner) = self.attempt(delivery, profile)? {
                    return Some(self.quietest(examiner, &profiles[round + 1..]));
                }
            }
            if round >= FIRST_DIALECTS && self.accepted(&deliveries).is_some() {
                break;
            }
        }
        if self.varies
            && self.accepted(&deliveries).is_none()
            && let Some(&delivery) = deliveries
                .iter()
                .find(|&&each| !self.compiler.setup.is_guess || self.answers_vary(each))
            && let Some(examiner) = self.follow_errors(delivery, &profiles[0])?
        {
            return Some(examiner);
        }
        if self.has_output || profiles[0].output.has_one_value() || profiles[0].stage < Stage::Run {
            return None;
        }
        // The compiler may be unable to add, or to print a sum.
        let likely = self.accepted(&deliveries).map_or_else(
            || profiles.iter().take(PLAIN_DIALECTS).cloned().collect(),
            |accepted| vec![accepted.profile.clone()],
        );
        for place in [Place::Numbers, Place::Variables] {
            for profile in &likely {
                let profile =
                    Profile { output: Output { place, ..Output::default() }, ..profile.clone() };
                for &delivery in &deliveries {
                    if let Some(examiner) = self.attempt(delivery, &profile)? {
                        return Some(examiner);
                    }
                }
            }
        }
        None
    }

    /// Finds a dialect that has several oddities at once, one choice after another. A parser stops
    /// at the first token that is wrong, so all the wrong words for a role give the same error, and
    /// the right one is the odd one out.
    fn follow_errors(
        &mut self,
        delivery: Delivery,
        base: &Profile,
    ) -> Option<Option<Examiner<'a>>> {
        let mut hopeful = vec![Dialect::default()];
        for Step { role, choices } in FRAME_STEPS {
            for parent in std::mem::take(&mut hopeful).iter().take(MAX_HOPEFUL) {
                let siblings = choices(parent);
                let mut words: Vec<_> =
                    siblings.iter().filter_map(|each| Some(each.spell(role?))).collect();
                words.sort_by_key(|word| Reverse(word.len()));
                let mut errors = Vec::new();
                for syntax in siblings.iter().cloned() {
                    if let Some(examiner) =
                        self.attempt(delivery, &Profile { syntax, ..base.clone() })?
                    {
                        return Some(Some(examiner));
                    }
                    let (output, messages) = self.tries.last()?.text()?;
                    errors.push(
                        words
                            .iter()
                            .fold([output, messages].concat(), |text, word| text.replace(word, "")),
                    );
                }
                let is_odd = |own: &String| {
                    role.is_none() || errors.iter().filter(|&other| other == own).count() == 1
                };
                hopeful.extend(
                    siblings
                        .into_iter()
                        .zip(&errors)
                        .filter(|(_, own)| is_odd(own))
                        .map(|(each, _)| each),
                );
            }
        }
        Some(None)
    }

    /// Keeps the deliveries by which the program seems to reach the compiler, since what that says
    /// depends on the program.
    fn reaching(&self, all: Vec<Delivery>) -> Vec<Delivery> {
        let is_parser = |delivery: &&Delivery| {
            let tries = self.tries.iter().filter(|each| each.delivery == **delivery);
            tries.flat_map(Try::complaints).any(is_about_syntax)
        };
        let varying = all.iter().filter(|&&delivery| self.answers_vary(delivery));
        let mut kept: Vec<_> = varying.copied().take(LAST_DELIVERIES).collect();
        kept.extend(all.iter().find(is_parser).filter(|_| kept.is_empty()));
        // A compiler may say the same of every wrong program, and the user knows that it is one.
        let plainest =
            all.first().filter(|first| !self.compiler.setup.is_guess && !kept.contains(first));
        kept.extend(plainest);
        kept
    }

    fn answers_vary(&self, delivery: Delivery) -> bool {
        let tries = self.tries.iter().filter(|each| each.delivery == delivery);
        tries.map(Try::text).collect::<BTreeSet<_>>().len() > 1
    }

    /// A try that the compiler took without a word against it, although it objects to another.
    fn accepted(&self, deliveries: &[Delivery]) -> Option<&Try> {
        self.tries.iter().find(|one| {
            let objects = |other: &Try| other.delivery == one.delivery && !other.is_quiet();
            deliveries.contains(&one.delivery) && one.is_quiet() && self.tries.iter().any(objects)
        })
    }

    /// A parser that recovers from errors runs a wrong spelling too, but says so.
    fn quietest(&mut self, mut best: Examiner<'a>, others: &[Profile]) -> Examiner<'a> {
        if !self.tries.last().is_some_and(|last| last.complaints().any(is_about_syntax)) {
            return best;
        }
        for other in others {
            if best.usual_complaints.is_empty() {
                break;
            }
            let found = self.attempt(best.delivery, other).flatten();
            best = found
                .filter(|found| found.usual_complaints.len() < best.usual_complaints.len())
                .unwrap_or(best);
        }
        best
    }

    /// Returns an examiner if the markers are printed, and `None` if the search must end.
    fn attempt(&mut self, delivery: Delivery, profile: &Profile) -> Option<Option<Examiner<'a>>> {
        let hangs = |each: &&Try| {
            each.run
                .as_ref()
                .is_ok_and(|run| matches!(run.ending, Ending::OutOfTime | Ending::TooMuchOutput(_)))
        };
        if self.tries.iter().filter(hangs).count() >= MAX_HANGS {
            return None;
        }
        let run = self.run(delivery, &self.sample.marked(profile));
        let attempt = Try { delivery, profile: profile.clone(), run };
        let examiner = self
            .examiner(&attempt)
            .filter(|_| profile.output.place == Place::Sums || !self.is_only_listed(&attempt));
        self.tries.push(attempt);
        Some(examiner)
    }

    fn run(&self, delivery: Delivery, program: &str) -> Result<Run, String> {
        let time = self.compiler.setup.timeout.unwrap_or(LONGEST_RUN);
        self.compiler.run(delivery, program, "", time, Wanted::Output)
    }

    /// Before the last stage, a dialect is right if a program fares better than its invalid twin.
    fn signs(&self, valid: &Try, run: &Run) -> Option<Signs> {
        let Try { delivery, profile, .. } = valid;
        let is_refused = run.ending != Ending::Exited(0) && valid.complaints().any(is_about_syntax);
        if is_refused || !matches!(run.ending, Ending::Exited(_)) {
            return None;
        }
        let texts = [
            &self.sample,
            &suite::probe(profile.language, "accepted")?,
            &Sample::smallest_invalid(profile.language),
        ];
        let [first, second, broken] = texts.map(|sample| sample.marked(profile));
        let invalid = Try {
            delivery: *delivery,
            profile: profile.clone(),
            run: self.run(*delivery, &broken),
        };
        let refusal = invalid
            .run
            .as_ref()
            .ok()
            .filter(|refusal| (refusal.ending, invalid.text()) != (run.ending, valid.text()))?;
        let signs = Signs::learn(
            [(run, &first), (&self.run(*delivery, &second).ok()?, &second)],
            (refusal, &broken),
        );
        let usual: Vec<String> = valid.complaints().map(str::to_owned).collect();
        let complains = complains_more(&usual, &refusal.output, &refusal.errors);
        let is_worse = if run.ending == refusal.ending {
            complains || usual.is_empty() && signs.show_refusal(refusal, &broken)
        } else {
            run.ending == Ending::Exited(0) || refusal.ending != Ending::Exited(0) && complains
        };
        is_worse.then_some(signs)
    }

    /// A listing shows a plain marker as often as it showed a term of the sum. A run adds one.
    fn is_only_listed(&self, plain: &Try) -> bool {
        let with_sums = self.tries.iter().find(|each| {
            each.delivery == plain.delivery
                && each.profile.syntax == plain.profile.syntax
                && !each.complaints().any(is_about_syntax)
        });
        with_sums.is_some_and(|sums| plain.count(MARKERS[0]) <= sums.count(TERMS[0][0]))
    }

    fn examiner(&self, attempt @ Try { delivery, profile, run }: &Try) -> Option<Examiner<'a>> {
        let run = run.as_ref().ok()?;
        let signs =
            if profile.stage < Stage::Run { self.signs(attempt, run)? } else { Signs::default() };
        let output =
            if let (Ending::Exited(status), true) = (run.ending, profile.stage < Stage::Run) {
                Output { status, ..Profile::standard(profile.language).output }
            } else if self.has_output {
                let located = Reader(&profile.output).locate(run.stream(profile.output.stream));
                located.has_finished.then(|| profile.output.clone())?
            } else {
                learn(run, profile.output.place)?
            };
        let usual_time =
            (run.time * TIME_FACTOR).clamp(SHORTEST_RUN, LONGEST_RUN.max(run.time * 2));
        Some(Examiner {
            compiler: self.compiler,
            delivery: *delivery,
            profile: Profile { output, ..profile.clone() },
            timeout: self.compiler.setup.timeout.unwrap_or(usual_time),
            usual_complaints: complaints(&run.output)
                .chain(complaints(&run.errors))
                .map(str::to_owned)
                .collect(),
            tolerated: BTreeSet::new(),
            checks_error_lines: false,
            signs,
        })
    }

    pub(crate) fn problem(&self) -> Problem {
        // The best witness is a run that the compiler accepted. Otherwise it is the first from the
        // user's own folder, where they know the command.
        let all: Vec<_> = self.tries.iter().map(|each| each.delivery).collect();
        let started = || self.tries.iter().filter(|each| each.run.is_ok());
        let plainest = || started().find(|each| each.delivery.folder == Folder::Current);
        let witness = self.accepted(&all).or_else(plainest).or_else(|| started().next());
        let Some(Try { profile, run, delivery }) = witness.or(self.tries.first()) else {
            return Problem::default();
        };
        match run {
            Err(summary) => summary.clone().into(),
            Ok(run) => Problem {
                summary: match profile.stage {
                    Stage::Run => {
                        format!("the compiler {}, and did not print {}", run.ending, MARKERS[0])
                    }
                    Stage::Syntax | Stage::Semantics | Stage::Quads => {
                        format!(
                            "the compiler {}, and did no better on a valid program than on an invalid one",
                            run.ending
                        )
                    }
                },
                does_read: self.tries.iter().any(|other| {
                    other.delivery == *delivery && other.text() != Some((&run.output, &run.errors))
                }),
                stage_reached: None,
                program: self.sample.marked(profile),
                output: format!("{}{}", run.output, run.errors),
                did_start: true,
            },
        }
    }
}

fn deliveries(setup: &Setup<'_>, language: Language) -> Vec<Delivery> {
    let passings: &[Passing] = match (setup.fixed_file, setup.command.has_placeholder("{}")) {
        (Some(_), _) => &[Passing::FixedFile],
        (None, true) => &[Passing::Argument],
        (None, false) => &[Passing::Argument, Passing::NameOnInput, Passing::TextOnInput],
    };
    let folders: &[Folder] = match (setup.submission, setup.start_in) {
        (None, _) => &[Folder::Current],
        (Some(_), None) => &[Folder::Submission, Folder::Current],
        (Some(_), Some(_)) => &[Folder::Submission],
    };
    let mut all = Vec::new();
    for extension in [language.extension(), "txt"] {
        for &folder in folders {
            all.extend(passings.iter().map(|&passing| Delivery { passing, folder, extension }));
        }
    }
    // Where the compiler never sees the file's name, its extension makes no difference.
    let sees_name = |passing| matches!(passing, Passing::Argument | Passing::NameOnInput);
    all.retain(|each| sees_name(each.passing) || each.extension == language.extension());
    all
}
