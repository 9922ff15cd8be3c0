//! Removes redundant loads, by tracking what a few globals, array elements and fields are known to
//! hold along a path with no join.

use crate::analysis::Location;
use crate::ssa::{Effect, Inst, Operand};

/// Keeping more values alive would cost more than loading them again.
const MAX_KNOWN: usize = 12;

#[derive(Clone, Default)]
pub(super) struct KnownMemory(Vec<(Location, Operand)>);

impl KnownMemory {
    /// Applies the effect of an instruction, and returns its result if it loads a known value.
    pub(super) fn step(&mut self, inst: &Inst, effect: Effect) -> Option<Operand> {
        if let Some(location) = Location::loaded_by(inst) {
            let known = self.0.iter().find(|(each, _)| *each == location).map(|&(_, value)| value);
            if known.is_none() {
                self.remember(location, inst.result?.into());
            }
            return known;
        }
        if effect.writes.is_some() {
            self.0.retain(|(location, _)| !location.may_be_changed_by(inst, effect));
        }
        if let Some((location, value)) = Location::stored_by(inst) {
            self.remember(location, value);
        }
        None
    }

    fn remember(&mut self, location: Location, value: Operand) {
        if self.0.len() == MAX_KNOWN {
            self.0.remove(0);
        }
        self.0.push((location, value));
    }
}
