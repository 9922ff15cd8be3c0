//! Shape analysis: how long each list in the program can be, and which lists may share cons cells.
//!
//! Lambdish has no tuples, so its programs use short lists as points, records and optional values.
//! This finds them. [`flows`] reads the code and sorts its lists into [`classes`]. Their
//! [`lengths`] then spread forward from where they are made.

mod classes;
mod flows;
mod lengths;

use std::collections::hash_map::Entry;

use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use super::{CallGraph, Node, Nodes};
use crate::ssa::{Module, Op, Operand, Ty, Value};
use flows::{Flows, Place};
use lengths::{Change, Lengths};

#[derive(Default)]
pub(crate) struct Shapes {
    pub(crate) nodes: Nodes,
    /// For each node, its class and that of its elements.
    classes: Vec<(Node, Option<Node>)>,
    lengths: Vec<Lengths>,
}

impl Shapes {
    pub(crate) fn of(module: &Module, calls: &CallGraph) -> Self {
        let nodes = Nodes::of(module, calls);
        let mut flows = Flows::new(&nodes, &module.static_cells);
        for &id in &calls.callees_first {
            flows.read(&nodes, &module.functions[id], id);
        }
        let classes = flows.classes.finish();
        let number = |place: Place| match place {
            Place::List(node) => node,
            Place::Elements(node) => classes.len() + classes[node].0,
        };
        let sources = flows.sources.into_iter().map(|(lengths, to)| (lengths, number(to)));
        let edges = flows.edges.into_iter().map(|(from, how, to)| (number(from), how, number(to)));
        let lengths = spread(2 * classes.len(), sources.collect(), edges.collect());
        Self { nodes, classes, lengths }
    }

    pub(crate) fn lengths(&self, id: FunctionId, list: Value) -> Lengths {
        self.lengths_at(self.nodes.value(id, list))
    }

    pub(crate) fn lengths_at(&self, node: Node) -> Lengths {
        self.lengths[node]
    }

    /// Returns the type of the elements of each class that is given any by `Cons`, or `None` where
    /// the code that fills and reads them does not agree on one.
    pub(crate) fn element_types(
        &self,
        module: &Module,
        calls: &CallGraph,
    ) -> FxHashMap<Node, Option<Ty>> {
        let mut types = FxHashMap::default();
        for op in [Op::Cons, Op::Head] {
            for &id in &calls.callees_first {
                let function = &module.functions[id];
                for inst in function.insts().filter(|inst| inst.op == op) {
                    let result = inst.result.map(Operand::from);
                    let first = Some(inst.args[0]);
                    let (list, element) =
                        if op == Op::Cons { (result, first) } else { (first, result) };
                    let Some((Operand::Value(list), element)) = list.zip(element) else { continue };
                    let ty = function.type_of(element);
                    match types.entry(self.class(self.nodes.value(id, list))) {
                        Entry::Occupied(mut known) if *known.get() != Some(ty) => {
                            _ = known.insert(None)
                        }
                        Entry::Vacant(unknown) if op == Op::Cons => _ = unknown.insert(Some(ty)),
                        Entry::Occupied(_) | Entry::Vacant(_) => {}
                    }
                }
            }
        }
        types
    }

    pub(crate) fn class(&self, node: Node) -> Node {
        self.classes[node].0
    }

    /// Returns the class of the lists of scalars inside the lists of a node, which are this deep.
    pub(crate) fn innermost(&self, node: Node, depth: u32) -> Option<Node> {
        (1..depth).try_fold(self.class(node), |class, _| self.classes[class].1)
    }

    /// Returns the lengths that those innermost lists have as elements, at a depth of 2 or more.
    pub(crate) fn innermost_lengths(&self, node: Node, depth: u32) -> Lengths {
        let holders = self.innermost(node, depth - 1);
        holders.map_or(Lengths::ANY, |class| self.lengths[self.classes.len() + class])
    }

    /// Returns, for each class, the lengths of all its lists.
    pub(crate) fn lengths_of_classes(&self) -> Vec<Lengths> {
        let (of_lists, of_elements) = self.lengths.split_at(self.classes.len());
        let mut joined = vec![Lengths::default(); self.classes.len()];
        for (node, &(class, element)) in self.classes.iter().enumerate() {
            joined[class] = joined[class].join(of_lists[node]);
            element.into_iter().for_each(|it| joined[it] = joined[it].join(of_elements[node]));
        }
        joined
    }
}

/// Propagates lengths along the edges until nothing changes. A set can grow only once for each of
/// its few bits, so this takes linear time.
fn spread(
    count: usize,
    mut waiting: Vec<(Lengths, usize)>,
    mut edges: Vec<(usize, Change, usize)>,
) -> Vec<Lengths> {
    edges.sort_unstable_by_key(|&(from, ..)| from);
    let mut all = vec![Lengths::default(); count];
    while let Some((lengths, place)) = waiting.pop() {
        let grown = all[place].join(lengths);
        if std::mem::replace(&mut all[place], grown) != grown {
            let outgoing = edges[edges.partition_point(|&(from, ..)| from < place)..].iter();
            let outgoing = outgoing.take_while(|&&(from, ..)| from == place);
            waiting.extend(outgoing.map(|&(_, change, to)| (grown.after(change), to)));
        }
    }
    all
}
