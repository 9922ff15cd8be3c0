//! The language server. It turns the protocol's requests into questions for the front end's
//! [`Index`](lamb_frontend::editor::Index), and the answers back.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows no language and no
//! back end, so it cannot run a program. The client sends each text, and the only file that the
//! server reads is `lamb.toml`.

#![forbid(unsafe_code)]

mod client;
mod colours;
mod diagnostics;
mod document;
mod editing;
mod navigation;
mod positions;
mod profile;
mod server;
mod uri;

use std::io::{self, BufRead, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use lsp_server::Message;

use server::Server;

/// How often an idle server looks for changes to `lamb.toml`.
const PROFILE_INTERVAL: Duration = Duration::from_millis(500);

/// Serves one client until it exits. Returns whether it asked for a shutdown first.
pub fn serve(input: impl BufRead + Send + 'static, output: &mut impl Write) -> io::Result<bool> {
    let messages = read_ahead(input);
    let mut server = Server::default();
    loop {
        // Diagnostics wait until no message is queued, so a burst of edits is checked only once.
        let message = match messages.try_recv() {
            Ok(message) => message,
            Err(_) => {
                server.publish_diagnostics(output)?;
                match messages.recv_timeout(PROFILE_INTERVAL) {
                    Ok(message) => message,
                    Err(RecvTimeoutError::Timeout) => continue,
                    Err(RecvTimeoutError::Disconnected) => return Ok(server.is_shut_down),
                }
            }
        };
        match message {
            Ok(Message::Request(request)) => {
                server.publish_diagnostics(output)?;
                Message::from(server.answer(request)).write(output)?;
            }
            Ok(Message::Notification(notice)) if notice.method == "exit" => {
                return Ok(server.is_shut_down);
            }
            Ok(Message::Notification(notice)) => server.note(notice, output)?,
            Ok(Message::Response(_)) => {}
            Err(cause) => refuse_unreadable(&cause, output)?,
        }
    }
}

/// Reads messages on another thread. A malformed one is passed on as an error, and reading
/// continues.
fn read_ahead(mut input: impl BufRead + Send + 'static) -> Receiver<io::Result<Message>> {
    let (sender, messages) = mpsc::channel();
    thread::spawn(move || {
        while let Some(message) = Message::read(&mut input).transpose() {
            let is_broken =
                message.as_ref().is_err_and(|cause| cause.kind() != io::ErrorKind::InvalidData);
            if is_broken || sender.send(message).is_err() {
                break;
            }
        }
    });
    messages
}

/// Answers a malformed message. The answer needs a null id, which `lsp_server` cannot write.
fn refuse_unreadable(cause: &io::Error, output: &mut impl Write) -> io::Result<()> {
    let code = lsp_server::ErrorCode::ParseError as i32;
    let message = cause.to_string();
    let error =
        serde_json::json!({ "code": code, "message": lamb_ir::spelling::cut_short(&message, 200) });
    let body = serde_json::json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
