//! Builds a fused function, by putting the consumer's step at each exit of a copy of the producer.

use lamb_ir::{FunctionId, Site};

use super::Work;
use super::consumer::Consumer;
use super::helpers::Helper;
use super::producer::{Outcome, Rest, is_worth_fusing, outcomes};
use crate::analysis::Point;
use crate::edit::inline_call;
use crate::passes::budget::Budget;
use crate::passes::simplify::simplify;
use crate::ssa::{Block, BlockData, ENTRY, Exit, Function, Inst, Op, Operand, Operands, Ty, Value};

/// The parameters that a copy of a producer has gained.
struct Gained {
    count: Operand,
    /// The consumer's arguments, with an empty list in place of the one that it consumes.
    arguments: Vec<Operand>,
}

impl Work<'_> {
    /// Returns the fusion of the two functions, or `None` if the budget for new code is spent.
    pub(super) fn fused(
        &mut self,
        consumer: &Consumer,
        producer: FunctionId,
    ) -> Option<FunctionId> {
        if let Some(&id) = self.fuser.fused.get(&(consumer.id, producer)) {
            return Some(id);
        }
        let mut function = self.module.functions[producer].clone();
        let outcomes = outcomes(&function);
        let budget = self.fuser.budget.get_or_insert_with(|| Budget::of(self.module));
        budget.spend(function.size() + outcomes.len() * consumer.step.size())?;

        function.name = format!("{}.of.{}", consumer.step.name, function.name);
        function.result = consumer.step.result;
        function.site = consumer.step.site;
        let gained = gain_params(&mut function, consumer);
        // The function may come to call itself, so it takes its place before it is finished.
        let id = self.module.functions.push(function.clone());
        self.effects.combine(id, &[consumer.id.0, producer]);
        self.fuser.made.insert(id);
        self.fuser.fused.insert((consumer.id, producer), id);

        for (block, outcome) in outcomes {
            if self.weave_exit(&mut function, block, outcome, consumer, &gained).is_none() {
                consume_whole(&mut function, block, consumer, &gained);
            }
        }
        simplify(&mut function, id, self.effects, &mut self.module.static_cells);
        self.module.functions[id] = function;
        Some(id)
    }

    /// Returns `None`, with nothing changed, if the list has to be built after all.
    fn weave_exit(
        &mut self,
        function: &mut Function,
        block: Block,
        outcome: Outcome,
        consumer: &Consumer,
        gained: &Gained,
    ) -> Option<()> {
        // The new calls belong to the consumer, and not to a producer that it was fused with before.
        let walker = &self.module.functions[consumer.id.0];
        let is_own = |site: &Site| site.function == walker.site.function;
        let own = walker.blocks.iter().flat_map(BlockData::sites).find(is_own);
        let site = own.unwrap_or_else(|| walker.site_at(ENTRY));
        match outcome {
            Outcome::Empty => inline_as_exit(
                function,
                block,
                &self.module.functions[consumer.id.0],
                &gained.arguments,
            ),
            Outcome::Detour(rest) => {
                let call = consumer.fused_call(
                    self.fused_rest(consumer, &rest)?,
                    &rest.arguments,
                    gained.count,
                    &gained.arguments,
                );
                function.blocks[block].exit = Exit::TailCall(call, site);
            }
            Outcome::Elements { list, rest } => {
                let append = Helper::Append {
                    list: consumer.list,
                    element: consumer.element,
                    rest: Some(rest.callee),
                };
                let append =
                    self.helper(append, consumer, function.blocks[block].insts.last()?.site);
                let fused = self.fused(consumer, append)?;
                let count = self.take_link(function, block, &rest, gained, site);
                let call = consumer.fused_call(
                    fused,
                    &[&[list], &rest.arguments[..]].concat(),
                    count,
                    &gained.arguments,
                );
                function.blocks[block].exit = Exit::TailCall(call, site);
            }
            Outcome::Element { element, rest } => {
                let ty = function.type_of(element);
                if ty != consumer.element && consumer.reads_elements {
                    return None;
                }
                let fused = self.fused_rest(consumer, &rest)?;
                let drain = self.drain_for(consumer, site);
                let step = step_before(
                    consumer,
                    ty,
                    &self.module.functions[rest.callee],
                    [rest.callee, fused],
                    drain,
                    site,
                );
                let count = self.take_link(function, block, &rest, gained, site);
                let no_tail = gained.arguments[consumer.id.1];
                inline_as_exit(
                    function,
                    block,
                    &step,
                    &[&gained.arguments[..], &[element, no_tail, count], &rest.arguments].concat(),
                );
            }
            Outcome::Other => return None,
        }
        Some(())
    }

    /// Removes the call and the `Cons` or `Append` that end a block, and returns the new element
    /// count.
    fn take_link(
        &self,
        function: &mut Function,
        block: Block,
        rest: &Rest,
        gained: &Gained,
        site: Site,
    ) -> Operand {
        let insts = &mut function.blocks[block].insts;
        insts.truncate(insts.len() - 2);
        // A producer that is fused itself counts the elements of its own source.
        let is_finite = !self.effects.of_call(rest.callee.into()).may_not_end;
        if is_finite || self.fuser.made.contains(&rest.callee) {
            return gained.count;
        }
        function.append(block, Op::Deepen, &[gained.count], Ty::Int, site)
    }

    fn fused_rest(&mut self, consumer: &Consumer, rest: &Rest) -> Option<FunctionId> {
        let is_begun = self.fuser.fused.contains_key(&(consumer.id, rest.callee));
        (is_begun || is_worth_fusing(self.module, rest.callee))
            .then(|| self.fused(consumer, rest.callee))?
    }

    fn drain_for(&mut self, consumer: &Consumer, site: Site) -> Option<FunctionId> {
        (!consumer.early_stops.is_empty())
            .then(|| self.helper(Helper::Drain { list: consumer.list }, consumer, site))
    }
}

