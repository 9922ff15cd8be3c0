//! One walk down the dominator tree that folds each instruction, reuses an equal one that
//! dominates it, and uses what the branches and checks on the way have shown.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::fold::{Definitions, fold};
use super::memory::KnownMemory;
use crate::passes::effects::Effects;
use crate::ssa::{Block, Exit, Function, Graph, Inst, Op, Operand, Operands, Ty, Value};

/// Says whether another walk could find more.
pub(super) fn number_values(function: &mut Function, effects: &Effects) -> bool {
    let graph = Graph::of(function);
    let mut walk = Walk {
        graph: &graph,
        effects,
        types: function.types.clone(),
        block: graph.order[0],
        replacements: function.types.indices().map(Operand::from).collect(),
        facts: index_vec![None; function.types.len()],
        definitions: Definitions::new(function.types.len()),
        available: FxHashMap::default(),
        memory: KnownMemory::default(),
    };
    walk.replace_constant_params(function);
    let mut inherited: IndexVec<Block, Option<(Operand, bool, KnownMemory)>> =
        index_vec![None; function.blocks.len()];
    let mut folded_branch = false;
    for &block in &graph.dominator_order {
        walk.block = block;
        walk.memory = KnownMemory::default();
        if let Some((condition, holds, memory)) = inherited[block].take() {
            walk.learn(condition, holds);
            walk.memory = memory;
        }
        if !graph.is_loop_header(block) {
            walk.replace_params_of(function, block);
        }
        let data = &mut function.blocks[block];
        data.insts.retain_mut(|inst| walk.keeps(inst));
        walk.resolve(data.exit.args_mut());
        folded_branch |= walk.fold_branch(&mut data.exit);
        if let Exit::Branch { condition, yes, no } = data.exit {
            inherited[yes] = Some((condition, true, walk.memory.clone()));
            inherited[no] = Some((condition, false, std::mem::take(&mut walk.memory)));
        }
    }
    let mut headers = graph.order.iter().filter(|&&block| graph.is_loop_header(block));
    folded_branch || headers.any(|&header| walk.replace_params_of(function, header))
}

struct Walk<'a> {
    graph: &'a Graph,
    effects: &'a Effects,
    types: IndexVec<Value, Ty>,
    block: Block,
    replacements: IndexVec<Value, Operand>,
    /// The value of a bool in all that a block dominates.
    facts: IndexVec<Value, Option<(Block, bool)>>,
    definitions: Definitions,
    /// The latest of each computation. The walk never returns to a subtree, so one is enough.
    /// The type tells apart the heads of empty lists, which all have one operand.
    available: FxHashMap<(Op, Operands, Ty), (Block, Value)>,
    memory: KnownMemory,
}

impl Walk<'_> {
    /// Finds the parameters that only ever get one operand. Removing one from an inner loop can
    /// show the same of the loop around it.
    fn replace_constant_params(&mut self, function: &Function) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in &self.graph.order {
                changed |= self.replace_params_of(function, block);
            }
        }
    }

    fn replace_params_of(&mut self, function: &Function, block: Block) -> bool {
        let mut changed = false;
        for (index, &param) in function.blocks[block].params.iter().enumerate() {
            let passed = self.graph.predecessors[block]
                .iter()
                .map(|&from| function.blocks[from].exit.args()[index]);
            let mut others =
                passed.map(|arg| self.replacement(arg)).filter(|&arg| arg != param.into());
            if self.replacements[param] == param.into()
                && let Some(first) = others.next()
                && others.all(|arg| arg == first)
            {
                self.replacements[param] = first;
                changed = true;
            }
        }
        changed
    }

    fn replacement(&self, mut operand: Operand) -> Operand {
        while let Operand::Value(value) = operand
            && self.replacements[value] != operand
        {
            operand = self.replacements[value];
        }
        operand
    }

    fn resolve(&self, operands: &mut [Operand]) {
        for operand in operands {
            *operand = self.replacement(*operand);
            *operand = self.fact(*operand).map_or(*operand, Operand::Bool);
        }
    }

    fn fact(&self, operand: Operand) -> Option<bool> {
        let (block, holds) = self.facts[operand.value()?]?;
        self.graph.dominates(block, self.block).then_some(holds)
    }

    fn learn(&mut self, condition: Operand, holds: bool) {
        let mut waiting = smallvec::SmallVec::<[_; 4]>::from_slice(&[(condition, holds)]);
        while let Some((condition, holds)) = waiting.pop() {
            let (Operand::Value(value), None) = (condition, self.fact(condition)) else { continue };
            self.facts[value] = Some((self.block, holds));
            match (self.definitions.of(condition), holds) {
                (Some((Op::Not, [inner, _])), _) => waiting.push((inner, !holds)),
                (Some((Op::And, both)), true) | (Some((Op::Or, both)), false) => {
                    waiting.extend(both.map(|each| (each, holds)));
                }
                _ => {}
            }
        }
    }

    fn keeps(&mut self, inst: &mut Inst) -> bool {
        self.resolve(&mut inst.args);
        if let Op::Check(_) = inst.op {
            self.learn(inst.args[0], false);
            return inst.args[0] != Operand::Bool(false);
        }
        let known = fold(inst, &self.definitions).or_else(|| self.memory.step(inst, self.effects));
        let Some(result) = inst.result else { return true };
        let Some(known) = known.or_else(|| self.earlier_equal(inst, result)) else {
            self.definitions.record(result, inst);
            return true;
        };
        self.replacements[result] = known;
        false
    }

    fn earlier_equal(&mut self, inst: &Inst, result: Value) -> Option<Operand> {
        if !(inst.op.is_repeatable()
            || inst.op == Op::Call && self.effects.of_call(inst.args[0]).is_pure())
        {
            return None;
        }
        let latest = self
            .available
            .entry((inst.op, inst.args.clone(), self.types[result]))
            .or_insert((self.block, result));
        if !self.graph.dominates(latest.0, self.block) {
            *latest = (self.block, result);
        }
        (latest.1 != result).then_some(latest.1.into())
    }

    fn fold_branch(&self, exit: &mut Exit) -> bool {
        let Exit::Branch { condition, yes, no } = *exit else { return false };
        match (condition, self.definitions.of(condition)) {
            (Operand::Bool(holds), _) => *exit = Exit::jump(if holds { yes } else { no }, &[]),
            (_, Some((Op::Not, [inner, _]))) => {
                *exit = Exit::Branch { condition: inner, yes: no, no: yes }
            }
            _ => {}
        }
        matches!(exit, Exit::Jump(..))
    }
}
