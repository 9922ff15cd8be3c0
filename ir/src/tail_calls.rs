//! Finds tail calls: those whose result is returned with only jumps and copies in between.

use index_vec::{IndexVec, index_vec};

use crate::{Function, Op, Operand, Place, QuadId};

/// What a function still has to do from some quadruple on: only return, or do more work.
#[derive(Clone, Copy, PartialEq)]
enum Continuation {
    Return(Option<Operand>),
    Work,
}

/// For each quadruple, whether it is a call in tail position.
pub(crate) fn find(function: &Function) -> IndexVec<QuadId, bool> {
    let mut continuations = index_vec![None; function.quads.len()];
    let mut is_tail_call = index_vec![false; function.quads.len()];
    for (id, quad) in function.quads.iter_enumerated() {
        if let Op::Call { result: result @ (None | Some(Place::Slot(_))), .. } = quad.op {
            let wanted = Continuation::Return(result.map(Operand::from));
            is_tail_call[id] = continuation(function, id + 1, &mut continuations) == wanted;
        }
    }
    is_tail_call
}

fn continuation(
    function: &Function,
    start: QuadId,
    known: &mut IndexVec<QuadId, Option<Continuation>>,
) -> Continuation {
    let mut path = Vec::new();
    let mut at = start;
    let mut found = loop {
        if let Some(found) = known[at] {
            break found;
        }
        let op = function.quads[at].op;
        let next = if let Op::Goto { target } = op {
            target
        } else if let Op::Assign { result: Place::Slot(_), .. } = op {
            at + 1
        } else if let Op::Return { value } = op {
            break Continuation::Return(value);
        } else {
            break Continuation::Work;
        };
        // Mark the path, so that a cycle of jumps, which never returns, counts as work.
        known[at] = Some(Continuation::Work);
        path.push(at);
        at = next;
    };
    for at in path.into_iter().rev() {
        if let Op::Assign { value, result } = function.quads[at].op
            && found == Continuation::Return(Some(result.into()))
        {
            found = Continuation::Return(Some(value));
        }
        known[at] = Some(found);
    }
    found
}
