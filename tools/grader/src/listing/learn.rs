//! Runs the probes of a listing, and chooses the best of the forms that they suggest.

use std::collections::BTreeMap;

use lamb_listing::{Form, Kind, records};
use lamb_profile::ProfileFile;

use super::discover::discover;
use super::learner::Learner;
use super::probes::{self, Probe, TRIALS};
use super::{check, text_of, what_is_unknown};
use crate::examiner::Examiner;
use crate::parallel;
use crate::process::Run;
use crate::profile::Profile;
use crate::reference::expected;
use crate::stage::Stage;
use crate::start::Problem;

impl Examiner<'_> {
    /// The form in a `lamb.toml` may be from an earlier week, so it is only a last resort.
    pub(crate) fn learn_listing(&self, given: &ProfileFile) -> Result<Form, Problem> {
        let profile = Profile { listing: Some(Form::default()), ..self.profile.clone() };
        let mut all = probes::all();
        let count = all.len();
        all.extend(TRIALS.map(|(functions, main)| probes::probe("", functions, main)));
        let run = |probe: &Probe| self.run(&probe.sample.marked(&profile), &probe.sample.input);
        // A command that prints no listing is not asked for the rest.
        let mut runs = parallel::map(&all[..2], self.compiler.workers(), run);
        // A parser generator may write its own tables on each run, but always the same ones.
        let files = runs[0]
            .files
            .iter()
            .filter(|file| !runs[1].files.contains(file))
            .map(|(name, _)| name.clone());
        let stale = runs[0].files.iter().filter(|file| runs[1].files.contains(file));
        let tables = stale.filter(|(_, text)| {
            probes::VALUES.iter().all(|value| {
                records(text)
                    .iter()
                    .flat_map(|record| &record.cells)
                    .filter(|cell| cell.text == *value)
                    .count()
                    == 1
            })
        });
        let files: Vec<String> = files.chain(tables.map(|(name, _)| name.clone())).collect();
        let [products, sums] = [0, 1].map(|at| text_of(&runs[at], &files));
        let discoveries = discover(&records(&products), &records(&sums));
        let problem = |summary: String| Problem {
            summary,
            program: all[0].sample.marked(&profile),
            output: products.clone(),
            did_start: true,
            does_read: true,
            stage_reached: Some(Stage::Semantics),
        };
        if discoveries.is_empty() {
            return given.listing.clone().ok_or_else(|| problem(NO_ROWS.to_owned()));
        }
        runs.extend(parallel::map(&all[2..], self.compiler.workers(), run));
        let texts: Vec<String> = runs.iter().map(|run| text_of(run, &files)).collect();
        let listings = all[..count]
            .iter()
            .zip(&texts)
            .map(|(probe, text)| (probe.name.as_str(), (text.as_str(), probe.landmarks)));
        let listings: BTreeMap<_, _> = listings.collect();
        let trials: Vec<_> = all.iter().zip(&runs).skip(count).collect();
        let forms = discoveries.iter().enumerate().map(|(at, discovery)| {
            let skip = discoveries[..at]
                .iter()
                .filter(|earlier| earlier.multiply == discovery.multiply)
                .count();
            let (form, first_number) = Learner::learn(
                discovery,
                &listings,
                Form { files: files.clone(), skip, ..Form::default() },
            );
            number_rows(form, first_number, &profile, &trials)
        });
        let (_, form) = forms
            .rev()
            .max_by_key(|(passed, form)| (*passed, form.rows.len()))
            .expect("there is a discovery");
        match what_is_unknown(&form).filter(|_| {
            !form.rows.contains_key(&Kind::Print) && !form.rows.contains_key(&Kind::PrintLine)
        }) {
            Some(unknown) => given.listing.clone().ok_or_else(|| problem(unknown)),
            None => Ok(form),
        }
    }
}

const NO_ROWS: &str = "it accepts valid programs, but lamb found no rows for three assignments and two products in what it \
    prints or writes; if they are there, give their forms as `assign` and `multiply` under `[listing.rows]` in a profile";

/// Finds the number by which a jump names the first row, and says how many trials then pass. Where
/// rows show their numbers, only a habit that every jump keeps to can overrule those.
fn number_rows(
    form: Form,
    shown: Option<usize>,
    profile: &Profile,
    trials: &[(&Probe, &Run)],
) -> (usize, Form) {
    let tried = |first_row: usize| {
        let form = Form { first_row, ..form.clone() };
        let profile = Profile { listing: Some(form.clone()), ..profile.clone() };
        let passes = |(probe, run): &&(&Probe, &Run)| {
            expected(&probe.sample, &profile)
                .is_ok_and(|prints| check(&profile, &form, &probe.sample, &prints, run).is_none())
        };
        (trials.iter().filter(passes).count(), form)
    };
    let candidates = shown.into_iter().chain(0..=2).map(tried);
    // The last trial needs functions, which the compiler may not have yet.
    let is_credible = |(passed, form): &(usize, Form)| {
        shown.is_none_or(|shown| form.first_row == shown || passed + 1 >= trials.len())
    };
    candidates
        .filter(is_credible)
        .rev()
        .max_by_key(|(passed, _)| *passed)
        .expect("the number that is shown is credible")
}
