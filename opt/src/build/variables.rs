//! Decides where each slot is kept, which is its *home*, and reads and writes operands.

use lamb_ir::{self as ir, GlobalId, Literal, Place, SlotId, SlotKind};

use super::Builder;
use crate::ssa::{Field, Op, Operand, Service, Ty, Value, small_word};

#[derive(Clone, Copy)]
pub(super) enum Home {
    Variable(Value),
    /// A parameter that came in a record.
    Field(Operand, Field),
    Global(GlobalId),
}

impl Builder<'_, '_> {
    pub(super) fn declare_slots(&mut self) {
        let slots = &self.source.slots;
        for slot in slots {
            self.homes.push(Home::Variable(self.function.types.push(self.shared.ty(slot.ty))));
        }
        let parameters: Vec<SlotId> =
            slots.indices().filter(|&id| slots[id].kind == SlotKind::Parameter).collect();
        self.receive_arguments(&parameters);

        for (id, slot) in slots.iter_enumerated() {
            self.site.span = slot.span;
            let first_value = match (slot.kind, self.program.types.array(slot.ty)) {
                (SlotKind::Local, Some(array)) => {
                    self.value(Op::Service(Service::NewArray(array)), &[], Ty::Array)
                }
                (SlotKind::Local, None) => {
                    Operand::zero(self.shared.ty(slot.ty)).expect("a local is a scalar or an array")
                }
                (SlotKind::Parameter | SlotKind::Temporary, _) => continue,
            };
            self.write_home(self.homes[id], first_value);
        }
    }

    pub(super) fn read_home(&mut self, home: Home) -> Operand {
        match home {
            Home::Variable(variable) => variable.into(),
            Home::Field(record, field) => {
                let ty = self.shared.records[field.record][field.index as usize];
                self.value(Op::LoadField(field), &[record], ty)
            }
            Home::Global(global) => self.value(Op::Load(global), &[], self.shared.globals[global]),
        }
    }

    pub(super) fn write_home(&mut self, home: Home, value: Operand) {
        match home {
            Home::Variable(variable) => self.assign(variable, Op::Copy, &[value]),
            Home::Field(record, field) => self.effect(Op::StoreField(field), &[record, value]),
            Home::Global(global) => self.effect(Op::Store(global), &[value]),
        };
    }

    /// Returns the global that holds this one's value. For an array that may move, that is its
    /// pointer.
    fn holder_of(&self, global: GlobalId) -> GlobalId {
        self.shared.movable_arrays.get(&global).map_or(global, |array| array.pointer)
    }

    pub(super) fn read(&mut self, operand: ir::Operand) -> Operand {
        match operand {
            ir::Operand::Slot(slot) => match self.constants.get(&slot) {
                Some(&constant) => constant,
                None => self.read_home(self.homes[slot]),
            },
            ir::Operand::Global(global) => {
                let holder = self.holder_of(global);
                if self.shared.globals[global] == Ty::Array && holder == global {
                    Operand::Array(global)
                } else {
                    self.read_home(Home::Global(holder))
                }
            }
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
                return self.write_home(Home::Global(self.holder_of(global)), value);
            }
            Place::Slot(slot) => slot,
        };
        if value.value().is_some() {
            self.constants.remove(&slot);
        } else {
            self.constants.insert(slot, value);
        }
        self.write_home(self.homes[slot], value);
    }
}
