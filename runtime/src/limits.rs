//! How much memory a run may take.

/// A bound on the stack, lists, texts and arrays of a run, together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryLimit {
    pub bytes: usize,
    /// Whether the machine allows less than was asked for.
    pub set_by_machine: bool,
}

impl MemoryLimit {
    pub const DEFAULT_BYTES: u64 = 2 << 30;
    /// Within this limit, the 32-bit reference count of a cons cell cannot overflow.
    pub const MAX_BYTES: u64 = 16 << 30;

    pub fn new(requested: u64) -> Self {
        let bytes = usize::try_from(requested.min(Self::MAX_BYTES)).unwrap_or(usize::MAX);
        Self { bytes, set_by_machine: false }
    }

    pub fn lowered_by_machine(self, allowed: u64) -> Self {
        match usize::try_from(allowed) {
            Ok(bytes) if bytes < self.bytes => Self { bytes, set_by_machine: true },
            _ => self,
        }
    }
}

impl Default for MemoryLimit {
    fn default() -> Self {
        Self::new(Self::DEFAULT_BYTES)
    }
}
