//! Finds the calls that may run on other threads, in a program whose only effect is its result.
//!
//! A *task* is a heavy call that needs the result of no other task. The *spine* of a recursion is
//! its last call of itself on each path. So `+(work(i), rest(i + 1))` is a task and a spine, and so
//! is `+(fib(n - 1), fib(n - 2))`. Each function that has tasks, or leads to some, gets up to two
//! copies:
//!
//! - Its *open* version computes the same result, but calls each task through a [`gate`]. There the
//!   run time may hand it a result that another thread has computed.
//! - Its [`scout`] only counts through the spine and calls the same gates. Other threads run that
//!   to find the tasks.
//!
//! The function itself, the *closed* version, passes no gate. Small calls run that, and an open
//! recursion goes over to it when sharing does not pay. Results are combined by the open version, in
//! the program's order. A run that meets an error starts again without this pass.
//!
//! The split into a sequential stage and a parallel one is that of Raman and others,
//! "Parallel-Stage Decoupled Software Pipelining" (2008).

mod checks;
mod dependence;
mod gate;
mod opener;
mod outline;
mod recursion;
mod rounds;
mod scout;
mod tasks;
#[cfg(test)]
mod tests;
mod weight;

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;

use crate::Settings;
use crate::analysis::{CallGraph, Effects};
use crate::ssa::{ENTRY, Exit, Module};
use gate::with_signature_of;
use opener::{Approach, Opener};

pub(super) fn parallelise(
    module: &mut Module,
    calls: &CallGraph,
    effects: &Effects,
    settings: Settings,
) -> bool {
    let entry = module.entry;
    let is_pure = |&id: &FunctionId| id == entry || effects.of_call(id.into()).is_pure();
    let is_entered_once = calls.callers[entry].is_empty() && !calls.is_value[entry];
    if !module.globals.is_empty() || !is_entered_once || !calls.callees_first.iter().all(is_pure) {
        return false;
    }
    let main = module.functions.push(module.functions[entry].clone());
    let mut opener = Opener::new(module, calls, effects, settings, main);
    let way_in = opener.way_in(main, &Approach::default());
    if module.gates.values().any(|gate| gate.scout.is_some()) {
        let mut start = with_signature_of(&module.functions[entry], "");
        let site = module.functions[entry].site_at(ENTRY);
        start.blocks[ENTRY].exit = Exit::TailCall([way_in.into()][..].into(), site);
        module.functions[entry] = start;
        return true;
    }
    module.functions.truncate(main.index());
    module.gates.clear();
    false
}

/// Returns which functions other threads may run. Only those need to be stoppable.
pub(super) fn run_by_helpers(module: &Module, calls: &CallGraph) -> IndexVec<FunctionId, bool> {
    let mut is_reached = index_vec![false; module.functions.len()];
    let mut waiting: Vec<FunctionId> =
        module.gates.values().filter_map(|gate| Some(gate.scout?.function)).collect();
    waiting.extend(calls.callees_first.iter().filter(|&&id| calls.is_value[id]));
    while let Some(id) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[id], true) {
            waiting.extend(module.functions[id].calls().filter_map(|call| call[0].code()));
        }
    }
    is_reached
}
