//! Where slots live, and how operands are read and written.

use lamb_ir::{self as ir, ArrayType, Literal, Place, SlotKind, Type};

use super::Builder;
use crate::Effort;
use crate::ssa::{ENTRY, Op, Operand, Service, Ty, Value, small_word};

/// From this many quadruples on, a function's variables are kept in memory. Following each of
/// thousands of variables through thousands of blocks would take quadratic time.
const MANY_QUADS: usize = 4000;

const SCALARS: [Type; 4] = [Type::Int, Type::Float, Type::Bool, Type::Text];

#[derive(Clone, Copy)]
pub(super) enum Home {
    Variable(Value),
    Cell { array: Operand, index: Operand, ty: Ty },
}

impl Builder<'_, '_> {
    pub(super) fn declare_slots(&mut self) {
        for slot in &self.source.slots {
            let variable = self.function.types.push(self.shared.ty(slot.ty));
            self.homes.push(Home::Variable(variable));
            if slot.kind == SlotKind::Parameter {
                self.function.blocks[ENTRY].params.push(variable);
            }
        }
        if self.source.quads.len() >= MANY_QUADS || self.shared.settings.effort == Effort::Quick {
            SCALARS.into_iter().for_each(|element| self.move_locals_to_memory(element));
        }
        for (id, slot) in self.source.slots.iter_enumerated() {
            let (SlotKind::Local, Home::Variable(variable)) = (slot.kind, self.homes[id]) else {
                continue;
            };
            match (self.program.types.array(slot.ty), slot.ty) {
                (Some(array), _) => {
                    self.assign(variable, Op::Service(Service::NewArray(array)), &[])
                }
                (_, Type::Float) => self.assign(variable, Op::Copy, &[Operand::float(0.0)]),
                (_, Type::Bool) => self.assign(variable, Op::Copy, &[Operand::Bool(false)]),
                (_, Type::Text) => self.assign(variable, Op::Copy, &[Operand::Text(None)]),
                _ if self.program.has_big_ints() => {
                    self.assign(variable, Op::Copy, &[Operand::SmallInt(0)])
                }
                _ => self.assign(variable, Op::Copy, &[Operand::Int(0)]),
            };
        }
    }

    fn move_locals_to_memory(&mut self, element: Type) {
        let slots = self.source.slots.iter_enumerated();
        let locals: Vec<_> =
            slots.filter(|(_, slot)| slot.kind == SlotKind::Local && slot.ty == element).collect();
        if locals.is_empty() {
            return;
        }
        let new = Service::NewArray(ArrayType { element, length: locals.len() as u64 });
        let (array, ty) = (self.value(Op::Service(new), &[], Ty::Array), self.shared.ty(element));
        for (index, (slot, _)) in (0..).zip(locals) {
            self.homes[slot] = Home::Cell { array, index: Operand::Int(index), ty };
        }
    }

    pub(super) fn read(&mut self, operand: ir::Operand) -> Operand {
        match operand {
            ir::Operand::Slot(slot) => match self.homes[slot] {
                Home::Variable(variable) => {
                    self.constants.get(&slot).copied().unwrap_or(variable.into())
                }
                Home::Cell { array, index, ty } => self.value(Op::LoadCell, &[array, index], ty),
            },
            ir::Operand::Global(global) => match self.shared.ty(self.program.globals[global].ty) {
                Ty::Array => Operand::Array(global),
                ty => self.value(Op::Load(global), &[], ty),
            },
            ir::Operand::Constant(constant) => match self.program.constants[constant].value {
                Literal::Int(value) if !self.program.has_big_ints() => Operand::Int(value),
                Literal::Int(value) if small_word(value).is_some() => Operand::SmallInt(value),
                Literal::Int(_) | Literal::BigInt(_) => Operand::BigInt(constant),
                Literal::Float(value) => Operand::float(value),
                Literal::Bool(value) => Operand::Bool(value),
                Literal::Char(value) => Operand::Int(u32::from(value).into()),
                Literal::Text(_) => Operand::Text(Some(constant)),
            },
            ir::Operand::Function(function) => Operand::Code(function),
        }
    }

    pub(super) fn write(&mut self, place: Place, value: Operand) {
        let slot = match place {
            Place::Global(global) => {
                self.effect(Op::Store(global), &[value]);
                return;
            }
            Place::Slot(slot) => slot,
        };
        match value {
            Operand::Value(_) => self.constants.remove(&slot),
            constant => self.constants.insert(slot, constant),
        };
        match self.homes[slot] {
            Home::Variable(variable) => self.assign(variable, Op::Copy, &[value]),
            Home::Cell { array, index, .. } => self.effect(Op::StoreCell, &[array, index, value]),
        };
    }
}
