//! Finds a guard that did not protect what follows it.
//!
//! The logical operators evaluate both operands, so `i < n && v[i] > 0` fails where many languages
//! would have stopped at `i < n`.

use lamb_ir::{BinaryOp, Function, Op, Operand, QuadId, Span};

use crate::machine::Machine;

/// Only this many of the innermost calls are searched.
const MAX_FRAMES: usize = 32;

/// A logical operator whose second operand was being evaluated, though the first had decided it.
#[derive(Clone, Copy)]
pub struct IgnoredGuard {
    pub operator: Span,
    /// The value of the first operand: false for `and`, and true for `or`.
    pub value: bool,
}

pub(crate) fn find(machine: &Machine<'_>) -> Option<IgnoredGuard> {
    machine.frames().take(MAX_FRAMES).find_map(|(function, quad, base)| {
        let routine = &machine.code.routines[function];
        let mut operators = operators_around(&machine.program.functions[function], quad);
        operators.find_map(|(first, guard)| {
            let word = machine.stack.get_in(base, routine.address(first, machine.program));
            (word.bool() == guard.value).then_some(guard)
        })
    })
}

/// Returns the logical operators whose second operand includes a quadruple, innermost first. Each
/// comes with its first operand, and with the value that would make that an ignored guard.
///
/// That quadruple, and all from there to the operator's own, come from text after the operator.
/// They do not compute the first operand.
pub fn operators_around(
    function: &Function,
    quad: QuadId,
) -> impl Iterator<Item = (Operand, IgnoredGuard)> {
    let rest = &function.quads[quad..].raw;
    let mut earliest = rest[0].span.start();
    rest.iter().enumerate().filter_map(move |(distance, quad)| {
        let is_after_operator = earliest > quad.span.start();
        earliest = earliest.min(quad.span.start());
        let Op::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, .. } = quad.op else {
            return None;
        };
        let mut results = rest[..distance].iter().filter_map(|each| each.op.result());
        let guard = IgnoredGuard { operator: quad.span, value: op == BinaryOp::Or };
        (is_after_operator && results.all(|result| left != result.into())).then_some((left, guard))
    })
}
