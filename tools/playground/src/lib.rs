//! The Rust side of the playground, a web page on which to write, run and step through programs.
//!
//! - `protocol` answers the page's requests. It is also compiled to WebAssembly, for the static
//!   site, so it uses no file, process or native code.
//! - `server` is the web server of `lamb serve`. It passes each request to a new process.
//! - `worker` is what that process runs: the protocol over standard input and output, with the JIT.
//!
//! The last two need the feature `server`. This crate is internal to `lamb` and promises no stable
//! interface.

#![forbid(unsafe_code)]

pub mod protocol;
#[cfg(feature = "server")]
pub mod server;
#[cfg(feature = "server")]
pub mod worker;
