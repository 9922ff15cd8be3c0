//! Inserts the `Retain` and `Release` instructions.
//!
//! Invariant: a value holds a reference exactly when it is owned and live, and none of its
//! *ancestors*, the lists that it is a projection of, is live. So the counts follow from liveness
//! alone, and agree wherever paths meet.

use index_vec::{IndexVec, index_vec};
use lamb_ir::{FunctionId, Site};

use super::ownership::Ownership;
use super::projections::{Projections, is_projection};
use super::reload::reload_projections;
use crate::analysis::{DefUse, Graph, LiveIn, live_in};
use crate::ssa::{Block, BlockData, Exit, Function, Inst, Op, Operand, Ty, Value};

pub(in crate::passes) fn insert_counts(
    function: &mut Function,
    id: FunctionId,
    ownership: &Ownership,
) -> bool {
    if !has_counted_operands(function) {
        return false;
    }
    let size = function.size();
    let graph = Graph::of(function);
    reload_projections(function, &graph);
    let def_use = DefUse::of(function, &graph.order);
    let owned = ownership.owned_values(function, id, &def_use);
    let live_in = live_in(function, &graph, |value| owned[value]);
    let mut placer = Placer {
        def_use,
        live: Vec::new(),
        projections: Projections::of(function, &graph, &owned, &live_in),
        is_live: index_vec![false; function.types.len()],
        last_use: index_vec![0; function.types.len()],
        output: Vec::new(),
        site: function.site,
        function,
        ownership,
        owned,
        live_in,
    };
    let placed: Vec<_> =
        graph.order.iter().map(|&block| (block, placer.place(block, &graph))).collect();
    for (block, insts) in placed {
        function.blocks[block].insts = insts;
    }
    function.size() != size
}

fn has_counted_operands(function: &Function) -> bool {
    let operands = function.blocks.iter().flat_map(BlockData::operands);
    operands
        .map(|each| function.type_of(each))
        .chain(function.types.iter().copied())
        .any(Ty::is_counted)
}

/// A `last_use` beyond the block.
const LATER: usize = usize::MAX;

struct Placer<'a> {
    function: &'a Function,
    ownership: &'a Ownership,
    owned: IndexVec<Value, bool>,
    live_in: LiveIn,
    def_use: DefUse,
    projections: Projections,
    /// Whether each owned value is live at the current point.
    is_live: IndexVec<Value, bool>,
    /// The same as a list, which `spill` has kept short.
    live: Vec<Value>,
    /// The step of this block, counted from 1, that last needs each value. 0 is its start.
    last_use: IndexVec<Value, usize>,
    output: Vec<Inst>,
    site: Site,
}

