//! Gives array arguments their value semantics by copying an array only when it is written while
//! it is shared, as the interpreter does.
//!
//! Two kinds of variable can hold a shared array: a parameter, and a variable with a [contended
//! loan](super::loans). If one is written, it has a flag that says whether its array is shared now.
//! Each write tests the flag, and first moves the variable to a copy if it is set. So no array is
//! ever written while it is lent, and the analyses rely on that.
//!
//! A global array normally has a fixed address. One that may move is reached through a second
//! global that points to it. Whatever may write its elements may also store to that pointer, which
//! is how the analyses know that a call may change it.

use index_vec::IndexVec;
use lamb_ir::{self as ir, GlobalId, Place, QuadId, SlotKind};
use rustc_hash::FxHashMap;

use super::Builder;
use super::loans::Loan;
use super::variables::Home;
use crate::ssa::{Exit, MovableArray, Op, Operand, Service, Ty, Value};

/// Adds a pointer and a flag to the globals for each global array that has a contended loan.
pub(super) fn movable_arrays<'a>(
    loans: impl Iterator<Item = &'a Loan>,
    globals: &mut IndexVec<GlobalId, Ty>,
) -> FxHashMap<GlobalId, MovableArray> {
    let mut movable = FxHashMap::default();
    for loan in loans {
        if let Place::Global(array) = loan.array {
            movable.entry(array).or_insert_with(|| MovableArray {
                pointer: globals.push(Ty::Array),
                is_shared: globals.push(Ty::Bool),
            });
        }
    }
    movable
}

/// The flags of one function, and the quadruples that change them.
#[derive(Default)]
pub(super) struct Sharing {
    /// The flag of each parameter or local that has one.
    flags: FxHashMap<Place, Value>,
    starts: FxHashMap<QuadId, OpenLoan>,
    ends: FxHashMap<QuadId, Vec<OpenLoan>>,
}

#[derive(Clone, Copy)]
struct OpenLoan {
    array: Place,
    /// Holds what the flag was before the loan, and is true on a path that has not made the loan.
    was_shared: Value,
}

impl Builder<'_, '_> {
    pub(super) fn declare_flags(&mut self, loans: &[Loan]) {
        let source = self.source;
        for array in source.quads.iter().filter_map(|quad| quad.op.changed_array()) {
            if matches!(array, Place::Slot(slot) if source.slots[slot].kind == SlotKind::Parameter)
            {
                self.declare_flag(array, true);
            }
        }
        for loan in loans {
            self.declare_flag(loan.array, false);
            let open = OpenLoan { array: loan.array, was_shared: self.new_bool(true) };
            self.sharing.starts.insert(loan.param, open);
            loan.calls
                .iter()
                .for_each(|&call| self.sharing.ends.entry(call).or_default().push(open));
        }
    }

    fn declare_flag(&mut self, array: Place, is_shared: bool) {
        if self.flag_of(array).is_none() {
            let flag = self.new_bool(is_shared);
            self.sharing.flags.insert(array, flag);
        }
    }

    fn new_bool(&mut self, initial: bool) -> Value {
        let variable = self.function.types.push(Ty::Bool);
        self.assign(variable, Op::Copy, &[Operand::Bool(initial)]);
        variable
    }

    fn flag_of(&self, array: Place) -> Option<Home> {
        match array {
            Place::Slot(_) => self.sharing.flags.get(&array).copied().map(Home::Variable),
            Place::Global(global) => {
                self.shared.movable_arrays.get(&global).map(|array| Home::Global(array.is_shared))
            }
        }
    }

    /// Marks the array as shared, if this `param` starts a contended loan.
    pub(super) fn start_loan(&mut self, param: QuadId) {
        let Some(&OpenLoan { array, was_shared }) = self.sharing.starts.get(&param) else { return };
        let flag = self.flag_of(array).expect("an array with a contended loan has a flag");
        let before = self.read_home(flag);
        self.assign(was_shared, Op::Copy, &[before]);
        self.write_home(flag, Operand::Bool(true));
    }

    /// Ends the loans to a call. After a call, an array is still shared only if it was before the
    /// loan and has not moved.
    pub(super) fn end_loans(&mut self, call: QuadId) {
        for OpenLoan { array, was_shared } in self.sharing.ends.remove(&call).unwrap_or_default() {
            let flag = self.flag_of(array).expect("an array with a contended loan has a flag");
            let has_not_moved = self.read_home(flag);
            let is_shared = self.value(Op::And, &[has_not_moved, was_shared.into()], Ty::Bool);
            self.write_home(flag, is_shared);
            self.assign(was_shared, Op::Copy, &[Operand::Bool(true)]);
        }
    }

    /// Moves the variable to a copy of its array, if that is shared. Code goes on in a new block.
    pub(super) fn unshare(&mut self, array: Place) {
        let Some(flag) = self.flag_of(array) else { return };
        let condition = self.read_home(flag);
        let after = self.function.add_block(Exit::Unreachable);
        let yes = self.function.add_block(Exit::jump(after, &[]));
        let no = self.function.add_block(Exit::jump(after, &[]));
        self.function.blocks[self.block].exit =
            Exit::Branch { condition, yes, no, site: self.site };
        self.block = yes;
        let original = self.read(ir::Operand::from(array));
        let copy = self.value(Op::Service(Service::CopyArray), &[original], Ty::Array);
        self.write(array, copy);
        self.write_home(flag, Operand::Bool(false));
        self.block = after;
    }
}
