//! Converts errors and listings to the JSON that the page shows.

use annotate_snippets::Renderer;
use lamb_driver::render::{self, printable, shortened};
use lamb_driver::{Classic, Error, Lines, Notation, Program, Report, Source, inspect};
use lamb_ir::quads::Listing;
use lamb_ir::{Diagnostic, FunctionId, Op, Quad, Span};
use lamb_opt::inspect::Line;
use serde_json::{Value, json};

pub(super) fn failure(error: &Error) -> Value {
    let render = |report: &Report| render::text(report, &Renderer::styled());
    let Report::InSource { source, diagnostics } = &error.report else {
        return json!({ "message": summary(error), "report": render(&error.report), "problems": [] });
    };
    let diagnostics = Vec::from_iter(diagnostics.iter().cloned().map(without_profile_help));
    let problems = problems(source, &diagnostics);
    let language = Notation::recognise(source, None).and_then(Notation::language);
    let is_syntax =
        matches!(language.and_then(|it| it.imperative_tree(source.unit())), Some(Err(_)));
    let report = render(&Report::InSource { source: source.clone(), diagnostics });
    json!({ "message": summary(error), "report": report, "problems": problems, "isSyntax": is_syntax })
}

/// The page holds one program and no folder, so it cannot follow advice about a `lamb.toml`.
fn without_profile_help(diagnostic: Diagnostic) -> Diagnostic {
    let lines = diagnostic.help.iter().flat_map(|help| help.lines());
    let kept = Vec::from_iter(lines.filter(|line| !line.contains("lamb.toml"))).join("\n");
    Diagnostic { help: Some(kept).filter(|help| !help.is_empty()), ..diagnostic }
}

pub(super) fn summary(error: &Error) -> String {
    shortened(&match &error.report {
        Report::Plain { message, help: Some(help) } => format!("{message}; {help}"),
        Report::Plain { message, help: None } => message.clone(),
        Report::InSource { diagnostics, .. } => {
            diagnostics.first().map(|first| first.message.clone()).unwrap_or_default()
        }
    })
}

/// A line that comes from no place in the source has the line number 0.
pub(super) fn lines(source: &str, lines: &[Line]) -> Value {
    let places = Places::of(source);
    let shown = |Line { text, origin }: &Line| {
        let mut shown =
            origin.map_or(json!({ "line": 0, "from": 0, "to": 0 }), |span| places.locate(span));
        shown["text"] = printable(text).into();
        shown
    };
    lines.iter().map(shown).collect()
}

pub(super) fn warnings(report: Option<Report>) -> Value {
    match report {
        Some(Report::InSource { source, diagnostics }) => problems(&source, &diagnostics),
        Some(Report::Plain { .. }) | None => json!([]),
    }
}

fn problems(source: &Source, diagnostics: &[Diagnostic]) -> Value {
    let places = Places::of(&source.text);
    diagnostics.iter().map(|each| problem(each, &places)).collect()
}

fn problem(diagnostic: &Diagnostic, places: &Places<'_>) -> Value {
    let help = diagnostic.help.iter().flat_map(|help| help.lines());
    let notes = [&diagnostic.primary.text].into_iter().chain(&diagnostic.notes);
    let remarks = notes.map(String::as_str).chain(help);
    // The page underlines only the primary span, so each other label names its line.
    let elsewhere = diagnostic.secondary.iter().map(|label| {
        let (line, _) = places.0.around(label.span.start());
        shortened(&format!("line {line}: {}", label.text))
    });
    let mut problem = places.locate(diagnostic.primary.span);
    problem["severity"] = diagnostic.severity.name().into();
    problem["message"] = shortened(&diagnostic.message).into();
    problem["calls"] = diagnostic.appendix.clone().into();
    problem["remarks"] =
        remarks.filter(|text| !text.is_empty()).map(shortened).chain(elsewhere).collect();
    problem
}

pub(super) fn main_of(program: &Program) -> Option<FunctionId> {
    let name = program.notation.language()?.spelling(&program.source.text, "main");
    program.quads.functions.rposition(|function| function.name == name)
}

/// Lists each function with its quadruples and its basic blocks.
pub(super) fn functions(program: &Program) -> Value {
    let listing = Listing::of(&program.quads);
    let places = Places::of(&program.source.text);
    let main = main_of(program).map(|main| program.quads.functions[main].span);
    let functions = program.quads.functions.iter_enumerated().map(|(id, function)| {
        // The entry's call of `main`, and its own return, are not in the source.
        let is_implied = |&Quad { op, span }: &Quad| {
            let calls_main = |main: Span| span == main || matches!(op, Op::Return { .. });
            id == program.quads.entry && main.is_some_and(calls_main)
        };
        let quads = function.quads.iter_enumerated().map(|(quad_id, quad)| {
            let mut shown = places.locate(quad.span);
            shown["text"] = printable(&listing.line(id, quad_id)).into();
            let does_nothing = matches!(quad.op, Op::Goto { .. } | Op::MissingReturn);
            shown["runsItsLine"] = (!does_nothing && !is_implied(quad)).into();
            shown
        });
        let flow = program.quads.flow(id);
        let blocks = flow.reachable().iter().map(|&block| {
            let successors = inspect::edges(&program.quads, id, block)
                .map(|(next, outcome)| json!([flow.first(next).index(), outcome]));
            let first = flow.first(block).index();
            let last = flow.last(block).index();
            json!({ "first": first, "last": last, "successors": successors.collect::<Value>() })
        });
        let quads: Value = quads.collect();
        let blocks: Value = blocks.collect();
        json!({ "name": listing.functions[id], "quads": quads, "blocks": blocks })
    });
    functions.collect()
}

/// Lists the classic quadruples, grouped by function, or says why the program has none.
pub(super) fn classic(program: &Program) -> Value {
    let sheet = match Classic::of(program) {
        Ok(classic) => classic.sheet(),
        Err(error) => return json!({ "refusal": summary(&error), "runs": [] }),
    };
    let places = Places::of(&program.source.text);
    let runs = sheet.lines.chunk_by(|one, next| one.scope == next.scope).map(|run| {
        let quads = run.iter().map(|line| {
            let mut shown = places.locate(line.span);
            shown["text"] = printable(&line.text).into();
            shown["named"] = printable(&line.named).into();
            shown
        });
        json!({ "name": run[0].scope, "quads": quads.collect::<Value>() })
    });
    json!({ "refusal": null, "runs": runs.collect::<Value>() })
}

/// Converts spans to the line numbers and offsets that the page uses.
struct Places<'a>(Lines<'a>, Utf16Offsets);

impl<'a> Places<'a> {
    fn of(text: &'a str) -> Self {
        Self(Lines::of(text), Utf16Offsets::of(text))
    }

    fn locate(&self, span: Span) -> Value {
        let Self(lines, offsets) = self;
        let start = span.start();
        json!({ "line": lines.around(start).0, "from": offsets.at(start), "to": offsets.at(span.end()) })
    }
}

/// Converts lamb's offsets in bytes to JavaScript's offsets in UTF-16 units.
pub(super) struct Utf16Offsets(Vec<usize>);

impl Utf16Offsets {
    pub(super) fn of(text: &str) -> Self {
        let mut offsets = Vec::with_capacity(text.len() + 1);
        let mut units = 0;
        for character in text.chars() {
            offsets.extend(std::iter::repeat_n(units, character.len_utf8()));
            units += character.len_utf16();
        }
        offsets.push(units);
        Self(offsets)
    }

    pub(super) fn at(&self, byte: usize) -> usize {
        self.0[byte.min(self.0.len() - 1)]
    }
}
