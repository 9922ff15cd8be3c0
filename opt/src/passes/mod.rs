//! The passes. Start with [`pipeline`], which runs them in order.
//!
//! No pass removes, adds or reorders a run-time error, makes an endless program end or an ending
//! one endless, or changes a float by one bit. Each takes a valid function, leaves a valid one, and
//! returns whether it changed anything. A speculative pass may reorder errors, since a run that
//! meets one starts again without it.

mod accumulators;
mod budget;
mod conditions;
mod expand_append;
mod flat_records;
mod fusion;
mod hot_loops;
mod if_conversion;
mod inline;
mod inline_recursion;
mod jump_threading;
mod licm;
mod list;
mod list_lengths;
mod loop_rotation;
mod loop_versioning;
mod packing;
mod parallelise;
mod pipeline;
mod ranges;
mod reference_counting;
mod register_promotion;
mod runner;
mod scalar_replacement;
mod simplify;
mod sink;
mod specialise;
mod split_functions;
mod stack_checks;
mod strength_reduction;
mod switches;
mod tail_recursion;
#[cfg(test)]
pub(crate) mod testing;
mod unroll;
mod vectorise;
mod whole_numbers;

pub use list::{PASSES, Pass, PassSet};
pub(crate) use pipeline::optimise;
pub use runner::{Firings, Optimised};
