//! Gives each loop a *preheader*: a single block that enters it, where passes can put code that
//! must run before the loop.

use crate::analysis::{Graph, LoopForest};
use crate::ssa::{Exit, Function, Operand};

/// Returns whether it added any.
pub(crate) fn add_preheaders(function: &mut Function, graph: &Graph, loops: &LoopForest) -> bool {
    let blocks = function.blocks.len();
    for each in loops.iter().filter(|each| each.preheader.is_none()) {
        let preheader = function.add_block(Exit::Unreachable);
        let params = function.blocks[each.header].params.clone();
        let passed: Vec<Operand> = params
            .into_iter()
            .map(|param| function.add_param(preheader, function.types[param]))
            .collect();
        function.blocks[preheader].exit = Exit::jump(each.header, &passed);
        for &from in
            graph.predecessors[each.header].iter().filter(|&&from| !loops.contains(each, from))
        {
            function.blocks[from].exit.retarget(|_| preheader);
        }
    }
    function.blocks.len() != blocks
}
