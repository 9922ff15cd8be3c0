//! Replaces each chosen slot with the elements of its list. A result becomes a tuple.

use lamb_ir::{FunctionId, Site};
use rustc_hash::FxHashMap;

use super::choice::{Choice, Split};
use super::uses::{is_piecewise, slot_after, slot_of, slot_of_argument};
use crate::analysis::{CallGraph, Node, reverse_postorder};
use crate::ssa::{Block, Exit, Function, Inst, Module, Op, Operand, Operands, RecordId, Ty, Value};

/// A list that has more elements than this in registers is built.
const MAX_PENDING: usize = 16;

pub(super) fn rewrite(module: &mut Module, calls: &CallGraph, choice: &Choice) {
    let mut tuples: FxHashMap<Vec<Ty>, RecordId> = FxHashMap::default();
    for &id in &calls.callees_first {
        if let Some(split) = choice.splits.get(&choice.shapes.nodes.interface(id)) {
            let entry = tuples.entry(vec![split.element; split.length]);
            let tuple = *entry.or_insert_with_key(|items| module.records.push(items.clone()));
            module.functions[id].result = Some(Ty::Tuple(tuple));
        }
    }
    let results: Vec<Option<Ty>> =
        module.functions.iter().map(|function| function.result).collect();
    for &id in &calls.callees_first {
        let function = &mut module.functions[id];
        let site = function.site;
        let elements = FxHashMap::default();
        Rewriter { function, id, choice, results: &results, elements, output: Vec::new(), site }
            .run();
    }
}

struct Rewriter<'a> {
    function: &'a mut Function,
    id: FunctionId,
    choice: &'a Choice,
    /// The new type of each function's result.
    results: &'a [Option<Ty>],
    /// The elements of each list that is no longer built.
    elements: FxHashMap<Value, Vec<Operand>>,
    output: Vec<Inst>,
    site: Site,
}

