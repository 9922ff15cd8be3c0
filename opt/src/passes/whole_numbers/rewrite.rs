//! Changes a function's whole floats to ints.

use index_vec::IndexVec;
use lamb_ir::{Comparison, FunctionId, Site};
use lamb_runtime::arithmetic::IntOp;

use super::constants::Constants;
use super::flow::Kind;
use super::idioms::{as_multiple, as_quotient};
use super::inference::{Kinds, Role};
use crate::analysis::{DefUse, Node, reverse_postorder};
use crate::ssa::{
    Block, BlockData, Exit, Failure, FloatOp, Function, Inst, MAX_WHOLE, Op, Operand, Operands,
    Service, Speculation, Ty, Value,
};

pub(super) fn rewrite(
    function: &mut Function,
    id: FunctionId,
    kinds: &Kinds,
    constants: &mut Constants,
) {
    let new_type = |(value, &ty): (Value, &Ty)| {
        if ty == Ty::Float && kinds.is_whole(kinds.nodes.value(id, value)) { Ty::Int } else { ty }
    };
    let mut writer = Writer {
        old: function,
        id,
        def_use: DefUse::of(function, &reverse_postorder(function)),
        kinds,
        constants,
        types: function.types.iter_enumerated().map(new_type).collect(),
        output: Vec::new(),
        site: function.site,
    };
    let blocks = function.blocks.indices().map(|block| writer.block(block)).collect();
    function.types = writer.types;
    function.blocks = blocks;
    if function.result == Some(Ty::Float) && kinds.is_whole(kinds.nodes.interface(id)) {
        function.result = Some(Ty::Int);
    }
}

struct Writer<'a> {
    old: &'a Function,
    id: FunctionId,
    def_use: DefUse,
    kinds: &'a Kinds,
    constants: &'a mut Constants,
    types: IndexVec<Value, Ty>,
    output: Vec<Inst>,
    site: Site,
}

