//! A document that is open in the editor, and its analysis by the front end.

use std::cell::OnceCell;
use std::collections::HashMap;

use lamb_driver::decode::{line_end_of, with_lf_line_ends};
use lamb_driver::{Notation, Source};
use lamb_frontend::Language;
use lamb_frontend::editor::Index;
use lamb_ir::Span;
use lsp_types::{
    Location, TextDocumentContentChangeEvent, TextDocumentItem, TextEdit, WorkspaceEdit,
};
use ropey::Rope;

use crate::client::Client;
use crate::positions::{Positions, Unit};
use crate::profile::Profile;
use crate::uri;

pub(crate) struct Document {
    name: String,
    pub(crate) version: i32,
    /// The language that the client has chosen, if lamb knows it.
    language: Option<Language>,
    /// The text with its line ends converted to LF, as the front end needs. That changes no line or
    /// column number.
    text: Rope,
    line_end: &'static str,
    profile: Profile,
    /// The analysis, made when a request first needs it. It is `None` for a text that is in none of
    /// lamb's languages.
    index: OnceCell<Option<Index>>,
}

impl Document {
    pub(crate) fn open(uri: &str, item: &TextDocumentItem) -> Self {
        Self {
            name: uri::file_name(uri),
            version: item.version,
            language: Language::from_id(&item.language_id),
            text: with_lf_line_ends(&item.text).into(),
            line_end: line_end_of(&item.text).unwrap_or("\n"),
            profile: Profile::of(uri::folder(uri)),
            index: OnceCell::new(),
        }
    }

    pub(crate) fn change(&mut self, change: &TextDocumentContentChangeEvent, unit: Unit) {
        let positions = Positions::new(&self.text, unit);
        let mut ends = change.range.map_or([0, self.text.len_chars()], |range| {
            [range.start, range.end].map(|position| positions.characters_before(position))
        });
        ends.sort_unstable();
        let [start, end] = ends;
        self.text.remove(start..end);
        self.text.insert(start, &with_lf_line_ends(&change.text));
        self.line_end = line_end_of(&change.text).unwrap_or(self.line_end);
        self.index.take();
    }

    /// Returns whether its `lamb.toml` has changed, so that it must be checked again.
    pub(crate) fn refresh_profile(&mut self) -> bool {
        let has_changed = self.profile.refresh();
        if has_changed {
            self.index.take();
        }
        has_changed
    }

    pub(crate) fn view(&self, client: Client) -> Option<View<'_>> {
        let index = self.index.get_or_init(|| {
            let fits = self.text.len_bytes() as u64 <= Source::MAX_BYTES;
            let mut source = fits.then(|| Source::new(self.name.clone(), self.text.to_string()))?;
            source.options = self.profile.options.clone();
            let language = Notation::of(&source, self.language).ok()?.language()?;
            Some(Index::new(language, source.unit()))
        });
        let positions = Positions::new(&self.text, client.unit);
        let profile_mistake = self.profile.mistake.as_deref();
        Some(View {
            index: index.as_ref()?,
            positions,
            client,
            profile_mistake,
            line_end: self.line_end,
        })
    }
}

/// What a request handler returns. The error is a sentence that tells the user why it refused.
pub(crate) type Answer<T> = Result<Option<T>, String>;

/// What a request handler gets: the analysed document, and the client's way of counting columns.
pub(crate) struct View<'a> {
    pub(crate) index: &'a Index,
    pub(crate) positions: Positions<'a>,
    pub(crate) client: Client,
    pub(crate) profile_mistake: Option<&'a str>,
    line_end: &'static str,
}

impl View<'_> {
    pub(crate) fn text(&self, span: Span) -> &str {
        &self.index.text()[span.range()]
    }

    pub(crate) fn location(&self, span: Span) -> Location {
        Location::new(uri::stand_in(), self.positions.range(span))
    }

    pub(crate) fn edit(&self, span: Span, text: &str) -> TextEdit {
        TextEdit::new(self.positions.range(span), text.replace('\n', self.line_end))
    }

    pub(crate) fn edits(&self, edits: Vec<TextEdit>) -> WorkspaceEdit {
        WorkspaceEdit::new(HashMap::from([(uri::stand_in(), edits)]))
    }
}
