//! Finds the *region* of an `if`, the blocks from a branch to the join of its paths, and decides
//! whether to convert it.

use index_vec::IndexVec;

use crate::analysis::Graph;
use crate::ssa::{Block, Exit, Function, Inst, Op, Operand, Ty};

/// The most that a region may cost, in simple instructions. A mispredicted branch costs about
/// fifty, but most branches are predicted correctly.
const BUDGET: usize = 10;
/// The cost of a nested branch, whose condition must be combined with the conditions around it.
const INNER_BRANCH: usize = 4;
const MAX_BLOCKS: usize = 10;
/// How far before the branch a definition, or an access to an element, is looked for.
const WINDOW: usize = 32;
/// How deep two expressions are compared.
const MAX_DEPTH: usize = 4;

pub(super) struct Region {
    /// The block that ends in the branch.
    pub(super) head: Block,
    /// The blocks between the branch and the join, each after its predecessors.
    pub(super) blocks: Vec<Block>,
    /// Those of them that jump to the join.
    pub(super) exits: Vec<Block>,
    pub(super) join: Block,
}

impl Region {
    pub(super) fn find(
        function: &Function,
        graph: &Graph,
        predecessors: &IndexVec<Block, usize>,
        head: Block,
    ) -> Option<Self> {
        let Exit::Branch { yes, no, .. } = function.blocks[head].exit else { return None };
        let mut blocks = Vec::new();
        let mut edges = vec![(head, yes), (head, no)];
        while edges.iter().any(|&(_, to)| to != edges[0].1) {
            let is_ready = |&next: &Block| {
                edges.iter().filter(|&&(_, to)| to == next).count() == predecessors[next]
                    && !graph.is_back_edge(head, next)
            };
            let ready = edges.iter().map(|&(_, to)| to).filter(is_ready);
            let next = ready.min_by_key(|&next| graph.dominator_position(next))?;
            let data = &function.blocks[next];
            let goes_on = matches!(data.exit, Exit::Jump(..) | Exit::Branch { .. });
            if !goes_on || blocks.len() == MAX_BLOCKS || data.insts.len() > 2 * BUDGET {
                return None;
            }
            blocks.push(next);
            edges.retain(|&(_, to)| to != next);
            edges.extend(data.exit.successors().map(|to| (next, to)));
        }
        let exits = edges.iter().map(|&(from, _)| from).collect();
        Some(Self { head, blocks, exits, join: edges[0].1 })
            .filter(|region| region.cost(function).is_some_and(|cost| cost <= BUDGET))
    }

    /// Returns the cost of running all the blocks unconditionally, or `None` if that is not safe.
    fn cost(&self, function: &Function) -> Option<usize> {
        let is_shared = self.shared_store(function).is_some();
        let indexes = self.parts_of_indexes(function);
        let mut cost = 0;
        for data in self.blocks.iter().map(|&block| &function.blocks[block]) {
            for inst in &data.insts {
                let is_free = inst.can_run_anywhere()
                    && inst.result.is_some_and(|it| indexes.contains(&it.into()));
                cost += match inst.op == Op::StoreElement && is_shared {
                    true => 1,
                    false if is_free => 0,
                    false => self.cost_of(function, inst)?,
                };
            }
            if data.usage.is_rare || data.params.iter().any(|&it| function.types[it].is_counted()) {
                return None;
            }
            cost += data.params.len();
            cost += if matches!(data.exit, Exit::Branch { .. }) { INNER_BRANCH } else { 0 };
        }
        for (position, &param) in function.blocks[self.join].params.iter().enumerate() {
            let passed = |&from: &Block| function.blocks[from].exit.args()[position];
            let differs =
                |from: &&Block| !self.is_same(function, passed(from), passed(&self.exits[0]));
            match self.exits.iter().filter(differs).count() {
                0 => {}
                _ if function.types[param].is_counted() => return None,
                _ if function.types[param] == Ty::Float && !self.compares_floats(function) => {
                    return None;
                }
                selects => cost += selects,
            }
        }
        Some(cost)
    }

    /// Returns whether the branch compares floats. The machine can select between floats only by a
    /// comparison of floats.
    fn compares_floats(&self, function: &Function) -> bool {
        let condition = function.blocks[self.head].exit.args()[0];
        let test = self.before_branch(function).find(|inst| inst.result == condition.value());
        // An inner branch would combine that comparison with another.
        self.exits.len() == 2
            && test.is_some_and(|test| {
                matches!(test.op, Op::Compare(_)) && function.type_of(test.args[0]) == Ty::Float
            })
    }

