//! Answers the requests of the playground's page, in a worker process or in the browser.
//!
//! A request is either a *question*, which has one answer, or a *session*, which runs a program and
//! exchanges input and output with the page. `web/src/protocol.ts` lists the JSON of both. It is
//! private to lamb and may change.

mod catalog;
pub mod limits;
pub mod question;
pub mod recording;
mod reply;
pub mod request;
pub mod session;
mod tree;
mod variables;
