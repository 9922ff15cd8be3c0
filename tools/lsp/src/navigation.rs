//! The requests that change nothing: hover, definition, references and the outline.

use lamb_frontend::editor::Meaning;
use lamb_frontend::{Symbol, SymbolKind};
use lamb_ir::Span;
use lsp_types::{
    DocumentHighlight, DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Hover,
    HoverContents, Location, MarkupContent, MarkupKind, Position, ReferenceParams,
    SymbolInformation, TextDocumentPositionParams,
};

use crate::document::{Answer, View};

pub(crate) fn hover(view: &View<'_>, params: TextDocumentPositionParams) -> Answer<Hover> {
    let found = view.index.meaning_at(view.positions.offset(params.position));
    Ok(found.map(|(span, meaning)| {
        let code = &meaning.signature().text;
        let description = view.index.description(meaning);
        let (kind, value) = if view.client.shows_markdown {
            let prose =
                if meaning.symbol().is_some() { escaped(&description) } else { description };
            (
                MarkupKind::Markdown,
                format!("```{}\n{code}\n```\n{prose}", view.index.language().id()),
            )
        } else {
            (MarkupKind::PlainText, format!("{code}\n\n{description}"))
        };
        let content = MarkupContent { kind, value: value.trim_end().to_owned() };
        Hover { contents: HoverContents::Markup(content), range: Some(view.positions.range(span)) }
    }))
}

/// Escapes Markdown, so that a user's comment cannot become a link or a picture.
fn escaped(text: &str) -> String {
    let escape = |character: char| r"\`*_[]<>&#|~!:@".contains(character).then_some('\\');
    text.chars().flat_map(|character| escape(character).into_iter().chain([character])).collect()
}

fn symbol_at<'a>(view: &View<'a>, position: Position) -> Option<&'a Symbol> {
    Meaning::symbol(view.index.meaning_at(view.positions.offset(position))?.1)
}

pub(crate) fn definition(view: &View<'_>, params: TextDocumentPositionParams) -> Answer<Location> {
    Ok(symbol_at(view, params.position).map(|symbol| view.location(symbol.name)))
}

pub(crate) fn references(view: &View<'_>, params: ReferenceParams) -> Answer<Vec<Location>> {
    Ok(symbol_at(view, params.text_document_position.position).map(|symbol| {
        let is_wanted = |&span: &Span| params.context.include_declaration || span != symbol.name;
        let places = view.index.occurrences(symbol).into_iter().filter(is_wanted);
        places.map(|span| view.location(span)).collect()
    }))
}

pub(crate) fn highlights(
    view: &View<'_>,
    params: TextDocumentPositionParams,
) -> Answer<Vec<DocumentHighlight>> {
    let highlight = |span| DocumentHighlight { range: view.positions.range(span), kind: None };
    let places = symbol_at(view, params.position).map(|symbol| view.index.occurrences(symbol));
    Ok(places.map(|places| places.into_iter().map(highlight).collect()))
}

// The protocol's types cannot be built without a field that it has deprecated.
#[allow(deprecated)]
pub(crate) fn symbols(view: &View<'_>, _: DocumentSymbolParams) -> Answer<DocumentSymbolResponse> {
    let nested = |symbol: &Symbol, children: Option<Vec<DocumentSymbol>>| DocumentSymbol {
        name: view.text(symbol.name).to_owned(),
        detail: Some(symbol.signature.text.clone()),
        kind: kind_of(symbol),
        range: view.positions.range(symbol.extent),
        selection_range: view.positions.range(symbol.name),
        children,
        tags: None,
        deprecated: None,
    };
    let flat = |symbol: &Symbol, parent: Option<&Symbol>| SymbolInformation {
        name: view.text(symbol.name).to_owned(),
        kind: kind_of(symbol),
        location: view.location(symbol.extent),
        container_name: parent.map(|parent| view.text(parent.name).to_owned()),
        tags: None,
        deprecated: None,
    };
    let outline = view.index.outline();
    Ok(Some(if view.client.nests_symbols {
        let children = |locals: &[Symbol]| locals.iter().map(|each| nested(each, None)).collect();
        Vec::from_iter(outline.map(|(global, locals)| nested(global, Some(children(locals)))))
            .into()
    } else {
        let all = outline.flat_map(|(global, locals)| {
            [flat(global, None)]
                .into_iter()
                .chain(locals.iter().map(|each| flat(each, Some(global))))
        });
        Vec::from_iter(all).into()
    }))
}

fn kind_of(symbol: &Symbol) -> lsp_types::SymbolKind {
    match symbol.kind {
        SymbolKind::Function | SymbolKind::MainBlock => lsp_types::SymbolKind::FUNCTION,
        SymbolKind::Parameter | SymbolKind::Variable => lsp_types::SymbolKind::VARIABLE,
    }
}
