//! Grades the quadruples that a compiler prints, by running them.

mod blame;
mod calls;
mod declared;
mod discover;
mod learn;
mod learner;
mod probes;
mod statements;

use std::sync::atomic::AtomicBool;

use lamb_ir::{Diagnostic, IntRange};
use lamb_listing::{Form, Kind, Lifted, Listing};
use lamb_profile::Division;
use lamb_profile::output::Output;
use lamb_runtime::Fault as RunFault;

use crate::judge::Fault;
use crate::output::{Reader, squeezed};
use crate::process::Run;
use crate::profile::Profile;
use crate::reference::{Prints, environment};
use crate::sample::Sample;

/// Several times what the longest case takes.
const MAX_STEPS: u64 = 500_000;
const LINES_OF_ENDLESS_OUTPUT: usize = 8;
/// What a listing cannot do without, once a course has got that far.
const USUAL_KINDS: [Kind; 8] = [
    Kind::Add,
    Kind::Subtract,
    Kind::Divide,
    Kind::Less,
    Kind::GotoFalse,
    Kind::Goto,
    Kind::Gosub,
    Kind::Print,
];

/// What is wrong with a listing.
pub(crate) struct Wrong {
    pub(crate) fault: Fault,
    pub(crate) message: String,
    pub(crate) printed: String,
    /// Empty if there is no listing at all.
    pub(crate) rows: String,
}

/// All that a run wrote, in which the listing and its tables are.
fn text_of(run: &Run, files: &[String]) -> String {
    let written =
        run.files.iter().filter(|(name, _)| files.contains(name)).map(|(_, text)| text.as_str());
    Vec::from_iter([&*run.output, &*run.errors].into_iter().chain(written)).join("\n")
}

/// Lifts a listing in each way that its source allows. A listing that is right has a right one.
fn liftings(
    listing: &Listing<'_>,
    profile: &Profile,
    sample: &Sample,
) -> impl Iterator<Item = Result<Lifted, Box<Diagnostic>>> {
    let divides_to_float = profile.division == Division::Float;
    let all = declared::readings(sample, profile).into_iter().map(Some).chain([None]);
    all.map(move |declared| listing.lift(declared.as_ref(), divides_to_float, IntRange::Bits64))
}

pub(crate) fn check(
    profile: &Profile,
    form: &Form,
    sample: &Sample,
    prints: &Prints,
    run: &Run,
) -> Option<Wrong> {
    let text = text_of(run, &form.files);
    let bad = |message: String, rows: String| Wrong {
        fault: Fault::BadListing,
        message,
        printed: String::new(),
        rows,
    };
    let listing = match Listing::read(&text, form) {
        Ok(listing) => listing,
        Err(error) if error.primary.span.range().is_empty() => {
            return Some(bad(error.message, String::new()));
        }
        Err(error) => return Some(bad(error.message, squeezed(&text[error.primary.span.range()]))),
    };
    let mut first = None;
    for lifted in liftings(&listing, profile, sample) {
        let wrong = match lifted {
            Ok(lifted) => misrun(&lifted, sample, prints)?,
            Err(error) => bad(with_row(&listing, &error), String::new()),
        };
        first.get_or_insert(wrong);
    }
    first.map(|wrong| Wrong { rows: listing.shown(), ..wrong })
}

fn misrun(lifted: &Lifted, sample: &Sample, prints: &Prints) -> Option<Wrong> {
    let mut output = Vec::new();
    let stop = AtomicBool::new(false);
    let outcome = lamb_vm::run_at_most(
        MAX_STEPS,
        &lifted.quads,
        environment(&mut sample.input.as_bytes(), &mut output, &stop),
    );
    let printed = String::from_utf8_lossy(&output);
    // How the items are laid out in lines is up to the virtual machine.
    if outcome.is_ok()
        && Reader(&Output::default()).matches(&squeezed(&printed), &in_one_line(prints))
    {
        return None;
    }
    let printed = match outcome.map_err(|error| error.fault) {
        Ok(()) => printed.into_owned(),
        Err(RunFault::Stopped | RunFault::OutOfMemory) => Vec::from_iter(
            printed.lines().take(LINES_OF_ENDLESS_OUTPUT).chain(["(it does not end)"]),
        )
        .join("\n"),
        Err(fault) => format!("{printed}({fault})"),
    };
    Some(Wrong { fault: Fault::WrongListing, message: String::new(), printed, rows: String::new() })
}

fn in_one_line(prints: &Prints) -> Prints {
    Vec::from_iter(Some(prints.concat()).filter(|items| !items.is_empty()))
}

pub(crate) fn expected_output(prints: &Prints) -> String {
    Reader(&Output::default()).written_in_full(prints)
}

/// The lifter's own messages do not name their row.
fn with_row(listing: &Listing<'_>, error: &Diagnostic) -> String {
    let row = listing
        .rows
        .iter()
        .find(|row| row.span == error.primary.span.range() && !error.message.starts_with("row "));
    row.map_or(error.message.clone(), |row| {
        format!("in row {}, {}", row.shown_number(), error.message)
    })
}

/// Says which kinds of row a form has, and which usual ones it lacks.
pub(crate) fn what_is_unknown(form: &Form) -> Option<String> {
    let names =
        |kinds: Vec<&Kind>| Vec::from_iter(kinds.iter().map(|kind| format!("`{kind}`"))).join(", ");
    let unknown: Vec<_> = USUAL_KINDS.iter().filter(|kind| !form.rows.contains_key(kind)).collect();
    (!unknown.is_empty()).then(|| {
        format!(
            "lamb found the listing's rows for {}, and none for {}; if the compiler has those, give their forms under `[listing.rows]` in a profile",
            names(form.rows.keys().collect()),
            names(unknown)
        )
    })
}
