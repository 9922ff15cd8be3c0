//! Turns one iteration of a loop into straight-line code, with no branch and no access to memory.
//!
//! Each array element that the iteration accesses becomes a variable. It starts with what memory
//! holds, a conditional store becomes a select, and its last value is what must be stored.

use lamb_ir::Site;
use rustc_hash::FxHashMap;

use crate::analysis::{Access, HotLoop, Linear, Point, TripCount};
use crate::edit::{Flattener, Writer};
use crate::passes::simplify::fold;
use crate::ssa::{Function, Inst, Lane, Op, Operand, Ty};

const MAX_SIZE: usize = 128;

pub(super) struct Body<'a> {
    pub(super) hot: &'a HotLoop<'a>,
    pub(super) trip: TripCount,
    /// The instructions, all of which have a result.
    pub(super) insts: Vec<Inst>,
    pub(super) elements: Vec<Element>,
    /// The conditions under which a check fails.
    pub(super) failures: Vec<Operand>,
    /// What the iteration passes to the next, for each parameter of the header.
    pub(super) nexts: Vec<Operand>,
    positions: FxHashMap<Operand, usize>,
    replacements: FxHashMap<Operand, Operand>,
}

pub(super) struct Element {
    pub(super) array: Operand,
    pub(super) index: Linear,
    pub(super) stride: i64,
    pub(super) ty: Ty,
    /// What the element holds at the start of the iteration. No instruction defines this value.
    pub(super) before: Operand,
    pub(super) after: Operand,
    /// Whether every iteration accesses it, so that its index is sure to be in bounds.
    pub(super) is_certain: bool,
    /// Where in the iteration it is first stored, and where it is last accessed.
    pub(super) first_store: Option<usize>,
    pub(super) last_access: usize,
    /// Those of its first access and of its last store.
    pub(super) load_site: Site,
    pub(super) store_site: Site,
}

impl<'a> Body<'a> {
    pub(super) fn of(function: &mut Function, hot: &'a HotLoop<'a>) -> Option<Self> {
        let mut params = hot.blocks.iter().flat_map(|&block| &function.blocks[block].params);
        if params.any(|&param| Lane::of(function.types[param]).is_none()) {
            return None;
        }
        let mut body = Self {
            hot,
            trip: hot.exact_trip_count().filter(|_| hot.size <= MAX_SIZE)?,
            insts: Vec::new(),
            elements: Vec::new(),
            failures: Vec::new(),
            nexts: Vec::new(),
            positions: FxHashMap::default(),
            replacements: FxHashMap::default(),
        };
        let mut flattener = Flattener::new(Writer::in_new_block(function, hot.site));
        let mut moments = 0..;
        for &block in hot.blocks {
            let mut data = flattener.writer.function.blocks[block].clone();
            let entered = (block != hot.header).then(|| flattener.enter(block, &data.params));
            let predicate = entered.filter(|_| !hot.runs_in_complete_iterations(block));
            let predicate = predicate.unwrap_or(Operand::Bool(true));
            for (at, inst) in data.insts.into_iter().enumerate() {
                body.take_written(&mut flattener.writer);
                let writer = &mut flattener.writer;
                writer.site = inst.site;
                match hot.access(writer.function, Point::new(block, at), &inst) {
                    Some(access) => body.access(writer, access, predicate, moments.next()?)?,
                    None => body.compute(writer, inst, predicate)?,
                }
            }
            if block == body.trip.block {
                data.exit = hot.staying_exit(flattener.writer.function, block);
            }
            flattener.leave(data.exit, predicate);
        }
        body.take_written(&mut flattener.writer);
        let nexts = function.blocks[hot.latch].exit.args();
        body.nexts = nexts.iter().map(|&next| body.resolved(next)).collect();
        body.failures = body.failures.iter().map(|&each| body.resolved(each)).collect();
        for at in 0..body.elements.len() {
            body.elements[at].after = body.resolved(body.elements[at].after);
        }
        Some(body).filter(|body| body.elements.iter().any(|element| element.stride != 0))
    }

