//! Chooses the classes of lists that become flat records. The length of a class is that of its
//! longest list, and every list of it that is passed on must have that length or be empty.

use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use crate::analysis::{CallGraph, Node, OUTSIDE, Shapes, reverse_postorder};
use crate::ssa::{Function, Inst, MAX_FLAT_LENGTH, Module, Op, Operand, Ty, Value};

pub(super) struct Choice {
    pub(super) shapes: Shapes,
    /// The length for each class. It has a meaning only for classes of lists of scalars.
    lengths: Vec<Option<u8>>,
}

/// What is known of a part or a constant.
#[derive(Clone, Copy)]
struct Known {
    length: u8,
    /// Whether it is a tail of a record, so that all its elements are in that.
    is_tail: bool,
}

impl Choice {
    /// Returns `None` if there is nothing to flatten. [`crate::edit::name_lists`] must have run.
    pub(super) fn of(module: &Module, calls: &CallGraph) -> Option<Self> {
        let shapes = Shapes::of(module, calls);
        let is_record = |length: &u8| (2..=MAX_FLAT_LENGTH).contains(length);
        let all = shapes.lengths_of_classes().into_iter();
        let lengths = all.map(|lengths| Some(lengths.longest()? as u8).filter(is_record)).collect();
        let mut choice = Self { shapes, lengths };
        choice.rule_out(OUTSIDE, 1);
        calls.callees_first.iter().for_each(|&id| choice.read(&module.functions[id], id));
        let has_flat = |&id: &FunctionId| {
            let mut types = module.functions[id].types.iter_enumerated();
            types
                .any(|(value, &ty)| choice.new_type(choice.shapes.nodes.value(id, value), ty) != ty)
        };
        calls.callees_first.iter().any(has_flat).then_some(choice)
    }

    /// Rules out the lists that a function could not handle if they were flat.
    fn read(&mut self, function: &Function, id: FunctionId) {
        let mut known: FxHashMap<Value, Known> = FxHashMap::default();
        for block in reverse_postorder(function) {
            let data = &function.blocks[block];
            let steps = data.insts.iter().map(|inst| (Some(inst), &inst.args[..]));
            for (inst, args) in steps.chain([(None, data.exit.args())]) {
                for (position, value) in
                    args.iter().enumerate().filter_map(|(at, arg)| Some((at, arg.value()?)))
                {
                    let Ty::List(depth) = function.types[value] else { continue };
                    let node = self.shapes.nodes.value(id, value);
                    let Some(length) = self.length(node, depth) else { continue };
                    let user = inst.map(|inst| (inst.op, position));
                    if !can_handle(user, depth, length, known.get(&value).copied()) {
                        self.rule_out(node, depth);
                    }
                }
                if let Some(inst) = inst {
                    self.note_length(function, id, inst, &mut known);
                }
            }
        }
    }

    /// Notes the length of a part or a constant that the instruction gives.
    fn note_length(
        &mut self,
        function: &Function,
        id: FunctionId,
        inst: &Inst,
        known: &mut FxHashMap<Value, Known>,
    ) {
        let Some((result, &list)) = inst.result.zip(inst.args.last()) else { return };
        let Ty::List(depth) = function.types[result] else { return };
        let node = self.shapes.nodes.value(id, result);
        let Some(length) = self.length(node, depth) else { return };
        let before = list.value().and_then(|list| known.get(&list).copied());
        let new = match (inst.op, list, depth) {
            (Op::Copy, Operand::List { .. }, 1) => self
                .shapes
                .lengths_at(node)
                .only()
                .map(|own| Known { length: own as u8, is_tail: false }),
            (Op::Copy, Operand::List { .. }, _) => {
                if !self.shapes.innermost_lengths(node, depth).is_empty_or(length.into()) {
                    self.rule_out(node, depth);
                }
                None
            }
            (Op::Tail, _, 1) => {
                let before = before.unwrap_or(Known { length, is_tail: true });
                Some(Known { length: before.length.saturating_sub(1), ..before })
            }
            (Op::Cons, _, 1) => before
                .map(|rest| Known { length: rest.length + 1, is_tail: false })
                .filter(|longer| longer.length < length),
            _ => None,
        };
        known.extend(new.map(|new| (result, new)));
    }

    fn rule_out(&mut self, node: Node, depth: u32) {
        self.shapes.innermost(node, depth).into_iter().for_each(|class| self.lengths[class] = None);
    }

    /// Returns the length of the records inside the lists of a node, which are this deep.
    pub(super) fn length(&self, node: Node, depth: u32) -> Option<u8> {
        self.lengths[self.shapes.innermost(node, depth)?]
    }

    pub(super) fn new_type(&self, node: Node, ty: Ty) -> Ty {
        (ty == Ty::List(1)).then(|| self.length(node, 1)).flatten().map_or(ty, Ty::Flat)
    }
}

/// Returns whether an operation can take, at some position, a list that holds or is a record of this
/// length. An exit has no operation. Only a part or a constant is `known`.
fn can_handle(user: Option<(Op, usize)>, depth: u32, length: u8, known: Option<Known>) -> bool {
    match (user, depth) {
        (Some((Op::IsEmpty, _)), _) => true,
        (Some((Op::Head | Op::Tail, _)), 1) => {
            known.is_none_or(|part| part.is_tail && part.length > 0)
        }
        (Some((Op::Cons, 1)), 1) => known.is_some_and(|rest| rest.length < length),
        (None | Some((Op::Call | Op::Copy | Op::Cons | Op::Push | Op::Head | Op::Tail, _)), _) => {
            known.is_none_or(|own| [0, length].contains(&own.length))
        }
        (Some((Op::Append | Op::Extend | Op::Finish, _)), _) => depth > 1,
        (Some(_), _) => false,
    }
}