    /// Returns the values that only compute indexes. They cost nothing, since they become part of
    /// an address or leave the loop.
    fn parts_of_indexes(&self, function: &Function) -> Vec<Operand> {
        let mut parts = Vec::new();
        for inst in self.insts(function).rev() {
            if inst.op.is_array_access() {
                parts.push(inst.args[1]);
            } else if inst.op.unchecked_int_op().is_some()
                && inst.result.is_some_and(|it| parts.contains(&it.into()))
            {
                parts.extend(&inst.args);
            }
        }
        parts
    }

    fn cost_of(&self, function: &Function, inst: &Inst) -> Option<usize> {
        let is_on_scalar = |element: Operand| {
            !function.type_of(element).is_counted() && self.is_known_element(function, inst)
        };
        if inst.can_run_anywhere() {
            return (!inst.is_slow()).then_some(if inst.is_division() { 2 } else { 1 });
        }
        match (inst.op, &inst.args[..]) {
            (Op::Copy, _) => Some(0),
            // The empty list has a cons cell too, so `Head` and `Tail` read something harmless.
            (Op::Speculative(..) | Op::Head | Op::Tail, _) => Some(1),
            (Op::Checked(_), _) => Some(2),
            (Op::LoadElement, _) if is_on_scalar(inst.result?.into()) => Some(1),
            (Op::StoreElement, &[_, _, value]) if is_on_scalar(value) => Some(2),
            _ => None,
        }
    }

    /// Returns whether the index is in bounds on both sides of the branch. It is if the same
    /// element is accessed before the branch.
    fn is_known_element(&self, function: &Function, access: &Inst) -> bool {
        access.is_inside
            || self.before_branch(function).any(|earlier| {
                matches!(earlier.op, Op::LoadElement | Op::StoreElement)
                    && self.is_same_element(function, earlier, access)
            })
    }

    /// Returns the stores, if each exit has exactly one as its last access, all are to the same
    /// element, and the region has no other store.
    pub(super) fn shared_store<'a>(&self, function: &'a Function) -> Option<Vec<&'a Inst>> {
        let is_access = |inst: &&Inst| matches!(inst.op, Op::LoadElement | Op::StoreElement);
        let last_in = |&block: &Block| function.blocks[block].insts.iter().rfind(is_access);
        let stores: Vec<&Inst> = self.exits.iter().map(last_in).collect::<Option<_>>()?;
        let is_alike = |store: &&Inst| {
            store.op == Op::StoreElement
                && !function.type_of(store.args[2]).is_counted()
                && self.is_same_element(function, store, stores[0])
        };
        let count = self.insts(function).filter(|inst| inst.op == Op::StoreElement).count();
        (count == stores.len() && stores.iter().all(is_alike)).then_some(stores)
    }

    fn is_same_element(&self, function: &Function, one: &Inst, other: &Inst) -> bool {
        one.args[0] == other.args[0] && self.is_same(function, one.args[1], other.args[1])
    }

    /// Returns whether the two are computed in the same way, as the two sides of an `if` often do.
    pub(super) fn is_same(&self, function: &Function, one: Operand, other: Operand) -> bool {
        self.is_same_within(function, [one, other], MAX_DEPTH)
    }

    fn is_same_within(&self, function: &Function, pair: [Operand; 2], depth: usize) -> bool {
        if pair[0] == pair[1] || depth == 0 {
            return pair[0] == pair[1];
        }
        let definition = |operand: Operand| {
            let mut near = self.insts(function).chain(self.before_branch(function));
            near.find(|inst| inst.result.map(Operand::from) == Some(operand))
        };
        let [Some(one), Some(other)] = pair.map(definition) else { return false };
        let mut args = one.args.iter().zip(&other.args);
        one.op == other.op
            && one.op.effect().is_pure()
            && !one.op.effect().may_fail
            && args.all(|(&one, &other)| self.is_same_within(function, [one, other], depth - 1))
    }

    fn insts<'a>(&self, function: &'a Function) -> impl DoubleEndedIterator<Item = &'a Inst> {
        self.blocks.iter().flat_map(|&block| &function.blocks[block].insts)
    }

    fn before_branch<'a>(&self, function: &'a Function) -> impl Iterator<Item = &'a Inst> {
        function.blocks[self.head].insts.iter().rev().take(WINDOW)
    }
}
