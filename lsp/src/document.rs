//! A text that the client has open, and the view of it that a request gets.

use std::cell::OnceCell;
use std::collections::HashMap;

use lamb_driver::decode::{line_end_of, with_lf_line_ends};
use lamb_driver::{Notation, Source};
use lamb_frontend::Language;
use lamb_frontend::editor::Index;
use lamb_ir::Span;
use lsp_types::{
    Location, TextDocumentContentChangeEvent, TextDocumentItem, TextEdit, Uri, WorkspaceEdit,
};

use crate::client::Client;
use crate::positions::{Positions, Unit};

pub(crate) struct Document {
    uri: Uri,
    pub(crate) version: i32,
    /// The language that the client has chosen, if lamb knows it.
    language: Option<Language>,
    /// Its lines end with LF, as the front end needs. That moves no line or column.
    source: Source,
    line_end: &'static str,
    /// It is made when first needed. There is none for a text in no language of lamb's.
    index: OnceCell<Option<Index>>,
}

impl Document {
    pub(crate) fn open(item: TextDocumentItem) -> Self {
        let name = item.uri.path().as_estr().decode().into_string_lossy().into_owned();
        Self {
            language: Language::from_id(&item.language_id),
            source: Source::new(name, with_lf_line_ends(&item.text)),
            line_end: line_end_of(&item.text).unwrap_or("\n"),
            index: OnceCell::new(),
            uri: item.uri,
            version: item.version,
        }
    }

    pub(crate) fn change(&mut self, change: &TextDocumentContentChangeEvent, unit: Unit) {
        let text = &mut self.source.text;
        let whole = Span::new(0, text.len());
        let span = change.range.map_or(whole, |range| Positions::new(text, unit).span(range));
        text.replace_range(span.range(), &with_lf_line_ends(&change.text));
        self.line_end = line_end_of(&change.text).unwrap_or(self.line_end);
        self.index.take();
    }

    pub(crate) fn view(&self, client: Client) -> Option<View<'_>> {
        let index = self.index.get_or_init(|| {
            let fits = self.source.text.len() as u64 <= Source::MOST_BYTES;
            let notation = fits.then(|| Notation::of(&self.source, self.language))?.ok()?;
            Some(Index::new(notation.language()?, self.source.text.clone()))
        });
        let positions = Positions::new(&self.source.text, client.unit);
        Some(View { index: index.as_ref()?, positions, client, document: self })
    }
}

pub(crate) struct View<'a> {
    pub(crate) index: &'a Index,
    pub(crate) positions: Positions<'a>,
    pub(crate) client: Client,
    document: &'a Document,
}

impl View<'_> {
    pub(crate) fn text(&self, span: Span) -> &str {
        &self.index.text()[span.range()]
    }

    pub(crate) fn location(&self, span: Span) -> Location {
        Location::new(self.document.uri.clone(), self.positions.range(span))
    }

    pub(crate) fn edit(&self, span: Span, text: &str) -> TextEdit {
        TextEdit::new(self.positions.range(span), text.replace('\n', self.document.line_end))
    }

    pub(crate) fn edits(&self, edits: Vec<TextEdit>) -> WorkspaceEdit {
        WorkspaceEdit::new(HashMap::from([(self.document.uri.clone(), edits)]))
    }
}
