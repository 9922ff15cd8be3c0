//! What passes through a gate.

use lamb_opt::ssa::{Function, Gate, Ty};
use lamb_runtime::Fault;

use super::parcel::Parcel;
use crate::native::heap::Heap;

pub(crate) struct Signature {
    pub(super) number: usize,
    pub(super) gate: Gate,
    pub(super) params: Vec<Ty>,
    /// The lists whose references it takes over, by their positions.
    pub(super) owned: Vec<(usize, Ty)>,
    pub(super) result: Ty,
    /// How many of its parameters are scalars.
    scalars: usize,
    can_lease: bool,
}

impl Signature {
    pub(crate) fn new(number: usize, gate: &Gate, function: &Function) -> Self {
        let params: Vec<Ty> = function.params().iter().map(|&it| function.types[it]).collect();
        let numbered = params.iter().copied().enumerate();
        Self {
            number,
            gate: gate.clone(),
            owned: numbered.filter(|&(at, ty)| gate.owned[at] && ty.is_counted()).collect(),
            result: function.result.unwrap_or(Ty::Int),
            scalars: params.iter().filter(|ty| !ty.is_counted()).count(),
            can_lease: gate.needs_no_counting(function),
            params,
        }
    }

    /// Copies the arguments that are in the context: the scalars, and the lists too if asked.
    pub(super) fn pack_arguments(
        &self,
        heap: &mut Heap,
        with_lists: bool,
        parcel: &mut Parcel,
    ) -> Result<(), Fault> {
        let wanted =
            self.params.iter().enumerate().filter(|(_, ty)| with_lists || !ty.is_counted());
        for (position, &ty) in wanted {
            let argument = heap.context().arguments[position];
            parcel.pack(heap, ty, argument)?;
        }
        Ok(())
    }

    /// Returns the length of a key without its lists.
    pub(super) fn scalar_key_words(&self) -> usize {
        1 + self.scalars
    }

    /// Returns the length of a key and a result, if native code can write and compare them.
    pub(super) fn tape_words(&self, keys_have_lists: bool) -> Option<usize> {
        let is_whole_key = !keys_have_lists || self.scalars == self.params.len();
        (self.can_lease && is_whole_key).then_some(self.scalar_key_words() + 1)
    }
}