fn gain_params(function: &mut Function, consumer: &Consumer) -> Gained {
    let count = function.add_param(ENTRY, Ty::Int);
    let step = &consumer.step;
    let Ty::List(depth) = consumer.list else { unreachable!("only a list is consumed") };
    let params = step.params()[..step.params().len() - 2].iter().enumerate();
    let argument = |(position, &param): (usize, &Value)| {
        if position == consumer.id.1 {
            Operand::List { cell: 0, depth }
        } else {
            function.add_param(ENTRY, step.types[param])
        }
    };
    Gained { count, arguments: params.map(argument).collect() }
}

fn inline_as_exit(function: &mut Function, block: Block, callee: &Function, arguments: &[Operand]) {
    // Inlining does not look at what the call names.
    let call = [&[callee.site.function.into()], arguments].concat();
    function.blocks[block].exit = Exit::TailCall(call.into(), callee.site);
    let exit = Point::new(block, function.blocks[block].insts.len());
    inline_call(function, exit, callee, function.free_list_slot());
}

/// Passes the list that a block returns to the original consumer, without fusing.
fn consume_whole(function: &mut Function, block: Block, consumer: &Consumer, gained: &Gained) {
    let site = function.site_at_end(block);
    let list = match function.blocks[block].exit.clone() {
        Exit::TailCall(call, _) => function.append(block, Op::Call, &call, consumer.list, site),
        Exit::Return(Some(list), _) => list,
        Exit::Return(None, _) | Exit::Jump(..) | Exit::Branch { .. } | Exit::Unreachable => {
            unreachable!("the block gives a list")
        }
    };
    let mut call: Operands = [&[consumer.id.0.into()], &gained.arguments[..]].concat().into();
    call[1 + consumer.id.1] = list;
    function.blocks[block].exit = Exit::TailCall(call, site);
}

/// Returns the consumer's step, for a tail that a call of `producer` has not computed yet. It has
/// further parameters: the number of elements so far, and the arguments of that call.
fn step_before(
    consumer: &Consumer,
    element: Ty,
    signature: &Function,
    [producer, fused]: [FunctionId; 2],
    drain: Option<FunctionId>,
    site: Site,
) -> Function {
    let mut step = consumer.step.clone();
    let whole = step.params()[consumer.id.1];
    let &[.., head, tail] = step.params() else { unreachable!("a step has a head and a tail") };
    step.types[head] = element;
    let count = step.add_param(ENTRY, Ty::Int);
    let arguments: Vec<Operand> = signature
        .params()
        .iter()
        .map(|&param| step.add_param(ENTRY, signature.types[param]))
        .collect();
    let produce = [&[producer.into()], &arguments[..]].concat();

    for block in step.blocks.indices() {
        for call in step.blocks[block].calls_mut() {
            if call[0] == consumer.id.0.into() && call[1 + consumer.id.1] == tail.into() {
                *call = consumer.fused_call(fused, &arguments, count, &call[1..]);
            }
        }
        // Any other use needs the real list.
        let uses_rest =
            |args: &[Operand]| args.contains(&tail.into()) || args.contains(&whole.into());
        if let Some(at) = first_step(&step.blocks[block], uses_rest) {
            let later = step.blocks[block].insts.split_off(at);
            let needs_whole = later
                .iter()
                .flat_map(|inst| &inst.args)
                .chain(step.blocks[block].exit.args())
                .any(|&arg| arg == whole.into());
            let mut list = step.append(block, Op::Call, &produce, consumer.list, site);
            if needs_whole {
                list = step.append(block, Op::Cons, &[head.into(), list], consumer.list, site);
            }
            step.blocks[block].insts.extend(later);
            let uses = step.blocks[block].operands_mut().filter(|operand| uses_rest(&[**operand]));
            uses.for_each(|operand| *operand = list);
        }
    }
    for (&block, drain) in consumer.early_stops.iter().zip(drain.into_iter().cycle()) {
        let rest = step.append(block, Op::Call, &produce, consumer.list, site);
        step.blocks[block].insts.push(Inst::new(Op::Call, &[drain.into(), rest], None, site));
    }
    step
}

/// Returns the position of the first instruction, or else of the exit, whose operands pass the
/// test.
fn first_step(data: &BlockData, test: impl Fn(&[Operand]) -> bool) -> Option<usize> {
    data.insts.iter().map(|inst| &inst.args[..]).chain([data.exit.args()]).position(test)
}
