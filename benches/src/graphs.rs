//! The allowed pairs of the benchmarks' rules.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

fn pairs_where(points: u32, mut is_allowed: impl FnMut(u32, u32) -> bool) -> Vec<(u32, u32)> {
    let all = (0..points).flat_map(|a| (a + 1..points).map(move |b| (a, b)));
    all.filter(|&(a, b)| is_allowed(a, b)).collect()
}

/// All pairs but 0-1, 2-3 and so on.
pub fn avoiding_a_matching(points: u32) -> Vec<(u32, u32)> {
    pairs_where(points, |a, b| a ^ 1 != b)
}

/// All pairs between two sides.
pub fn two_sided(side: u32) -> Vec<(u32, u32)> {
    pairs_where(2 * side, |a, b| a < side && b >= side)
}

/// Neighbouring squares.
pub fn board(side: u32) -> Vec<(u32, u32)> {
    pairs_where(side * side, |a, b| b - a == side || (b - a == 1 && b % side > 0))
}

/// Each pair with probability 1/2, the same on each run.
pub fn random_half(points: u32) -> Vec<(u32, u32)> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    pairs_where(points, |_, _| rng.random_bool(0.5))
}