impl Writer<'_> {
    fn block(&mut self, block: Block) -> BlockData {
        let data = &self.old.blocks[block];
        self.site = self.old.site_at(block);
        for inst in &data.insts {
            if inst.op != Op::Copy {
                self.site = inst.site;
            }
            self.inst(inst);
        }
        self.site = self.old.site_at_end(block);
        let exit = match &data.exit {
            Exit::Jump(target, args) => {
                let pairs = args.iter().zip(&self.old.blocks[*target].params);
                Exit::Jump(
                    *target,
                    pairs
                        .map(|(&arg, &param)| {
                            self.held_as(arg, self.kinds.nodes.value(self.id, param))
                        })
                        .collect(),
                )
            }
            Exit::Return(value, site) => Exit::Return(
                value.map(|value| self.held_as(value, self.kinds.nodes.interface(self.id))),
                *site,
            ),
            Exit::TailCall(call, site) => Exit::TailCall(self.call(call, self.old.result), *site),
            Exit::Branch { .. } | Exit::Unreachable => data.exit.clone(),
        };
        BlockData {
            params: data.params.clone(),
            insts: std::mem::take(&mut self.output),
            exit,
            ..*data
        }
    }

    fn inst(&mut self, inst: &Inst) {
        let node = inst.result.map(|result| self.kinds.nodes.value(self.id, result));
        let (op, args) = match (Role::of(inst.op), node) {
            (Role::Arithmetic, Some(node)) if self.kinds.is_whole(node) => {
                (Op::Copy, [self.whole_arithmetic(inst)][..].into())
            }
            (Role::Moves, Some(node)) => {
                (inst.op, inst.args.iter().map(|&arg| self.held_as(arg, node)).collect())
            }
            (Role::Call, _) => {
                (Op::Call, self.call(&inst.args, inst.result.map(|result| self.old.types[result])))
            }
            (Role::Looks, _) => self.look(inst),
            (Role::Arithmetic | Role::Moves | Role::Opaque, _) => {
                (inst.op, self.floats(&inst.args))
            }
        };
        self.output.push(Inst { op, args, ..inst.clone() });
    }

    fn call(&mut self, call: &[Operand], result: Option<Ty>) -> Operands {
        let interface = self.kinds.nodes.interface_of_call(self.old, call, result);
        call.iter().zip(interface..).map(|(&operand, node)| self.held_as(operand, node)).collect()
    }

    fn look(&mut self, inst: &Inst) -> (Op, Operands) {
        let first = inst.args[0];
        let is_whole_list = matches!(self.old.type_of(first), Ty::List(_))
            && first
                .value()
                .is_some_and(|list| self.kinds.is_whole(self.kinds.nodes.value(self.id, list)));
        if let (Op::Compare(_), Some(left), Some(right)) =
            (inst.op, self.int(first), inst.args.last().and_then(|&last| self.int(last)))
        {
            (inst.op, [left, right][..].into())
        } else if let Op::Check(Failure::Division | Failure::Remainder) = inst.op {
            // The run that follows gives the message, so this one need not keep its details.
            (Op::Check(Failure::Speculation(Speculation::NoError)), [first][..].into())
        } else if let (Op::Service(Service::Print(ty)), true) = (inst.op, is_whole_list) {
            (Op::Service(Service::PrintWholes(ty)), inst.args.clone())
        } else {
            (inst.op, self.floats(&inst.args))
        }
    }

    fn whole_arithmetic(&mut self, inst: &Inst) -> Operand {
        if let Some(result) = self.on_ints(inst) {
            return result;
        }
        let args = self.floats(&inst.args);
        let float = self.emit(inst.op, &args, Ty::Float);
        self.guarded_int(float)
    }

    /// Writes the operation on ints, or returns `None` if an operand that matters is not an int.
    fn on_ints(&mut self, inst: &Inst) -> Option<Operand> {
        let first = self.int(inst.args[0])?;
        let Op::Float(op) = inst.op else {
            return Some(self.emit(Op::Exact(IntOp::Subtract), &[Operand::Int(0), first], Ty::Int));
        };
        if let Some(divisor) = inst.float_divisor() {
            let divisor = self.int(divisor)?;
            let unrounded = as_quotient(self.old, &self.def_use, inst)
                .and_then(|[dividend, _]| self.int(dividend));
            if unrounded.is_none() {
                let remainder = self.emit(Op::Remainder, &[first, divisor], Ty::Int);
                self.guard(Speculation::Whole, Comparison::Equal, [remainder, Operand::Int(0)]);
            }
            return Some(self.emit(
                Op::Exact(IntOp::Divide),
                &[unrounded.unwrap_or(first), divisor],
                Ty::Int,
            ));
        }
        let args = [first, self.int(inst.args[1])?];
        let op = match op {
            // Such a multiple is no further from zero than the number that it comes from.
            FloatOp::Subtract if as_multiple(self.old, &self.def_use, inst).is_some() => {
                Op::Exact(IntOp::Subtract)
            }
            FloatOp::Subtract => Op::speculative(IntOp::Subtract),
            FloatOp::Add => Op::speculative(IntOp::Add),
            FloatOp::Multiply => Op::speculative(IntOp::Multiply),
            FloatOp::Remainder => Op::Remainder,
            FloatOp::Divide => unreachable!("it has a divisor"),
        };
        Some(self.emit(op, &args, Ty::Int))
    }

    fn guarded_int(&mut self, float: Operand) -> Operand {
        let int = self.emit(Op::ToInt, &[float], Ty::Int);
        let back = self.emit(Op::ToFloat, &[int], Ty::Float);
        self.guard(Speculation::InRange, Comparison::LessOrEqual, [int, Operand::Int(MAX_WHOLE)]);
        self.guard(
            Speculation::InRange,
            Comparison::GreaterOrEqual,
            [int, Operand::Int(-MAX_WHOLE)],
        );
        self.guard(Speculation::Whole, Comparison::Equal, [back, float]);
        int
    }

    /// Writes a guard, which fails unless the comparison holds.
    fn guard(&mut self, speculation: Speculation, comparison: Comparison, operands: [Operand; 2]) {
        let holds = self.emit(Op::Compare(comparison), &operands, Ty::Bool);
        let fails = self.emit(Op::Not, &[holds], Ty::Bool);
        self.output.push(Inst::new(
            Op::Check(Failure::Speculation(speculation)),
            &[fails],
            None,
            self.site,
        ));
    }

    /// Returns the operand in the form that `node` holds its numbers in.
    fn held_as(&mut self, operand: Operand, node: Node) -> Operand {
        if !self.kinds.is_whole(node) {
            return self.float(operand);
        } else if let Operand::List { cell, depth } = operand {
            return Operand::List { cell: self.constants.with_ints(cell), depth };
        }
        self.int(operand).unwrap_or(operand)
    }

    /// Returns the int for an operand that was a float, if it has one.
    fn int(&self, operand: Operand) -> Option<Operand> {
        if let Operand::Float(bits) = operand {
            let constant = f64::from_bits(bits);
            return (Kind::of(constant) == Kind::Whole).then_some(Operand::Int(constant as i64));
        }
        let value = operand.value()?;
        (self.old.types[value] != self.types[value]).then_some(operand)
    }

    fn float(&mut self, operand: Operand) -> Operand {
        let has_changed = operand.value().is_some() && self.int(operand).is_some();
        if has_changed { self.emit(Op::ToFloat, &[operand], Ty::Float) } else { operand }
    }

    fn floats(&mut self, operands: &[Operand]) -> Operands {
        operands.iter().map(|&operand| self.float(operand)).collect()
    }

    fn emit(&mut self, op: Op, args: &[Operand], ty: Ty) -> Operand {
        let result = self.types.push(ty);
        self.output.push(Inst::new(op, args, Some(result), self.site));
        result.into()
    }
}
