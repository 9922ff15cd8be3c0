//! Scalar replacement: passes and returns the elements of a list of proved length in registers, so
//! that the list need never be built. It serves points, records, and the pairs that stand for two
//! results. See Baker-Finch, Glynn and Peyton Jones, "Constructed Product Result Analysis for
//! Haskell" (2004).
//!
//! A *slot* is a parameter of a function or a block, or a function's result. [`uses`] finds what
//! each slot is given, and where its list *escapes*: is needed whole, as when it is put in another
//! list. [`choice`] decides which slots to split into their elements, and [`rewrite`] does that. A
//! list is then built only where it escapes.

mod choice;
mod rewrite;
mod uses;

use crate::analysis::CallGraph;
use crate::ssa::Module;
use choice::Choice;

pub(super) fn split_lists(module: &mut Module, calls: &CallGraph) -> bool {
    if !module.has_lists(&calls.callees_first) {
        return false;
    }
    let Some(choice) = Choice::of(module, calls) else { return false };
    rewrite::rewrite(module, calls, &choice);
    true
}
