//! The intervals within one function.
//!
//! A branch or a passed check narrows its operands in all that it dominates. The parameters of
//! loops are widened until they hold every value that reaches them, and then narrowed again.

use index_vec::{IndexVec, index_vec};
use lamb_ir::FunctionId;
use lamb_runtime::arithmetic::IntOp;

use super::interval::{Interval, negated};
use super::summary::{Channel, Summary};
use super::sums::total_changes;
use crate::ssa::{Block, ENTRY, Exit, Function, Graph, Inst, Op, Operand, Service, Ty, Value};

const MOST_WIDENINGS: usize = 32;
const NARROWINGS: usize = 3;
/// How often a parameter may widen just to the next constant that the function compares with.
const MOST_SHORT_WIDENINGS: u8 = 2;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) improvements: Vec<(Block, usize, Inst)>,
    /// What the function passes on to others.
    pub(super) sent: Vec<(Channel, Interval)>,
}

/// `None` if the intervals do not settle in time.
pub(super) fn analyse(function: &Function, id: FunctionId, summary: &Summary) -> Option<Findings> {
    let graph = Graph::of(function);
    let mut analysis = Analysis::new(function, id, &graph, summary);
    (0..MOST_WIDENINGS).find(|_| !analysis.sweep(Phase::Widen))?;
    (0..NARROWINGS).take_while(|_| analysis.sweep(Phase::Narrow)).for_each(drop);
    Some(analysis.findings)
}

#[derive(Clone, Copy)]
enum Phase {
    Widen,
    Narrow,
}

struct Analysis<'a> {
    function: &'a Function,
    id: FunctionId,
    summary: &'a Summary,
    graph: &'a Graph,
    definitions: IndexVec<Value, Option<&'a Inst>>,
    /// At the point that the sweep has reached.
    intervals: IndexVec<Value, Interval>,
    /// What to restore on leaving the part of the dominator tree where a narrowing holds.
    narrowings: Vec<(Block, Value, Interval)>,
    /// What each block's jump passes.
    passed: IndexVec<Block, Vec<Interval>>,
    /// In ascending order.
    thresholds: Vec<i128>,
    widenings: IndexVec<Value, u8>,
    findings: Findings,
}

impl<'a> Analysis<'a> {
    fn new(function: &'a Function, id: FunctionId, graph: &'a Graph, summary: &'a Summary) -> Self {
        let mut definitions = index_vec![None; function.types.len()];
        for inst in function.insts() {
            inst.result.into_iter().for_each(|result| definitions[result] = Some(inst));
        }
        let compared = function
            .insts()
            .filter(|inst| matches!(inst.op, Op::Compare(_)))
            .flat_map(|inst| &inst.args);
        let constants = compared.filter_map(|&arg| {
            if let Operand::Int(constant) = arg { Some(i128::from(constant)) } else { None }
        });
        let mut thresholds: Vec<i128> =
            constants.flat_map(|constant| [constant - 1, constant + 1]).chain([0]).collect();
        thresholds.sort_unstable();
        let intervals = index_vec![Interval::EMPTY; function.types.len()];
        let passed = index_vec![Vec::new(); function.blocks.len()];
        Self {
            function,
            graph,
            definitions,
            intervals,
            narrowings: Vec::new(),
            passed,
            id,
            summary,
            thresholds,
            widenings: index_vec![0; function.types.len()],
            findings: Findings::default(),
        }
    }

    /// Says whether any jump passes something else than in the sweep before.
    fn sweep(&mut self, phase: Phase) -> bool {
        self.findings = Findings::default();
        let mut changed = false;
        for &block in &self.graph.dominator_order {
            let graph = self.graph;
            while let Some((_, value, before)) = self
                .narrowings
                .pop_if(|(home, ..)| block == ENTRY || !graph.dominates(*home, block))
            {
                self.intervals[value] = before;
            }
            self.enter(block, phase);
            let data = &self.function.blocks[block];
            for (at, inst) in data.insts.iter().enumerate() {
                self.send_from(inst);
                if let Some((op, args)) = self.step(block, inst) {
                    self.findings.improvements.push((
                        block,
                        at,
                        Inst::new(op, args, inst.result, inst.site),
                    ));
                }
            }
            self.send_from_exit(&data.exit);
            if let Exit::Jump(_, args) = &data.exit {
                let passed = args.iter().map(|&arg| self.interval(arg)).collect();
                changed |= self.passed[block] != passed;
                self.passed[block] = passed;
            }
        }
        changed
    }

    fn enter(&mut self, block: Block, phase: Phase) {
        let predecessors = &self.graph.predecessors[block];
        for (index, &param) in self.function.blocks[block].params.iter().enumerate() {
            let joined = |back_edges: bool| {
                let edges = predecessors
                    .iter()
                    .filter(|&&from| self.graph.is_back_edge(from, block) == back_edges);
                edges
                    .filter_map(|&from| self.passed[from].get(index).copied())
                    .fold(Interval::EMPTY, Interval::join)
            };
            let (entering, looping) = (joined(false), joined(true));
            self.intervals[param] = match phase {
                _ if block == ENTRY => self.summary.get(Channel::Param(self.id, index)),
                Phase::Widen => {
                    let (before, times) =
                        (self.intervals[param].join(entering), &mut self.widenings[param]);
                    *times += u8::from(!looping.is_within(before));
                    before.widen(
                        looping,
                        if *times <= MOST_SHORT_WIDENINGS { &self.thresholds } else { &[0] },
                    )
                }
                Phase::Narrow => entering.join(looping),
            };
        }
        if let (Phase::Narrow, &[way_in, latch]) = (phase, &predecessors[..])
            && !self.graph.is_back_edge(way_in, block)
            && self.graph.is_back_edge(latch, block)
        {
            self.bound_sums(way_in, block, latch);
        }
        if let [from] = predecessors[..]
            && let Exit::Branch { condition, yes, .. } = self.function.blocks[from].exit
        {
            self.assume(block, condition, block == yes);
        }
    }

