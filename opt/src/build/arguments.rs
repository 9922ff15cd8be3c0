//! How arguments get from `param` quadruples to the callee's slots.
//!
//! A machine's stack arguments have a limit, so a long run of arguments is packed in a record,
//! which counts as one argument. A long run of such records is packed in turn. With runs of 10, a
//! call of 123 arguments would pass one record of records, two records and three plain arguments.

use index_vec::IndexVec;
use lamb_ir::SlotId;
use rustc_hash::FxHashMap;

use super::variables::Home;
use super::{Builder, NoResult, Shared};
use crate::ssa::{ENTRY, Field, Op, Operand, Operands, RecordId, Service, Ty, Value};

const RUN: usize = 64;
const TINY_RUN: usize = 3;

lamb_ir::index_type!(pub(super) NodeId);

/// The top of the stack of arguments that wait for their calls.
pub(super) type ArgumentStack = Option<NodeId>;

/// Equal stacks share their nodes, so paths that meet have their arguments in the same variables.
#[derive(Default)]
pub(super) struct ArgumentStacks {
    nodes: IndexVec<NodeId, Node>,
    above: FxHashMap<(ArgumentStack, Option<Ty>), NodeId>,
}

#[derive(Clone, Copy)]
struct Node {
    below: ArgumentStack,
    /// `None` marks the start of a call.
    variable: Option<Value>,
    /// How many arguments the call has so far, packed or not.
    count: usize,
}

impl Shared<'_> {
    fn run_length(&self) -> usize {
        if self.settings.has_tiny_limits { TINY_RUN } else { RUN }
    }

    fn argument_record(&mut self, fields: Vec<Ty>) -> RecordId {
        *self
            .argument_records
            .entry(fields)
            .or_insert_with_key(|fields| self.records.push(fields.clone()))
    }

    /// Returns the type that holds these arguments. Their number is a power of the length of a run.
    fn packed(&mut self, types: &[Ty]) -> Ty {
        if let [only] = types {
            return *only;
        }
        let fields =
            types.chunks(types.len() / self.run_length()).map(|part| self.packed(part)).collect();
        Ty::Record(self.argument_record(fields))
    }
}

impl Builder<'_, '_> {
    pub(super) fn open_call(&mut self) -> NoResult {
        self.push_node(None, 0);
        None
    }

    pub(super) fn push_argument(&mut self, mut argument: Operand) -> NoResult {
        let top = self.unfinished.arguments.expect("the verifier has found the `era`");
        let count = self.argument_stacks.nodes[top].count + 1;
        let run = self.shared.run_length();
        // Each zero at the end of the count, written in base `run`, is a run that is now complete.
        let mut digits = count;
        while digits.is_multiple_of(run) {
            argument = self.pack_run(argument);
            digits /= run;
        }
        let variable = self.push_node(Some(self.function.type_of(argument)), count)?;
        self.assign(variable, Op::Copy, &[argument])
    }

    /// Adds the arguments of the innermost unfinished call to its callee.
    pub(super) fn pop_arguments(&mut self, call: &mut Operands) {
        call.extend(std::iter::from_fn(|| self.pop_node()));
        call[1..].reverse();
    }

    /// Takes the rest of the run that `last` completes off the stack, and returns its record.
    fn pack_run(&mut self, last: Operand) -> Operand {
        let mut fields = vec![last];
        fields.extend((1..self.shared.run_length()).filter_map(|_| self.pop_node()));
        fields.reverse();
        let record = self
            .shared
            .argument_record(fields.iter().map(|&each| self.function.type_of(each)).collect());
        let holder = self.value(Op::Service(Service::NewRecord(record)), &[], Ty::Record(record));
        for (value, index) in fields.into_iter().zip(0..) {
            self.effect(Op::StoreField(Field { record, index }), &[holder, value]);
        }
        holder
    }

    fn push_node(&mut self, ty: Option<Ty>, count: usize) -> Option<Value> {
        let ArgumentStacks { nodes, above } = &mut self.argument_stacks;
        let below = self.unfinished.arguments;
        let new = || {
            nodes.push(Node { below, variable: ty.map(|ty| self.function.types.push(ty)), count })
        };
        let top = *above.entry((below, ty)).or_insert_with(new);
        self.unfinished.arguments = Some(top);
        nodes[top].variable
    }

    /// Returns the top argument, or `None` when it pops the marker for the start of a call.
    fn pop_node(&mut self) -> Option<Operand> {
        let node = self.argument_stacks.nodes[self.unfinished.arguments?];
        self.unfinished.arguments = node.below;
        node.variable.map(Operand::from)
    }

    /// Adds the function's parameters. Arguments that came in a record stay there.
    pub(super) fn receive_arguments(&mut self, mut slots: &[SlotId]) {
        let run = self.shared.run_length();
        while !slots.is_empty() {
            let (held, rest) = slots.split_at(run.pow(slots.len().ilog(run)));
            let types: Vec<Ty> =
                held.iter().map(|&slot| self.shared.ty(self.source.slots[slot].ty)).collect();
            let param = self.function.types.push(self.shared.packed(&types));
            self.function.blocks[ENTRY].params.push(param);
            self.unpack(Home::Variable(param), held);
            slots = rest;
        }
    }

    fn unpack(&mut self, home: Home, slots: &[SlotId]) {
        if let [only] = *slots {
            self.homes[only] = home;
            return;
        }
        let holder = self.read_home(home);
        let Ty::Record(record) = self.function.type_of(holder) else {
            unreachable!("several arguments come in a record")
        };
        for (part, index) in slots.chunks(slots.len() / self.shared.run_length()).zip(0..) {
            self.unpack(Home::Field(holder, Field { record, index }), part);
        }
    }
}
