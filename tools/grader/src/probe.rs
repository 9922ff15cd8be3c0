//! Finds a compiler's dialect with tiny programs.
//!
//! A *probe* is a tiny program that is written in each of several known spellings, until the
//! compiler accepts one. If it accepts none, the standard spelling stays, and the suite then
//! reports the fault.

use std::collections::HashMap;

use lamb_frontend::dialect::{Block, Keywords, Loop, Quotes, Routine, Section};

use crate::complaint::gives_syntax_error_first;
use crate::examiner::Examiner;
use crate::judge::{Fault, judge};
use crate::output::Reader;
use crate::process::Run;
use crate::profile::Profile;
use crate::reference::{Value, expected};
use crate::{process, suite};
use lamb_profile::output::{Bools, Ending, Notation, Output, Precision, Separator};
use lamb_profile::{Division, ProfileFile};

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

/// Every combination of one of the profiles with one of the choices.
pub(crate) fn vary<T: Copy>(
    profiles: Vec<Profile>,
    choices: &[T],
    set: impl Fn(&mut Profile, T),
) -> Vec<Profile> {
    let pairs = choices
        .iter()
        .flat_map(|&choice| profiles.iter().map(move |profile| (profile.clone(), choice)));
    let varied = pairs.map(|(mut profile, choice)| {
        set(&mut profile, choice);
        profile
    });
    varied.collect()
}

