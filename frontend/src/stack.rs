//! Room on the stack for the recursions over a syntax tree.

/// Enough for a recursion over the deepest tree, in a debug build too. Pages that are never
/// touched cost nothing.
const STACK_BYTES: usize = 64 << 20;

pub(crate) fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES, work)
}
