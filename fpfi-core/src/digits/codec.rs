//! Digits to image arrays and back, written once over the bit operations of any kernel.
//!
//! Everything is inlined so that it is compiled with the instruction set of its caller.

use super::point_tree::PointTree;
use crate::kernel::BitOps;

const WORD_POINTS: usize = 64;

#[inline(always)]
fn all_points(points: usize) -> u64 {
    u64::MAX.checked_shr((WORD_POINTS - points) as u32).unwrap_or(0)
}

/// Fills `images` from digits that are below their radices.
#[inline(always)]
pub(crate) fn decode(ops: impl BitOps, digits: &[u32], images: &mut [u32]) {
    let mut join = |a: u32, b: u32| (images[a as usize], images[b as usize]) = (b, a);
    let points = 2 * digits.len();
    if points <= WORD_POINTS {
        let mut free = all_points(points);
        for &digit in digits {
            let opener = free.trailing_zeros();
            free &= free - 1;
            let closer = ops.select(free, digit);
            free ^= closer;
            join(opener, closer.trailing_zeros());
        }
        return;
    }
    // Openers stay in the tree: they lie below every free point, so they only shift the index.
    let mut tree = PointTree::full(points);
    let mut closers: Vec<u32> = (1..).zip(digits).map(|(openers, digit)| digit + openers).collect();
    tree.take_by_index(ops, &mut closers);
    let mut closers = closers.iter();
    tree.for_each(|opener| join(opener, closers.next().copied().unwrap_or(opener)));
}

/// Fills `digits` from an image array of twice its length. Returns false, leaving them
/// meaningless, if a point is unpaired.
#[inline(always)]
pub(crate) fn encode(ops: impl BitOps, images: &[u32], digits: &mut [u32]) -> bool {
    if images.len() <= WORD_POINTS {
        let mut openers = ops.openers(0, images);
        if openers.count_ones() as usize != digits.len() {
            return false;
        }
        let mut unclosed = u64::MAX;
        for (opened, digit) in (1..).zip(digits) {
            let closer = 1 << images[openers.trailing_zeros() as usize];
            openers &= openers - 1;
            *digit = (unclosed & (closer - 1)).count_ones() - opened;
            unclosed ^= closer;
        }
        return true;
    }
    let mut found = 0;
    for (base, word) in (0..).step_by(WORD_POINTS).zip(images.chunks(WORD_POINTS)) {
        let mut openers = ops.openers(base, word);
        while openers != 0 {
            digits[found] = word[openers.trailing_zeros() as usize];
            openers &= openers - 1;
            found += 1;
        }
    }
    if found != digits.len() {
        return false;
    }
    PointTree::full(images.len()).take_by_point(ops, digits);
    for (opened, digit) in (1..).zip(digits) {
        *digit -= opened;
    }
    true
}