    /// It needs the counters' intervals, and so follows their narrowing.
    fn bound_sums(&mut self, way_in: Block, header: Block, latch: Block) {
        let blocks = &self.function.blocks;
        let (params, passed_back) = (&blocks[header].params, blocks[latch].exit.args());
        let changes =
            total_changes(params, passed_back, &self.definitions, |each| self.interval(each));
        for ((&param, change), entering) in params.iter().zip(changes).zip(&self.passed[way_in]) {
            if let Some(change) = change {
                let reachable = entering.apply(IntOp::Add, change);
                self.intervals[param] = self.intervals[param].meet(reachable);
            }
        }
    }

    fn interval(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Int(value) => Interval::exactly(value),
            Operand::Value(value) if self.function.types[value] == Ty::Int => self.intervals[value],
            _ => Interval::ANY,
        }
    }

    fn assume(&mut self, block: Block, condition: Operand, holds: bool) {
        let Some(inst) = condition.value().and_then(|value| self.definitions[value]) else {
            return;
        };
        match (inst.op, &inst.args[..]) {
            (Op::Compare(comparison), &[left, right]) if self.function.type_of(left) == Ty::Int => {
                let comparison = if holds { comparison } else { negated(comparison) };
                self.narrow(
                    block,
                    left,
                    self.interval(left).satisfying(comparison, self.interval(right)),
                );
                self.narrow(
                    block,
                    right,
                    self.interval(right).satisfying(comparison.mirrored(), self.interval(left)),
                );
            }
            (Op::Outside, &[index, Operand::Int(size)]) if !holds => {
                self.narrow(block, index, self.interval(index).meet(Interval::below(size)));
            }
            _ => {}
        }
    }

    fn narrow(&mut self, block: Block, operand: Operand, interval: Interval) {
        if let Operand::Value(value) = operand {
            self.narrowings.push((
                block,
                value,
                std::mem::replace(&mut self.intervals[value], interval),
            ));
        }
    }

    fn result_of(&self, callee: Operand) -> Interval {
        callee.code().map_or(Interval::ANY, |callee| self.summary.get(Channel::Result(callee)))
    }

    fn send_from(&mut self, inst: &Inst) {
        let (global, interval) = match (inst.op, &inst.args[..]) {
            (Op::Store(global), &[value])
            | (Op::StoreCell, &[Operand::Array(global), _, value]) => {
                (global, self.interval(value))
            }
            (Op::Service(Service::Fill(_)), &[Operand::Array(global)]) => (global, Interval::ANY),
            (Op::Call, call) => return self.send_arguments(call),
            _ => return,
        };
        self.findings.sent.push((Channel::Global(global), interval));
    }

    fn send_from_exit(&mut self, exit: &Exit) {
        let result = match exit {
            Exit::Return(Some(value)) => self.interval(*value),
            Exit::TailCall(call, _) => {
                self.send_arguments(call);
                self.result_of(call[0])
            }
            _ => return,
        };
        self.findings.sent.push((Channel::Result(self.id), result));
    }

    fn send_arguments(&mut self, call: &[Operand]) {
        let Operand::Code(callee) = call[0] else { return };
        for (position, &argument) in call[1..].iter().enumerate() {
            self.findings.sent.push((Channel::Param(callee, position), self.interval(argument)));
        }
    }

    /// Takes in an instruction, and gives a cheaper one if the intervals allow it.
    fn step(&mut self, block: Block, inst: &'a Inst) -> Option<(Op, &'a [Operand])> {
        if let Op::Check(_) = inst.op {
            self.assume(block, inst.args[0], false);
        }
        let result = inst.result?;
        self.intervals[result] = match (inst.op, inst.args.first()) {
            (Op::Load(global), _) | (Op::LoadCell, Some(&Operand::Array(global))) => {
                self.summary.get(Channel::Global(global))
            }
            (Op::Call, Some(&callee)) => self.result_of(callee),
            _ => Interval::ANY,
        };
        let &[left_operand, right_operand] = &inst.args[..] else { return None };
        let (left, right) = (self.interval(left_operand), self.interval(right_operand));
        let decided = |holds: bool| {
            Some((
                Op::Copy,
                if holds { &[Operand::Bool(true)][..] } else { &[Operand::Bool(false)] },
            ))
        };
        match (inst.op, right_operand) {
            (Op::Checked(op) | Op::Int(op), _) => {
                let results = left.apply(op, right);
                self.intervals[result] = results.meet(Interval::ANY);
                match inst.op {
                    Op::Checked(_) if results.is_within(Interval::ANY) => {
                        Some((Op::Int(op), &inst.args))
                    }
                    Op::Int(IntOp::Divide | IntOp::FloorDivide)
                        if left.low >= 0 && right.low > 0 =>
                    {
                        Some((Op::DivideNaturals, &inst.args))
                    }
                    _ => None,
                }
            }
            (Op::DivideNaturals, _) => {
                self.intervals[result] = left.apply(IntOp::Divide, right);
                None
            }
            (Op::Outside, Operand::Int(size)) if left.is_within(Interval::below(size)) => {
                decided(false)
            }
            (Op::Compare(how), _) if left.satisfying(how, right).is_empty() => decided(false),
            (Op::Compare(how), _) if left.satisfying(negated(how), right).is_empty() => {
                decided(true)
            }
            _ => None,
        }
    }
}
