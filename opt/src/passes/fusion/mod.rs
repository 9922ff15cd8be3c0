//! Joins a *producer*, which builds a list, with the only *consumer* of that list, so that the list
//! is never built. See Wadler, "Deforestation: Transforming Programs to Eliminate Trees" (1990).
//!
//! The fused function is a copy of the [`producer`]. Wherever that would put an element in front of
//! the result of a call, it runs one step of the [`consumer`] on the element, and the step's call
//! of itself becomes a call of the fused function. It may be a producer in turn, so a whole
//! pipeline fuses from its source on. [`weave`] builds it.
//!
//! The work of the two is now interleaved, which changes which error comes first. That is safe
//! because the run starts again without fusion on any error, provided that three rules hold:
//!
//! - If the consumer stops early, the producer still runs on, since it may fail or not end.
//! - The elements are counted, so an endless producer still runs out of memory.
//! - If the producer can fail, as an endless one does, nothing that now runs before the rest of it
//!   may spin for ever.

mod consumer;
mod helpers;
mod producer;
mod weave;

use std::rc::Rc;

use lamb_ir::FunctionId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use crate::analysis::{DefUse, Definition, Effects, Point, reverse_postorder};
use crate::ssa::{Block, Exit, Function, Inst, Module, Op, Operand, Operands, Ty};
use consumer::Consumer;
use helpers::Helper;

/// A function, and the position of the list parameter that it consumes.
type ConsumerId = (FunctionId, usize);

#[derive(Default)]
pub(super) struct Fuser {
    consumers: FxHashMap<ConsumerId, Option<Rc<Consumer>>>,
    fused: FxHashMap<(ConsumerId, FunctionId), FunctionId>,
    /// The values of `fused`.
    made: FxHashSet<FunctionId>,
    helpers: FxHashMap<(Helper, FunctionId), FunctionId>,
    /// This is set when the first function is fused.
    budget: Option<Budget>,
}

/// The fuser, together with the program that it is changing.
struct Work<'a> {
    fuser: &'a mut Fuser,
    module: &'a mut Module,
    effects: &'a mut Effects,
}

impl Fuser {
    pub(super) fn fuse_calls(
        &mut self,
        module: &mut Module,
        effects: &mut Effects,
        caller: FunctionId,
    ) -> bool {
        let function = &module.functions[caller];
        let gives_list = |inst: &Inst| {
            matches!(inst.op, Op::Call | Op::Append)
                && inst.result.is_some_and(|result| matches!(function.types[result], Ty::List(_)))
        };
        let blocks: Vec<Block> = function
            .blocks
            .indices()
            .filter(|&block| function.blocks[block].insts.iter().any(gives_list))
            .collect();
        if blocks.is_empty() {
            return false;
        }
        let def_use = DefUse::of(function, &reverse_postorder(function));
        let mut work = Work { fuser: self, module, effects };
        blocks
            .into_iter()
            .fold(false, |changed, block| work.fuse_in_block(caller, block, &def_use) | changed)
    }
}

