//! Renders errors as text for people, and as JSON for tools.

use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use lamb_ir::{Diagnostic, Label, Severity};
use serde_json::{Value, json};

use crate::source::Source;

/// Longer messages are shortened, since one may quote a name or a line of any length.
const MAX_MESSAGE_LENGTH: usize = 600;
/// Labels that are fewer lines apart than this share an excerpt.
const NEAR_LINES: usize = 200;

#[derive(Debug)]
pub enum Report {
    /// An error that has no position in a source.
    Plain {
        message: String,
        help: Option<String>,
    },
    InSource {
        source: Arc<Source>,
        diagnostics: Vec<Diagnostic>,
    },
}

pub fn text(report: &Report, renderer: &Renderer) -> String {
    match report {
        Report::Plain { message, help } => {
            let help = help.iter().map(|help| Level::HELP.message(shortened(help)));
            renderer
                .render(&[Group::with_title(Level::ERROR.primary_title(shortened(message)))
                    .elements(help)])
        }
        Report::InSource { source, diagnostics } => {
            let rendered = diagnostics.iter().flat_map(|each| {
                let appendix = Vec::from_iter(each.appendix.iter().map(|line| shortened(line)));
                let appendix = (!appendix.is_empty()).then(|| appendix.join("\n"));
                [renderer.render(&[group(source, each)])].into_iter().chain(appendix)
            });
            rendered.collect::<Vec<_>>().join("\n\n")
        }
    }
}

fn group<'a>(source: &Source, diagnostic: &Diagnostic) -> Group<'a> {
    let primary = source.position(diagnostic.primary.span.start());
    let (near, far): (Vec<_>, Vec<_>) = diagnostic.secondary.iter().partition(|label| {
        let position = source.position(label.span.start());
        std::ptr::eq(position.file, primary.file)
            && position.line.abs_diff(primary.line) < NEAR_LINES
    });
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    Group::with_title(level.primary_title(shortened(&diagnostic.message)))
        .element(excerpt(source, (AnnotationKind::Primary, &diagnostic.primary), &near))
        .elements(far.iter().map(|label| excerpt(source, (AnnotationKind::Context, label), &[])))
        .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(shortened(note))))
        .elements(
            diagnostic
                .help
                .iter()
                .flat_map(|help| help.lines())
                .map(|help| Level::HELP.message(shortened(help))),
        )
}

/// Quotes the lines from the first label to the last. Each label marks only its first line.
fn excerpt<'a>(
    source: &Source,
    main: (AnnotationKind, &Label),
    others: &[&Label],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let labels =
        || [main].into_iter().chain(others.iter().map(|&label| (AnnotationKind::Context, label)));
    let starts = || labels().map(|(_, label)| label.span.start());
    let first = source.position(starts().min().unwrap_or_default());
    let last = source.position(starts().max().unwrap_or_default());
    let shown = first.line_range.start..last.line_range.end;

    // Offsets must be recomputed, since `printable` changes the length of the text.
    let shifted = |offset: usize| printable(&source.text[shown.start..offset]).len();
    let annotations = labels().map(|(kind, label)| {
        let Range { start, end } = first_line_of(source, label);
        let text = Some(shortened(&label.text)).filter(|text| !text.is_empty());
        kind.span(shifted(start)..shifted(end)).label(text)
    });
    Snippet::source(printable(&source.text[shown.clone()]))
        .path(shortened(first.file))
        .line_start(first.line)
        .annotations(annotations)
}

fn first_line_of(source: &Source, label: &Label) -> Range<usize> {
    let line_end = source.position(label.span.start()).line_range.end;
    let inside = |offset: usize| source.text.floor_char_boundary(offset.min(line_end));
    inside(label.span.start())..inside(label.span.end())
}

/// Replaces each character that a terminal would obey with one that it shows.
pub fn printable(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let visible = |character: char| match character {
        '\n' | '\t' => Some(character),
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + u32::from(character)),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => None,
        _ => Some(character),
    };
    text.chars().map(|each| visible(each).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

pub fn shortened(message: &str) -> String {
    let length = message.chars().count();
    if length <= MAX_MESSAGE_LENGTH {
        return printable(message).replace('\n', "\u{240a}");
    }
    let kept = MAX_MESSAGE_LENGTH / 3;
    let start: String = message.chars().take(kept).collect();
    let end: String = message.chars().skip(length - kept).collect();
    shortened(&format!("{start}...{end}"))
}

/// Returns one object for each diagnostic. A report with no position is said to be about `file`.
pub fn json(report: &Report, file: &str) -> Vec<Value> {
    match report {
        Report::Plain { message, help } => vec![json!({
            "file": file, "line": null, "column": null, "end_line": null, "end_column": null,
            "message": message, "label": "", "related": [], "notes": [], "help": help,
            "severity": Severity::Error.name(),
        })],
        Report::InSource { source, diagnostics } => {
            diagnostics.iter().map(|diagnostic| diagnostic_json(source, diagnostic)).collect()
        }
    }
}

/// Writes one line of JSON. It also escapes the control characters that JSON would allow.
pub fn json_line(object: &Value) -> String {
    let escaped = |character: char| match character {
        '\x7f'..='\u{9f}' => format!("\\u{:04x}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("{object}\n").chars().map(escaped).collect()
}

fn diagnostic_json(source: &Source, diagnostic: &Diagnostic) -> Value {
    let label_json = |label: &Label| {
        let start = source.position(label.span.start());
        let end = source.position(label.span.end());
        json!({
            "file": start.file, "line": start.line, "column": start.column,
            "end_line": end.line, "end_column": end.column, "label": label.text,
        })
    };
    let mut object = label_json(&diagnostic.primary);
    object["message"] = json!(diagnostic.message);
    object["related"] = diagnostic.secondary.iter().map(label_json).collect();
    object["notes"] = json!(diagnostic.notes);
    object["help"] = json!(diagnostic.help);
    object["severity"] = json!(diagnostic.severity.name());
    object
}
