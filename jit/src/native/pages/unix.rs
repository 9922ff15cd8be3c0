//! Linux and macOS give a page its memory when it is first touched, so nothing needs committing.

use std::ops::Range;
use std::ptr;

use rustix::mm::{self, MapFlags, ProtFlags};

const ACCESS: ProtFlags = ProtFlags::READ.union(ProtFlags::WRITE);
const FLAGS: MapFlags = MapFlags::PRIVATE.union(MapFlags::NORESERVE);

pub(super) fn reserve(length: usize) -> Option<*mut u8> {
    // SAFETY: the system chooses the address, so nothing that exists is replaced.
    unsafe { mm::mmap_anonymous(ptr::null_mut(), length, ACCESS, FLAGS) }.ok().map(<*mut _>::cast)
}

/// # Safety
/// The range has been reserved.
pub(super) unsafe fn commit(_start: *mut u8, _length: usize) -> bool {
    true
}

/// # Safety
/// The range is a whole one from [`reserve`], and is no longer used.
pub(super) unsafe fn release(start: *mut u8, length: usize) {
    // SAFETY: the caller has promised that.
    _ = unsafe { mm::munmap(start.cast(), length) };
}

/// # Safety
/// The pages are readable and writable, and nothing needs their contents.
pub(super) unsafe fn discard(pages: Range<usize>) {
    let start = ptr::with_exposed_provenance_mut(pages.start);
    let length = pages.len();
    #[cfg(target_os = "linux")]
    // SAFETY: the caller has promised that the contents may go.
    let _ = unsafe { mm::madvise(start, length, mm::Advice::LinuxDontNeed) };
    #[cfg(not(target_os = "linux"))]
    // SAFETY: likewise. Elsewhere advice is only a hint, so new pages replace the old.
    let _ = unsafe { mm::mmap_anonymous(start, length, ACCESS, FLAGS | MapFlags::FIXED) };
}

/// Asks for huge pages in a part of a mapping. They make first touches several times cheaper.
#[cfg(target_os = "linux")]
pub(in crate::native) fn prefer_huge_pages(part: Range<usize>) {
    let start = part.start.next_multiple_of(super::HUGE_PAGE);
    if start + super::HUGE_PAGE <= part.end {
        let address = ptr::with_exposed_provenance_mut(start);
        // SAFETY: the advice changes no contents.
        _ = unsafe { mm::madvise(address, part.end - start, mm::Advice::LinuxHugepage) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(in crate::native) fn prefer_huge_pages(_part: Range<usize>) {}
