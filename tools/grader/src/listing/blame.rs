//! Says what is wrong with a listing, in its own rows.
//!
//! Most faults are one small slip. So this tries small repairs, and names the first that makes the
//! listing do what the program does. Failing that, it names the row where the two part ways.

use std::collections::HashMap;
use std::sync::atomic::AtomicBool;

use lamb_frontend::Unit;
use lamb_ir::quads::literal_text;
use lamb_ir::{Op, Operand, SlotKind, Span, Verified};
use lamb_listing::{Kind, Listing, Role, Row, is_declared};
use lamb_runtime::Fault;
use lamb_vm::Step;

use super::{liftings, text_of};
use crate::examiner::Examiner;
use crate::profile::Profile;
use crate::reference::environment;
use crate::sample::Sample;

/// The program has been shrunk, so a longer run is an endless one.
const MAX_STEPS: usize = 3_000;
const MAX_ROWS: usize = 60;

/// What a run does that does not depend on its temporaries.
#[derive(PartialEq)]
enum Deed {
    Stores(String),
    Prints(String),
    Ends,
    Fails(String),
}

/// A changed listing, and what was wrong if the change mends it.
type Repair<'t> = (Listing<'t>, String);

impl Examiner<'_> {
    /// Also says whether that is a slip of a known kind, which two failures may have in common.
    pub(crate) fn diagnose(&self, sample: &Sample) -> Option<(String, bool)> {
        let profile = &self.profile;
        let form = profile.listing.as_ref()?;
        let text = text_of(&self.run(&sample.marked(profile), &sample.input), &form.files);
        let listing =
            Listing::read(&text, form).ok().filter(|listing| listing.rows.len() <= MAX_ROWS)?;
        let source = sample.spelled(&Profile::standard(profile.language));
        let wanted =
            deeds(&profile.language.compile(Unit::new(&source, &profile.options())).ok()?, sample);
        let run = |listing: &Listing<'_>| {
            Some(deeds(&liftings(listing, profile, sample).find_map(Result::ok)?.quads, sample))
        };

        let repairs = repairs(&listing);
        let mends = |is_compared: fn(&Deed) -> bool| {
            let seen = |deeds: &[(Deed, Span)]| {
                Vec::from_iter(
                    deeds
                        .iter()
                        .map(|(deed, _)| deed)
                        .filter(|deed| is_compared(deed))
                        .map(Deed::to_string),
                )
            };
            let is_right = |(repaired, _): &&Repair<'_>| {
                run(repaired).is_some_and(|own| seen(&own) == seen(&wanted))
            };
            repairs.iter().find(is_right).map(|(_, complaint)| complaint.clone())
        };
        overwritten_temporary(&listing)
            .or_else(|| mends(|_| true))
            .or_else(|| mends(|deed| !matches!(deed, Deed::Stores(_))))
            .map(|slip| (slip, true))
            .or_else(|| Some((departure(&listing, &run(&listing)?, &wanted)?, false)))
    }
}

fn deeds(quads: &Verified, sample: &Sample) -> Vec<(Deed, Span)> {
    let mut deeds = Vec::new();
    let mut steps = 0;
    let mut last = Span::default();
    // An item waits in a temporary until its line ends, so it was printed by the row that set that.
    let mut set_by = HashMap::new();
    // An int and a float of one value are the same here.
    let plain = |text: &str| text.strip_suffix(".0").unwrap_or(text).to_owned();
    let mut observe = |step: Step| {
        let function = &quads.functions[step.function];
        let quad = &function.quads[step.quad];
        last = if quad.span.range().is_empty() { last } else { quad.span };
        set_by.extend(step.result.as_ref().map(|(operand, _)| ((step.function, *operand), last)));
        let is_variable = |operand: Operand| match operand {
            Operand::Slot(slot) => {
                function.slots[slot].kind != SlotKind::Temporary
                    && is_declared(&function.slots[slot].name)
            }
            Operand::Global(global) => is_declared(&quads.globals[global].name),
            Operand::Constant(_) | Operand::Function(_) => false,
        };
        if let Some((_, value)) = step.result.as_ref().filter(|(operand, _)| is_variable(*operand))
        {
            deeds.push((Deed::Stores(plain(value)), last));
        } else if let Op::Write { value } = quad.op {
            let constant = || {
                if let Operand::Constant(constant) = value {
                    Some(literal_text(&quads.constants[constant].value))
                } else {
                    None
                }
            };
            let text = step
                .operands
                .first()
                .map(|(_, text)| text.clone())
                .or_else(constant)
                .unwrap_or_default();
            deeds.extend((!["\" \"", "\"\\n\""].contains(&&*text)).then(|| {
                (Deed::Prints(plain(&text)), *set_by.get(&(step.function, value)).unwrap_or(&last))
            }));
        }
        steps += 1;
        if steps > MAX_STEPS { Err(Fault::Stopped) } else { Ok(()) }
    };
    let stop = AtomicBool::new(false);
    let outcome = lamb_vm::run_traced(
        quads,
        environment(&mut sample.input.as_bytes(), &mut Vec::new(), &stop),
        &mut observe,
    );
    let ending = match outcome.map_err(|error| error.fault) {
        Ok(()) => Deed::Ends,
        Err(Fault::Stopped) => Deed::Fails("is in a loop that never ends".to_owned()),
        Err(fault) => Deed::Fails(format!("fails ({fault})")),
    };
    deeds.push((ending, last));
    deeds
}

impl std::fmt::Display for Deed {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Stores(value) => write!(formatter, "stores {value}"),
            Self::Prints(value) => write!(formatter, "prints {value}"),
            Self::Ends => formatter.write_str("ends"),
            Self::Fails(how) => formatter.write_str(how),
        }
    }
}

