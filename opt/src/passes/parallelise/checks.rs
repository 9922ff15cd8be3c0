//! Keeps code safe when it is cut out of its function.
//!
//! `head` assumes that its list is not empty, and `simplify` has removed the check wherever an
//! earlier check or a branch proved that. A task loses those, and a scout may take a branch the
//! wrong way. So each copy gets all its checks again, and `simplify` removes what it can once more.

use crate::analysis::Graph;
use crate::edit::append_check;
use crate::ssa::{Function, Inst, MAX_GATE_PARAMS, Op, Service, Ty};

/// Returns whether the function is like one of Lambdish: it has no loop, its values can be copied to
/// another thread, and [`add_checks`] knows all that its operations assume.
pub(super) fn is_plain(function: &Function) -> bool {
    let is_known = |inst: &Inst| {
        matches!(
            inst.op,
            Op::Copy
                | Op::Float(_)
                | Op::NegateFloat
                | Op::Compare(_)
                | Op::Not
                | Op::And
                | Op::Or
                | Op::Check(_)
                | Op::IsEmpty
                | Op::Head
                | Op::Tail
                | Op::Cons
                | Op::Append
                | Op::Call
                | Op::Deepen
                | Op::Poll
                | Op::Service(Service::Print(_))
        )
    };
    let graph = Graph::of(function);
    let operands = function.blocks.iter().flat_map(|data| data.operands());
    let mut types = operands.map(|it| function.type_of(it)).chain(function.types.iter().copied());
    function.params().len() <= MAX_GATE_PARAMS
        && function.insts().all(is_known)
        && types.all(|ty| matches!(ty, Ty::Int | Ty::Float | Ty::Bool | Ty::Code | Ty::List(_)))
        && !graph.order.iter().any(|&block| graph.has_back_edge_to(block))
}

/// Puts a check before each operation that assumes one.
pub(super) fn add_checks(function: &mut Function) {
    for block in function.blocks.indices() {
        for inst in std::mem::take(&mut function.blocks[block].insts) {
            append_check(function, block, inst.op, &inst.args, inst.site);
            function.blocks[block].insts.push(inst);
        }
    }
}
