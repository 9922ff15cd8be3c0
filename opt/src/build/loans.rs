//! Finds the arrays that may be written while they are lent to a call.
//!
//! A `param` quadruple *lends* an array: it passes only the address. The *loan* lasts until the
//! call returns, and all that time the callee must see the array as it was when it was passed.

use lamb_ir::{FunctionId, Op, Operand, Place, QuadId, Verified, Writers};
use rustc_hash::FxHashSet;

/// A *contended* loan: one during which the array may be written.
pub(super) struct Loan {
    pub(super) array: Place,
    pub(super) param: QuadId,
    /// The calls that end it. A `.quads` file may have one on each of several paths.
    pub(super) calls: Vec<QuadId>,
}

pub(super) fn contended_loans(
    program: &Verified,
    id: FunctionId,
    writers: &mut Writers,
) -> Vec<Loan> {
    let function = &program.functions[id];
    let mut loans = Vec::new();
    for (param, quad) in function.quads.iter_enumerated() {
        let Op::Param { value } = quad.op else { continue };
        let array = match value {
            Operand::Slot(slot) => Place::Slot(slot),
            Operand::Global(global) => Place::Global(global),
            Operand::Constant(_) | Operand::Function(_) => continue,
        };
        if program.types.array(program.type_of(function, array)).is_none() {
            continue;
        }
        let (during, calls) = extent(program, id, param);
        if during.iter().any(|&quad| may_write(function.quads[quad].op, array, writers)) {
            loans.push(Loan { array, param, calls });
        }
    }
    loans
}

/// Returns the quadruples that may run during a loan, and those of them that end it.
fn extent(program: &Verified, id: FunctionId, param: QuadId) -> (FxHashSet<QuadId>, Vec<QuadId>) {
    let mut during = FxHashSet::default();
    let mut calls = Vec::new();
    // Each quadruple comes with the number of inner calls that are unfinished when it starts.
    let mut waiting = vec![(param + 1, 0usize)];
    while let Some((quad, depth)) = waiting.pop() {
        if !during.insert(quad) {
            continue;
        }
        let op = program.functions[id].quads[quad].op;
        let is_call = matches!(op, Op::Call { .. });
        if is_call && depth == 0 {
            calls.push(quad);
            continue;
        }
        let depth = depth + usize::from(op == Op::Era) - usize::from(is_call);
        let next = op.target().into_iter().chain(op.falls_through().then_some(quad + 1));
        waiting.extend(next.map(|next| (next, depth)));
    }
    (during, calls)
}

fn may_write(op: Op, array: Place, writers: &mut Writers) -> bool {
    let (Op::Call { callee, .. }, Place::Global(global)) = (op, array) else {
        return op.changed_array() == Some(array);
    };
    match callee {
        Operand::Function(callee) => writers.of_global(global).contains(&callee),
        Operand::Slot(_) | Operand::Global(_) | Operand::Constant(_) => {
            !writers.of_global(global).is_empty()
        }
    }
}