impl Placer<'_> {
    fn place(&mut self, block: Block, graph: &Graph) -> Vec<Inst> {
        let function = self.function;
        let data = &function.blocks[block];
        let (arriving, known_empty) = match graph.predecessors[block][..] {
            [from] if data.params.is_empty() => {
                (self.live_out(from), self.empty_on_edge(from, block))
            }
            _ => (self.live_in[block].iter().chain(&data.params).copied().collect(), None),
        };
        let leaving = self.live_out(block);
        arriving
            .iter()
            .copied()
            .chain(data.definitions())
            .for_each(|value| self.last_use[value] = 0);
        let uses = data.insts.iter().map(|inst| &inst.args[..]).chain([data.exit.args()]);
        for (step, args) in (1..).zip(uses) {
            args.iter().filter_map(|arg| arg.value()).for_each(|value| self.last_use[value] = step);
        }
        leaving.iter().for_each(|&value| self.last_use[value] = LATER);

        self.live.clear();
        self.site = function.site_at(block);
        arriving.iter().for_each(|&value| self.bring_to_life(value));
        self.drop_dead(arriving.into_iter(), 0);
        // The count of the empty list means nothing.
        self.output.retain(|inst| inst.op != Op::Release || Some(inst.args[0]) != known_empty);

        for (step, inst) in (1..).zip(&data.insts) {
            if inst.op != Op::Copy {
                self.site = inst.site;
            }
            self.hand_over(&inst.args, step, |position| self.ownership.consumes(inst, position));
            self.output.push(inst.clone());
            if let Some(result) = inst.result {
                self.bring_to_life(result);
                if self.owned[result] && is_projection(inst) && self.projections.is_root(result) {
                    self.emit(Op::Retain, result.into());
                }
            }
            self.drop_dead(inst.args.iter().filter_map(|arg| arg.value()).chain(inst.result), step);
        }
        self.site = function.site_at_end(block);
        self.leave(&data.exit, data.insts.len() + 1);
        leaving.iter().for_each(|&value| self.is_live[value] = false);
        std::mem::take(&mut self.output)
    }

    fn bring_to_life(&mut self, value: Value) {
        self.is_live[value] = self.owned[value];
        self.live.extend(self.owned[value].then_some(value));
    }

    fn live_out(&self, block: Block) -> Vec<Value> {
        let successors = self.function.blocks[block].exit.successors();
        let mut values: Vec<Value> =
            successors.flat_map(|next| &self.live_in[next]).copied().collect();
        values.sort_unstable();
        values.dedup();
        values
    }

    fn leave(&mut self, exit: &Exit, step: usize) {
        let consumed: Vec<bool> = match exit {
            Exit::Jump(target, _) => {
                let params = self.function.blocks[*target].params.iter();
                params.map(|&param| self.owned[param] && self.projections.is_root(param)).collect()
            }
            Exit::TailCall(call, _) => (0..call.len())
                .map(|position| self.ownership.call_consumes(call, position))
                .collect(),
            Exit::Return(..) | Exit::Branch { .. } | Exit::Unreachable => vec![true],
        };
        self.hand_over(exit.args(), step, |position| consumed[position]);
        self.drop_dead(exit.args().iter().filter_map(|arg| arg.value()), step);
    }

    /// Provides a reference for each operand that is consumed: the value's own if this is its last
    /// use, else a new one.
    fn hand_over(&mut self, args: &[Operand], step: usize, consumes: impl Fn(usize) -> bool) {
        for (position, &arg) in args.iter().enumerate() {
            if !self.function.type_of(arg).is_counted() || !consumes(position) || arg.is_uncounted()
            {
                continue;
            }
            let is_needed_elsewhere = || {
                (0..args.len())
                    .any(|other| args[other] == arg && (other > position || !consumes(other)))
            };
            let last = arg.value().filter(|&value| {
                self.is_live[value] && self.last_use[value] == step && !is_needed_elsewhere()
            });
            if !last.is_some_and(|value| self.kill(value)) {
                self.emit(Op::Retain, arg);
            }
        }
    }

    fn drop_dead(&mut self, candidates: impl Iterator<Item = Value>, step: usize) {
        let dead = candidates.filter(|&value| self.is_live[value] && self.last_use[value] <= step);
        let mut dead: Vec<Value> = dead.collect();
        // Projections go first, or they would take references only to give them up.
        dead.sort_by_cached_key(|&value| {
            (std::cmp::Reverse(self.projections.ancestors(value).count()), value)
        });
        dead.dedup();
        for value in dead {
            if self.kill(value) {
                self.emit(Op::Release, value.into());
            }
        }
    }

    /// Ends a value's life and returns whether it held a reference. If so, the projections that
    /// borrowed from it take their own.
    fn kill(&mut self, value: Value) -> bool {
        let heirs: Vec<Value> =
            self.live.iter().copied().filter(|&each| self.lender(each) == Some(value)).collect();
        self.is_live[value] = false;
        self.live.retain(|&each| self.is_live[each]);
        if self.lender(value).is_some() {
            return false;
        }
        heirs.into_iter().for_each(|heir| self.emit(Op::Retain, heir.into()));
        true
    }

    /// Returns the nearest ancestor that is live.
    fn lender(&self, value: Value) -> Option<Value> {
        self.projections.ancestors(value).find(|&ancestor| self.is_live[ancestor])
    }

    /// Returns the list that is empty whenever `from` branches to `block`.
    fn empty_on_edge(&self, from: Block, block: Block) -> Option<Operand> {
        let Exit::Branch { condition, yes, .. } = self.function.blocks[from].exit else {
            return None;
        };
        let test = self.def_use.inst(self.function, condition)?;
        (yes == block && test.op == Op::IsEmpty).then(|| test.args[0])
    }

    fn emit(&mut self, op: Op, operand: Operand) {
        self.output.push(Inst::new(op, &[operand], None, self.site));
    }
}
