//! Converts constant lists for a pass that changes how lists are held.

use rustc_hash::FxHashMap;

use crate::ssa::{BlockData, EMPTY_PACKED, Function, Inst, Op, Operand, StaticCell, Ty, Value};

/// Gives each use of a constant list a value of its own, which can be inferred like any other.
pub(crate) fn name_lists(function: &mut Function) {
    let is_list = |operand: Operand| matches!(operand, Operand::List { .. });
    for block in function.blocks.indices() {
        if !function.blocks[block].operands().any(is_list) {
            continue;
        }
        let mut data = std::mem::take(&mut function.blocks[block]);
        let mut copies = Vec::new();
        for operand in data.operands_mut().filter(|operand| is_list(**operand)) {
            let name = function.types.push(function.type_of(*operand));
            copies.push(Inst::new(Op::Copy, &[*operand], Some(name), function.site));
            *operand = name.into();
        }
        data.insts.splice(0..0, copies);
        function.blocks[block] = data;
    }
}

/// Puts each constant list back where [`name_lists`] took it from.
pub(crate) fn unname_lists(function: &mut Function) {
    let is_name =
        |inst: &mut Inst| inst.op == Op::Copy && matches!(inst.args[0], Operand::List { .. });
    let names = function.blocks.iter_mut().flat_map(|data| data.insts.extract_if(.., is_name));
    let lists: FxHashMap<Option<Value>, Operand> =
        names.map(|name| (name.result, name.args[0])).collect();
    for operand in function.blocks.iter_mut().flat_map(BlockData::operands_mut) {
        *operand =
            operand.value().and_then(|value| lists.get(&Some(value)).copied()).unwrap_or(*operand);
    }
}

pub(crate) struct Converter<'a> {
    cells: &'a mut Vec<StaticCell>,
    /// The copy of each cell that has one, by the form of its innermost lists.
    copies: FxHashMap<(u32, Ty), u32>,
}

impl<'a> Converter<'a> {
    pub(crate) fn new(cells: &'a mut Vec<StaticCell>) -> Self {
        Self { cells, copies: FxHashMap::default() }
    }

    pub(crate) fn heads(&self, first: u32) -> impl Iterator<Item = Operand> {
        let cell = |number: u32| self.cells.get((number as usize).checked_sub(1)?);
        std::iter::successors(cell(first), move |before| cell(before.tail)).map(|each| each.head)
    }

    /// Returns the same list, with its innermost lists in a `form` that is packed or flat.
    pub(crate) fn convert(&mut self, first: u32, depth: u32, form: Ty) -> Operand {
        if depth == 1 {
            return self.innermost(first, form);
        }
        let mut new = Vec::new();
        let mut cell = first;
        while cell != 0 && !self.copies.contains_key(&(cell, form)) {
            new.push(cell);
            cell = self.cells[cell as usize - 1].tail;
        }
        let mut tail = self.copies.get(&(cell, form)).copied().unwrap_or_default();
        for original in new.into_iter().rev() {
            let Operand::List { cell, depth } = self.cells[original as usize - 1].head else {
                unreachable!("it holds lists")
            };
            let head = self.convert(cell, depth, form);
            self.cells.push(StaticCell { head, tail });
            tail = self.cells.len() as u32;
            self.copies.insert((original, form), tail);
        }
        // A packed list is a scalar, so a list of them is one level less deep.
        Operand::List { cell: tail, depth: depth - u32::from(!form.is_counted()) }
    }

    fn innermost(&mut self, first: u32, form: Ty) -> Operand {
        let heads: Vec<Operand> = self.heads(first).collect();
        if let Ty::Packed(width) = form {
            let ints = heads.into_iter().filter_map(Operand::int);
            return Operand::Packed(
                ints.rfold(EMPTY_PACKED, |tail, head| width.cons(head, tail)),
                width,
            );
        }
        let Ty::Flat(length) = form else { unreachable!("lists have no other form") };
        let cell = if first == 0 { 0 } else { self.cells.len() as u32 + 1 };
        let cell = *self.copies.entry((first, form)).or_insert_with(|| {
            self.cells.extend(heads.into_iter().map(|head| StaticCell { head, tail: 0 }));
            cell
        });
        Operand::Flat { cell, length }
    }
}
