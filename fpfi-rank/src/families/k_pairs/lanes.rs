//! Ranks of many matchings side by side, through 64 points. No branch depends on a rank.
#![allow(clippy::needless_range_loop, reason = "several arrays go in step")]

use std::hint::select_unpredictable;

use fpfi_core::lanes::{LANES, Lanes};
use num_traits::{AsPrimitive, PrimInt, WrappingSub};

use super::words::Counts;
use crate::batch::LaneRanks;

/// Where a member's items so far leave it. Its first point is unpaired in the first completions.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    unpaired: u128,
    /// The completions for each partner.
    each: u128,
    /// 2^(64 + shift) / each, where the shift brings any rank below 2^63.
    reciprocal: u64,
    shift: u32,
}

#[derive(Clone, Debug)]
pub(super) struct PartialLanes {
    /// By items so far, and then by pairs so far.
    nodes: Vec<Vec<Node>>,
    fits_a_word: bool,
}

impl PartialLanes {
    /// For a family whose count has 1 to 127 bits.
    pub(super) fn new(points: usize, pairs: usize) -> Self {
        let counts = Counts::new(points, pairs);
        let node = |items: usize, made: usize| {
            let (others, missing) = (points - items - made - 1, pairs - made);
            let each =
                if missing > 0 && others > 0 { counts.of(others - 1, missing - 1) } else { 0 };
            let shift = 65_u32.saturating_sub(counts.of(others + 1, missing).leading_zeros());
            let reciprocal = (u128::MAX >> (64 - shift)).checked_div(each);
            Node {
                unpaired: counts.of(others, missing),
                each,
                reciprocal: reciprocal.unwrap_or(0) as u64,
                shift,
            }
        };
        Self {
            nodes: (0..points - pairs)
                .map(|items| (0..=pairs.min(items)).map(|made| node(items, made)).collect())
                .collect(),
            fits_a_word: counts.of(points, pairs) >> 63 == 0,
        }
    }

    fn descend<W>(&self, ranks: &[u128; LANES], steps: &mut [Lanes])
    where
        W: PrimInt + WrappingSub + AsPrimitive<u64> + From<u64>,
        u128: AsPrimitive<W>,
    {
        let (mut ranks, mut made): ([W; LANES], _) = (ranks.map(AsPrimitive::as_), [0_u8; LANES]);
        for (nodes, steps) in self.nodes.iter().zip(steps) {
            for lane in 0..LANES {
                let (node, rank) = (&nodes[usize::from(made[lane])], ranks[lane]);
                let (unpaired, each): (W, W) = (node.unpaired.as_(), node.each.as_());
                let is_paired = rank >= unpaired;
                let rest = select_unpredictable(is_paired, rank.wrapping_sub(&unpaired), W::zero());
                let top: u64 =
                    if size_of::<W>() > 8 { rest >> node.shift as usize } else { rest }.as_();
                // The guess is the quotient, or one less.
                let guess = ((u128::from(top) * u128::from(node.reciprocal)) >> 64) as u64;
                let rest = rest - each * guess.into();
                let is_short = rest >= each;
                let rest = select_unpredictable(is_short, rest.wrapping_sub(&each), rest);
                ranks[lane] = select_unpredictable(is_paired, rest, rank);
                steps[lane] =
                    select_unpredictable(is_paired, guess as u8 + u8::from(is_short) + 1, 0);
                made[lane] += u8::from(is_paired);
            }
        }
    }
}

impl LaneRanks for PartialLanes {
    fn unrank(&self, ranks: &[u128; LANES], steps: &mut [Lanes]) {
        match self.fits_a_word {
            true => self.descend::<u64>(ranks, steps),
            false => self.descend::<u128>(ranks, steps),
        }
    }

    fn rank(&self, steps: &mut [Lanes], ranks: &mut [u128; LANES]) {
        for (lane, rank) in ranks.iter_mut().enumerate() {
            let (mut sum, mut made) = (0, 0);
            for (nodes, steps) in self.nodes.iter().zip(&*steps) {
                let (node, step) = (&nodes[made], steps[lane]);
                let before = node.unpaired + node.each * u128::from(step.saturating_sub(1));
                sum += select_unpredictable(step > 0, before, 0);
                made += usize::from(step > 0);
            }
            *rank = sum;
        }
    }
}
