//! What the globals and a few array cells are known to hold, along a path with no join.

use lamb_ir::GlobalId;

use crate::passes::effects::Effects;
use crate::ssa::{Inst, Op, Operand, Service};

/// Keeping more values alive would cost more than loading them again.
const MOST_KNOWN: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Location {
    Global(GlobalId),
    Cell { array: Operand, index: Operand },
}

#[derive(Clone, Default)]
pub(super) struct KnownMemory(Vec<(Location, Operand)>);

impl KnownMemory {
    /// Takes in the effect of an instruction. Gives its result if it is a load of something known.
    pub(super) fn step(&mut self, inst: &Inst, effects: &Effects) -> Option<Operand> {
        match (inst.op, &inst.args[..]) {
            (Op::Load(global), _) => return self.load(Location::Global(global), inst),
            (Op::LoadCell, &[array, index]) => {
                return self.load(Location::Cell { array, index }, inst);
            }
            (Op::Store(global), &[value]) => {
                self.0.retain(|&(location, _)| location != Location::Global(global));
                self.remember(Location::Global(global), value);
            }
            (Op::StoreCell, &[array, index, value]) => {
                self.forget_cells(array, Some(index));
                self.remember(Location::Cell { array, index }, value);
            }
            (Op::Service(Service::Fill(_)) | Op::StoreCells, &[array, ..]) => {
                self.forget_cells(array, None)
            }
            (Op::Call, args) => {
                let effect = effects.of_call(args[0]);
                self.0.retain(|&(location, _)| match location {
                    Location::Global(global)
                    | Location::Cell { array: Operand::Array(global), .. } => {
                        !effect.may_write(global)
                    }
                    Location::Cell { array, .. } => !args.contains(&array),
                });
            }
            _ => {}
        }
        None
    }

    fn load(&mut self, location: Location, inst: &Inst) -> Option<Operand> {
        let known = self.0.iter().find(|(each, _)| *each == location).map(|&(_, value)| value);
        if known.is_none() {
            self.remember(location, inst.result?.into());
        }
        known
    }

    fn remember(&mut self, location: Location, value: Operand) {
        if self.0.len() == MOST_KNOWN {
            self.0.remove(0);
        }
        self.0.push((location, value));
    }

    fn forget_cells(&mut self, written: Operand, written_index: Option<Operand>) {
        self.0.retain(|&(location, _)| {
            let Location::Cell { array, index } = location else { return true };
            let both_local = array.value().is_some() && written.value().is_some();
            let is_elsewhere = matches!((index, written_index), (Operand::Int(one), Some(Operand::Int(other))) if one != other);
            is_elsewhere || !(array == written || both_local)
        });
    }
}
