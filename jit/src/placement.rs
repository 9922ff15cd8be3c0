//! Chooses where in a cache line a function starts.
//!
//! A short loop that straddles two lines can take twice as long as one inside a line. Cranelift
//! does not align loops, so the whole function is shifted to suit its innermost ones.

use std::ops::Range;

use cranelift_codegen::MachSrcLoc;
use cranelift_codegen::ir::SourceLoc;
use rustc_hash::FxHashMap;

pub(crate) const LINE_BYTES: usize = 64;
/// The constants after a function's code need this much alignment.
pub(crate) const STEP_BYTES: usize = 16;
/// An estimate of how much more often a loop runs than the one around it.
const ITERATIONS_PER_LOOP: u64 = 8;
const DEPTH_BITS: u32 = 4;

/// Marks the code of an innermost loop. It travels through Cranelift as a source location.
pub(crate) fn loop_mark(number: usize, depth: u32) -> SourceLoc {
    SourceLoc::new((number as u32) << DEPTH_BITS | depth.min((1 << DEPTH_BITS) - 1))
}

/// Returns the bytes to leave free between the start of a line and the function.
pub(crate) fn best_shift(marks: &[MachSrcLoc<cranelift_codegen::Final>]) -> usize {
    let mut loops: FxHashMap<u32, Range<usize>> = FxHashMap::default();
    for mark in marks.iter().filter(|mark| !mark.loc.is_default()) {
        loops.entry(mark.loc.bits()).or_insert(mark.start as usize..0).end = mark.end as usize;
    }
    shift_for(loops.into_iter().map(|(mark, bytes)| (bytes, mark % (1 << DEPTH_BITS))).collect())
}

fn shift_for(loops: Vec<(Range<usize>, u32)>) -> usize {
    let cost = |shift: &usize| -> u64 {
        let crossings = |bytes: &Range<usize>| {
            (bytes.end + shift - 1) / LINE_BYTES - (bytes.start + shift) / LINE_BYTES
        };
        loops
            .iter()
            .map(|(bytes, depth)| crossings(bytes) as u64 * ITERATIONS_PER_LOOP.pow(*depth))
            .sum()
    };
    (0..LINE_BYTES).step_by(STEP_BYTES).min_by_key(cost).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deepest_loop_gets_a_line_to_itself() {
        assert_eq!(shift_for(vec![]), 0);
        assert_eq!(shift_for(vec![(10..50, 1)]), 0);
        assert_eq!(shift_for(vec![(10..50, 1), (100..140, 2)]), 32);
    }
}
