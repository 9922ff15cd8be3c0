//! Reuses cons cells. A step along a list retains the tail and releases the list. This pass joins
//! the two in one instruction, and hands the cell to the next allocation if nothing else refers to
//! it. A `map` over a list with one owner then writes only the heads.

use index_vec::IndexVec;

use crate::analysis::{DefUse, reverse_postorder};
use crate::ssa::{Function, Inst, Op, Operand, Ty, Value};

/// How many spare cells are searched for one of the right size, and how many uses for a head.
const MAX_SEARCHED: usize = 8;

pub(in crate::passes) fn reuse_cells(function: &mut Function) -> bool {
    if !function.insts().any(|inst| matches!(inst.op, Op::Tail | Op::Flat)) {
        return false;
    }
    let def_use = DefUse::of(function, &reverse_postorder(function));
    let mut fuser = Fuser {
        function,
        def_use,
        types: function.types.clone(),
        output: Vec::new(),
        changed: false,
    };
    let fused: Vec<Vec<Inst>> =
        function.blocks.iter().map(|data| fuser.fuse(&data.insts)).collect();
    let Fuser { types, changed, .. } = fuser;
    function.types = types;
    function.blocks.iter_mut().zip(fused).for_each(|(data, insts)| data.insts = insts);
    changed
}

struct Fuser<'a> {
    function: &'a Function,
    def_use: DefUse,
    types: IndexVec<Value, Ty>,
    output: Vec<Inst>,
    changed: bool,
}

impl Fuser<'_> {
    fn fuse(&mut self, insts: &[Inst]) -> Vec<Inst> {
        // The position in the output of each `Unlink` since the last call, and of each release of a
        // flat record, with the length of that record.
        let mut spare: Vec<(usize, Option<u8>)> = Vec::new();
        for mut inst in insts.iter().cloned() {
            let made = (inst.op == Op::Flat).then_some(inst.args.len() as u8);
            if inst.op == Op::Release
                && let Ty::Flat(length) = self.function.type_of(inst.args[0])
            {
                spare.push((self.output.len(), Some(length)));
            } else if inst.op == Op::Release
                && let Some(at) = self.unlink(&inst)
            {
                spare.push((at, None));
                spare.extend(self.released_record().map(|length| (at + 1, Some(length))));
                continue;
            } else if self.function.fills_cell(&inst)
                && let Some(last) =
                    spare.iter().rev().take(MAX_SEARCHED).position(|each| each.1 == made)
            {
                let (at, _) = spare.remove(spare.len() - 1 - last);
                let cell = self.types.push(Ty::FreeCell);
                let unlink = &mut self.output[at];
                unlink.op = Op::Reclaim;
                unlink.result = Some(cell);
                unlink.site = inst.site;
                inst.args.push(cell.into());
            } else if inst.op == Op::Call {
                // A cell that is held across a call cannot be reused by the callee.
                spare.clear();
            }
            self.output.push(inst);
        }
        std::mem::take(&mut self.output)
    }

    /// Replaces the release of a list whose tail has just been retained with an `Unlink`, and
    /// returns its position.
    fn unlink(&mut self, release: &Inst) -> Option<usize> {
        let list = release.args[0];
        let site = release.site;
        let tail = self.take_retain(Op::Tail, list)?;
        // `Unlink` gives a reference to the head too, wanted or not.
        let element = self.element_type(list);
        let is_head_unwanted = element.is_counted() && self.take_retain(Op::Head, list).is_none();
        let head = is_head_unwanted.then(|| self.types.push(element));
        self.output.extend(head.map(|head| Inst::new(Op::Head, &[list], Some(head), site)));
        let at = self.output.len();
        self.output.push(Inst::new(Op::Unlink, &[list, tail], None, site));
        self.output.extend(head.map(|head| Inst::new(Op::Release, &[head.into()], None, site)));
        self.changed = true;
        Some(at)
    }

    /// Returns the type with which the code reads a list's head, which says if that is flat.
    fn element_type(&self, list: Operand) -> Ty {
        let uses =
            list.value().into_iter().flat_map(|list| self.def_use.uses(list)).take(MAX_SEARCHED);
        let head =
            uses.filter_map(|point| point.inst(self.function)).find(|inst| inst.op == Op::Head);
        let read = head.and_then(|head| head.result).map(|head| self.function.types[head]);
        read.unwrap_or(self.function.type_of(list).element())
    }

    /// Returns the length of the flat record that the output ends by releasing, if it does.
    fn released_record(&self) -> Option<u8> {
        let last = self.output.last().filter(|last| last.op == Op::Release)?;
        if let Ty::Flat(length) = self.types[last.args[0].value()?] { Some(length) } else { None }
    }

    /// Removes the retain of a projection of `list` from those that end the output, and returns its
    /// operand.
    fn take_retain(&mut self, projection: Op, list: Operand) -> Option<Operand> {
        let is_wanted = |retain: &Inst| {
            let source = self.def_use.inst(self.function, retain.args[0]);
            source.is_some_and(|source| source.op == projection && source.args[0] == list)
        };
        let distance = self
            .output
            .iter()
            .rev()
            .take_while(|inst| inst.op == Op::Retain)
            .position(is_wanted)?;
        Some(self.output.remove(self.output.len() - 1 - distance).args[0])
    }
}
