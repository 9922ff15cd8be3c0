//! One round of a loop as straight code, with no branch and no access to memory.
//!
//! Each cell that the round names is a variable here. It starts with what memory holds, a store under
//! a condition is a select, and its last value is what must be stored.

use rustc_hash::FxHashMap;

use crate::analysis::{Access, HotLoop, Linear, Point, TripCount};
use crate::edit::{Flattener, Writer};
use crate::passes::simplify::fold;
use crate::ssa::{Function, Inst, Lane, Op, Operand, Ty};

const LARGEST: usize = 128;

pub(super) struct Body<'a> {
    pub(super) hot: &'a HotLoop<'a>,
    pub(super) trip: TripCount,
    /// Each has a result.
    pub(super) insts: Vec<Inst>,
    pub(super) cells: Vec<Cell>,
    /// The conditions under which a check fails.
    pub(super) failures: Vec<Operand>,
    /// What the round passes to the next, for each parameter of the header.
    pub(super) nexts: Vec<Operand>,
    positions: FxHashMap<Operand, usize>,
    replacements: FxHashMap<Operand, Operand>,
}

pub(super) struct Cell {
    pub(super) array: Operand,
    pub(super) index: Linear,
    pub(super) stride: i64,
    pub(super) ty: Ty,
    /// A value that no instruction defines.
    pub(super) before: Operand,
    pub(super) after: Operand,
    /// Whether every round names it, so that it is sure to exist.
    pub(super) is_certain: bool,
    /// Where in the round it is first stored, and where it is last named.
    pub(super) first_store: Option<usize>,
    pub(super) last_access: usize,
}

impl<'a> Body<'a> {
    pub(super) fn of(function: &mut Function, hot: &'a HotLoop<'a>) -> Option<Self> {
        let mut params = hot.blocks.iter().flat_map(|&block| &function.blocks[block].params);
        if params.any(|&param| Lane::of(function.types[param]).is_none()) {
            return None;
        }
        let mut body = Self {
            hot,
            trip: hot.exact_trip_count().filter(|_| hot.size <= LARGEST)?,
            insts: Vec::new(),
            cells: Vec::new(),
            failures: Vec::new(),
            nexts: Vec::new(),
            positions: FxHashMap::default(),
            replacements: FxHashMap::default(),
        };
        let mut flattener = Flattener::new(Writer::in_new_block(function));
        let mut moments = 0..;
        for &block in hot.blocks {
            let mut data = flattener.writer.function.blocks[block].clone();
            let entered = (block != hot.header).then(|| flattener.enter(block, &data.params));
            let predicate = entered.filter(|_| !hot.runs_in_whole_rounds(block));
            let predicate = predicate.unwrap_or(Operand::Bool(true));
            for (at, inst) in data.insts.into_iter().enumerate() {
                body.take_written(&mut flattener.writer);
                let writer = &mut flattener.writer;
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
        for at in 0..body.cells.len() {
            body.cells[at].after = body.resolved(body.cells[at].after);
        }
        Some(body).filter(|body| body.cells.iter().any(|cell| cell.stride != 0))
    }

    pub(super) fn definition(&self, operand: Operand) -> Option<&Inst> {
        self.positions.get(&operand).map(|&at| &self.insts[at])
    }

    /// The cell whose value at the start of the round this is.
    pub(super) fn cell_of(&self, operand: Operand) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.before == operand)
    }

    pub(super) fn stored_cells(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| cell.first_store.is_some())
    }

    pub(super) fn is_invariant(&self, operand: Operand) -> bool {
        self.definition(operand).is_none()
            && self.cell_of(operand).is_none()
            && self.hot.is_invariant(operand)
    }

    fn resolved(&self, operand: Operand) -> Operand {
        self.replacements.get(&operand).copied().unwrap_or(operand)
    }

    /// `None` if the instruction has no place in a vector loop.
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
        let Access { array, index, value, .. } = access;
        let (stride, ty) = (access.stride?, writer.function.type_of(value));
        if ty.is_counted() || access.is_store && stride == 0 {
            return None;
        }
        let known = self.cells.iter().position(|cell| (cell.array, &cell.index) == (array, &index));
        let at = known.unwrap_or_else(|| {
            let before = writer.function.types.push(ty).into();
            let (is_certain, first_store, last_access) = (false, None, moment);
            self.cells.push(Cell {
                array,
                index,
                stride,
                ty,
                before,
                after: before,
                is_certain,
                first_store,
                last_access,
            });
            self.cells.len() - 1
        });
        let cell = &mut self.cells[at];
        cell.is_certain |= predicate == Operand::Bool(true);
        cell.last_access = moment;
        if access.is_store {
            cell.first_store.get_or_insert(moment);
            cell.after = writer.select(predicate, value, cell.after);
        } else {
            writer.push(Inst::new(Op::Copy, &[cell.after], value.value(), writer.function.site));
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
            // The two sides of an `if` that both store a cell leave a select inside a select.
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
