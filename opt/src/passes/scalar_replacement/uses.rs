//! Finds each use of a whole list: where the list comes from, and which slot it goes to.

use lamb_ir::FunctionId;
use rustc_hash::FxHashSet;

use crate::analysis::{DefUse, Definition, Graph, Node, Nodes, live_in};
use crate::ssa::{ENTRY, Exit, Function, Op, Operand, Ty, Value};

/// A longer chain of `Cons` and `Tail` is not followed to its start.
const MAX_CHAIN: usize = 24;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// All its cells are made for it.
    New,
    /// It is the list of this slot, or ends as that does.
    Slot(Node),
    /// It has cells that exist anyway, as a constant has, or an element of another list.
    Old,
}

pub(super) struct Use {
    pub(super) origin: Origin,
    /// Whether a cell is made for it in this function.
    pub(super) allocates: bool,
    /// Whether the same list is needed again afterwards.
    pub(super) is_shared: bool,
    /// The slot that it goes to, or `None` if it escapes.
    pub(super) to: Option<Node>,
}

/// Returns the slot of a parameter. The entry block's are those of the function's interface.
pub(super) fn slot_of(nodes: &Nodes, function: &Function, id: FunctionId, param: Value) -> Node {
    let position = function.blocks[ENTRY].params.iter().position(|&each| each == param);
    position.map_or(nodes.value(id, param), |position| nodes.interface(id) + 1 + position)
}

/// Returns the slot that the operand at this position of a call goes to.
pub(super) fn slot_of_argument(nodes: &Nodes, call: &[Operand], position: usize) -> Option<Node> {
    Some(nodes.interface(call[0].code().filter(|_| position > 0)?) + position)
}

/// Returns the slot that the operand at this position of an exit goes to.
pub(super) fn slot_after(
    nodes: &Nodes,
    function: &Function,
    id: FunctionId,
    exit: &Exit,
    position: usize,
) -> Option<Node> {
    match exit {
        Exit::Jump(target, _) => Some(nodes.value(id, function.blocks[*target].params[position])),
        Exit::Return(..) => Some(nodes.interface(id)),
        Exit::TailCall(call, _) => slot_of_argument(nodes, call, position),
        Exit::Branch { .. } | Exit::Unreachable => None,
    }
}

/// Returns whether an instruction only takes this operand apart, or makes a longer list from it.
pub(super) fn is_piecewise(op: Op, position: usize) -> bool {
    matches!((op, position), (Op::Head | Op::Tail | Op::IsEmpty | Op::Copy, _) | (Op::Cons, 1))
}

pub(super) fn uses_in(function: &Function, id: FunctionId, nodes: &Nodes) -> Vec<Use> {
    let is_list = |operand: Operand| matches!(function.type_of(operand), Ty::List(_));
    let graph = Graph::of(function);
    let def_use = DefUse::of(function, &graph.order);
    let live = live_in(function, &graph, |value| is_list(value.into()));
    let tracer = Tracer { function, id, nodes, def_use: &def_use };
    let mut uses = Vec::new();
    for &block in &graph.order {
        let data = &function.blocks[block];
        let live_out = data.exit.successors().flat_map(|next| &live[next]);
        let mut needed_later: FxHashSet<Operand> = live_out.map(|&value| value.into()).collect();
        for (position, &list) in
            data.exit.args().iter().enumerate().filter(|(_, arg)| is_list(**arg))
        {
            let to = slot_after(nodes, function, id, &data.exit, position);
            uses.push(tracer.trace(list, !needed_later.insert(list), to));
        }
        for inst in data.insts.iter().rev() {
            for (position, &list) in inst.args.iter().enumerate().filter(|(_, arg)| is_list(**arg))
            {
                let is_shared = !needed_later.insert(list);
                if inst.op == Op::Call {
                    uses.push(tracer.trace(
                        list,
                        is_shared,
                        slot_of_argument(nodes, &inst.args, position),
                    ));
                } else if !is_piecewise(inst.op, position) {
                    uses.push(tracer.trace(list, is_shared, None));
                }
            }
        }
    }
    uses
}

struct Tracer<'a> {
    function: &'a Function,
    id: FunctionId,
    nodes: &'a Nodes,
    def_use: &'a DefUse,
}

impl Tracer<'_> {
    /// Follows a list back through the instructions that it was made with.
    fn trace(&self, mut list: Operand, is_shared: bool, to: Option<Node>) -> Use {
        let mut allocates = false;
        for _ in 0..MAX_CHAIN {
            let inst = self.def_use.inst(self.function, list);
            let Some(inst) = inst.filter(|inst| matches!(inst.op, Op::Cons | Op::Tail | Op::Copy))
            else {
                break;
            };
            allocates |= inst.op == Op::Cons;
            list = inst.args[inst.args.len() - 1];
        }
        let origin = match (list, self.def_use.definition(list)) {
            (Operand::Value(param), Some(Definition::Param(..))) => {
                Origin::Slot(slot_of(self.nodes, self.function, self.id, param))
            }
            (Operand::List { .. }, _) if allocates => Origin::New,
            _ => {
                let callee = self.def_use.inst(self.function, list).and_then(|inst| inst.callee());
                callee.map_or(Origin::Old, |callee| Origin::Slot(self.nodes.interface(callee)))
            }
        };
        Use { origin, allocates, is_shared, to }
    }
}
