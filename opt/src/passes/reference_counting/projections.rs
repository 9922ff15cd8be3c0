//! Finds which owned values can borrow their reference from which others.
//!
//! A head or a tail is a projection of its list, which is its *parent*. A block parameter is a
//! projection of a value if everything passed to it is, and that value is still live there.
//! Otherwise it is a *root*, and each jump brings a reference for it.

use index_vec::{IndexVec, index_vec};

use crate::analysis::{Graph, LiveIn};
use crate::ssa::{Block, ENTRY, Function, Inst, Op, Value};

/// Each iteration finds more parameters that must be roots. If this many do not find them all,
/// every parameter becomes a root, which is always safe.
const MAX_ITERATIONS: usize = 8;
/// A longer chain of projections starts anew from a root, so that walking up one takes little time.
const MAX_CHAIN: usize = 16;

/// The parent of each value that has one.
pub(super) struct Projections(IndexVec<Value, Option<Value>>);

/// Returns whether the result is a part of the first operand, or all of it, and comes with no
/// reference.
pub(super) fn is_projection(inst: &Inst) -> bool {
    matches!(inst.op, Op::Head | Op::Tail | Op::Item(_) | Op::Copy)
}

impl Projections {
    pub(super) fn of(
        function: &Function,
        graph: &Graph,
        owned: &IndexVec<Value, bool>,
        live: &LiveIn,
    ) -> Self {
        let mut search = Search {
            function,
            graph,
            owned,
            live,
            must_be_root: index_vec![false; function.types.len()],
            found: Self(IndexVec::new()),
            roots: IndexVec::new(),
        };
        if !(0..MAX_ITERATIONS).any(|_| search.iterate()) {
            search.must_be_root.iter_mut().for_each(|flag| *flag = true);
            search.iterate();
        }
        search.found
    }

    pub(super) fn is_root(&self, value: Value) -> bool {
        self.0[value].is_none()
    }

    /// Returns the value's parent, that value's parent, and so on.
    pub(super) fn ancestors(&self, value: Value) -> impl Iterator<Item = Value> {
        std::iter::successors(self.0[value], |&each| self.0[each])
    }
}

struct Search<'a> {
    function: &'a Function,
    graph: &'a Graph,
    owned: &'a IndexVec<Value, bool>,
    live: &'a LiveIn,
    must_be_root: IndexVec<Value, bool>,
    found: Projections,
    /// The last of the ancestors, for the values visited so far.
    roots: IndexVec<Value, Option<Value>>,
}

impl Search<'_> {
    /// Assigns parents from the forward jumps alone, and returns whether the backward jumps agree.
    fn iterate(&mut self) -> bool {
        self.found.0 = index_vec![None; self.function.types.len()];
        self.roots = self.found.0.clone();
        for &block in &self.graph.order {
            let data = &self.function.blocks[block];
            for (index, &param) in data.params.iter().enumerate() {
                let is_open = block != ENTRY && !self.must_be_root[param];
                self.record(param, self.common_root(block, index).filter(|_| is_open));
            }
            for inst in &data.insts {
                let Some(result) = inst.result else { continue };
                let parent = if is_projection(inst) { inst.args[0].value() } else { None };
                self.record(
                    result,
                    parent.filter(|&parent| self.found.ancestors(parent).count() < MAX_CHAIN),
                );
            }
        }
        let mut holds = true;
        for &block in &self.graph.order {
            for (index, &param) in self.function.blocks[block].params.iter().enumerate() {
                if self.found.0[param].is_some()
                    && self.found.0[param] != self.common_root(block, index)
                {
                    self.must_be_root[param] = true;
                    holds = false;
                }
            }
        }
        holds
    }

    fn record(&mut self, value: Value, parent: Option<Value>) {
        if self.owned[value] {
            self.found.0[value] = parent;
            self.roots[value] = parent.map_or(Some(value), |parent| self.roots[parent]);
        }
    }

    fn common_root(&self, block: Block, index: usize) -> Option<Value> {
        let passed = self.graph.passed_to(self.function, block, index);
        let mut roots = passed.filter_map(|arg| self.roots[arg.value()?]);
        let first = roots.next()?;
        (roots.all(|root| root == first) && self.live[block].binary_search(&first).is_ok())
            .then_some(first)
    }
}
