//! Register promotion: keeps in a register what a loop would load from memory and store there again
//! and again. That is done for [`globals`], and for the [`elements`] of arrays whose index stays
//! the same. A global that holds one of the program's [`constants`] needs no register at all.

mod constants;
mod elements;
mod globals;

pub(super) use constants::{constant_globals, replace_loads};
pub(super) use elements::promote_elements;
pub(super) use globals::{MAX_IN_FUNCTION, loaded_globals, promote_globals, remove_unread_stores};
