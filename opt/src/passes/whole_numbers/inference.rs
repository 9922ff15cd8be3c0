//! Finds which numbers no fraction can reach.
//!
//! A number can be converted wherever it moves, so a fraction spreads only forward from it. A list
//! is never converted, so all lists that may share cons cells hold their numbers in the same way.

use lamb_ir::FunctionId;
use rustc_hash::FxHashSet;

use super::constants::Constants;
use super::flow::{Flow, Kind};
use super::idioms::{as_multiple, as_quotient};
use crate::SpeculationLog;
use crate::analysis::{CallGraph, DefUse, Node, Nodes, OUTSIDE, reverse_postorder};
use crate::ssa::{
    Exit, FloatOp, Function, Inst, Module, Op, Operand, Service, Speculation, Ty, Value,
};

pub(super) struct Kinds {
    pub(super) nodes: Nodes,
    kinds: Vec<Kind>,
}

impl Kinds {
    pub(super) fn is_whole(&self, node: Node) -> bool {
        self.kinds[node] == Kind::Whole
    }
}

pub(super) fn infer(
    module: &Module,
    calls: &CallGraph,
    log: &SpeculationLog,
    constants: &Constants,
) -> Kinds {
    let nodes = Nodes::of(module, calls);
    let mut flow = Flow::new(nodes.count);
    flow.at_least(OUTSIDE, Kind::Fraction);
    let mut program =
        Program { flow, nodes, doubtful_quotients: Vec::new(), dividends: Vec::new() };
    for &id in &calls.callees_first {
        let function = &module.functions[id];
        let def_use = DefUse::of(function, &reverse_postorder(function));
        Reader { program: &mut program, function, id, def_use, log, constants }.read();
    }

    // A quotient of which a remainder is taken was most likely meant to be whole.
    let Program { mut flow, nodes, doubtful_quotients, dividends } = program;
    let is_meant_whole = flow.leading_to(dividends);
    for quotient in doubtful_quotients {
        if !is_meant_whole[quotient] || !log.trusts_divisions() {
            flow.at_least(quotient, Kind::Fraction);
        }
    }
    Kinds { nodes, kinds: flow.spread() }
}

struct Program {
    flow: Flow,
    nodes: Nodes,
    doubtful_quotients: Vec<Node>,
    /// The operands of remainders, other than those that only split off a fraction.
    dividends: Vec<Node>,
}

struct Reader<'a> {
    program: &'a mut Program,
    function: &'a Function,
    id: FunctionId,
    def_use: DefUse,
    log: &'a SpeculationLog,
    constants: &'a Constants,
}