    pub(super) fn definition(&self, operand: Operand) -> Option<&Inst> {
        self.positions.get(&operand).map(|&at| &self.insts[at])
    }

    /// Returns the element whose value at the start of the iteration this is.
    pub(super) fn element_of(&self, operand: Operand) -> Option<&Element> {
        self.elements.iter().find(|element| element.before == operand)
    }

    pub(super) fn stored_elements(&self) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(|element| element.first_store.is_some())
    }

    pub(super) fn is_invariant(&self, operand: Operand) -> bool {
        self.definition(operand).is_none()
            && self.element_of(operand).is_none()
            && self.hot.is_invariant(operand)
    }

    fn resolved(&self, operand: Operand) -> Operand {
        self.replacements.get(&operand).copied().unwrap_or(operand)
    }

    /// Adds an instruction to the body, or returns `None` if a vector loop cannot contain it.
    fn compute(&mut self, writer: &mut Writer<'_>, inst: Inst, predicate: Operand) -> Option<()> {
        let effect = inst.op.effect();
        if let Op::Check(_) = inst.op {
            self.failures.push(writer.emit(Op::And, &[inst.args[0], predicate], Ty::Bool));
        } else if effect.is_removable() && effect.is_pure() || matches!(inst.op, Op::Checked(_)) {
            writer.push(inst);
        } else if inst.op != Op::Poll {
            // A walk along an array is too short to need a poll.
            return None;
        }
        Some(())
    }

    fn access(
        &mut self,
        writer: &mut Writer<'_>,
        access: Access,
        predicate: Operand,
        moment: usize,
    ) -> Option<()> {
        let Access { array, index, value, site, .. } = access;
        let stride = access.stride?;
        let ty = writer.function.type_of(value);
        if ty.is_counted() || access.is_store && stride == 0 {
            return None;
        }
        let known = self
            .elements
            .iter()
            .position(|element| (element.array, &element.index) == (array, &index));
        let at = known.unwrap_or_else(|| {
            let before = writer.function.types.push(ty).into();
            let is_certain = false;
            let first_store = None;
            let last_access = moment;
            self.elements.push(Element {
                array,
                index,
                stride,
                ty,
                before,
                after: before,
                is_certain,
                first_store,
                last_access,
                load_site: site,
                store_site: site,
            });
            self.elements.len() - 1
        });
        let element = &mut self.elements[at];
        element.is_certain |= predicate == Operand::Bool(true);
        element.last_access = moment;
        if access.is_store {
            element.first_store.get_or_insert(moment);
            element.store_site = site;
            element.after = writer.select(predicate, value, element.after);
        } else {
            writer.push(Inst::new(Op::Copy, &[element.after], value.value(), writer.site));
        }
        Some(())
    }

    /// Moves what has been written since the last time to the body, and folds it on the way.
    fn take_written(&mut self, writer: &mut Writer<'_>) {
        for mut inst in std::mem::take(&mut writer.function.blocks[writer.block].insts) {
            let Some(result) = inst.result else { continue };
            inst.args.iter_mut().for_each(|arg| *arg = self.resolved(*arg));
            let first = inst.args.first().and_then(|&first| self.definition(first));
            if let Some(same) = fold(&mut inst, first) {
                self.replacements.insert(result.into(), same);
                continue;
            }
            // The two sides of an `if` that both store an element leave a select inside a select.
            for side in (1..inst.args.len()).filter(|_| inst.op == Op::Select).collect::<Vec<_>>() {
                if let Some(inner) = self.definition(inst.args[side])
                    && (inner.op, inner.args[0]) == (Op::Select, inst.args[0])
                {
                    inst.args[side] = inner.args[side];
                }
            }
            self.positions.insert(result.into(), self.insts.len());
            self.insts.push(inst);
        }
    }
}
