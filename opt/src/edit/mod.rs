//! The edits to a function that the builder and several passes share.

mod checks;
mod constants;
mod duplicate;
mod inline;
mod iterations;
mod loops;
mod predicates;
mod preheaders;
mod repair;
mod spill;
mod writer;

pub(crate) use checks::append_check;
pub(crate) use constants::{Converter, name_lists, unname_lists};
pub(crate) use duplicate::{absorb_target, is_small};
pub(crate) use inline::inline_call;
pub(crate) use iterations::{Iteration, LimitTest, fallback};
pub(crate) use loops::{add_loop_variable, open_loop};
pub(crate) use predicates::Flattener;
pub(crate) use preheaders::add_preheaders;
pub(crate) use repair::repair;
pub(crate) use spill::{MAX_LOOPS_ENTERED, SpillLimits, spill};
pub(crate) use writer::Writer;
