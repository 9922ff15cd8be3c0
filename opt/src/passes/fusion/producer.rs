//! Recognises a *producer*, by how each exit of a function makes the list that it returns.

use lamb_ir::FunctionId;

use crate::analysis::{DefUse, Graph};
use crate::ssa::{Block, Exit, Function, Module, Op, Operand, Operands};

pub(super) const MAX_SIZE: usize = 200;
/// How many tail calls are followed to find a function that builds something.
const MAX_DETOURS: usize = 3;

pub(super) enum Outcome {
    Empty,
    /// An element in front of the result of a call. They are the block's last two instructions.
    Element {
        element: Operand,
        rest: Rest,
    },
    /// A list in front of the result of a call, likewise.
    Elements {
        list: Operand,
        rest: Rest,
    },
    /// The result of a tail call.
    Detour(Rest),
    /// A list that comes from anywhere else.
    Other,
}

impl Outcome {
    fn rest(&self) -> Option<&Rest> {
        match self {
            Self::Element { rest, .. } | Self::Elements { rest, .. } | Self::Detour(rest) => {
                Some(rest)
            }
            Self::Empty | Self::Other => None,
        }
    }
}

/// The call that gives the rest of a list.
pub(super) struct Rest {
    pub(super) callee: FunctionId,
    pub(super) arguments: Operands,
}

/// Returns the outcome of each block that leaves the function.
pub(super) fn outcomes(function: &Function) -> Vec<(Block, Outcome)> {
    let graph = Graph::of(function);
    let def_use = DefUse::of(function, &graph.order);
    let rest =
        |call: &[Operand]| Some(Rest { callee: call[0].code()?, arguments: call[1..].into() });
    let is_known_empty = |block: Block, list: Operand| {
        let [from] = graph.predecessors[block][..] else { return false };
        let Exit::Branch { condition, yes, .. } = function.blocks[from].exit else { return false };
        yes == block
            && def_use
                .inst(function, condition)
                .is_some_and(|test| test.op == Op::IsEmpty && test.args[0] == list)
    };
    let in_front = |block: Block, returned: Operand| {
        let [.., call, link] = &function.blocks[block].insts[..] else { return None };
        let is_linked = link.result == Some(returned.value()?)
            && call.op == Op::Call
            && link.args.get(1)?.value() == call.result;
        if !is_linked || def_use.uses(call.result?).len() > 1 {
            return None;
        }
        let front = link.args[0];
        let rest = rest(&call.args)?;
        if link.op == Op::Cons {
            Some(Outcome::Element { element: front, rest })
        } else {
            (link.op == Op::Append).then_some(Outcome::Elements { list: front, rest })
        }
    };
    let outcome = |block: Block| match function.blocks[block].exit {
        Exit::Return(Some(list), _) if list.is_empty_list() || is_known_empty(block, list) => {
            Some(Outcome::Empty)
        }
        Exit::Return(Some(list), _) => Some(in_front(block, list).unwrap_or(Outcome::Other)),
        Exit::TailCall(ref call, _) => Some(rest(call).map_or(Outcome::Other, Outcome::Detour)),
        Exit::Return(None, _) | Exit::Jump(..) | Exit::Branch { .. } | Exit::Unreachable => None,
    };
    graph.order.iter().filter_map(|&block| Some((block, outcome(block)?))).collect()
}

/// Returns whether the function is small, and builds its list from the front or soon calls one that
/// does.
pub(super) fn is_worth_fusing(module: &Module, id: FunctionId) -> bool {
    let mut found = vec![id];
    for next in 0..=MAX_DETOURS {
        let Some(&id) = found.get(next) else { break };
        let function = &module.functions[id];
        if function.blocks.len() > MAX_SIZE || function.size() > MAX_SIZE {
            return false;
        }
        let outcomes = outcomes(function);
        // Any other recursion needs its result as a real list, so fusing would only unroll it.
        let goes_on = outcomes
            .iter()
            .filter(|(_, outcome)| outcome.rest().is_some_and(|rest| rest.callee == id));
        if function.calls().filter(|call| call[0] == id.into()).count() > goes_on.count() {
            return false;
        }
        for (_, outcome) in outcomes {
            match outcome {
                Outcome::Element { .. } | Outcome::Elements { .. } => return true,
                Outcome::Detour(rest) if !found.contains(&rest.callee) => found.push(rest.callee),
                Outcome::Detour(_) | Outcome::Empty | Outcome::Other => {}
            }
        }
    }
    false
}
