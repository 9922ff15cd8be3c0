//! Errors and warnings, and their quick fixes.

use lamb_driver::render::printable;
use lamb_ir::{Label, Severity};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, Diagnostic, DiagnosticRelatedInformation,
    DiagnosticSeverity,
};

use crate::document::{Answer, View};

pub(crate) fn all(view: &View<'_>) -> Vec<Diagnostic> {
    let of_profile =
        view.profile_mistake.map(|text| lamb_ir::Diagnostic::new(lamb_ir::Span::default(), text));
    of_profile.iter().chain(view.index.diagnostics()).map(|each| converted(view, each)).collect()
}

fn converted(view: &View<'_>, diagnostic: &lamb_ir::Diagnostic) -> Diagnostic {
    let lamb_ir::Diagnostic { severity, message, primary, secondary, notes, help, .. } = diagnostic;
    let notes = notes.iter().map(|note| format!("note: {note}"));
    let help = help.iter().map(|help| format!("help: {help}"));
    let lines: Vec<String> = [message.clone()].into_iter().chain(notes).chain(help).collect();
    let related = |label: &Label| DiagnosticRelatedInformation {
        location: view.location(label.span),
        message: printable(&label.text),
    };
    Diagnostic {
        range: view.positions.range(primary.span),
        severity: Some(match severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        source: Some("lamb".to_owned()),
        message: printable(&lines.join("\n")),
        related_information: Some(secondary.iter().map(related).collect()),
        ..Diagnostic::default()
    }
}

/// The cursor may be anywhere on a line that an error points at, since a missing `;` is reported on
/// the line after it.
pub(crate) fn fixes(view: &View<'_>, params: CodeActionParams) -> Answer<Vec<CodeAction>> {
    let is_wanted =
        |kind: &CodeActionKind| CodeActionKind::QUICKFIX.as_str().starts_with(kind.as_str());
    let asks_for_fixes = params.context.only.is_none_or(|kinds| kinds.iter().any(is_wanted));
    if !asks_for_fixes || !view.client.takes_code_actions {
        return Ok(Some(Vec::new()));
    }
    let is_near = |diagnostic: &&lamb_ir::Diagnostic| {
        let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|&(span, _)| span);
        edits.chain([diagnostic.primary.span]).any(|span| {
            let own = view.positions.range(span);
            let asked = params.range;
            own.start.line <= asked.end.line && asked.start.line <= own.end.line
        })
    };
    let mut near: Vec<_> = view.index.diagnostics().filter(is_near).collect();
    let cursor = view.positions.offset(params.range.start);
    near.sort_by_key(|diagnostic| diagnostic.primary.span.start().abs_diff(cursor));
    let actions = view.index.fixes(&near).into_iter().map(|(diagnostic, fix)| CodeAction {
        title: printable(&fix.title),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![converted(view, diagnostic)]),
        edit: Some(view.edits(fix.edits.iter().map(|(at, text)| view.edit(*at, text)).collect())),
        ..CodeAction::default()
    });
    Ok(Some(actions.collect()))
}
