//! The library's one error.

use std::fmt;

/// Why a program was rejected, or why its run failed. It displays as `lamb` would print it.
#[derive(Debug)]
pub struct Error(pub(crate) lamb_driver::Error);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Error {}
