//! Reads the quadruples that a student's BabyDuck compiler prints, in whatever [`Form`] they have.
//!
//! 1. `cells` cuts the text into records of cells, and knows no form.
//! 2. `rows` matches the records against the form's patterns.
//! 3. `structure` finds the functions and the calls.
//! 4. `symbols` works out what each operand is, with the help of `tables`.
//! 5. `translate` writes all that as a classic object file, which is lifted like any other.
//!
//! This crate is internal to `lamb` and promises no stable interface. It runs no program.

#![forbid(unsafe_code)]

mod cells;
mod form;
mod rows;
mod structure;
mod symbols;
mod tables;
mod translate;

pub use cells::{Cell, Record, records};
pub use form::{Area, Constants, Form, Kind, Pattern, Role, Slot, Table};
pub use rows::{Listing, Row};
pub use symbols::{Declared, DeclaredFunction};
pub use translate::{Lifted, is_declared};

/// An error is at a row of the listing.
type Read<T> = Result<T, Box<lamb_ir::Diagnostic>>;
