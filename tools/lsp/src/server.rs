//! Keeps the open documents, and passes each request to its handler.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, LogMessage,
    Notification as _, PublishDiagnostics,
};
use lsp_types::request::{self as kinds, Request as RequestKind};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    LogMessageParams, MessageType, PublishDiagnosticsParams,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::client::Client;
use crate::document::{Answer, Document, View};
use crate::{colours, diagnostics, editing, navigation, uri};

#[derive(Default)]
pub(crate) struct Server {
    /// `None` until the first request.
    client: Option<Client>,
    /// The open documents, by URI.
    documents: BTreeMap<String, Document>,
    /// The documents whose diagnostics the client has yet to get.
    changed: BTreeSet<String>,
    pub(crate) is_shut_down: bool,
}

impl Server {
    pub(crate) fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        Response { id, response_result: contained(|| self.dispatch(&method, params)) }
    }

    fn dispatch(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        match (method, self.client) {
            (kinds::Initialize::METHOD, None) => {
                let client = self.client.insert(Client::of(&params));
                return Ok(json!(client.greeting(colours::legend())));
            }
            (_, None) => return Err(error(ErrorCode::ServerNotInitialized, "initialize first")),
            _ if self.is_shut_down || method == kinds::Initialize::METHOD => {
                return Err(error(ErrorCode::InvalidRequest, "it is too late for this request"));
            }
            _ => {}
        }
        match method {
            kinds::CodeActionRequest::METHOD => self.ask(params, diagnostics::fixes),
            kinds::Completion::METHOD => self.ask(params, editing::completion),
            kinds::DocumentHighlightRequest::METHOD => self.ask(params, navigation::highlights),
            kinds::DocumentSymbolRequest::METHOD => self.ask(params, navigation::symbols),
            kinds::Formatting::METHOD => self.ask(params, editing::formatting),
            kinds::GotoDefinition::METHOD => self.ask(params, navigation::definition),
            kinds::HoverRequest::METHOD => self.ask(params, navigation::hover),
            kinds::PrepareRenameRequest::METHOD => self.ask(params, editing::prepare_rename),
            kinds::References::METHOD => self.ask(params, navigation::references),
            kinds::Rename::METHOD => self.ask(params, editing::rename),
            kinds::SemanticTokensFullRequest::METHOD => self.ask(params, colours::tokens),
            kinds::SignatureHelpRequest::METHOD => self.ask(params, editing::signature_help),
            kinds::Shutdown::METHOD => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            _ => Err(error(ErrorCode::MethodNotFound, format!("there is no method {method}"))),
        }
    }

    /// Calls a handler. The answer is null if the document is not open, or is in none of lamb's
    /// languages.
    fn ask<Params: DeserializeOwned, T: serde::Serialize>(
        &self,
        params: Value,
        handler: fn(&View<'_>, Params) -> Answer<T>,
    ) -> Result<Value, ResponseError> {
        let (uri, params) = about_document(params)?;
        let Some(view) = self.view(&uri) else { return Ok(Value::Null) };
        let answer = handler(&view, params).map_err(|why| error(ErrorCode::RequestFailed, why))?;
        let mut answer = json!(answer);
        uri::replace_all(&mut answer, &uri);
        Ok(answer)
    }

    fn view(&self, uri: &str) -> Option<View<'_>> {
        self.documents.get(uri)?.view(self.client?)
    }

    pub(crate) fn note(&mut self, notice: Notification, output: &mut impl Write) -> io::Result<()> {
        contained(|| self.apply(notice)).or_else(|fault| log(fault, output))
    }

    fn apply(
        &mut self,
        Notification { method, params }: Notification,
    ) -> Result<(), ResponseError> {
        let Some(client) = self.client else { return Ok(()) };
        let uri = match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let (uri, params) = about_document::<DidOpenTextDocumentParams>(params)?;
                self.documents.insert(uri.clone(), Document::open(&uri, &params.text_document));
                uri
            }
            DidChangeTextDocument::METHOD => {
                let (uri, params) = about_document::<DidChangeTextDocumentParams>(params)?;
                let Some(document) = self.documents.get_mut(&uri) else { return Ok(()) };
                params.content_changes.iter().for_each(|each| document.change(each, client.unit));
                document.version = params.text_document.version;
                uri
            }
            DidCloseTextDocument::METHOD => {
                let (uri, _) = about_document::<DidCloseTextDocumentParams>(params)?;
                self.documents.remove(&uri);
                uri
            }
            _ => return Ok(()),
        };
        self.changed.insert(uri);
        Ok(())
    }

    /// A document that was closed gets an empty list, which takes its marks away.
    pub(crate) fn publish_diagnostics(&mut self, output: &mut impl Write) -> io::Result<()> {
        for (uri, document) in &mut self.documents {
            if document.refresh_profile() {
                self.changed.insert(uri.clone());
            }
        }
        for uri in std::mem::take(&mut self.changed) {
            let found = contained(|| Ok(self.view(&uri).map(|view| diagnostics::all(&view))));
            let found = found.or_else(|fault| log(fault, output).map(|()| None))?;
            let version = self.documents.get(&uri).map(|document| document.version);
            let found = found.unwrap_or_default();
            let mut params = json!(PublishDiagnosticsParams::new(uri::stand_in(), found, version));
            uri::replace_all(&mut params, &uri);
            notify(PublishDiagnostics::METHOD, params, output)?;
        }
        Ok(())
    }
}

/// Turns a panic into an error, so that a bug in lamb fails one request and not the whole session.
/// This is safe because no handler leaves a text half changed.
fn contained<T>(work: impl FnOnce() -> Result<T, ResponseError>) -> Result<T, ResponseError> {
    let bug = || error(ErrorCode::InternalError, "lamb has met a bug of its own; see its log");
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(bug()))
}

/// Returns the URI of the document that a message is about, and the message's parsed parameters.
fn about_document<Params: DeserializeOwned>(
    mut params: Value,
) -> Result<(String, Params), ResponseError> {
    let uri = parsed(params["textDocument"]["uri"].clone())?;
    uri::replace_all(&mut params, uri::STAND_IN);
    Ok((uri, parsed(params)?))
}

fn parsed<T: DeserializeOwned>(value: Value) -> Result<T, ResponseError> {
    serde_json::from_value(value)
        .map_err(|cause| error(ErrorCode::InvalidParams, cause.to_string()))
}

fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

fn log(fault: ResponseError, output: &mut impl Write) -> io::Result<()> {
    let params = LogMessageParams { typ: MessageType::ERROR, message: fault.message };
    notify(LogMessage::METHOD, json!(params), output)
}

fn notify(method: &str, params: Value, output: &mut impl Write) -> io::Result<()> {
    Message::from(Notification { method: method.to_owned(), params }).write(output)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        let fault = contained::<()>(|| panic!("a planted bug")).unwrap_err();
        assert_eq!(fault.code, ErrorCode::InternalError as i32);
    }
}
