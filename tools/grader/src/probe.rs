//! Finds a compiler's dialect with tiny programs.
//!
//! A *probe* is a tiny program that is written in each of several known spellings, until the
//! compiler accepts one. If it accepts none, the standard spelling stays, and the suite then
//! reports the fault.

use std::collections::HashSet;

use lamb_frontend::dialect::Dialect;
use lamb_profile::output::{Bools, Ending, Notation, Output, Precision, Separator};
use lamb_profile::{Division, ProfileFile};

use crate::examiner::Examiner;
use crate::judge::Fault;
use crate::output::Reader;
use crate::own_programs::OwnPrograms;
use crate::parallel::{self, in_order};
use crate::process::{self, Run};
use crate::profile::Profile;
use crate::reference::{Value, expected};
use crate::sample::Sample;
use crate::stage::Stage;
use crate::{spellings, suite};

/// A probe stops after this many spellings have run out of time.
const MAX_HANGS: usize = 3;

/// How well a compiler takes a spelling, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// A parser that complains and then carries on has refused too.
    Refused,
    /// It refuses the program, but not for its syntax.
    Objecting,
    /// A loop may be at fault, or a parser that cannot get past its error.
    Hanging,
    /// It starts the program, and then fails in it.
    Failing,
    /// It runs the program wrongly, which is a fault and no matter of spelling.
    Accepted,
    Right,
}

/// What came of a probe in one spelling.
pub(crate) struct Trial {
    pub(crate) profile: Profile,
    pub(crate) fit: Fit,
    /// The compiler hung, stopped without a word, or crashed without first giving a syntax error.
    pub(crate) broke_down: bool,
}

/// The first of those that fit best.
pub(crate) fn best(trials: &[Trial]) -> Option<&Trial> {
    trials.iter().rev().max_by_key(|trial| trial.fit)
}

