//! Liveness analysis. A value is *live* at a point if some path from there uses it before defining
//! it again. A value may have several definitions, so this also works before SSA form is repaired.

use index_vec::{IndexVec, index_vec};

use super::Graph;
use crate::ssa::{Block, Function, Operand, Value};

/// The values that are live at the start of each block, in ascending order. A block's own
/// parameters are not among them.
pub(crate) type LiveIn = IndexVec<Block, Vec<Value>>;

/// Follows each `wanted` value back from its uses, so the cost is the size of the answer.
pub(crate) fn live_in(
    function: &Function,
    graph: &Graph,
    wanted: impl Fn(Value) -> bool,
) -> LiveIn {
    let mut events = events(function, graph, wanted);
    events.sort_unstable();
    let mut live: LiveIn = index_vec![Vec::new(); function.blocks.len()];
    let mut defines: IndexVec<Block, Option<Value>> = index_vec![None; function.blocks.len()];
    let mut waiting = Vec::new();
    for (value, event, block) in events {
        match event {
            Event::Definition => defines[block] = Some(value),
            Event::OpenUse => waiting.push(block),
        }
        while let Some(block) = waiting.pop() {
            if live[block].last() != Some(&value) {
                live[block].push(value);
                waiting.extend(
                    graph.predecessors[block].iter().filter(|&&from| defines[from] != Some(value)),
                );
            }
        }
    }
    live
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Definition,
    /// A use with no definition before it in its block.
    OpenUse,
}

fn events(
    function: &Function,
    graph: &Graph,
    wanted: impl Fn(Value) -> bool,
) -> Vec<(Value, Event, Block)> {
    let mut defined_in: IndexVec<Value, Option<Block>> = index_vec![None; function.types.len()];
    let mut events = Vec::new();
    for &block in &graph.order {
        let mut note = |uses: &[Operand], definitions: &[Value]| {
            let open = uses
                .iter()
                .filter_map(|each| each.value())
                .filter(|&value| defined_in[value] != Some(block));
            events.extend(
                open.filter(|&value| wanted(value)).map(|value| (value, Event::OpenUse, block)),
            );
            for &value in definitions.iter().filter(|&&value| wanted(value)) {
                defined_in[value] = Some(block);
                events.push((value, Event::Definition, block));
            }
        };
        let data = &function.blocks[block];
        note(&[], &data.params);
        data.insts.iter().for_each(|inst| note(&inst.args, inst.result.as_slice()));
        note(data.exit.args(), &[]);
    }
    events
}
