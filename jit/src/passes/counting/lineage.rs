//! Which values are parts of which.
//!
//! A head or a tail is a part of its list. A block parameter is a part of a value if everything
//! passed to it is, and that value is still needed there; otherwise each jump brings a reference.

use index_vec::{IndexVec, index_vec};

use crate::ssa::{Block, ENTRY, Function, Graph, LiveIn, Op, Value};

/// Each round finds more parameters that stand alone. After these, all are taken to.
const MOST_ROUNDS: usize = 8;

pub(super) struct Lineage {
    pub(super) parents: IndexVec<Value, Option<Value>>,
    pub(super) children: IndexVec<Value, Vec<Value>>,
}

impl Lineage {
    pub(super) fn of(
        function: &Function,
        graph: &Graph,
        mortal: &IndexVec<Value, bool>,
        live: &LiveIn,
    ) -> Self {
        let mut search = Search {
            function,
            graph,
            mortal,
            live,
            stands_alone: index_vec![false; function.types.len()],
            parents: IndexVec::new(),
            roots: IndexVec::new(),
        };
        if !(0..MOST_ROUNDS).any(|_| search.round()) {
            search.stands_alone.iter_mut().for_each(|flag| *flag = true);
            search.round();
        }
        let mut children: IndexVec<Value, Vec<Value>> =
            index_vec![Vec::new(); function.types.len()];
        for (child, parent) in search.parents.iter_enumerated() {
            parent.iter().for_each(|&parent| children[parent].push(child));
        }
        Self { parents: search.parents, children }
    }
}

struct Search<'a> {
    function: &'a Function,
    graph: &'a Graph,
    mortal: &'a IndexVec<Value, bool>,
    live: &'a LiveIn,
    stands_alone: IndexVec<Value, bool>,
    parents: IndexVec<Value, Option<Value>>,
    /// The ancestor that is a part of nothing, for the values visited so far.
    roots: IndexVec<Value, Option<Value>>,
}

impl Search<'_> {
    /// Guesses from the forward jumps alone, and says whether the backward ones bear it out.
    fn round(&mut self) -> bool {
        self.parents = index_vec![None; self.function.types.len()];
        self.roots = self.parents.clone();
        for &block in &self.graph.order {
            let data = &self.function.blocks[block];
            for (index, &param) in data.params.iter().enumerate() {
                let is_open = block != ENTRY && !self.stands_alone[param];
                self.record(param, self.common_root(block, index).filter(|_| is_open));
            }
            for inst in &data.insts {
                let is_part = matches!(inst.op, Op::Head | Op::Tail | Op::Copy);
                inst.result.into_iter().for_each(|result| {
                    self.record(result, is_part.then(|| inst.args[0].value()).flatten())
                });
            }
        }
        let mut holds = true;
        for &block in &self.graph.order {
            for (index, &param) in self.function.blocks[block].params.iter().enumerate() {
                if self.parents[param].is_some()
                    && self.parents[param] != self.common_root(block, index)
                {
                    self.stands_alone[param] = true;
                    holds = false;
                }
            }
        }
        holds
    }

    fn record(&mut self, value: Value, parent: Option<Value>) {
        if self.mortal[value] {
            self.parents[value] = parent;
            self.roots[value] = parent.map_or(Some(value), |parent| self.roots[parent]);
        }
    }

    fn common_root(&self, block: Block, index: usize) -> Option<Value> {
        let passed = self.graph.predecessors[block]
            .iter()
            .map(|&from| self.function.blocks[from].exit.args()[index]);
        let mut roots = passed.filter_map(|arg| self.roots[arg.value()?]);
        let first = roots.next()?;
        (roots.all(|root| root == first) && self.live[block].binary_search(&first).is_ok())
            .then_some(first)
    }
}