impl Reader<'_> {
    fn read(&mut self) {
        let function = self.function;
        let interface = self.program.nodes.interface(self.id);
        // A parameter is held as its callers pass it.
        for (&param, node) in function.params().iter().zip(interface + 1..) {
            self.share(node, self.node(param));
        }
        let is_remainder = |inst: &&Inst| inst.op == Op::Float(FloatOp::Remainder);
        let tested: FxHashSet<[Operand; 2]> = function
            .insts()
            .filter(is_remainder)
            .map(|inst| [inst.args[0], inst.args[1]])
            .collect();
        for data in &function.blocks {
            data.insts.iter().for_each(|inst| self.read_inst(inst, &tested));
            match &data.exit {
                Exit::Jump(target, args) => {
                    for (&arg, &param) in args.iter().zip(&function.blocks[*target].params) {
                        self.pass(arg, self.node(param));
                    }
                }
                Exit::Return(Some(value), _) => self.pass(*value, interface),
                // Nothing is left to convert the result of a tail call.
                Exit::TailCall(call, _) => {
                    let result = self.read_call(call, function.result);
                    self.share(result, interface);
                }
                Exit::Return(None, _) | Exit::Branch { .. } | Exit::Unreachable => {}
            }
        }
    }

    fn read_inst(&mut self, inst: &Inst, tested: &FxHashSet<[Operand; 2]>) {
        let result = inst.result.map(|result| (self.node(result), self.function.types[result]));
        match (Role::of(inst.op), result) {
            (Role::Arithmetic, Some((node, _))) => self.read_arithmetic(inst, node, tested),
            (Role::Moves, Some((node, _))) => {
                inst.args.iter().for_each(|&arg| self.pass(arg, node))
            }
            (Role::Call, _) => {
                let returned = self.read_call(&inst.args, result.map(|(_, ty)| ty));
                result.into_iter().for_each(|(node, _)| self.share(returned, node));
            }
            (Role::Opaque, _) => {
                inst.args.iter().for_each(|&arg| self.pass(arg, OUTSIDE));
                result.into_iter().for_each(|(node, _)| self.share(OUTSIDE, node));
            }
            (Role::Looks, _) | (Role::Arithmetic | Role::Moves, None) => {}
        }
    }

    fn read_arithmetic(&mut self, inst: &Inst, result: Node, tested: &FxHashSet<[Operand; 2]>) {
        match self.log.failed_at(inst.site) {
            Some(Speculation::InRange) => self.program.flow.at_least(result, Kind::Large),
            Some(Speculation::Whole) => self.program.flow.at_least(result, Kind::Fraction),
            Some(Speculation::Small | Speculation::NoError) | None => {}
        }
        let function = self.function;
        let first = inst.args[0];
        if inst.op == Op::Float(FloatOp::Remainder) {
            self.pass_fractions(first, result);
            self.pass(inst.args[1], result);
            if inst.args[1] != Operand::float(1.0) {
                let dividend = first.value().map(|value| self.node(value));
                self.program.dividends.extend(dividend);
            }
        } else if let Some([_, of]) = as_multiple(function, &self.def_use, inst) {
            self.pass(of, result);
        } else if let Some(divisor) = inst.float_divisor() {
            [first, divisor].into_iter().for_each(|operand| self.pass(operand, result));
            if as_quotient(function, &self.def_use, inst).is_none()
                && !tested.contains(&[first, divisor])
            {
                self.program.doubtful_quotients.push(result);
            }
        } else {
            inst.args.iter().for_each(|&arg| self.pass(arg, result));
        }
    }

    /// Returns the node of the call's result.
    fn read_call(&mut self, call: &[Operand], result: Option<Ty>) -> Node {
        let interface = self.program.nodes.interface_of_call(self.function, call, result);
        call[1..]
            .iter()
            .zip(interface + 1..)
            .for_each(|(&argument, node)| self.pass(argument, node));
        interface
    }

    fn node(&self, value: Value) -> Node {
        self.program.nodes.value(self.id, value)
    }

    fn pass(&mut self, operand: Operand, to: Node) {
        if let Operand::Float(bits) = operand {
            self.program.flow.at_least(to, Kind::of(f64::from_bits(bits)));
        } else if let Operand::List { cell, .. } = operand {
            self.program.flow.at_least(to, self.constants.kind(cell));
        } else if let Operand::Value(value) = operand {
            match self.function.types[value] {
                Ty::Float => self.program.flow.connect(self.node(value), to),
                // An int may be the bits of an element that is only moved.
                Ty::List(_) | Ty::Hole | Ty::Int => self.share(self.node(value), to),
                Ty::BigInt
                | Ty::Bool
                | Ty::Code
                | Ty::Text
                | Ty::Array
                | Ty::Record(_)
                | Ty::Packed(_)
                | Ty::FreeCell
                | Ty::Row
                | Ty::Tuple(_)
                | Ty::Flat(_)
                | Ty::Vector(_) => {}
            }
        }
    }

    fn pass_fractions(&mut self, operand: Operand, to: Node) {
        if let Some(value) = operand.value() {
            self.program.flow.connect_for_fractions(self.node(value), to);
        } else if let Operand::Float(bits) = operand
            && Kind::of(f64::from_bits(bits)) == Kind::Fraction
        {
            self.program.flow.at_least(to, Kind::Fraction);
        }
    }

    /// Records that the two nodes must hold their numbers in the same way.
    fn share(&mut self, one: Node, other: Node) {
        self.program.flow.connect(one, other);
        self.program.flow.connect(other, one);
    }
}

/// What an operation does with the numbers and the lists that it gets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Arithmetic,
    /// Its operands end up in its result, or are a list that its result comes from.
    Moves,
    /// It takes its operands as they are held, and gives no number.
    Looks,
    Call,
    /// It takes and gives floats.
    Opaque,
}

impl Role {
    pub(super) fn of(op: Op) -> Self {
        match op {
            Op::Float(_) | Op::NegateFloat => Self::Arithmetic,
            Op::Copy
            | Op::Head
            | Op::Tail
            | Op::Cons
            | Op::Append
            | Op::Start(_)
            | Op::Push
            | Op::Extend
            | Op::Finish => Self::Moves,
            Op::Compare(_)
            | Op::IsEmpty
            | Op::Check(_)
            | Op::Deepen
            | Op::Service(Service::Print(_)) => Self::Looks,
            Op::Call => Self::Call,
            Op::Checked(_)
            | Op::Speculative(..)
            | Op::Exact(_)
            | Op::Wrapping(_)
            | Op::DivideNaturals
            | Op::Remainder
            | Op::RemainderOfNaturals
            | Op::Big(_)
            | Op::CompareBig(_)
            | Op::BigToFloat
            | Op::BigToIndex
            | Op::ToFloat
            | Op::ToInt
            | Op::Outside
            | Op::Not
            | Op::And
            | Op::Or
            | Op::Select
            | Op::Bits(_)
            | Op::Load(_)
            | Op::Store(_)
            | Op::LoadElement
            | Op::StoreElement
            | Op::LoadVector
            | Op::StoreVector
            | Op::Tuple
            | Op::Flat
            | Op::Item(_)
            | Op::Splat
            | Op::Pair
            | Op::Extract(_)
            | Op::ShiftLeft(_)
            | Op::AnyBit
            | Op::SkipElements(_)
            | Op::LoadField(_)
            | Op::StoreField(_)
            | Op::Service(_)
            | Op::CheckStack
            | Op::Poll
            | Op::Safepoint
            | Op::Flag(_)
            | Op::Retain
            | Op::Release
            | Op::Unlink
            | Op::Reclaim => Self::Opaque,
        }
    }
}
