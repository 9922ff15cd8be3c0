//! Gives a number, called a *node*, to each value, parameter and result in the program. The
//! analyses that follow data from one function to another build their graphs from these nodes.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use super::CallGraph;
use crate::ssa::{Exit, Function, Module, Op, Operand, Ty, Value};

pub(crate) type Node = usize;

/// Stands for all that an analysis cannot follow, such as memory.
pub(crate) const OUTSIDE: Node = 0;

/// The types of a function's parameters, and that of its result.
type Signature = (Vec<Ty>, Option<Ty>);

/// An *interface* is the node of a function's result. Those of its parameters follow it.
#[derive(Default)]
pub(crate) struct Nodes {
    pub(crate) count: usize,
    first_value: IndexVec<FunctionId, Node>,
    interfaces: IndexVec<FunctionId, Node>,
    /// All function values of one type share an interface, since a call may reach any of them.
    shared_interfaces: FxHashMap<Signature, Node>,
}

impl Nodes {
    pub(crate) fn of(module: &Module, calls: &CallGraph) -> Self {
        let unset = index_vec![OUTSIDE; module.functions.len()];
        let mut nodes = Self {
            count: OUTSIDE + 1,
            first_value: unset.clone(),
            interfaces: unset,
            shared_interfaces: FxHashMap::default(),
        };
        for &id in &calls.callees_first {
            let function = &module.functions[id];
            let params = function.params().iter().map(|&param| function.types[param]);
            nodes.first_value[id] = nodes.add(function.types.len());
            nodes.interfaces[id] = match calls.is_value[id] {
                true => nodes.add_shared((params.collect(), function.result)),
                false => nodes.add(1 + params.len()),
            };
            for (call, result) in calls_of_values(function) {
                nodes.add_shared(signature(function, call, result));
            }
        }
        nodes
    }

    fn add(&mut self, count: usize) -> Node {
        self.count += count;
        self.count - count
    }

    fn add_shared(&mut self, signature: Signature) -> Node {
        if let Some(&interface) = self.shared_interfaces.get(&signature) {
            return interface;
        }
        let interface = self.add(1 + signature.0.len());
        self.shared_interfaces.insert(signature, interface);
        interface
    }

    pub(crate) fn value(&self, id: FunctionId, value: Value) -> Node {
        self.first_value[id] + value.index()
    }

    pub(crate) fn interface(&self, id: FunctionId) -> Node {
        self.interfaces[id]
    }

    pub(crate) fn interface_of_call(
        &self,
        caller: &Function,
        call: &[Operand],
        result: Option<Ty>,
    ) -> Node {
        let shared = || self.shared_interfaces[&signature(caller, call, result)];
        call[0].code().map_or_else(shared, |id| self.interface(id))
    }
}

fn signature(caller: &Function, call: &[Operand], result: Option<Ty>) -> Signature {
    (call[1..].iter().map(|&argument| caller.type_of(argument)).collect(), result)
}

/// Returns the operands of each indirect call, with the type of its result.
fn calls_of_values(function: &Function) -> impl Iterator<Item = (&[Operand], Option<Ty>)> {
    let plain = function.insts().filter(|inst| inst.op == Op::Call);
    let plain = plain.map(|inst| (&inst.args[..], inst.result.map(|each| function.types[each])));
    let last = function.blocks.iter().filter(|data| matches!(data.exit, Exit::TailCall(..)));
    let last = last.map(|data| (data.exit.args(), function.result));
    plain.chain(last).filter(|(call, _)| call[0].code().is_none())
}
