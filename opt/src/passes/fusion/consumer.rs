//! Recognises a *consumer*: a function that takes a list apart one element at a time.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;

use super::ConsumerId;
use super::producer::MAX_SIZE;
use crate::analysis::{Effects, Graph};
use crate::passes::simplify::simplify;
use crate::ssa::{Block, ENTRY, Exit, Function, Inst, Module, Op, Operand, Operands, Ty};

pub(super) struct Consumer {
    pub(super) id: ConsumerId,
    pub(super) list: Ty,
    pub(super) element: Ty,
    /// Whether it ever looks at an element. If not, any type of element will do.
    pub(super) reads_elements: bool,
    /// The *step*: the consumer, specialised for a list that is not empty. It has two more
    /// parameters, the head and the tail. On each path it uses the tail or the whole list at most
    /// once.
    pub(super) step: Function,
    /// The blocks of the step at whose end the tail has not been used, and never will be.
    pub(super) early_stops: Vec<Block>,
    pub(super) step_may_spin: bool,
}

impl Consumer {
    pub(super) fn of(
        module: &mut Module,
        effects: &Effects,
        (id, position): ConsumerId,
    ) -> Option<Self> {
        let function = &module.functions[id];
        if function.blocks.len() > MAX_SIZE
            || function.size() > MAX_SIZE
            || !function.calls_by_name(id)
            || !effects.of_call(id.into()).is_pure()
        {
            return None;
        }
        let whole = function.params()[position];
        let list = function.types[whole];
        let whole = Operand::from(whole);
        let head = function
            .insts()
            .find(|inst| inst.op == Op::Head && inst.args[0] == whole)
            .and_then(|inst| inst.result);
        let element = head.map_or(list.element(), |head| function.types[head]);

        let mut step = function.clone();
        let [head_param, tail_param] = [element, list].map(|ty| step.add_param(ENTRY, ty));
        for inst in step
            .blocks
            .iter_mut()
            .flat_map(|data| &mut data.insts)
            .filter(|inst| inst.args[..] == [whole])
        {
            let known = [
                (Op::IsEmpty, Operand::Bool(false)),
                (Op::Head, head_param),
                (Op::Tail, tail_param),
            ];
            let result = inst.result.map(|result| function.types[result]);
            let fits = inst.op != Op::Head || result == Some(element);
            if let Some((_, value)) = known.into_iter().find(|&(op, _)| op == inst.op && fits) {
                *inst = Inst::new(Op::Copy, &[value], inst.result, inst.site);
            }
        }
        simplify(&mut step, id, effects, &mut module.static_cells);

        let [whole, tail] =
            [position, step.params().len() - 1].map(|at| Operand::from(step.params()[at]));
        let goes_on = |call: &Operands| call[0] == id.into() && call[1 + position] == tail;
        let early_stops =
            early_stops(&step, [whole, tail]).filter(|_| step.calls().any(goes_on))?;
        let step_may_spin =
            step.calls().any(|call| !goes_on(call) && effects.of_call(call[0]).may_spin);
        Some(Self {
            id: (id, position),
            list,
            element,
            reads_elements: head.is_some(),
            step,
            early_stops,
            step_may_spin,
        })
    }

    /// Returns the operands that call a fused function: the producer's arguments, the number of
    /// elements so far, and the consumer's arguments without the list.
    pub(super) fn fused_call(
        &self,
        fused: FunctionId,
        produce: &[Operand],
        count: Operand,
        consume: &[Operand],
    ) -> Operands {
        let position = self.id.1;
        [&[fused.into()], produce, &[count], &consume[..position], &consume[position + 1..]]
            .concat()
            .into()
    }
}

/// Returns the blocks where the step stops without using the rest of the list, or `None` if some
/// path uses the rest twice.
fn early_stops(step: &Function, rest: [Operand; 2]) -> Option<Vec<Block>> {
    let graph = Graph::of(step);
    // Whether the rest has been used on some path, at the start and at the end of each block.
    let mut is_used: IndexVec<Block, [bool; 2]> = index_vec![[false; 2]; step.blocks.len()];
    for &block in &graph.order {
        let before = graph.predecessors[block].iter().any(|&from| is_used[from][1]);
        let uses = usize::from(before)
            + step.blocks[block].operands().filter(|operand| rest.contains(operand)).count();
        if uses > 1 || graph.has_back_edge_to(block) {
            return None;
        }
        is_used[block] = [before, uses == 1];
    }
    let stops = |&block: &Block| match step.blocks[block].exit {
        Exit::Jump(target, _) => !is_used[block][1] && is_used[target][0],
        Exit::Return(..) | Exit::TailCall(..) => !is_used[block][1],
        Exit::Branch { .. } | Exit::Unreachable => false,
    };
    Some(graph.order.iter().copied().filter(stops).collect())
}
