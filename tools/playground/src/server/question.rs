//! Serves a question, such as that for a program's errors, with one HTTP response.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use tokio::io::AsyncWriteExt;
use tokio::time::timeout;

use super::pool::{Refusal, Workers};

pub(crate) const MAX_AT_ONCE: usize = 4;
const MAX_WAIT: Duration = Duration::from_secs(5);
const MAX_WORK_TIME: Duration = Duration::from_secs(20);

pub(crate) async fn answer(State(workers): State<Arc<Workers>>, question: Bytes) -> Response {
    match ask(&workers, &question).await {
        Ok(answer) => ([(CONTENT_TYPE, "application/json")], answer).into_response(),
        Err(refusal) => (StatusCode::SERVICE_UNAVAILABLE, refusal.to_string()).into_response(),
    }
}

async fn ask(workers: &Workers, question: &[u8]) -> Result<String, Refusal> {
    let (mut worker, mut input) = workers.start(MAX_WAIT).await?;
    let exchange = async {
        // A worker that stops reading has either answered or crashed, and its output tells which.
        _ = input.write_all(question).await;
        drop(input);
        worker.next_line().await?.ok_or(Refusal::Crashed)
    };
    timeout(MAX_WORK_TIME, exchange).await.map_err(|_| Refusal::OutOfTime)?
}