impl Examiner<'_> {
    pub(crate) fn probe(&mut self, given: &ProfileFile) {
        let is_babyduck = self.profile.is_for("babyduck");
        if given.output.is_none() {
            self.probe_layout();
        }
        self.probe_strings(given);
        if !given.has_syntax() {
            if is_babyduck {
                self.probe_declarations();
                self.probe_statements();
            }
            self.choose(
                "else-if",
                self.with(&[true], |profile, has| profile.syntax.else_if = has),
                Fit::Right,
            );
        }
        match given.int_division {
            Some(division) => self.profile.division = division,
            None if is_babyduck => {
                let set = |profile: &mut Profile, division| profile.division = division;
                let whole_or_float = self.with(&[Division::Standard, Division::Float], set);
                self.choose("division", whole_or_float, Fit::Right);
                let as_found_or_by_use = self.with(&[self.profile.division, Division::ByUse], set);
                self.choose("quotient-as-float", as_found_or_by_use, Fit::Right);
            }
            None => {}
        }
        self.probe_features(given);
    }

    pub(crate) fn with<T: Copy>(
        &self,
        choices: &[T],
        set: impl Fn(&mut Profile, T),
    ) -> Vec<Profile> {
        vary(vec![self.profile.clone()], choices, set)
    }

    /// Takes the first of the candidates that fit best, if that is well enough. `None` if the
    /// language has no such probe.
    pub(crate) fn choose(
        &mut self,
        probe: &str,
        candidates: Vec<Profile>,
        least: Fit,
    ) -> Option<Fit> {
        let trials = self.try_spellings(probe, candidates)?;
        Some(self.take_best(&trials, least))
    }

    pub(crate) fn take_best(&mut self, trials: &[Trial], least: Fit) -> Fit {
        let fit = trials.iter().map(|trial| trial.fit).max().unwrap_or(Fit::Refused);
        if let Some(best) = trials.iter().find(|trial| trial.fit == fit && fit >= least) {
            self.profile = best.profile.clone();
        }
        fit
    }

    /// Runs a probe in each spelling, until one is right.
    pub(crate) fn try_spellings(
        &self,
        probe: &str,
        candidates: Vec<Profile>,
    ) -> Option<Vec<Trial>> {
        let sample = suite::probe(self.profile.language, probe)?;
        // Candidates that differ only in how they read the output share a run.
        let mut runs: HashMap<String, Run> = HashMap::new();
        let mut trials = Vec::new();
        for candidate in candidates {
            let prints = expected(&sample, &candidate).ok()?;
            let run = runs
                .entry(sample.marked(&candidate))
                .or_insert_with_key(|text| self.run(text, &sample.input));
            let fault =
                self.compare(&candidate, &sample, &prints, run).map(|failure| failure.fault);
            let has_started =
                Reader(&candidate.output).locate(run.stream(candidate.output.stream)).has_started;
            let fit = match (fault, self.complains(run)) {
                (None, false) => Fit::Right,
                _ if self.complains_of_syntax(run) => Fit::Refused,
                (Some(Fault::Hung | Fault::Flooded), _) => Fit::Hanging,
                (Some(Fault::WrongOutput), false) if has_started => Fit::Accepted,
                (Some(_), _) if has_started => Fit::Failing,
                (Some(Fault::Stopped), true) => Fit::Objecting,
                (None, true) | (Some(_), _) => Fit::Refused,
            };
            let broke_down = judge(run, false, self.reading(run, false)).is_some_and(|fault| {
                fault != Fault::Crashed || !gives_syntax_error_first(&run.output, &run.errors)
            });
            trials.push(Trial { profile: candidate, fit, broke_down });
            let hangs =
                runs.values().filter(|run| run.ending == process::Ending::OutOfTime).count();
            if fit == Fit::Right || hangs == MAX_HANGS {
                break;
            }
        }
        Some(trials)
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

    fn probe_strings(&mut self, given: &ProfileFile) {
        let mut candidates = vec![self.profile.clone()];
        if given.output.is_none() {
            candidates =
                vary(candidates, &[false, true], |profile, kept| profile.output.quotes = kept);
        }
        if !given.has_syntax() && self.profile.is_for("babyduck") {
            candidates = vary(candidates, &[Quotes::Double, Quotes::Single], |profile, quotes| {
                profile.syntax.quotes = quotes
            });
        }
        if candidates.len() > 1 {
            self.choose("strings", candidates, Fit::Accepted);
        }
    }

    fn probe_declarations(&mut self) {
        let keywords: &[Keywords] = match self.profile.syntax.keywords {
            Keywords::English => &[Keywords::English],
            Keywords::Spanish | Keywords::SpanishVar => &[Keywords::Spanish, Keywords::SpanishVar],
        };
        let sections = [Section::Once, Section::Each, Section::Colon, Section::Braces];
        let all = self.with(&sections, |profile, section| profile.syntax.var = section);
        let all = vary(all, keywords, |profile, keywords| profile.syntax.keywords = keywords);
        let all = vary(all, &[false, true], |profile, first| profile.syntax.type_first = first);
        let all = vary(all, &[true, false], |profile, lists| profile.syntax.name_lists = lists);
        self.choose("declarations", all, Fit::Failing);
    }

    fn probe_statements(&mut self) {
        let words: &[&str] = if self.profile.syntax.keywords == Keywords::English {
            &["", "then", "do"]
        } else {
            &["", "haz", "entonces"]
        };
        let all = self.with(&[true, false], |profile, has| profile.syntax.semicolon_after_if = has);
        let all = vary(all, &[Block::Braces, Block::Brackets], |profile, blocks| {
            profile.syntax.blocks = blocks
        });
        self.choose(
            "if",
            vary(all, words, |profile, word| profile.syntax.then = word.to_owned()),
            Fit::Failing,
        );

        let all =
            self.with(&[true, false], |profile, has| profile.syntax.semicolon_after_loop = has);
        let forms = [Loop::WhileDo, Loop::While, Loop::DoWhile, Loop::WhileBlockDo];
        self.choose(
            "loop",
            vary(all, &forms, |profile, form| profile.syntax.loop_form = form),
            Fit::Hanging,
        );

        let bodies = [
            Routine::Brackets,
            Routine::VarsInside,
            Routine::InnerBraces,
            Routine::VarsFirst,
            Routine::VarsInBrackets,
        ];
        let all =
            self.with(&[true, false], |profile, has| profile.syntax.semicolon_after_function = has);
        let all = vary(all, &bodies, |profile, body| profile.syntax.function_body = body);
        let all = vary(all, &[false, true], |profile, has| profile.syntax.colon_after_header = has);
        let all = vary(all, &["", "function", "func"], |profile, word| {
            profile.syntax.procedure = word.to_owned()
        });
        if self.choose("function", all, Fit::Objecting) < Some(Fit::Accepted) {
            let returning =
                self.with(&[true], |profile, does| profile.syntax.procedure_returns = does);
            self.choose("function", returning, Fit::Right);
        }
    }
}
