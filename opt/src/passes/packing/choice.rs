//! Chooses the classes of lists to pack, and the width of their elements.

use lamb_ir::FunctionId;
use rustc_hash::FxHashSet;

use crate::SpeculationLog;
use crate::analysis::{CallGraph, Node, OUTSIDE, Shapes};
use crate::ssa::{Function, Inst, Module, Op, Operand, Speculation, StaticCell, Ty, Width};

/// The elements of a longer list would have too few bits to be likely to fit.
const MAX_LENGTH: u32 = 4;

pub(super) struct Choice {
    pub(super) shapes: Shapes,
    /// The width for each class. It has a meaning only for classes of lists of scalars.
    widths: Vec<Option<Width>>,
}

impl Choice {
    /// Returns `None` if there is nothing to pack. [`crate::edit::name_lists`] must have run.
    pub(super) fn of(module: &Module, calls: &CallGraph, log: &SpeculationLog) -> Option<Self> {
        let shapes = Shapes::of(module, calls);
        let longest = shapes.lengths_of_classes().into_iter().map(|lengths| lengths.longest());
        let is_short = |length: &u32| (1..=MAX_LENGTH).contains(length);
        let widths = longest.map(|length| length.filter(is_short).map(Width::for_length)).collect();
        let mut choice = Self { shapes, widths };
        choice.rule_out(OUTSIDE);

        let mut fitting = FxHashSet::default();
        for &id in &calls.callees_first {
            for inst in module.functions[id].insts() {
                choice.read(&module.functions[id], id, inst, log);
                if let (Some(name), &[Operand::List { cell, depth }]) =
                    (inst.result, &inst.args[..])
                    && let Some(class) =
                        choice.shapes.innermost(choice.shapes.nodes.value(id, name), depth)
                    && let Some(width) = choice.widths[class]
                    && !fits(&module.static_cells, cell, width, &mut fitting)
                {
                    choice.rule_out(class);
                }
            }
        }
        let has_packed = |&id: &FunctionId| {
            let mut types = module.functions[id].types.iter_enumerated();
            types
                .any(|(value, &ty)| choice.new_type(choice.shapes.nodes.value(id, value), ty) != ty)
        };
        calls.callees_first.iter().any(has_packed).then_some(choice)
    }

    /// Rules out the lists that this instruction could not handle if they were packed.
    fn read(&mut self, function: &Function, id: FunctionId, inst: &Inst, log: &SpeculationLog) {
        let is_int = |operand: Operand| function.type_of(operand) == Ty::Int;
        for value in inst.args.iter().filter_map(|arg| arg.value()) {
            let Ty::List(depth) = function.types[value] else { continue };
            let can_be_packed = match (inst.op, depth) {
                (Op::Copy | Op::Call | Op::IsEmpty | Op::Tail, _) => true,
                (Op::Head, 1) => inst.result.is_some_and(|head| is_int(head.into())),
                (Op::Cons, 1) if inst.args[1] == value.into() => {
                    is_int(inst.args[0]) && log.failed_at(inst.site) != Some(Speculation::Small)
                }
                (Op::Head | Op::Cons | Op::Push, _) => true,
                (Op::Append | Op::Extend | Op::Finish, _) => depth > 1,
                _ => false,
            };
            if !can_be_packed {
                let class = self.shapes.innermost(self.shapes.nodes.value(id, value), depth);
                class.into_iter().for_each(|class| self.rule_out(class));
            }
        }
    }

    fn rule_out(&mut self, node: Node) {
        self.widths[self.shapes.class(node)] = None;
    }

    pub(super) fn innermost_width(&self, node: Node, depth: u32) -> Option<Width> {
        self.widths[self.shapes.innermost(node, depth)?]
    }

    pub(super) fn new_type(&self, node: Node, ty: Ty) -> Ty {
        let Ty::List(depth) = ty else { return ty };
        match (self.innermost_width(node, depth), depth) {
            (None, _) => ty,
            (Some(width), 1) => Ty::Packed(width),
            (Some(_), _) => Ty::List(depth - 1),
        }
    }
}

/// Returns whether a constant holds only ints of this width. `fitting` caches the cells that do.
fn fits(
    cells: &[StaticCell],
    first: u32,
    width: Width,
    fitting: &mut FxHashSet<(u32, Width)>,
) -> bool {
    let mut visited = Vec::new();
    let mut waiting = vec![first];
    while let Some(cell) = waiting.pop() {
        if cell == 0 || fitting.contains(&(cell, width)) {
            continue;
        }
        let StaticCell { head, tail } = cells[cell as usize - 1];
        if let Operand::List { cell, .. } = head {
            waiting.push(cell);
        } else if !head.int().is_some_and(|int| width.range().contains(&int)) {
            return false;
        }
        waiting.push(tail);
        visited.push((cell, width));
    }
    fitting.extend(visited);
    true
}
