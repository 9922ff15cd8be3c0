//! Serves a run over a WebSocket. Closing the socket ends the run.
//!
//! Each message from the page goes to the worker's standard input, and an empty message closes
//! that. Each line from the worker becomes a message. If the server ends the run, the closing frame
//! says why.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::extract::ws::{CloseFrame, Message, Utf8Bytes, WebSocket, WebSocketUpgrade, close_code};
use axum::response::Response;
use futures_util::stream::{SplitSink, SplitStream};
use futures_util::{SinkExt, StreamExt};
use tokio::io::AsyncWriteExt;
use tokio::process::ChildStdin;
use tokio::sync::mpsc::{self, Receiver, Sender};
use tokio::time::{sleep, timeout};

use super::pool::{MAX_REQUEST_BYTES, Refusal, Worker, Workers};

pub(crate) const MAX_AT_ONCE: usize = 4;
/// How long to wait for a free worker. It is enough for a run that was just stopped to end.
const MAX_WAIT: Duration = Duration::from_secs(1);
/// This includes the time that a program waits for its user to type.
const MAX_SESSION_TIME: Duration = Duration::from_secs(30 * 60);
/// The page sends a line only when the program asks for one.
const MAX_UNREAD_MESSAGES: usize = 8;

pub(crate) async fn open(
    State(workers): State<Arc<Workers>>,
    upgrade: WebSocketUpgrade,
) -> Response {
    let upgrade = upgrade.max_message_size(MAX_REQUEST_BYTES).max_frame_size(MAX_REQUEST_BYTES);
    upgrade.on_upgrade(async move |socket| {
        let (mut to_page, mut from_page) = socket.split();
        let (code, reason) = match relay(&workers, &mut from_page, &mut to_page).await {
            Ok(()) => (close_code::NORMAL, String::new()),
            Err(refusal) => (close_code::POLICY, refusal.to_string()),
        };
        let farewell = async {
            _ = to_page
                .send(Message::Close(Some(CloseFrame { code, reason: reason.into() })))
                .await;
            // Dropping a socket with unread data resets it, and the page could lose the reason.
            while let Some(Ok(_)) = from_page.next().await {}
        };
        _ = timeout(MAX_WAIT, farewell).await;
    })
}

async fn relay(
    workers: &Workers,
    from_page: &mut SplitStream<WebSocket>,
    to_page: &mut SplitSink<WebSocket, Message>,
) -> Result<(), Refusal> {
    let (worker, input) = workers.start(MAX_WAIT).await?;
    // The queue lets the server notice that the page has gone, even while a write to the worker
    // blocks.
    let (queue, unread) = mpsc::channel(MAX_UNREAD_MESSAGES);
    tokio::spawn(feed(input, unread));
    tokio::select! {
        () = listen(from_page, queue) => Ok(()),
        outcome = report(worker, to_page) => outcome,
        () = sleep(MAX_SESSION_TIME) => Err(Refusal::OutOfTime),
    }
}

/// Queues the page's messages. Returns when the page disconnects or overfills the queue.
async fn listen(from_page: &mut SplitStream<WebSocket>, queue: Sender<Utf8Bytes>) {
    while let Some(Ok(message)) = from_page.next().await {
        if let Message::Text(text) = message
            && let Err(mpsc::error::TrySendError::Full(_)) = queue.try_send(text)
        {
            return;
        }
    }
}

async fn feed(mut input: ChildStdin, mut unread: Receiver<Utf8Bytes>) {
    while let Some(text) = unread.recv().await
        && !text.is_empty()
        && input.write_all(text.as_bytes()).await.is_ok()
    {}
}

async fn report(
    mut worker: Worker<'_>,
    to_page: &mut SplitSink<WebSocket, Message>,
) -> Result<(), Refusal> {
    while let Some(line) = worker.next_line().await?
        && to_page.send(Message::text(line)).await.is_ok()
    {}
    Ok(())
}
