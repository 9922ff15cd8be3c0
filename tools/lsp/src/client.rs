//! The capabilities that the editor announces, and those that the server announces in return.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, InitializeResult, OneOf, RenameOptions,
    SemanticTokensFullOptions, SemanticTokensLegend, SemanticTokensOptions, ServerCapabilities,
    ServerInfo, SignatureHelpOptions, TextDocumentSyncKind,
};
use serde_json::Value;

use crate::positions::Unit;

#[derive(Clone, Copy)]
pub(crate) struct Client {
    pub(crate) unit: Unit,
    pub(crate) shows_markdown: bool,
    pub(crate) nests_symbols: bool,
    pub(crate) takes_label_offsets: bool,
    /// Whether the client accepts quick fixes as edits. The others accept only commands for the
    /// server to run, and lamb has none.
    pub(crate) takes_code_actions: bool,
    prepares_renames: bool,
}

impl Client {
    /// Reads the `initialize` request field by field, so that a malformed field which lamb does not
    /// need does no harm.
    pub(crate) fn of(initialize: &Value) -> Self {
        let capability = |path: &str| initialize["capabilities"].pointer(path);
        let is_set = |path: &str| capability(path) == Some(&Value::Bool(true));
        let list = |path: &str| {
            let items = capability(path).and_then(Value::as_array).into_iter().flatten();
            items.filter_map(Value::as_str)
        };
        Self {
            unit: list("/general/positionEncodings").find_map(Unit::named).unwrap_or(Unit::Utf16),
            shows_markdown: list("/textDocument/hover/contentFormat")
                .any(|each| each == "markdown"),
            nests_symbols: is_set("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            takes_label_offsets: is_set(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            takes_code_actions: capability("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            prepares_renames: is_set("/textDocument/rename/prepareSupport"),
        }
    }

    pub(crate) fn greeting(self, legend: SemanticTokensLegend) -> InitializeResult {
        let colours = SemanticTokensOptions {
            legend,
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..SemanticTokensOptions::default()
        };
        let fixes = CodeActionOptions {
            code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
            ..CodeActionOptions::default()
        };
        let renaming = match self.prepares_renames {
            true => OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            }),
            false => OneOf::Left(true),
        };
        let capabilities = ServerCapabilities {
            position_encoding: Some(self.unit.name().into()),
            text_document_sync: Some(TextDocumentSyncKind::INCREMENTAL.into()),
            code_action_provider: self.takes_code_actions.then(|| fixes.into()),
            completion_provider: Some(CompletionOptions::default()),
            definition_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            hover_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(renaming),
            semantic_tokens_provider: Some(colours.into()),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: Some(vec!["(".to_owned(), ",".to_owned()]),
                ..SignatureHelpOptions::default()
            }),
            ..ServerCapabilities::default()
        };
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        InitializeResult {
            capabilities,
            server_info: Some(ServerInfo { name: "lamb".into(), version }),
        }
    }
}
