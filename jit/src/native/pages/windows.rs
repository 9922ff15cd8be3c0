//! Windows charges for every committed page, touched or not, and has only so many to give. So
//! addresses are reserved first, and committed as a run grows.

use std::ops::Range;
use std::ptr;

use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, MEM_RESET, PAGE_READWRITE, VirtualAlloc, VirtualFree,
    VirtualUnlock,
};

pub(super) fn reserve(length: usize) -> Option<*mut u8> {
    // SAFETY: the system chooses the address, so nothing that exists is replaced.
    let start = unsafe { VirtualAlloc(ptr::null(), length, MEM_RESERVE, PAGE_READWRITE) };
    (!start.is_null()).then_some(start.cast())
}

/// # Safety
/// The range has been reserved.
pub(super) unsafe fn commit(start: *mut u8, length: usize) -> bool {
    // SAFETY: the caller has promised that, and committing changes no contents.
    !unsafe { VirtualAlloc(start.cast(), length, MEM_COMMIT, PAGE_READWRITE) }.is_null()
}

/// # Safety
/// The range is a whole one from [`reserve`], and is no longer used.
pub(super) unsafe fn release(start: *mut u8, _length: usize) {
    // SAFETY: the caller has promised that.
    unsafe { VirtualFree(start.cast(), 0, MEM_RELEASE) };
}

/// The pages stay committed, since Windows grows a stack by a guard page that only moves down.
///
/// # Safety
/// The pages are in a stack, and nothing needs their contents.
pub(super) unsafe fn discard(pages: Range<usize>) {
    let Ok(regions) = region::query_range(ptr::without_provenance::<u8>(pages.start), pages.len())
    else {
        return;
    };
    for used in regions.flatten().filter(|each| each.is_committed() && !each.is_guarded()) {
        let used = used.as_range();
        let start = used.start.max(pages.start);
        let end = used.end.min(pages.end);
        let address = ptr::with_exposed_provenance(start);
        // SAFETY: the caller has promised that the contents may go. Unlocking pages that are not
        // locked takes them out of the working set.
        unsafe {
            VirtualAlloc(address, end - start, MEM_RESET, PAGE_READWRITE);
            VirtualUnlock(address, end - start);
        }
    }
}

/// Large pages need a privilege that students do not have.
pub(in crate::native) fn prefer_huge_pages(_part: Range<usize>) {}
