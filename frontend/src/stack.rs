//! Provides a stack that is large enough to recurse over any syntax tree.

/// Enough for the deepest tree, even in a debug build. Untouched pages take no memory.
const STACK_BYTES: usize = 64 << 20;

pub(crate) fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES, work)
}
