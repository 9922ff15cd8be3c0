//! The functions that pass between this module and its worker, `web/src/transports/worker.ts`.

#![allow(unsafe_code)]

use std::time::Duration;

#[link(wasm_import_module = "worker")]
unsafe extern "C" {
    /// The length of the page's next message, or -1 if there is none yet.
    safe fn next_length() -> isize;
    /// Copies that message to `address`, and forgets it.
    fn take_next(address: *mut u8);
    fn post(address: *const u8, length: usize);
    safe fn milliseconds() -> f64;
}

#[unsafe(no_mangle)]
extern "C" fn answer() {
    crate::answer();
}

#[unsafe(no_mangle)]
extern "C" fn run() {
    crate::run();
}

pub(crate) fn receive() -> Option<Vec<u8>> {
    let mut message = vec![0; usize::try_from(next_length()).ok()?];
    // SAFETY: the worker writes as many bytes as it has just announced.
    unsafe { take_next(message.as_mut_ptr()) };
    Some(message)
}

pub(crate) fn send(message: &serde_json::Value) {
    let text = message.to_string();
    // SAFETY: the worker only reads those bytes, and is done with them when it returns.
    unsafe { post(text.as_ptr(), text.len()) };
}

/// The time since some fixed moment.
pub(crate) fn clock() -> Duration {
    Duration::from_secs_f64(milliseconds() / 1000.0)
}
