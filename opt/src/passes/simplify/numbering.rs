//! One walk down the dominator tree that folds each instruction, reuses an equal one that
//! dominates it, and uses what the branches and checks on the way have shown. This is the
//! dominator-based technique of Briggs, Cooper and Simpson, "Value Numbering" (1997).
//!
//! An instruction that is no longer needed becomes a no-op in place, so [`DefUse`] stays valid.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;
use smallvec::{SmallVec, smallvec};

use super::available::{Available, Moment};
use super::canonical::order_operands;
use super::constant_lists;
use super::fold::fold;
use super::memory::KnownMemory;
use super::replacements::Replacements;
use crate::analysis::{DefUse, Effects, Graph, Point};
use crate::ssa::{Block, ENTRY, Exit, Function, Inst, Op, Operand, StaticCell, Value};

/// Returns whether another walk could find more.
pub(super) fn number_values(
    function: &mut Function,
    id: FunctionId,
    graph: &Graph,
    def_use: &DefUse,
    effects: &Effects,
    cells: &mut Vec<StaticCell>,
) -> bool {
    let mut walk = Walk {
        id,
        graph,
        def_use,
        effects,
        cells,
        now: Moment { point: Point::new(ENTRY, 0), distance: 0, epoch: 0 },
        last_epoch: 0,
        ends: index_vec![None; function.blocks.len()],
        replacements: Replacements::of_trivial_params(function, graph),
        facts: index_vec![None; function.types.len()],
        available: Available::with_room_for(function.types.len() / 2),
        memory: KnownMemory::default(),
    };
    let mut inherited: IndexVec<Block, Option<(Operand, bool, KnownMemory)>> =
        index_vec![None; function.blocks.len()];
    let mut folded_branch = false;
    for &block in &graph.dominators.preorder {
        walk.enter(function, block);
        if let Some((condition, holds, memory)) = inherited[block].take() {
            walk.learn(function, condition, holds);
            walk.memory = memory;
        }
        walk.visit_insts(function, block);
        walk.resolve(function.blocks[block].exit.args_mut());
        folded_branch |= walk.fold_branch(function, block);
        if let Exit::Branch { condition, yes, no, .. } = function.blocks[block].exit {
            inherited[yes] = Some((condition, true, walk.memory.clone()));
            inherited[no] = Some((condition, false, std::mem::take(&mut walk.memory)));
        }
    }
    let mut headers = graph.order.iter().filter(|&&block| graph.has_back_edge_to(block));
    folded_branch
        || headers.any(|&header| walk.replacements.add_trivial_params(function, graph, header))
}

struct Walk<'a> {
    id: FunctionId,
    graph: &'a Graph,
    def_use: &'a DefUse,
    effects: &'a Effects,
    cells: &'a mut Vec<StaticCell>,
    now: Moment,
    last_epoch: usize,
    /// The moment at the end of each block that has been visited.
    ends: IndexVec<Block, Option<Moment>>,
    replacements: Replacements,
    /// The value of a bool in all that a block dominates.
    facts: IndexVec<Value, Option<(Block, bool)>>,
    available: Available,
    memory: KnownMemory,
}

