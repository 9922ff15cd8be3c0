//! The state of a session, and the table of its requests.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, LogMessage,
    Notification as NotificationKind, PublishDiagnostics,
};
use lsp_types::request::{self as kinds, Request as RequestKind};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    LogMessageParams, MessageType, PublishDiagnosticsParams, Uri,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::client::Client;
use crate::document::{Document, View};
use crate::{colours, diagnostics, editing, navigation};

/// An error is a sentence that tells the user why a request was refused.
pub(crate) type Answer<T> = Result<Option<T>, String>;

#[derive(Default)]
pub(crate) struct Server {
    /// `None` until the first request.
    client: Option<Client>,
    documents: BTreeMap<Uri, Document>,
    /// The documents whose diagnostics the client has yet to get.
    changed: BTreeSet<Uri>,
    pub(crate) is_shut_down: bool,
}

impl Server {
    pub(crate) fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        Response { id, response_result: contained(|| self.dispatch(&method, params)) }
    }

    fn dispatch(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        match (method, self.client) {
            (kinds::Initialize::METHOD, None) => {
                return Ok(json!(self.client.insert(Client::of(&params)).greeting()));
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

    /// A document that is not open, or is in no language of lamb's, has no answer.
    fn ask<Params: DeserializeOwned, T: serde::Serialize>(
        &self,
        params: Value,
        handler: fn(&View<'_>, Params) -> Answer<T>,
    ) -> Result<Value, ResponseError> {
        let uri: Uri = parsed(params["textDocument"]["uri"].clone())?;
        let params = parsed(params)?;
        let Some(view) = self.view(&uri) else { return Ok(Value::Null) };
        let answer = handler(&view, params).map_err(|why| error(ErrorCode::RequestFailed, why))?;
        Ok(json!(answer))
    }

    fn view(&self, uri: &Uri) -> Option<View<'_>> {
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
                let DidOpenTextDocumentParams { text_document: item } = parsed(params)?;
                let uri = item.uri.clone();
                self.documents.insert(uri.clone(), Document::open(item));
                uri
            }
            DidChangeTextDocument::METHOD => {
                let DidChangeTextDocumentParams { text_document: id, content_changes } =
                    parsed(params)?;
                let Some(document) = self.documents.get_mut(&id.uri) else { return Ok(()) };
                content_changes.iter().for_each(|change| document.change(change, client.unit));
                document.version = id.version;
                id.uri
            }
            DidCloseTextDocument::METHOD => {
                let DidCloseTextDocumentParams { text_document: id } = parsed(params)?;
                self.documents.remove(&id.uri);
                id.uri
            }
            _ => return Ok(()),
        };
        self.changed.insert(uri);
        Ok(())
    }

    /// A document that was closed gets an empty list, which takes its marks away.
    pub(crate) fn publish_diagnostics(&mut self, output: &mut impl Write) -> io::Result<()> {
        for uri in std::mem::take(&mut self.changed) {
            let found = contained(|| Ok(self.view(&uri).map(|view| diagnostics::all(&view))));
            let found = found.or_else(|fault| log(fault, output).map(|()| None))?;
            let version = self.documents.get(&uri).map(|document| document.version);
            let params = PublishDiagnosticsParams::new(uri, found.unwrap_or_default(), version);
            notify::<PublishDiagnostics>(params, output)?;
        }
        Ok(())
    }
}

/// A bug in lamb costs one answer, and not the session. No handler leaves a text half changed.
fn contained<T>(work: impl FnOnce() -> Result<T, ResponseError>) -> Result<T, ResponseError> {
    let bug = || error(ErrorCode::InternalError, "lamb has met a bug of its own; see its log");
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(bug()))
}

fn parsed<T: DeserializeOwned>(value: Value) -> Result<T, ResponseError> {
    serde_json::from_value(value)
        .map_err(|cause| error(ErrorCode::InvalidParams, cause.to_string()))
}

fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

fn log(fault: ResponseError, output: &mut impl Write) -> io::Result<()> {
    notify::<LogMessage>(
        LogMessageParams { typ: MessageType::ERROR, message: fault.message },
        output,
    )
}

fn notify<Kind: NotificationKind>(params: Kind::Params, output: &mut impl Write) -> io::Result<()> {
    Message::from(Notification::new(Kind::METHOD.to_owned(), params)).write(output)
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
