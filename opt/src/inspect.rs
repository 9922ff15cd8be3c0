//! Listings of the optimised program, for `lamb emit` and the playground.

use lamb_ir::quads::unique_names;
use lamb_ir::{Span, Verified};

use crate::ssa::{Function, Inst};
use crate::{Optimised, Pass, Settings, SpeculationLog, passes};

/// A line of a listing, without its line end.
pub struct Line {
    pub text: String,
    /// The source that it was made from, where that is known.
    pub origin: Option<Span>,
}

impl From<String> for Line {
    fn from(text: String) -> Self {
        Self { text, origin: None }
    }
}

pub fn joined(lines: &[Line]) -> String {
    lines.iter().flat_map(|line| [line.text.trim_end(), "\n"]).collect()
}

/// Returns the SSA text of each function: at the end, or as the last run of one pass left it.
pub fn ssa(program: &Verified, settings: Settings, after: Option<&'static Pass>) -> String {
    joined(&ssa_lines(program, settings, after))
}

pub fn ssa_lines(
    program: &Verified,
    settings: Settings,
    after: Option<&'static Pass>,
) -> Vec<Line> {
    let optimised = named(program, settings, after);
    let Optimised { module, live, snapshots, .. } = &optimised;
    let Some(pass) = after else {
        let listings = live.iter().map(|&id| module.lines_of(&module.functions[id]));
        return sections(listings, program, &optimised);
    };
    if snapshots.is_empty() {
        return vec![format!("; the pass `{}` ran on no function", pass.name).into()];
    }
    apart(snapshots.iter().map(|(&id, function)| {
        module.lines_of(&Function { name: module.functions[id].name.clone(), ..function.clone() })
    }))
}

/// Returns the calls that may run on another thread, in the order of the source.
pub fn tasks(program: &Verified, settings: Settings) -> Vec<Span> {
    let Optimised { module, live, .. } = named(program, settings, None);
    let is_task = |inst: &&Inst| {
        inst.callee().and_then(|callee| module.gates.get(&callee)).is_some_and(|gate| gate.is_task)
    };
    let insts = live.iter().flat_map(|&id| module.functions[id].insts());
    let mut spans: Vec<Span> = insts.filter(is_task).map(|inst| inst.site.span).collect();
    spans.sort_by_key(|span| span.start());
    spans.dedup();
    spans
}

/// Joins listings, with a blank line between them.
fn apart(listings: impl Iterator<Item = Vec<Line>>) -> Vec<Line> {
    listings.flat_map(|lines| [String::new().into()].into_iter().chain(lines)).skip(1).collect()
}

/// Returns the optimised program, with its functions in source order and with unique names.
pub fn named(program: &Verified, settings: Settings, watched: Option<&'static Pass>) -> Optimised {
    let mut optimised =
        passes::optimise(program, settings, Some(&SpeculationLog::default()), watched);
    let functions = &mut optimised.module.functions;
    let names =
        unique_names(functions.iter().map(|function| function.name.as_str()), &Default::default());
    functions.iter_mut().zip(names).for_each(|(function, name)| function.name = name);
    optimised.live.sort_unstable_by_key(|&id| (functions[id].site.function, id));
    optimised
}

/// Joins the listings of the live functions, under a note on those that are gone.
pub fn sections(
    listings: impl Iterator<Item = Vec<Line>>,
    program: &Verified,
    optimised: &Optimised,
) -> Vec<Line> {
    let mut is_gone = vec![true; optimised.module.functions.len()];
    optimised.live.iter().for_each(|id| is_gone[id.index()] = false);
    let gone = program.functions.indices().filter(|id| is_gone[id.index()]);
    let gone: Vec<&str> = gone.map(|id| optimised.module.functions[id].name.as_str()).collect();
    let note = (!gone.is_empty())
        .then(|| format!("; inlined, specialised or never called: {}", gone.join(", ")));
    let speculations = (!optimised.speculations.is_empty()).then(|| {
        format!(
            "; guessed by {}: if a guess or the program fails, the run starts again",
            optimised.speculations.join(", ")
        )
    });
    apart(speculations.into_iter().chain(note).map(|text| vec![text.into()]).chain(listings))
}
