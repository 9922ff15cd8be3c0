//! Builds a program from the routines of an `.obj` file, once their types have been inferred.
//!
//! A signature lists its parameters class by class, but a call may pass them in any order. So each
//! `Param` becomes a copy to a temporary, and the real `Param`s come just before their `Call`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::CONVENTIONS;
use super::address::{Address, CLASS_COUNT, Class, Segment};
use super::infer::{Holder, Typing};
use super::parse::{File, RawOp, Source};
use super::trace::{Context, Routine};
use crate::{
    Constant, ConstantId, Conventions, Function, FunctionId, Literal, Op, Operand, Origin, Origins,
    Place, Prints, Program, QuadId, SlotId, SlotKind, Span, Type,
};

/// Builds the program. With `origins`, it also records the line that each quadruple came from.
pub(super) fn lift(
    file: &File,
    routines: &[Routine],
    typing: Typing,
    mut origins: Option<&mut Origins>,
) -> Program {
    let mut program = Program::new(Conventions { prints: Prints::Last, ..CONVENTIONS });
    program.types = typing.types;
    let constants = (file.constants.iter())
        .map(|(&address, constant)| (address, program.constants.push(constant.clone())))
        .collect();
    let zero = program.constants.push(Constant { value: Literal::Float(0.0), spelling: None });
    let functions = (routines.iter().enumerate().skip(1))
        .map(|(position, routine)| (routine.start, FunctionId::new(position)))
        .collect();

    for (routine, (signature, holders)) in routines.iter().zip(typing.routines) {
        let is_entry = program.functions.is_empty();
        let name = routine.name(is_entry);
        let mut lifter = Lifter {
            constants: &constants,
            functions: &functions,
            function: Function::new(name, file.quads[routine.start].1, signature),
            id: program.functions.next_idx(),
            origins: origins.as_deref_mut(),
            holders,
            slots: BTreeMap::new(),
        };
        lifter.add_parameters(&program.types.signature(signature).parameters);
        if is_entry {
            // A run that reaches no `Print` has the result 0.
            lifter
                .function
                .emit(Op::Print { value: Operand::Constant(zero) }, lifter.function.span);
        }
        lifter.lift_routine(file, routine, is_entry);
        program.functions.push(lifter.function);
    }
    program
}

struct Lifter<'a> {
    constants: &'a FxHashMap<Address, ConstantId>,
    functions: &'a FxHashMap<usize, FunctionId>,
    id: FunctionId,
    function: Function,
    origins: Option<&'a mut Origins>,
    holders: BTreeMap<Holder, Type>,
    slots: BTreeMap<Holder, SlotId>,
}