impl Work<'_> {
    fn fuse_in_block(&mut self, caller: FunctionId, block: Block, def_use: &DefUse) -> bool {
        let mut changed = false;
        // The last instruction so far that may spin.
        let mut last_spinning = 0;
        for at in 0..=self.module.functions[caller].blocks[block].insts.len() {
            while self.fuse_call(caller, Point::new(block, at), def_use, last_spinning) {
                changed = true;
            }
            let function = &self.module.functions[caller];
            if Point::new(block, at)
                .inst(function)
                .is_some_and(|inst| self.effects.of_inst(function, inst).may_spin)
            {
                last_spinning = at;
            }
        }
        changed
    }

    /// Fuses the call at `point` with the producer of one of its arguments, if it can.
    fn fuse_call(
        &mut self,
        caller: FunctionId,
        point: Point,
        def_use: &DefUse,
        last_spinning: usize,
    ) -> bool {
        let Some(call) = call_at(&mut self.module.functions[caller], point).cloned() else {
            return false;
        };
        let Some(callee) = call[0].code() else { return false };
        for (position, &argument) in call[1..].iter().enumerate() {
            let (Some(list), Some(Definition::Inst(source))) =
                (argument.value(), def_use.definition(argument))
            else {
                continue;
            };
            let function = &self.module.functions[caller];
            let inst = function.blocks[source.block].insts[source.index()].clone();
            let is_alone = source.block == point.block && def_use.uses(list).len() == 1;
            if !is_alone
                || !matches!(function.types[list], Ty::List(_))
                || inst.op != Op::Append && inst.callee().is_none()
            {
                continue;
            }
            let Some(consumer) = self.consumer((callee, position)) else { continue };
            let nothing_spins_between = last_spinning <= source.index();
            let Some((fused, arguments)) =
                self.fuse_with(caller, &consumer, &inst, nothing_spins_between)
            else {
                continue;
            };

            let function = &mut self.module.functions[caller];
            function.blocks[source.block].insts[source.index()] = Inst::no_op(inst.site);
            let new_call = consumer.fused_call(fused, arguments, Operand::Int(0), &call[1..]);
            call_at(function, point).into_iter().for_each(|call| call.clone_from(&new_call));
            return true;
        }
        false
    }

    /// Returns the fused function, and the producer's arguments.
    fn fuse_with<'i>(
        &mut self,
        caller: FunctionId,
        consumer: &Consumer,
        source: &'i Inst,
        nothing_spins_between: bool,
    ) -> Option<(FunctionId, &'i [Operand])> {
        let Some(producer) = source.callee() else {
            let append =
                Helper::Append { list: consumer.list, element: consumer.element, rest: None };
            let append = self.helper(append, consumer, source.site);
            return Some((self.fused(consumer, append)?, &source.args));
        };
        let effect = self.effects.of_call(producer.into());
        let may_fail = effect.may_fail || effect.may_not_end;
        let may_hide_error = may_fail && (consumer.step_may_spin || !nothing_spins_between);
        // Within a recursion it would only unroll that, again and again.
        let is_own_recursion = self.effects.may_reenter(caller, producer.into())
            || self.module.functions[producer].site.function == source.site.function;
        if !effect.is_pure()
            || may_hide_error
            || is_own_recursion
            || !producer::is_worth_fusing(self.module, producer)
        {
            return None;
        }
        Some((self.fused(consumer, producer)?, &source.args[1..]))
    }

    fn consumer(&mut self, id: ConsumerId) -> Option<Rc<Consumer>> {
        let analyse = || Consumer::of(self.module, self.effects, id).map(Rc::new);
        self.fuser.consumers.entry(id).or_insert_with(analyse).clone()
    }
}

fn call_at(function: &mut Function, point: Point) -> Option<&mut Operands> {
    let data = &mut function.blocks[point.block];
    match (data.insts.get_mut(point.index()), &mut data.exit) {
        (Some(inst), _) => (inst.op == Op::Call).then_some(&mut inst.args),
        (None, Exit::TailCall(call, _)) => Some(call),
        (None, Exit::Jump(..) | Exit::Branch { .. } | Exit::Return(..) | Exit::Unreachable) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{FIRST, after_module_pass, effects_of};

    /// `count` walks the list that `make` gives, and runs `step` for each element.
    fn check(make: &str, step: &str) -> String {
        let text = format!(
            "fn f -> float
            b0(v0: list1):
                v1: list1 = call @make, v0, v0
                tail_call @count, v1, 0.0
            fn count -> float
            b0(v0: list1, v1: float):
                v2: bool = is_empty v0
                branch v2, b1, b2
            b1:
                return v1
            b2:
                v3: list1 = tail v0
                {step}
                tail_call @count, v3, v4
            fn make -> list1
            b0(v0: list1, v1: list1):
                v2: bool = is_empty v0
                branch v2, b1, b2
            b1:
                {make}
            b2:
                v3: float = head v0
                v4: list1 = tail v0
                v5: list1 = call @make, v4, v1
                v6: list1 = cons v3, v5
                return v6
            fn spin -> float
            b0:
                tail_call @spin"
        );
        after_module_pass(&text, |module| {
            Fuser::default().fuse_calls(module, &mut effects_of(module), FIRST);
        })
    }

    const FINITE: &str = "return nil1";
    const ENDLESS: &str = "tail_call @make, v1, v1";
    const ADDS: &str = "v4: float = fadd v1, 1.0";
    const SPINS: &str = "v4: float = call @spin";

    #[test]
    fn the_list_between_a_producer_and_its_consumer_is_never_built() {
        insta::assert_snapshot!(check(FINITE, ADDS), @r"
        fn f -> float
        b0(v0: list1):
            tail_call @count.of.make, v0, v0, 0, 0.0
        fn count.of.make -> float
        b0(v0: list1, v1: list1, v2: int, v3: float):
            v4: bool = is_empty v0
            branch v4, b1, b2
        b1:
            return v3
        b2:
            v5: list1 = tail v0
            v6: float = fadd v3, 1.0
            tail_call @count.of.make, v5, v1, v2, v6
        ");
    }

    #[test]
    fn the_elements_of_a_producer_that_may_start_again_are_counted() {
        let fused = check(ENDLESS, ADDS);
        assert!(fused.contains("deepen") && !fused.contains("cons"), "{fused}");
    }

    #[test]
    fn a_step_that_may_spin_never_runs_ahead_of_an_endless_producer() {
        assert!(check(FINITE, SPINS).contains("count.of.make"));
        assert!(!check(ENDLESS, SPINS).contains("count.of.make"));
    }
}