impl Walk<'_> {
    fn enter(&mut self, function: &Function, block: Block) {
        let epochs =
            self.graph.predecessors[block].iter().filter_map(|&from| Some(self.ends[from]?.epoch));
        self.now = Moment {
            point: Point::new(block, 0),
            distance: self.ends[self.graph.dominators.parents[block]].map_or(0, |end| end.distance),
            epoch: epochs.max().unwrap_or_default(),
        };
        self.memory = KnownMemory::default();
        if !self.graph.has_back_edge_to(block) {
            self.replacements.add_trivial_params(function, self.graph, block);
        } else if self.effects.is_recursive(self.id) {
            // An earlier iteration may have made a call that the walk has yet to see.
            self.start_epoch();
        }
    }

    fn start_epoch(&mut self) {
        self.last_epoch += 1;
        self.now.epoch = self.last_epoch;
    }

    fn visit_insts(&mut self, function: &mut Function, block: Block) {
        for at in 0..function.blocks[block].insts.len() {
            self.now.point = Point::new(block, at);
            let no_op = Inst::no_op(function.site);
            let mut inst = std::mem::replace(&mut function.blocks[block].insts[at], no_op);
            if self.keeps(function, &mut inst) {
                function.blocks[block].insts[at] = inst;
                self.now.distance += 1;
            }
        }
        self.ends[block] = Some(self.now);
    }

    fn keeps(&mut self, function: &Function, inst: &mut Inst) -> bool {
        self.resolve(&mut inst.args);
        if let Op::Check(_) = inst.op {
            self.learn(function, inst.args[0], false);
            return inst.args[0] != Operand::Bool(false);
        }
        order_operands(inst, self.graph, self.def_use);
        let first = inst.args.first().and_then(|&first| self.def_use.inst(function, first));
        let inst_type = inst.result.map(|result| function.types[result]);
        // An element may be put in a list as mere bits, and taken out as a float.
        let has_own_type =
            |&known: &Operand| inst_type.is_some_and(|ty| function.type_of(known) == ty);
        let folded = fold(inst, first).or_else(|| constant_lists::fold(inst, self.cells));
        let known = folded.filter(has_own_type).or_else(|| self.known_result(function, inst));
        let Some((result, known)) = inst.result.zip(known) else { return true };
        self.replacements.add(result, known);
        false
    }

    /// Returns the result of the instruction, if memory or an earlier instruction is known to have
    /// it.
    fn known_result(&mut self, function: &Function, inst: &Inst) -> Option<Operand> {
        let effect = self.effects.of_inst(function, inst);
        if let Some(loaded) = self.memory.step(inst, effect) {
            return Some(loaded);
        }
        let may_reenter = inst.op == Op::Call && self.effects.may_reenter(self.id, inst.args[0]);
        let shared =
            self.available.share(function, (self.graph, self.def_use), inst, effect, self.now);
        if may_reenter && shared.is_none() {
            self.start_epoch();
            self.available.returned(function, inst, self.now.epoch);
        }
        shared.map(Operand::from)
    }

    fn resolve(&mut self, operands: &mut [Operand]) {
        for operand in operands {
            *operand = self.replacements.get(*operand);
            *operand = self.fact(*operand).map_or(*operand, Operand::Bool);
        }
    }

    fn fact(&self, operand: Operand) -> Option<bool> {
        let (block, holds) = self.facts[operand.value()?]?;
        self.graph.dominates(block, self.now.point.block).then_some(holds)
    }

    fn learn(&mut self, function: &Function, condition: Operand, holds: bool) {
        let mut waiting: SmallVec<[(Operand, bool); 4]> = smallvec![(condition, holds)];
        while let Some((condition, holds)) = waiting.pop() {
            let (Operand::Value(value), None) = (condition, self.fact(condition)) else { continue };
            self.facts[value] = Some((self.now.point.block, holds));
            let Some(inst) = self.def_use.inst(function, condition) else { continue };
            if inst.op == Op::Not {
                waiting.push((inst.args[0], !holds));
            } else if inst.op == if holds { Op::And } else { Op::Or } {
                waiting.extend(inst.args.iter().map(|&each| (each, holds)));
            }
        }
    }

    /// Returns whether the branch has become a jump.
    fn fold_branch(&self, function: &mut Function, block: Block) -> bool {
        let Exit::Branch { condition, yes, no, site } = function.blocks[block].exit else {
            return false;
        };
        if let Operand::Bool(holds) = condition {
            function.blocks[block].exit = Exit::jump(if holds { yes } else { no }, &[]);
            return true;
        }
        if let Some(not) = self.def_use.inst(function, condition).filter(|inst| inst.op == Op::Not)
        {
            function.blocks[block].exit =
                Exit::Branch { condition: not.args[0], yes: no, no: yes, site };
        }
        false
    }
}
