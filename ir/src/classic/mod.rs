//! The classic quadruples of the imperative languages: one numbered list for the whole program,
//! over virtual addresses, with a function directory and a table of constants.
//!
//! `docs/classic.md` describes them. Each language has its own [`Format`], and nothing here names
//! one. [`read`] checks each line of an object file, and [`lift`] turns it into the typed
//! quadruples that the verifier and the back ends take.

mod directory;
mod format;
mod lift;
mod names;
mod object;
mod read;
mod row;
mod write;

pub use format::{
    Address, AddressRange, Align, Class, Form, Format, IntDivision, Meaning, Numbering, Operator,
    Part, Pointers, PrintStyle, Role, Segment,
};
pub use lift::lift;
pub use object::{Entry, Field, Object, Row, Scope, Variable};
pub use read::{language_of, read};
pub use write::write;

/// Files that a release accepted must always load, so a change may only add to version 1.
const VERSION: u64 = 1;
