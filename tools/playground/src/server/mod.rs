//! The web server. It serves the page's files, and starts a worker process for each request.
//!
//! The server never compiles or runs a program, so no program can stall or crash it. It does not
//! even parse the requests: it writes each to a worker's standard input, and sends each line of the
//! worker's standard output back to the page.

mod guard;
mod page;
mod pool;
mod question;
mod session;

use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;

use axum::extract::DefaultBodyLimit;
use axum::routing::{get, post};
use axum::serve::ListenerExt;
use axum::{Router, middleware};

pub use pool::WorkerCommand;
use pool::{MAX_REQUEST_BYTES, Workers};

pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
}

impl Server {
    /// Listens on the loopback address alone. Port 0 takes any free one.
    pub fn bind(port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        listener.set_nonblocking(true)?;
        Ok(Self { address: listener.local_addr()?, listener })
    }

    pub fn url(&self) -> String {
        format!("http://{}/", self.address)
    }

    /// Serves for ever, starting one of the two commands for each question and for each session.
    pub fn serve(self, questions: WorkerCommand, sessions: WorkerCommand) -> io::Result<()> {
        let questions = Arc::new(Workers::new(questions, question::MAX_AT_ONCE));
        let sessions = Arc::new(Workers::new(sessions, session::MAX_AT_ONCE));
        let routes = Router::new()
            .route("/internal/question", post(question::answer).with_state(questions))
            .route("/internal/session", get(session::open).with_state(sessions))
            .fallback_service(get(page::file))
            .layer(DefaultBodyLimit::max(MAX_REQUEST_BYTES))
            .layer(middleware::from_fn_with_state(self.address.port(), guard::admit));
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            // Output comes in small pieces, which TCP should send at once and not gather.
            axum::serve(listener.tap_io(|stream| _ = stream.set_nodelay(true)), routes).await
        })
    }
}