impl Lifter<'_> {
    fn add_parameters(&mut self, parameters: &[Type]) {
        let mut counts = [0; CLASS_COUNT];
        for &ty in parameters {
            let class = Class::of(ty).expect("inference gives only types that have a class");
            let address = Address { segment: Segment::Local, class, index: counts[class as usize] };
            counts[class as usize] += 1;
            let name = address.number().to_string();
            let slot = self.function.add_slot(SlotKind::Parameter, &name, ty, self.function.span);
            self.slots.insert(Holder::Memory(address), slot);
        }
    }

    fn lift_routine(&mut self, file: &File, routine: &Routine, is_entry: bool) {
        let end = file.quads.len();
        let mut landings: FxHashMap<usize, QuadId> = FxHashMap::default();
        let mut jumps: Vec<(QuadId, Option<usize>)> = Vec::new();
        if routine.steps.keys().next() != Some(&routine.start) {
            jumps.push((
                self.function.emit_forward_jump(None, self.function.span),
                Some(routine.start),
            ));
        }
        for (&at, &context) in &routine.steps {
            let (op, span) = file.quads[at];
            let first = self.function.quads.next_idx();
            landings.insert(at, first);
            self.lift_quad(op, at, context, span);
            if self.origins.is_some() {
                self.record_origin(op, at, first, span);
            }
            if let RawOp::Goto(target) | RawOp::GotoIf(_, _, target) = op {
                jumps.push((self.function.quads.last_idx(), (target < end).then_some(target)));
            }
            if at + 1 == end && !matches!(op, RawOp::Goto(_) | RawOp::Return(_)) {
                // Prefer a return. It frees all values, so that tests can check for leaks.
                let is_tidy = matches!(op, RawOp::Print(_)) && context == Context::default();
                self.function.emit(
                    if is_entry && is_tidy { Op::Return { value: None } } else { Op::Halt },
                    span,
                );
            }
        }
        for (jump, target) in jumps {
            let span = self.function.quads[jump].span;
            let landing =
                target.map_or_else(|| self.function.emit(Op::Halt, span), |at| landings[&at]);
            self.function.set_target(jump, landing);
        }
    }

    fn record_origin(&mut self, op: RawOp, at: usize, first: QuadId, span: Span) {
        if self.function.quads.next_idx() == first {
            self.function.emit(Op::Goto { target: first + 1 }, span);
        }
        let mut shown = |source: Source| match source {
            Source::Memory(address) => Some((self.operand(source), address.number().to_string())),
            Source::Function(_) => None,
        };
        let reads = op.sources().filter_map(&mut shown).collect();
        let write = op.result().map(Source::Memory).and_then(shown);
        if let Some(origins) = &mut self.origins {
            origins.record(
                self.id,
                &self.function,
                first,
                Origin { number: Some(at), span, reads, write },
            );
        }
    }

    fn lift_quad(&mut self, op: RawOp, at: usize, context: Context, span: Span) {
        let call = || context.call.expect("tracing found the `Era`");
        let target = QuadId::new(0);
        let op = match op {
            RawOp::Assign(value, result) => {
                Op::Assign { value: self.operand(value), result: self.memory(result) }
            }
            RawOp::Unary(op, operand, result) => {
                Op::Unary { op, operand: self.operand(operand), result: self.memory(result) }
            }
            RawOp::Binary(op, left, right, result) => {
                let left = self.operand(left);
                let right = self.operand(right);
                Op::Binary { op, left, right, result: self.memory(result) }
            }
            RawOp::Goto(_) => Op::Goto { target },
            RawOp::GotoIf(condition, when, _) => {
                Op::GotoIf { condition: self.operand(condition), when, target }
            }
            RawOp::Era => return,
            RawOp::Param(value) => {
                let result = self.place(Holder::next_argument(call(), value.class()));
                Op::Assign { value: self.operand(value), result }
            }
            RawOp::Call(callee, result) => {
                self.function.emit(Op::Era, span);
                for (_, argument) in Holder::arguments(call()) {
                    let value = self.place(argument).into();
                    self.function.emit(Op::Param { value }, span);
                }
                Op::Call { callee: self.operand(callee), result: Some(self.memory(result)) }
            }
            RawOp::Return(value) => Op::Return { value: Some(self.operand(value)) },
            RawOp::ListStart(_) => Op::ListStart { element: self.holders[&Holder::Elements(at)] },
            RawOp::ListItem(value) => Op::ListItem { value: self.operand(value) },
            RawOp::ListEnd(result) => Op::ListEnd { result: self.memory(result) },
            RawOp::Print(value) => Op::Print { value: self.operand(value) },
        };
        self.function.emit(op, span);
    }

    fn operand(&mut self, source: Source) -> Operand {
        match source {
            Source::Function(start) => Operand::Function(self.functions[&start]),
            Source::Memory(address) if address.segment == Segment::Constant => {
                Operand::Constant(self.constants[&address])
            }
            Source::Memory(address) => self.memory(address).into(),
        }
    }

    fn memory(&mut self, address: Address) -> Place {
        self.place(Holder::Memory(address))
    }

    /// A local that no call passes becomes a temporary, so that the verifier checks its reads.
    fn place(&mut self, holder: Holder) -> Place {
        Place::Slot(*self.slots.entry(holder).or_insert_with(|| {
            let name = match holder {
                Holder::Memory(address) => address.number().to_string(),
                Holder::Argument { .. } | Holder::Elements(_) => String::new(),
            };
            self.function.add_slot(
                SlotKind::Temporary,
                &name,
                self.holders[&holder],
                self.function.span,
            )
        }))
    }
}
