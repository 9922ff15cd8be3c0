//! Alias analysis: the places that loads and stores name, and which of them may be the same.

use lamb_ir::GlobalId;

use crate::ssa::{Effect, Field, Inst, Memory, Op, Operand};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Location {
    Global(GlobalId),
    Element { array: Operand, index: Operand },
    Field { record: Operand, field: Field },
}

impl Location {
    /// Returns where the instruction's result comes from, if it is a load.
    pub(crate) fn loaded_by(inst: &Inst) -> Option<Self> {
        Self::named_by(inst.op.effect().reads?, inst)
    }

    /// Returns the place that the instruction sets and its new value, if it is a store.
    pub(crate) fn stored_by(inst: &Inst) -> Option<(Self, Operand)> {
        Some((Self::named_by(inst.op.effect().writes?, inst)?, *inst.args.last()?))
    }

    fn named_by(memory: Memory, inst: &Inst) -> Option<Self> {
        match memory {
            Memory::Global(global) => Some(Self::Global(global)),
            Memory::Element => Some(Self::Element { array: inst.args[0], index: inst.args[1] }),
            Memory::Field(field) => Some(Self::Field { record: inst.args[0], field }),
            Memory::Globals(_) | Memory::Elements | Memory::Hidden => None,
        }
    }

    /// Returns the global that this is, or is an element of.
    pub(crate) fn global(self) -> Option<GlobalId> {
        match self {
            Self::Global(global) => Some(global),
            Self::Element { array, .. } => array.global_array(),
            Self::Field { .. } => None,
        }
    }

    /// Returns the operation and operands that load from here.
    pub(crate) fn load(self) -> (Op, Vec<Operand>) {
        match self {
            Self::Global(global) => (Op::Load(global), vec![]),
            Self::Element { array, index } => (Op::LoadElement, vec![array, index]),
            Self::Field { record, field } => (Op::LoadField(field), vec![record]),
        }
    }

    /// Returns whether the instruction may write this place. A call changes no array or record of
    /// its caller: a function copies a shared array before writing it, and a record of arguments
    /// serves one call.
    pub(crate) fn may_be_changed_by(self, inst: &Inst, effect: Effect) -> bool {
        let Some(written) = effect.writes else { return false };
        match written {
            Memory::Global(global) => self == Self::Global(global),
            Memory::Globals(globals) => {
                self.global().is_some_and(|global| globals.may_contain(global))
            }
            Memory::Element | Memory::Elements => {
                let Self::Element { array, index } = self else { return false };
                let written_index =
                    if written == Memory::Element { inst.args[1].int() } else { None };
                let is_elsewhere =
                    index.int().zip(written_index).is_some_and(|(one, other)| one != other);
                // Two values may be the same local array, but no global is written while it is
                // lent.
                !is_elsewhere && array.global_array() == inst.args[0].global_array()
            }
            Memory::Field(written) => matches!(self, Self::Field { field, .. } if field == written),
            Memory::Hidden => false,
        }
    }
}