impl Examiner<'_> {
    /// Takes the dialect of those of the student's programs that the compiler accepts.
    pub(crate) fn adopt_dialect_of(&mut self, own: &OwnPrograms) {
        let is_accepted = |text: &String| {
            let run = self.run(text, "");
            run.ending == process::Ending::Exited(self.profile.output.status)
                && !self.complains(&run)
        };
        let verdicts = parallel::map(&own.texts, self.compiler.workers(), is_accepted);
        let accepted: Vec<_> =
            own.texts.iter().zip(verdicts).filter_map(|(text, is)| is.then_some(text)).collect();
        if accepted.is_empty() {
            return;
        }
        // A program cannot show that the compiler insists on something.
        let Dialect { needs_var, main_returns, .. } = self.profile.syntax;
        let syntax = Dialect { needs_var, main_returns, ..own.dialect(accepted) };
        let candidate = Profile { syntax, ..self.profile.clone() };
        let trials = self.try_sample(&Sample::smallest(candidate.language), vec![candidate]);
        self.take_best(&trials, Fit::Right);
    }

    pub(crate) fn probe(&mut self, given: &ProfileFile) {
        let is_babyduck = self.profile.language.has_dialects();
        let varies = is_babyduck && !given.settles_syntax();
        let shows_output = given.output.is_none() && self.profile.stage == Stage::Run;
        if shows_output {
            self.probe_layout();
        }
        let quotings =
            if varies { self.spelled(spellings::strings) } else { vec![self.profile.clone()] };
        let kept: &[bool] =
            if shows_output { &[false, true] } else { &[self.profile.output.quotes] };
        let with_quotes = |profile: &Profile, quotes: bool| Profile {
            output: Output { quotes, ..profile.output.clone() },
            ..profile.clone()
        };
        let strings: Vec<_> = quotings
            .iter()
            .flat_map(|each| kept.iter().map(|&quotes| with_quotes(each, quotes)))
            .collect();
        if strings.len() > 1 {
            self.choose("strings", strings, Fit::Accepted);
        }
        if varies {
            self.probe_syntax();
        }
        if !given.settles_syntax() {
            self.profile.syntax.else_if = false;
            self.choose(
                "else-if",
                self.with(&[true], |profile, has| profile.syntax.else_if = has),
                Fit::Right,
            );
        }
        self.probe_features(given);
    }

    pub(crate) fn probe_division(&mut self, given: &ProfileFile) {
        if let Some(division) = given
            .int_division
            .or((!self.profile.language.has_dialects()).then_some(Division::Standard))
        {
            self.profile.division = division;
            return;
        }
        if self.profile.stage < Stage::Run {
            // With nothing to run, a quotient that is a float shows by being refused as an int.
            let accepting =
                Self { profile: Profile { listing: None, ..self.profile.clone() }, ..self.clone() };
            let trials = accepting
                .try_spellings("quotient-as-int", vec![accepting.profile.clone()])
                .unwrap_or_default();
            if best(&trials).is_some_and(|trial| trial.fit < Fit::Right) {
                self.profile.division = Division::Float;
            }
        }
        if self.profile.stage >= Stage::Quads {
            let set = |profile: &mut Profile, division| profile.division = division;
            let whole_or_float =
                self.with(&[self.profile.division, Division::Standard, Division::Float], set);
            if self.choose("division", whole_or_float.clone(), Fit::Right) < Some(Fit::Right) {
                self.choose("division-in-a-test", whole_or_float, Fit::Right);
            }
            let as_found_or_by_use = self.with(&[self.profile.division, Division::ByUse], set);
            self.choose("quotient-as-float", as_found_or_by_use, Fit::Right);
        }
    }

    fn probe_syntax(&mut self) {
        self.choose("declarations", self.spelled(spellings::declarations), Fit::Failing);
        self.choose("if", self.spelled(spellings::conditions), Fit::Failing);
        self.choose("not-equal", self.spelled(spellings::not_equal), Fit::Failing);
        self.choose("loop", self.spelled(spellings::loops), Fit::Hanging);
        if self.choose("function", self.spelled(spellings::functions), Fit::Objecting)
            < Some(Fit::Accepted)
        {
            self.choose("function", self.spelled(spellings::unusual_functions), Fit::Right);
        }
    }

    /// The profile with each of some values.
    fn with<T: Copy>(&self, values: &[T], set: impl Fn(&mut Profile, T)) -> Vec<Profile> {
        let changed = |&value: &T| {
            let mut profile = self.profile.clone();
            set(&mut profile, value);
            profile
        };
        values.iter().map(changed).collect()
    }

    /// The profile in each of some dialects.
    pub(crate) fn spelled(&self, dialects: impl FnOnce(&Dialect) -> Vec<Dialect>) -> Vec<Profile> {
        let all = dialects(&self.profile.syntax).into_iter();
        all.map(|syntax| Profile { syntax, ..self.profile.clone() }).collect()
    }

    /// Takes the first of the candidates that fit best, if that is well enough. `None` if the
    /// language has no such probe.
    fn choose(&mut self, probe: &str, candidates: Vec<Profile>, least: Fit) -> Option<Fit> {
        let trials = self.try_spellings(probe, candidates)?;
        Some(self.take_best(&trials, least))
    }

    fn take_best(&mut self, trials: &[Trial], least: Fit) -> Fit {
        let Some(best) = best(trials) else { return Fit::Refused };
        if best.fit >= least {
            self.profile = best.profile.clone();
        }
        best.fit
    }

    pub(crate) fn try_spellings(
        &self,
        probe: &str,
        candidates: Vec<Profile>,
    ) -> Option<Vec<Trial>> {
        let sample = suite::probe(self.profile.language, probe)?;
        expected(&sample, &self.profile).ok()?;
        Some(self.try_sample(&sample, candidates))
    }

    /// Runs a sample in each spelling, until one is right.
    fn try_sample(&self, sample: &Sample, candidates: Vec<Profile>) -> Vec<Trial> {
        let spelled: Vec<_> =
            candidates.into_iter().map(|each| (sample.marked(&each), each)).collect();
        // Candidates that differ only in how they read the output share a run.
        let mut texts = HashSet::new();
        let runs =
            spelled.chunk_by(|one, next| one.0 == next.0).filter(|same| texts.insert(&same[0].0));
        let runs: Vec<_> = runs.collect();
        let mut trials = Vec::new();
        let mut hangs = 0;
        let run = |at: usize| (runs[at], self.run(&runs[at][0].0, &sample.input));
        _ = in_order(runs.len(), self.compiler.workers(), run, |(same, run)| {
            for (_, profile) in same {
                let fit = self.fit(profile, sample, &run);
                trials.push(Trial {
                    profile: profile.clone(),
                    fit,
                    broke_down: self.broke_down(&run).is_some(),
                });
                if fit == Fit::Right {
                    return Err(());
                }
            }
            hangs += usize::from(run.ending == process::Ending::OutOfTime);
            if hangs == MAX_HANGS { Err(()) } else { Ok(()) }
        });
        trials
    }

    fn fit(&self, profile: &Profile, sample: &Sample, run: &Run) -> Fit {
        let Ok(prints) = expected(sample, profile) else { return Fit::Refused };
        let fault = self.compare(profile, sample, &prints, run).map(|failure| failure.fault);
        let has_started = self.locate(profile, sample, run).has_started;
        match (fault, self.complains(run)) {
            (None, false) => Fit::Right,
            (None, true) if profile.listing.is_some() => Fit::Right,
            _ if self.complains_of_syntax(run) => Fit::Refused,
            (Some(Fault::Hung | Fault::Flooded), _) => Fit::Hanging,
            (Some(Fault::WrongOutput), false) if has_started => Fit::Accepted,
            (Some(_), _) if has_started => Fit::Failing,
            (Some(Fault::Stopped), true) => Fit::Objecting,
            (None, true) | (Some(_), _) => Fit::Refused,
        }
    }

    fn probe_layout(&mut self) {
        let separators = [Separator::Space, Separator::Line, Separator::Nothing, Separator::Comma];
        let layouts = self.with(&separators, |profile, items| profile.output.items = items);
        // Japtor's one item is a line of its own, whatever follows the markers.
        let is_japtor = self.profile.is_for("japtor");
        if is_japtor && self.profile.output.after_print == Ending::Line {
            self.profile.output.items = Separator::Line;
        } else {
            self.choose("layout", layouts, Fit::Right);
        }

        let digits = [11, 10, 9, 8, 7, 6, 5].map(Precision::Digits);
        let decimals = [10, 8, 6, 5, 4, 3, 2, 1].map(Precision::Decimals);
        let precisions = [
            &[Precision::Exact][..],
            &decimals[..1],
            &digits[..4],
            &decimals[1..3],
            &digits[4..],
            &decimals[3..],
        ]
        .concat();
        self.choose(
            "floats",
            self.with(&precisions, |profile, floats| profile.output.floats = floats),
            Fit::Right,
        );

        self.probe_notation();
        let words =
            [Bools::Lowercase, Bools::Capitalised, Bools::Digits, Bools::Uppercase, Bools::Spanish];
        self.choose(
            "printed-bools",
            self.with(&words, |profile, bools| profile.output.bools = Some(bools)),
            Fit::Right,
        );
    }

    /// A grade looks only at a float's value. This is for `lamb run`, which must write the same text.
    fn probe_notation(&mut self) {
        let Some(sample) = suite::probe(self.profile.language, "float-notation") else { return };
        let Ok(prints) = expected(&sample, &self.profile) else { return };
        let output = &self.profile.output;
        let run = self.run(&sample.marked(&self.profile), "");
        let shown = Reader(output).locate(run.stream(output.stream)).lines.join(" ");
        let matching = |&notation: &Option<Notation>| {
            let floats = Output { notation, ..output.clone() }.printing().floats;
            let is_shown = |value: &&Value| {
                let (Value::Float(number), Some(floats)) = (value, floats) else { return false };
                let mut text = String::new();
                lamb_runtime::push_float(&mut text, *number, floats);
                shown.split(' ').any(|word| word == text)
            };
            prints.iter().flatten().filter(is_shown).count()
        };
        let notations = [None].into_iter().chain(Notation::ALL.map(Some));
        self.profile.output.notation = notations.rev().max_by_key(matching).flatten();
    }
}