impl Rewriter<'_> {
    fn run(mut self) {
        let order = reverse_postorder(self.function);
        // A jump finds its slots by the old parameters, so those are replaced last.
        let params: Vec<Vec<Value>> = order.iter().map(|&block| self.new_params(block)).collect();
        for &block in &order {
            let end = self.function.site_at_end(block);
            for inst in std::mem::take(&mut self.function.blocks[block].insts) {
                self.site = inst.site;
                self.rewrite_inst(inst);
            }
            self.site = end;
            self.rewrite_exit(block);
            self.function.blocks[block].insts = std::mem::take(&mut self.output);
        }
        for (block, params) in order.into_iter().zip(params) {
            self.function.blocks[block].params = params;
        }
    }

    fn split(&self, slot: Option<Node>) -> Option<Split> {
        self.choice.splits.get(&slot?).copied()
    }

    fn new_params(&mut self, block: Block) -> Vec<Value> {
        let mut params = Vec::new();
        for param in self.function.blocks[block].params.clone() {
            let is_list = matches!(self.function.types[param], Ty::List(_));
            let slot =
                is_list.then(|| slot_of(&self.choice.shapes.nodes, self.function, self.id, param));
            let Some(Split { length, element }) = self.split(slot) else {
                params.push(param);
                continue;
            };
            let parts: Vec<Value> =
                (0..length).map(|_| self.function.types.push(element)).collect();
            self.elements.insert(param, parts.iter().map(|&part| part.into()).collect());
            params.extend(parts);
        }
        params
    }

    fn rewrite_inst(&mut self, mut inst: Inst) {
        if self.takes_apart(&inst) {
            return;
        }
        let nodes = &self.choice.shapes.nodes;
        let call = Some(inst.args.clone()).filter(|_| inst.op == Op::Call);
        inst.args =
            self.operands(&inst.args, |position| slot_of_argument(nodes, call.as_ref()?, position));
        let result = inst.callee().and_then(|callee| {
            Some((
                inst.result?,
                self.split(Some(nodes.interface(callee)))?,
                self.results[callee.index()]?,
            ))
        });
        let Some((list, split, ty)) = result else { return self.output.push(inst) };
        let tuple = self.emit(Op::Call, &inst.args, ty);
        let items = (0..split.length)
            .map(|number| self.emit(Op::Item(number as u8), &[tuple], split.element));
        let items = items.collect();
        self.elements.insert(list, items);
    }

    /// Does the work of an instruction on the elements of a list, and returns whether it could.
    fn takes_apart(&mut self, inst: &Inst) -> bool {
        let last = inst.args.len().saturating_sub(1);
        let list =
            inst.args.last().and_then(|list| list.value()).filter(|_| is_piecewise(inst.op, last));
        let (Some(known), Some(result)) =
            (list.and_then(|list| self.elements.get(&list)), inst.result)
        else {
            return false;
        };
        let mut copy = |operand: Operand| {
            self.output.push(Inst::new(Op::Copy, &[operand], Some(result), inst.site))
        };
        match (inst.op, &known[..]) {
            (Op::IsEmpty, _) => copy(Operand::Bool(known.is_empty())),
            (Op::Head, &[first, ..]) => copy(first),
            (Op::Copy, all) | (Op::Tail, [_, all @ ..]) => {
                _ = self.elements.insert(result, all.to_vec())
            }
            (Op::Cons, rest) if rest.len() < MAX_PENDING => {
                let head = inst.args[0];
                let rest = rest.to_vec();
                let all = [vec![self.whole(head)], rest].concat();
                self.elements.insert(result, all);
            }
            _ => return false,
        }
        true
    }

    fn rewrite_exit(&mut self, block: Block) {
        let exit = std::mem::take(&mut self.function.blocks[block].exit);
        let slots: Vec<Option<Node>> = (0..exit.args().len())
            .map(|position| {
                slot_after(&self.choice.shapes.nodes, self.function, self.id, &exit, position)
            })
            .collect();
        let args = self.operands(exit.args(), |position| slots[position]);
        self.function.blocks[block].exit = match (exit, self.function.result) {
            (Exit::Jump(target, _), _) => Exit::Jump(target, args),
            (Exit::TailCall(_, site), _) => Exit::TailCall(args, site),
            (Exit::Return(_, site), Some(tuple @ Ty::Tuple(_))) => {
                Exit::Return(Some(self.emit(Op::Tuple, &args, tuple)), site)
            }
            (Exit::Return(_, site), _) => Exit::Return(args.first().copied(), site),
            (exit @ (Exit::Branch { .. } | Exit::Unreachable), _) => exit,
        };
    }

    /// Returns the operands, with each list as the slot for its position wants it.
    fn operands(&mut self, old: &[Operand], slot_at: impl Fn(usize) -> Option<Node>) -> Operands {
        let mut operands = Operands::new();
        for (position, &operand) in old.iter().enumerate() {
            match self.split(slot_at(position)) {
                Some(split) => operands.extend(self.elements_of(operand, split)),
                None => operands.push(self.whole(operand)),
            }
        }
        operands
    }

    fn elements_of(&mut self, list: Operand, split: Split) -> Vec<Operand> {
        let known = list.value().and_then(|list| self.elements.get(&list));
        // Only code that cannot run has a list of another length here.
        if let Some(known) = known.filter(|known| known.len() == split.length) {
            return known.clone();
        }
        let mut rest = self.whole(list);
        let mut next = || {
            let head = self.emit(Op::Head, &[rest], split.element);
            rest = self.emit(Op::Tail, &[rest], self.function.type_of(list));
            head
        };
        (0..split.length).map(|_| next()).collect()
    }

    /// Returns an operand that can stand for this one. A list that escapes is built here.
    fn whole(&mut self, operand: Operand) -> Operand {
        let known = operand.value().and_then(|list| self.elements.get(&list)).cloned();
        let (Some(elements), ty @ Ty::List(depth)) = (known, self.function.type_of(operand)) else {
            return operand;
        };
        let empty = Operand::List { cell: 0, depth };
        elements.into_iter().rfold(empty, |rest, head| self.emit(Op::Cons, &[head, rest], ty))
    }

    fn emit(&mut self, op: Op, args: &[Operand], ty: Ty) -> Operand {
        let result = self.function.types.push(ty);
        self.output.push(Inst::new(op, args, Some(result), self.site));
        result.into()
    }
}
