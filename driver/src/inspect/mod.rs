//! Shows the stages of the front end as text, for `lamb emit`.

mod graph;
mod symbols;

use std::fmt::Write;
use std::sync::Arc;

use lamb_frontend::{Language, Unit};
use lamb_ir::quads::{self, Listing};
use lamb_ir::spelling::{cut_short, excerpt};
use lamb_ir::{Diagnostic, FunctionId, Span, Table};

pub use graph::{edges, flow_graph};
pub use symbols::symbols;

use crate::render::printable;
use crate::source::Position;
use crate::{Classic, Error, Lines, Notation, Program, Source, Status};

/// How much of a source line a comment shows.
const MAX_COMMENT_LENGTH: usize = 110;

pub fn tokens(source: Source, language: Option<Language>) -> Result<String, Error> {
    syntax(source, language, |language, unit| Ok(token_listing(unit.text, &language.tokens(unit)?)))
}

/// Returns a comment for each of these calls, which may run on another thread.
pub fn tasks(program: &Program, calls: &[Span]) -> String {
    let comment = |span: &Span| {
        let Position { line, column, .. } = program.source.position(span.start());
        let words: Vec<&str> = program.source.text[span.range()].split_whitespace().collect();
        let callee = printable(&excerpt(&words.join(" ")));
        format!("; may run apart, at {line}:{column}: {callee}\n")
    };
    let gap = (!calls.is_empty()).then(|| "\n".to_owned());
    gap.into_iter().chain(calls.iter().map(comment)).collect()
}

pub fn tree(source: Source, language: Option<Language>) -> Result<String, Error> {
    syntax(source, language, |language, unit| Ok(printable(&language.outline(unit)?)))
}

/// Runs a stage that needs only the syntax, so that a program with type errors can be shown.
fn syntax(
    source: Source,
    language: Option<Language>,
    show: impl FnOnce(Language, Unit<'_>) -> Result<String, Vec<Diagnostic>>,
) -> Result<String, Error> {
    let notation = Notation::of(&source, language)?;
    let source = Arc::new(source);
    let language = notation.language().ok_or_else(|| {
        let message =
            format!("`{}` holds quadruples, so it has no tokens or tree to show", source.name);
        Error::new(Status::Usage, message).help("the stages from `symbols` on work on it")
    })?;
    show(language, source.unit()).map_err(|errors| notation.rejection(&source, errors))
}

/// Returns the tables of the language's original compiler.
pub fn directory(program: &Program) -> Result<String, Error> {
    Ok(printable(&tables(Classic::of(program)?.directory())))
}

fn token_listing(text: &str, tokens: &[(&str, Span)]) -> String {
    let mut listing = String::new();
    let lines = Lines::of(text);
    let mut counted_to = 0;
    let mut column = 1;
    for &(kind, span) in tokens {
        let (line, range) = lines.around(span.start());
        if range.start > counted_to {
            counted_to = range.start;
            column = 1;
        }
        column +=
            text[std::mem::replace(&mut counted_to, span.start())..span.start()].chars().count();
        _ = writeln!(
            listing,
            "{:<9} {kind:<8} {}",
            format!("{line}:{column}"),
            text[span.range()].replace('\n', "\\n")
        );
    }
    printable(&listing)
}

/// Returns the `.quads` file of the whole program, or else the part of it for some functions.
pub fn quads(program: &Program, only: Option<&[FunctionId]>) -> Result<String, Error> {
    let listing = Listing::of(&program.quads);
    let text = &program.source.text;
    let lines = Lines::of(text);
    let source_line = |span: Span| {
        let (number, range) = lines.around(span.start());
        let start: String = text[range]
            .chars()
            .take(2 * MAX_COMMENT_LENGTH)
            .skip_while(|each| each.is_whitespace())
            .collect();
        (number, printable(&cut_short(&start, MAX_COMMENT_LENGTH)))
    };
    let written = match only {
        None => quads::write(&listing, &source_line),
        Some(functions) => {
            functions.iter().map(|&id| quads::write_function(&listing, id, &source_line)).collect()
        }
    };
    written.map_err(|error| program.rejection(*error))
}

fn tables(tables: impl IntoIterator<Item = Table>) -> String {
    let texts =
        tables.into_iter().map(|Table { title, rows }| format!("{title}\n{}", table("  ", &rows)));
    texts.collect::<Vec<_>>().join("\n")
}

/// Lines rows up in columns, two spaces apart. A very long entry does not widen its column.
pub fn table(indent: &str, rows: &[impl AsRef<[String]>]) -> String {
    const MAX_COLUMN_WIDTH: usize = 48;
    let rows = || rows.iter().map(AsRef::as_ref);
    let width = |column: usize| {
        rows().map(|row| row[column].chars().count()).max().unwrap_or(0).min(MAX_COLUMN_WIDTH)
    };
    let widths: Vec<usize> = (0..rows().next().map_or(0, <[String]>::len)).map(width).collect();
    let line = |row: &[String]| {
        let cells: String =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:<width$}  ")).collect();
        format!("{indent}{}\n", cells.trim_end())
    };
    rows().map(line).collect()
}
