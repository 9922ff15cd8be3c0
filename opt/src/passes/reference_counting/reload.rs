//! Removes each block parameter that is always the head or the tail of another, and loads it from
//! that one. As a parameter it would need a reference of its own, and as a projection it needs none.
//! Loop rotation makes such parameters, when a loop's test looks into the first element.

use crate::analysis::{DefUse, Graph};
use crate::ssa::{Block, Exit, Function, Inst, Op, Ty};

/// The parameters of a block are compared in pairs only if it has no more than this.
const MAX_COMPARED: usize = 16;

pub(super) fn reload_projections(function: &mut Function, graph: &Graph) {
    let is_list = |ty: Ty| matches!(ty, Ty::List(_) | Ty::Flat(_));
    let has_pairs = |&&block: &&Block| {
        let params = &function.blocks[block].params;
        params.len() <= MAX_COMPARED
            && params.iter().filter(|&&param| is_list(function.types[param])).count() > 1
    };
    let joins: Vec<Block> = graph.order[1..].iter().filter(has_pairs).copied().collect();
    if joins.is_empty() {
        return;
    }
    let def_use = DefUse::of(function, &graph.order);
    let mut loads: Vec<(Block, Inst)> = Vec::new();
    for block in joins {
        let mut position = 0;
        while let Some(&param) = function.blocks[block].params.get(position) {
            let params = &function.blocks[block].params;
            let is_always = |&(op, whole): &(Op, usize)| {
                let parts = graph.passed_to(function, block, position);
                parts.zip(graph.passed_to(function, block, whole)).all(|(part, whole)| {
                    def_use
                        .inst(function, part)
                        .is_some_and(|inst| inst.op == op && inst.args[0] == whole)
                })
            };
            let mut sources =
                (0..params.len()).flat_map(|whole| [(Op::Head, whole), (Op::Tail, whole)]);
            let Some((op, whole)) =
                sources.find(is_always).filter(|_| is_list(function.types[param]))
            else {
                position += 1;
                continue;
            };
            loads.push((
                block,
                Inst::new(op, &[params[whole].into()], Some(param), function.site_at(block)),
            ));
            function.blocks[block].params.remove(position);
            for &from in &graph.predecessors[block] {
                if let Exit::Jump(_, args) = &mut function.blocks[from].exit {
                    args.remove(position);
                }
            }
        }
    }
    // A later load may define the list that an earlier one reads, so each goes in front.
    loads.into_iter().for_each(|(block, load)| function.blocks[block].insts.insert(0, load));
}
