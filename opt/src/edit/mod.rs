//! The changes to a function that the builder and several passes share.

mod duplicate;
mod preheaders;
mod repair;
mod spill;

pub(crate) use duplicate::{absorb_target, is_small};
pub(crate) use preheaders::add_preheaders;
pub(crate) use repair::repair;
pub(crate) use spill::{MOST_LOOPS_ENTERED, Room, spill};
