//! Reserves address space that takes memory only as it is used. This is all that native code needs
//! of the operating system, and `unix.rs` and `windows.rs` hold all that differs between systems.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::ops::Range;
use std::sync::LazyLock;

use lamb_runtime::Fault;

pub(super) use system::prefer_huge_pages;

/// A small run should not pay for clearing a huge page, so each region starts with small pages.
pub(super) const HUGE_PAGE: usize = 2 << 20;
/// Pages are committed this many bytes at a time, since each time may be a system call.
const COMMIT_STEP: usize = 1 << 20;

/// Reserved addresses, of which a first part can be used. That starts out as zeros.
pub(super) struct Mapping {
    start: *mut u8,
    reserved: usize,
    committed: usize,
}

impl Mapping {
    pub(super) fn reserve(length: usize) -> Result<Self, Fault> {
        let reserved = length.next_multiple_of(region::page::size());
        let start = system::reserve(reserved).ok_or(Fault::OutOfMemory)?;
        Ok(Self { start, reserved, committed: 0 })
    }

    /// Makes at least the first `length` bytes usable.
    pub(super) fn commit(&mut self, length: usize) -> Result<(), Fault> {
        assert!(length <= self.reserved, "the mapping is too small");
        if length <= self.committed {
            return Ok(());
        }
        let end = length.next_multiple_of(COMMIT_STEP).min(self.reserved);
        // SAFETY: the range is inside what was reserved.
        if !unsafe { system::commit(self.start.add(self.committed), end - self.committed) } {
            return Err(Fault::OutOfMemory);
        }
        self.committed = end;
        Ok(())
    }

    pub(super) fn addresses(&self) -> Range<usize> {
        let start = self.start.expose_provenance();
        start..start + self.reserved
    }

    /// Returns the part that has been committed.
    pub(super) fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: that part is readable and writable for as long as this lives. Native code does
        // not run while the host does.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.committed) }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is what `reserve` gave, and its owner has stopped using it.
        unsafe { system::release(self.start, self.reserved) };
    }
}

/// Gives the memory of the whole pages in a range back to the system. They can be used again.
///
/// # Safety
/// The range lies in the run's stack, and nothing needs its contents.
pub(super) unsafe fn discard(range: Range<usize>) {
    let page = region::page::size();
    let pages = range.start.next_multiple_of(page)..range.end - range.end % page;
    if !pages.is_empty() {
        // SAFETY: the caller has promised that the contents may go.
        unsafe { system::discard(pages) };
    }
}

/// Returns whether memory that was written can be made executable. A security policy may forbid
/// that.
pub(crate) fn can_execute() -> bool {
    use region::Protection;
    // A policy that refuses may also log each attempt, so one is made.
    static IS_ALLOWED: LazyLock<bool> = LazyLock::new(|| {
        region::alloc(1, Protection::READ_WRITE).is_ok_and(|page| {
            // SAFETY: the page is this function's own, and is never used.
            unsafe { region::protect(page.as_ptr::<u8>(), 1, Protection::READ_EXECUTE) }.is_ok()
        })
    });
    *IS_ALLOWED
}
