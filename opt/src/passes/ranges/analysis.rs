//! Finds the intervals within one function, in one walk down its dominator tree.
//!
//! When the walk comes to a nest of loops, it first iterates over that nest alone. The parameters
//! of the headers are *widened*, in large steps so that this ends, until they hold every value that
//! reaches them. Then they are *narrowed* to regain precision. So what is found about a loop does
//! not depend on how much other code the function has.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;
use rustc_hash::FxHashMap;

use super::counters::{
    bound_by_start, bound_by_trip_count, bound_shrinking, bound_sums, max_iterations,
};
use super::facts::Facts;
use super::summary::{Channel, Summary};
use crate::analysis::{Induction, Interval, Location, Loop, Point, Structure};
use crate::ssa::{Block, ENTRY, Exit, Function, Inst, Memory, Op, Operand, Ty, Value};

const MAX_WIDENINGS: usize = 32;
const MAX_NARROWINGS: usize = 3;
/// How often a parameter may widen just to the next constant that its nest compares with.
const MAX_SHORT_WIDENINGS: u8 = 2;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) improvements: Vec<(Point, Inst)>,
    /// What the function passes on to others.
    pub(super) sent: FxHashMap<Channel, Interval>,
    /// For the header of each loop that has a counter, the most iterations that it can have.
    pub(super) iterations: FxHashMap<Block, u64>,
    /// The interval of each variable of a loop, in all of its iterations.
    pub(super) variables: FxHashMap<Value, Interval>,
}

pub(super) fn analyse(
    function: &Function,
    structure: &Structure,
    id: FunctionId,
    summary: &Summary,
) -> Findings {
    let mut analysis = Analysis {
        function,
        id,
        structure,
        facts: Facts::new(function, &structure.def_use, summary),
        passed: index_vec![Vec::new(); function.blocks.len()],
        is_settled: index_vec![false; function.blocks.len()],
        widenings: index_vec![0; function.types.len()],
        inductions: FxHashMap::default(),
        findings: Findings::default(),
    };
    for (position, &param) in function.params().iter().enumerate() {
        analysis.facts.define(param, summary.get(Channel::Param(id, position)));
    }
    for &block in &structure.graph.dominators.preorder {
        if let Some(nest) = structure.loops.headed_by(block)
            && nest.is_shallow()
            && !analysis.is_settled[block]
        {
            analysis.settle(nest);
        }
        analysis.visit(block, Phase::Report);
    }
    analysis.findings
}

#[derive(Clone, Copy)]
enum Phase<'a> {
    /// It carries the thresholds to try before giving up on a bound, in ascending order.
    Widen(&'a [i128]),
    Narrow,
    Report,
}

struct Analysis<'a> {
    function: &'a Function,
    id: FunctionId,
    structure: &'a Structure,
    facts: Facts<'a>,
    /// What each block's jump passes.
    passed: IndexVec<Block, Vec<Interval>>,
    is_settled: IndexVec<Block, bool>,
    widenings: IndexVec<Value, u8>,
    /// The induction variables of each loop that has been entered, by its header.
    inductions: FxHashMap<Block, Induction>,
    findings: Findings,
}

