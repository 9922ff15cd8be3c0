//! The passes. [`table`] lists them in order, and [`pipeline`] runs them.
//!
//! None removes, adds or reorders a run-time error, makes an endless program end, or changes a
//! float by one bit. Each takes a valid function, leaves one, and says whether it changed anything.

mod accumulators;
mod addresses;
mod appends;
mod base_cases;
mod budget;
mod carried_loads;
mod conditions;
mod context;
mod counting;
mod equalities;
mod fixed_cells;
mod fusion;
mod globals;
mod heat;
mod hoist;
mod inline;
mod lazy;
mod lengths;
mod packing;
mod pass;
mod peel;
mod pieces;
mod pipeline;
mod ranges;
mod reciprocals;
mod returns;
mod rotate;
mod selects;
mod simplify;
mod sink;
mod specialise;
mod stack_checks;
mod strides;
mod table;
mod tail_loops;
#[cfg(test)]
pub(crate) mod testing;
mod threading;
mod unroll;
mod vectors;
mod versions;
mod whole_numbers;

pub use pass::{Pass, PassSet};
pub(crate) use pipeline::run;
pub use pipeline::{Firings, Optimised};
pub use table::PASSES;
