//! Holds a list of scalars whose length is proved as a *flat record*: one allocation with one count,
//! whose elements are all one load away. A ball that is `[x, y, vx, vy, radius]` is such a list.
//!
//! A *part* is a list that is shorter than its record: a tail of one, or one that is still being
//! built. A part exists only while the program is compiled, so it may be taken apart or made longer,
//! but not passed on. [`choice`] finds the classes of lists that are used in this way.
//!
//! Cells that have served one length never serve another, so a run may need more memory. The pass
//! therefore runs only where a run that lacks memory can start again without it.

mod choice;

use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use crate::analysis::{CallGraph, reverse_postorder};
use crate::edit::{Converter, name_lists, unname_lists};
use crate::ssa::{Block, Function, Inst, Module, Op, Operand, Ty, Value};
use choice::Choice;

pub(super) fn flatten(module: &mut Module, calls: &CallGraph) -> bool {
    let live = &calls.callees_first;
    if !module.has_lists(live) {
        return false;
    }
    live.iter().for_each(|&id| name_lists(&mut module.functions[id]));
    let Some(choice) = Choice::of(module, calls) else {
        live.iter().for_each(|&id| unname_lists(&mut module.functions[id]));
        return false;
    };
    let mut constants = Converter::new(&mut module.static_cells);
    for &id in live {
        let function = &mut module.functions[id];
        let parts = FxHashMap::default();
        Rewriter { function, id, choice: &choice, constants: &mut constants, parts }.run();
    }
    true
}

/// Where an element of a part is.
#[derive(Clone, Copy)]
enum Element {
    Known(Operand),
    /// In a record, at this position.
    Item(Operand, u8),
}

struct Rewriter<'a, 'b> {
    function: &'a mut Function,
    id: FunctionId,
    choice: &'a Choice,
    constants: &'a mut Converter<'b>,
    /// The elements of each part, and of each constant.
    parts: FxHashMap<Value, Vec<Element>>,
}

impl Rewriter<'_, '_> {
    fn run(mut self) {
        let nodes = &self.choice.shapes.nodes;
        let result = self.function.result;
        self.function.result = result.map(|ty| self.choice.new_type(nodes.interface(self.id), ty));
        for (value, ty) in self.function.types.iter_mut_enumerated() {
            *ty = self.choice.new_type(nodes.value(self.id, value), *ty);
        }
        for block in reverse_postorder(self.function) {
            for inst in std::mem::take(&mut self.function.blocks[block].insts) {
                let new = self.rewrite(block, inst);
                self.function.blocks[block].insts.extend(new);
            }
        }
    }

    /// Returns what takes the place of an instruction. A part leaves nothing, unless it is empty.
    fn rewrite(&mut self, block: Block, inst: Inst) -> Option<Inst> {
        let Some((result, &list)) = inst.result.zip(inst.args.last()) else { return Some(inst) };
        let with = |op: Op, args: &[Operand]| Some(Inst::new(op, args, Some(result), inst.site));
        if let Operand::List { cell, depth } = list {
            return self
                .constant(result, cell, depth)
                .map_or(Some(inst.clone()), |new| with(Op::Copy, &[new?]));
        }
        let (Operand::Value(value), Ty::Flat(length)) = (list, self.function.type_of(list)) else {
            return Some(inst);
        };
        let part = self.parts.get(&value).cloned();
        let items = || (0..length).map(|position| Element::Item(list, position)).collect();
        let mut elements: Vec<Element> = part.clone().unwrap_or_else(items);
        match (inst.op, elements.first(), part) {
            (Op::IsEmpty, first, Some(_)) => with(Op::Copy, &[Operand::Bool(first.is_none())]),
            (Op::Head, Some(&Element::Item(record, at)), _) => with(Op::Item(at), &[record]),
            (Op::Tail, ..) => {
                self.parts.insert(result, elements.split_off(1));
                let is_last = self.parts[&result].is_empty();
                with(Op::Copy, &[Operand::Flat { cell: 0, length }]).filter(|_| is_last)
            }
            (Op::Cons, ..) if self.function.types[result] == Ty::Flat(length) => {
                elements.insert(0, Element::Known(inst.args[0]));
                if elements.len() < usize::from(length) {
                    self.parts.insert(result, elements);
                    return None;
                }
                let ty = self.function.type_of(inst.args[0]);
                let mut load = |element: Element| match element {
                    Element::Known(known) => known,
                    Element::Item(record, at) => {
                        self.function.append(block, Op::Item(at), &[record], ty, inst.site)
                    }
                };
                with(Op::Flat, &Vec::from_iter(elements.into_iter().map(&mut load)))
            }
            _ => Some(inst),
        }
    }

    /// Returns `None` if a constant keeps its form, and otherwise its new form unless it is a part.
    fn constant(&mut self, name: Value, cell: u32, depth: u32) -> Option<Option<Operand>> {
        let length = self.choice.length(self.choice.shapes.nodes.value(self.id, name), depth)?;
        let mut is_whole = true;
        if depth == 1 {
            let elements: Vec<Element> = self.constants.heads(cell).map(Element::Known).collect();
            is_whole = [0, usize::from(length)].contains(&elements.len());
            self.parts.insert(name, elements);
        }
        Some(is_whole.then(|| self.constants.convert(cell, depth, Ty::Flat(length))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_module_pass;

    fn check(body: &str) -> String {
        let text = format!(
            "fn f -> list2
            b0(v0: float):
                v1: list1 = cons 2.5, nil1
                v2: list1 = cons v0, v1
                v3: list2 = cons v2, nil2
                tail_call @g, v3
            fn g -> list2
            b0(v0: list2):
                v1: list1 = head v0
                v2: list1 = tail v1
                v3: float = head v2
                v4: list1 = cons v3, v2
                v5: list2 = cons v4, v0
                {body}
                return v5"
        );
        after_module_pass(&text, |module| _ = flatten(module, &CallGraph::of(module)))
    }

    #[test]
    fn a_record_in_a_list_is_built_at_once_and_read_by_position() {
        insta::assert_snapshot!(check(""), @r"
        fn f -> list2
        b0(v0: float):
            v1: flat2 = flat v0, 2.5
            v2: list2 = cons v1, nil2
            tail_call @g, v2
        fn g -> list2
        b0(v0: list2):
            v1: flat2 = head v0
            v2: float = item.1 v1
            v3: flat2 = flat v2, v2
            v4: list2 = cons v3, v0
            return v4
        ");
    }

    #[test]
    fn a_list_whose_tail_is_passed_on_or_that_grows_or_escapes_keeps_its_cells() {
        for body in [
            "v6: list2 = cons v2, v0",
            "v6: list1 = cons 1.0, v1",
            "v6: list1 = append v1, v1",
            "store.g0 v5",
        ] {
            assert!(!check(body).contains("flat"), "{body}");
        }
    }
}