fn departure(
    listing: &Listing<'_>,
    own: &[(Deed, Span)],
    wanted: &[(Deed, Span)],
) -> Option<String> {
    let ((deed, span), (other, _)) =
        own.iter().zip(wanted).find(|(own, wanted)| own.0 != wanted.0)?;
    let row = listing.rows.iter().find(|row| row.span == span.range())?;
    Some(format!("row {} {deed}, but at that point the program {other}", row.shown_number()))
}

/// Finds a result that is replaced before any row has read it, where two rows then want it.
fn overwritten_temporary(listing: &Listing<'_>) -> Option<String> {
    let rows = &listing.rows;
    let reads = |row: &Row<'_>, name: &str| row.operands().filter(|cell| cell.text == name).count();
    let writes = |row: &Row<'_>, name: &str| row.written().is_some_and(|cell| cell.text == name);
    rows.iter().enumerate().filter(|(_, row)| row.kind.computes()).find_map(|(at, first)| {
        let name = first.written()?.text;
        let (distance, next) = rows[at + 1..]
            .iter()
            .enumerate()
            .find(|(_, row)| reads(row, name) > 0 || writes(row, name))?;
        let later: usize = rows[at + distance + 2..].iter().map(|row| reads(row, name)).sum();
        (reads(next, name) == 0 && next.kind.computes() && later > 1).then(|| {
            format!(
                "row {} overwrites `{name}`, but the value that row {} put there is still needed",
                next.shown_number(),
                first.shown_number()
            )
        })
    })
}

/// The smallest slips come first.
fn repairs<'t>(listing: &Listing<'t>) -> Vec<Repair<'t>> {
    let rows = &listing.rows;
    let changed = |change: &dyn Fn(&mut [Row<'t>])| {
        let mut copy = listing.clone();
        change(&mut copy.rows);
        copy
    };
    let mut all = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        let number = row.shown_number();
        if let Some(target) = row.text_of(Role::Target) {
            let goes_back = listing.destination(row).map(|own| own <= at);
            for place in
                (0..=rows.len()).filter(|&place| goes_back.is_none_or(|back| back == (place <= at)))
            {
                let distance = listing
                    .destination(row)
                    .map_or(rows.len() + place.abs_diff(at), |own| own.abs_diff(place));
                let complaint = format!(
                    "row {number} jumps to {target}, but {} starts at {}",
                    what_starts(listing, at, place),
                    name_of(listing, place)
                );
                all.push((
                    2 * distance,
                    changed(&|rows| rows[at].redirection = Some(place)),
                    complaint,
                ));
            }
        } else if let (Some(left), Some(right)) =
            (row.text_of(Role::Left), row.text_of(Role::Right))
        {
            let swap = |rows: &mut [Row<'t>]| {
                for (role, _) in &mut rows[at].fields {
                    *role = if *role == Role::Left {
                        Role::Right
                    } else if *role == Role::Right {
                        Role::Left
                    } else {
                        *role
                    };
                }
            };
            all.push((3, changed(&swap), format!("row {number} has its operands the wrong way round: `{right}` must be on the left, and `{left}` on the right")));
        } else if row.kind == Kind::Param {
            let of_call = rows
                .iter()
                .enumerate()
                .skip(at + 1)
                .take_while(|(_, other)| other.kind != Kind::Gosub);
            for (later, other) in of_call.filter(|(_, other)| other.kind == Kind::Param) {
                let exchange = |rows: &mut [Row<'t>]| {
                    for (to, from) in [(at, other), (later, row)] {
                        rows[to].fields.retain(|(role, _)| *role != Role::Left);
                        rows[to]
                            .fields
                            .extend(from.field(Role::Left).map(|cell| (Role::Left, cell.clone())));
                    }
                };
                all.push((
                    3,
                    changed(&exchange),
                    format!(
                        "rows {number} and {} pass their arguments in the wrong order",
                        other.shown_number()
                    ),
                ));
            }
        }
    }
    all.sort_by_key(|(size, ..)| *size);
    all.into_iter()
        .filter(|(size, ..)| *size > 0)
        .map(|(_, listing, complaint)| (listing, complaint))
        .collect()
}

/// Names the place that a jump is for, by the shape that each statement's rows have.
fn what_starts(listing: &Listing<'_>, jump: usize, place: usize) -> &'static str {
    let rows = &listing.rows;
    let before = rows[..place]
        .iter()
        .rposition(|row| row.kind != Kind::Label)
        .filter(|&before| before > jump && rows[before].kind == Kind::Goto);
    match (
        rows[jump].kind == Kind::Goto,
        before.and_then(|before| listing.destination(&rows[before])),
    ) {
        (true, _) if jump == 0 => "`main`",
        (true, _) if place <= jump => "the loop's test",
        (false, _) if place <= jump => "the loop",
        (true, _) => "the code after the `else`",
        (false, Some(destination)) if destination <= jump => "the code after the loop",
        (false, Some(destination)) if destination >= place => "the `else`",
        (false, _) => "the code after the `if`",
    }
}

/// A place as a jump must name it.
fn name_of(listing: &Listing<'_>, place: usize) -> String {
    let has_labels = listing.rows.iter().any(|row| {
        row.kind == Kind::Label
            && row.field(Role::Name).is_some_and(|name| name.ordinal().is_some())
    });
    match listing.rows.get(place) {
        Some(row) if has_labels && row.kind == Kind::Label => {
            row.text_of(Role::Name).unwrap_or_default().to_owned()
        }
        Some(row) if has_labels => format!("row {}", row.shown_number()),
        Some(row) => row.number.to_string(),
        None => listing.rows.last().map_or(0, |last| last.number + 1).to_string(),
    }
}
