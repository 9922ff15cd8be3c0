//! The requests that help to write: completion, signature help, rename and formatting.

use std::num::NonZeroU8;

use lamb_frontend::SymbolKind;
use lamb_frontend::editor::{Call, Meaning, Suggestion};
use lamb_frontend::options::Indent;
use lamb_ir::Span;
use lsp_types::{
    CompletionItem, CompletionItemKind, DocumentFormattingParams, Documentation, FormattingOptions,
    ParameterInformation, ParameterLabel, Range, RenameParams, SignatureHelp, SignatureInformation,
    TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};

use crate::document::{Answer, View};
use crate::positions::Unit;

pub(crate) fn completion(
    view: &View<'_>,
    params: TextDocumentPositionParams,
) -> Answer<Vec<CompletionItem>> {
    let offset = view.positions.offset(params.position);
    // The range is given explicitly, because editors end a word at a hyphen and BabyDuck does not.
    let typed = view.positions.range(view.index.typed_before(offset));
    let item = |(rank, Suggestion { word, meaning }): (usize, Suggestion<'_>)| CompletionItem {
        label: word.to_owned(),
        kind: Some(meaning.map_or(CompletionItemKind::KEYWORD, kind_of)),
        detail: meaning.map(|meaning| meaning.signature().text.clone()),
        documentation: meaning.and_then(|meaning| documentation(view, meaning)),
        sort_text: Some(format!("{rank:08}")),
        text_edit: Some(TextEdit::new(typed, word.to_owned()).into()),
        ..CompletionItem::default()
    };
    Ok(Some(view.index.suggestions(offset).into_iter().enumerate().map(item).collect()))
}

fn kind_of(meaning: Meaning<'_>) -> CompletionItemKind {
    match meaning.symbol().map(|symbol| symbol.kind) {
        None | Some(SymbolKind::Function | SymbolKind::MainBlock) => CompletionItemKind::FUNCTION,
        Some(SymbolKind::Parameter | SymbolKind::Variable) => CompletionItemKind::VARIABLE,
    }
}

fn documentation(view: &View<'_>, meaning: Meaning<'_>) -> Option<Documentation> {
    Some(view.index.description(meaning)).filter(|text| !text.is_empty()).map(Documentation::String)
}

pub(crate) fn signature_help(
    view: &View<'_>,
    params: TextDocumentPositionParams,
) -> Answer<SignatureHelp> {
    let call = view.index.call_around(view.positions.offset(params.position));
    Ok(call.map(|Call { callee, argument }| {
        let label = &callee.signature().text;
        let places = &callee.signature().parameters;
        let parameters = places.iter().flatten().map(|place| ParameterInformation {
            label: match view.client.takes_label_offsets {
                true => ParameterLabel::LabelOffsets(
                    [place.start, place.end].map(|end| Unit::Utf16.count(&label[..end])),
                ),
                false => ParameterLabel::Simple(label[place.clone()].to_owned()),
            },
            documentation: None,
        });
        let signature = SignatureInformation {
            label: label.clone(),
            documentation: documentation(view, callee),
            parameters: Some(parameters.collect()),
            active_parameter: None,
        };
        let active_parameter = Some(argument as u32);
        SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter }
    }))
}

pub(crate) fn prepare_rename(view: &View<'_>, params: TextDocumentPositionParams) -> Answer<Range> {
    let (word, _) = view.index.renamable(view.positions.offset(params.position))?;
    Ok(Some(view.positions.range(word)))
}

pub(crate) fn rename(view: &View<'_>, params: RenameParams) -> Answer<WorkspaceEdit> {
    let offset = view.positions.offset(params.text_document_position.position);
    let places = view.index.rename(offset, &params.new_name)?.into_iter();
    Ok(Some(view.edits(places.map(|span| view.edit(span, &params.new_name)).collect())))
}

/// A text with a syntax error is left alone, and its diagnostics say why.
pub(crate) fn formatting(
    view: &View<'_>,
    params: DocumentFormattingParams,
) -> Answer<Vec<TextEdit>> {
    let FormattingOptions { tab_size, insert_spaces, .. } = params.options;
    let columns = u8::try_from(tab_size).ok().and_then(NonZeroU8::new);
    let columns =
        columns.ok_or_else(|| format!("The tab size must be from 1 to 255, but is {tab_size}."))?;
    let indent = Indent { columns, is_tab: !insert_spaces };
    let old = view.index.text();
    let Some(new) = view.index.formatted(indent) else { return Ok(None) };
    Ok(Some(changed_gaps(old, &new).map(|(span, text)| view.edit(span, text)).collect()))
}

/// Compares two texts that differ only in white space, and returns an edit for each gap that
/// changed. Such small edits leave the cursor and the editor's marks on their words.
fn changed_gaps<'a>(old: &'a str, new: &'a str) -> impl Iterator<Item = (Span, &'a str)> {
    let is_blank =
        |character: char| character.is_whitespace() || lamb_ir::is_unusual_space(character);
    let gaps = move |text: &'a str| {
        let marks = text.char_indices().filter(move |&(_, character)| !is_blank(character));
        let marks = marks.map(|(at, mark)| (at, mark.len_utf8())).chain([(text.len(), 0)]);
        marks.scan(0, |start, (at, length)| Some(std::mem::replace(start, at + length)..at))
    };
    let pairs = gaps(old).zip(gaps(new)).map(|(before, after)| (Span::from(before), &new[after]));
    pairs.filter(|(span, text)| old[span.range()] != **text)
}
