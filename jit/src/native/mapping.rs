//! Zeroed address space, which takes memory only as it is touched.

use std::ffi::c_void;
use std::num::NonZero;
use std::ops::Range;

use corosensei::stack::{Stack, StackPointer};
use lamb_runtime::Fault;
use rustix::mm::{self, MapFlags, MprotectFlags, ProtFlags};
use rustix::param::page_size;

/// A small run should not pay for clearing a huge page, so the first of these stays in small ones.
pub(super) const HUGE_PAGE: usize = 2 << 20;

pub(super) struct Mapping {
    start: *mut c_void,
    length: usize,
}

impl Mapping {
    pub(super) fn new(length: usize) -> Result<Self, Fault> {
        let length = length.next_multiple_of(page_size());
        let (access, flags) =
            (ProtFlags::READ | ProtFlags::WRITE, MapFlags::PRIVATE | MapFlags::NORESERVE);
        // SAFETY: the system chooses the address, so nothing that exists is replaced.
        let start = unsafe { mm::mmap_anonymous(std::ptr::null_mut(), length, access, flags) };
        Ok(Self { start: start.map_err(|_| Fault::OutOfMemory)?, length })
    }

    pub(super) fn addresses(&self) -> Range<usize> {
        let start = self.start.expose_provenance();
        start..start + self.length
    }

    pub(super) fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the mapping is readable and writable for as long as this lives. Native code does
        // not run while the host does.
        unsafe { std::slice::from_raw_parts_mut(self.start.cast(), self.length) }
    }

    /// Asks for huge pages in a part of the mapping. They make first touches several times cheaper.
    pub(super) fn prefer_huge_pages(&self, part: Range<usize>) {
        let whole = self.addresses();
        let (start, end) =
            (part.start.max(whole.start).next_multiple_of(HUGE_PAGE), part.end.min(whole.end));
        #[cfg(target_os = "linux")]
        if start + HUGE_PAGE <= end {
            // SAFETY: the range is inside the mapping, and the advice changes no contents.
            _ = unsafe {
                mm::madvise(self.start.with_addr(start), end - start, mm::Advice::LinuxHugepage)
            };
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and its owner has stopped using it.
        _ = unsafe { mm::munmap(self.start, self.length) };
    }
}

/// Gives the whole pages in a range back to the system. They stay mapped.
///
/// # Safety
/// The range lies in a [`Mapping`], and nothing needs its contents.
pub(super) unsafe fn discard(range: Range<usize>) {
    let (start, end) =
        (range.start.next_multiple_of(page_size()), range.end - range.end % page_size());
    #[cfg(target_os = "linux")]
    if start < end {
        // SAFETY: the caller has promised that the contents may go.
        _ = unsafe {
            mm::madvise(
                std::ptr::with_exposed_provenance_mut(start),
                end - start,
                mm::Advice::LinuxDontNeed,
            )
        };
    }
}

/// The stack of a run. Explicit checks keep it from overflowing; the guard page is a last resort.
pub(super) struct NativeStack(Mapping);

impl NativeStack {
    pub(super) fn new(usable: usize) -> Result<Self, Fault> {
        let mapping = Mapping::new(usable + page_size())?;
        // SAFETY: the lowest page belongs to the mapping and is not in use.
        unsafe { mm::mprotect(mapping.start, page_size(), MprotectFlags::empty()) }
            .map_err(|_| Fault::OutOfMemory)?;
        mapping.prefer_huge_pages(0..mapping.addresses().end.saturating_sub(HUGE_PAGE / 4));
        Ok(Self(mapping))
    }
}

// SAFETY: both ends are page-aligned, the lowest page is a guard, and the rest is writable and far
// larger than the least that a stack needs.
unsafe impl Stack for NativeStack {
    fn base(&self) -> StackPointer {
        NonZero::new(self.0.addresses().end).expect("no mapping is at address 0")
    }

    fn limit(&self) -> StackPointer {
        NonZero::new(self.0.addresses().start).expect("no mapping is at address 0")
    }
}
