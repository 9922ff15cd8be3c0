//! The playground's compiler as WebAssembly, for a page with no `lamb serve` behind it. It takes and
//! gives the same lines of JSON as the server's child processes do.
//!
//! This crate is internal to `lamb` and promises no stable interface. For any other target it is empty.

#![cfg(target_family = "wasm")]

mod boundary;
mod session;

use std::cell::RefCell;
use std::pin::Pin;
use std::task::{Context, Waker};

use lamb_playground::protocol::question::{self, Host};

thread_local! {
    /// A worker has one run, which is kept here while it waits for input.
    static RUN: RefCell<Option<Pin<Box<dyn Future<Output = ()>>>>> = RefCell::new(None);
}

fn answer() {
    let request = boundary::receive().unwrap_or_default();
    boundary::send(&question::answer(&String::from_utf8_lossy(&request), &Host::BROWSER));
}

/// Starts the run, or resumes it once more input has come.
fn run() {
    RUN.with_borrow_mut(|run| {
        let run = run.get_or_insert_with(|| Box::pin(session::run()));
        _ = run.as_mut().poll(&mut Context::from_waker(Waker::noop()));
    });
}