impl Analysis<'_> {
    /// Leaves the parameters of the nest's headers with their final intervals.
    fn settle(&mut self, nest: &Loop) {
        let mut blocks = self.structure.loops.blocks(nest).to_vec();
        blocks.sort_unstable_by_key(|&block| self.structure.graph.dominator_position(block));
        let thresholds = thresholds(self.function, &blocks);
        if (0..MAX_WIDENINGS).all(|_| self.sweep(nest, &blocks, Phase::Widen(&thresholds))) {
            blocks.iter().for_each(|&block| self.assume_nothing(block));
            self.sweep(nest, &blocks, Phase::Widen(&[]));
        }
        for _ in 0..MAX_NARROWINGS {
            if !self.sweep(nest, &blocks, Phase::Narrow) {
                break;
            }
        }
        blocks.iter().for_each(|&block| self.is_settled[block] = true);
    }

    /// Visits the blocks once, and returns whether any jump passes other intervals than before.
    fn sweep(&mut self, nest: &Loop, blocks: &[Block], phase: Phase<'_>) -> bool {
        let mut changed = false;
        for &block in blocks {
            changed |= self.visit(block, phase);
        }
        self.facts.leave(|block| self.structure.loops.contains(nest, block));
        changed
    }

    fn visit(&mut self, block: Block, phase: Phase<'_>) -> bool {
        let graph = &self.structure.graph;
        let data = &self.function.blocks[block];
        self.facts.leave(|earlier| !graph.dominates(earlier, block));
        if block != ENTRY {
            self.enter(block, phase);
        }
        for (at, inst) in data.insts.iter().enumerate() {
            if let Phase::Report = phase {
                self.send_from(inst);
                self.findings.improvements.extend(
                    self.facts.improvement(inst).map(|better| (Point::new(block, at), better)),
                );
            }
            self.facts.step(block, inst);
        }
        if let Phase::Report = phase {
            self.send_from_exit(&data.exit);
        }
        let Exit::Jump(_, args) = &data.exit else { return false };
        let passed: Vec<Interval> = args.iter().map(|&arg| self.facts.interval(arg)).collect();
        std::mem::replace(&mut self.passed[block], passed) != self.passed[block]
    }

    fn enter(&mut self, block: Block, phase: Phase<'_>) {
        let graph = &self.structure.graph;
        if let [from] = graph.predecessors[block][..]
            && let Exit::Branch { condition, yes, .. } = self.function.blocks[from].exit
        {
            self.facts.assume(block, condition, block == yes);
        } else if graph.is_irreducible_at(block) {
            self.assume_nothing(block);
        } else if let Some(headed) = self.structure.loops.headed_by(block) {
            self.enter_loop(headed, phase);
            if let Phase::Report = phase {
                let params = self.function.blocks[block].params.iter();
                self.findings
                    .variables
                    .extend(params.map(|&it| (it, self.facts.interval(it.into()))));
            }
        } else {
            self.join_predecessors(block);
        }
    }

    fn enter_loop(&mut self, of: &Loop, phase: Phase<'_>) {
        match phase {
            Phase::Widen(thresholds) => self.widen(of.header, thresholds),
            Phase::Narrow => self.join_predecessors(of.header),
            Phase::Report if of.is_shallow() => return,
            Phase::Report => self.assume_nothing(of.header),
        }
        let find = || Induction::of(self.function, self.structure, of);
        let induction = self.inductions.entry(of.header).or_insert_with(find);
        let facts = &mut self.facts;
        if let Phase::Report = phase {
            return induction.counters().for_each(|counter| bound_by_start(facts, counter));
        }
        // This bound comes early, as narrowing could not undo what a counter that is too wide does
        // to other variables.
        induction.trip_count.into_iter().for_each(|trip| bound_by_trip_count(facts, trip));
        if let Phase::Narrow = phase {
            bound_shrinking(facts, induction);
            bound_sums(facts, induction);
            let iterations = max_iterations(facts, induction);
            self.findings.iterations.extend(iterations.map(|iterations| (of.header, iterations)));
        }
    }

    fn widen(&mut self, header: Block, thresholds: &[i128]) {
        let graph = &self.structure.graph;
        for (position, &param) in self.function.blocks[header].params.iter().enumerate() {
            let entering =
                self.arriving(header, position, |from| !graph.is_back_edge(from, header));
            let looping = self.arriving(header, position, |from| graph.is_back_edge(from, header));
            let before = self.facts.interval(param.into()).join(entering);
            let times = &mut self.widenings[param];
            *times += u8::from(!looping.is_within(before));
            let thresholds = if *times <= MAX_SHORT_WIDENINGS { thresholds } else { &[0] };
            self.facts.define(param, before.widen(looping, thresholds));
        }
    }

    fn join_predecessors(&mut self, block: Block) {
        for (position, &param) in self.function.blocks[block].params.iter().enumerate() {
            self.facts.define(param, self.arriving(block, position, |_| true));
        }
    }

    fn assume_nothing(&mut self, block: Block) {
        self.function.blocks[block]
            .params
            .iter()
            .for_each(|&param| self.facts.define(param, Interval::ANY));
    }

    /// Returns the join of what the included predecessors of a block pass for one parameter.
    fn arriving(
        &self,
        block: Block,
        position: usize,
        is_included: impl Fn(Block) -> bool,
    ) -> Interval {
        let predecessors =
            self.structure.graph.predecessors[block].iter().filter(|&&from| is_included(from));
        predecessors
            .filter_map(|&from| self.passed[from].get(position).copied())
            .fold(Interval::EMPTY, Interval::join)
    }

    fn send_from(&mut self, inst: &Inst) {
        if inst.op == Op::Call {
            self.send_arguments(&inst.args);
        } else if matches!(inst.op, Op::Cons | Op::Push) {
            self.send_operand(Channel::Elements, inst.args[0]);
        } else if inst.op == Op::Tuple {
            inst.args.iter().for_each(|&item| self.send_operand(Channel::Elements, item));
        } else if let Some((location, value)) = Location::stored_by(inst) {
            location
                .global()
                .into_iter()
                .for_each(|global| self.send_operand(Channel::Global(global), value));
        } else if inst.op.effect().writes == Some(Memory::Elements)
            && let Some(global) = inst.args[0].global_array()
        {
            self.send(Channel::Global(global), Interval::ANY);
        }
    }

    fn send_from_exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Return(Some(value), _) => self.send_operand(Channel::Result(self.id), *value),
            Exit::TailCall(call, _) => {
                self.send_arguments(call);
                if self.function.result == Some(Ty::Int) {
                    self.send(Channel::Result(self.id), self.facts.result_of_call(call[0]));
                }
            }
            Exit::Return(None, _) | Exit::Jump(..) | Exit::Branch { .. } | Exit::Unreachable => {}
        }
    }

    fn send_arguments(&mut self, call: &[Operand]) {
        let Operand::Code(callee) = call[0] else { return };
        for (position, &argument) in call[1..].iter().enumerate() {
            self.send_operand(Channel::Param(callee, position), argument);
        }
    }

    fn send_operand(&mut self, channel: Channel, operand: Operand) {
        if self.function.type_of(operand) == Ty::Int {
            self.send(channel, self.facts.interval(operand));
        }
    }

    fn send(&mut self, channel: Channel, interval: Interval) {
        let sent = self.findings.sent.entry(channel).or_insert(Interval::EMPTY);
        *sent = sent.join(interval);
    }
}

/// Returns the thresholds for widening: zero, and the neighbours of each constant that these blocks
/// compare with.
fn thresholds(function: &Function, blocks: &[Block]) -> Vec<i128> {
    let insts = blocks.iter().flat_map(|&block| &function.blocks[block].insts);
    let constants = insts
        .filter(|inst| matches!(inst.op, Op::Compare(_)))
        .filter_map(|inst| inst.args[1].int());
    let mut thresholds: Vec<i128> =
        constants.map(i128::from).flat_map(|each| [each - 1, each + 1]).chain([0]).collect();
    thresholds.sort_unstable();
    thresholds
}
