//! Ranks of many matchings side by side, through 56 points. A rank is cut into pieces of 15 bits, which
//! give up their digits in vector lanes.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use fearless_simd::{Level, dispatch};
use fpfi_core::digits::radix;
use fpfi_core::lanes::{self, LANES, Lanes, MOST_POINTS, SLACK};
use fpfi_core::{Layout, Order};

use super::shuffles::{self, Shuffles};
use super::words;
use crate::batch::divided;

const PIECE_LIMIT: u64 = 1 << 15;
/// So many ranks repay the tables of shuffles.
const RANKS_FOR_TABLES: usize = 1 << 14;
const WORD_LIMIT: u64 = 1 << 63;
type Staged = [u8; LANES * MOST_POINTS + SLACK];

/// Consecutive digits, from the most significant, and the product of their radices.
#[derive(Clone, Debug)]
struct Run<T> {
    parts: Vec<T>,
    base: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct LaneRanks {
    pairs: usize,
    order: Order,
    /// The ranks so far, and the tables once those are many.
    shuffles: Arc<(AtomicUsize, OnceLock<Shuffles>)>,
    /// Words of pieces of the indices of digits.
    words: Vec<Run<Run<usize>>>,
}

fn runs<T>(
    parts: impl IntoIterator<Item = T>,
    base: impl Fn(&T) -> u64,
    limit: u64,
) -> Vec<Run<T>> {
    let mut runs: Vec<Run<T>> = Vec::new();
    for part in parts {
        match runs.last_mut().filter(|run| run.base.saturating_mul(base(&part)) < limit) {
            Some(run) => {
                run.base *= base(&part);
                run.parts.push(part);
            }
            None => runs.push(Run { base: base(&part), parts: vec![part] }),
        }
    }
    runs
}

// Closures that hold vector operations would not inherit the CPU's features.
#[allow(clippy::needless_range_loop)]
impl LaneRanks {
    pub(crate) fn new(pairs: usize, order: Order) -> Self {
        let indices =
            (0..pairs).map(|index| if order == Order::Lex { index } else { pairs - 1 - index });
        let pieces = runs(indices, |&index| radix(pairs, index).into(), PIECE_LIMIT);
        Self {
            pairs,
            order,
            shuffles: Arc::default(),
            words: runs(pieces, |piece| piece.base, WORD_LIMIT),
        }
    }

    /// The ranks are below the count, and `out` has a row for each.
    pub(crate) fn unrank(&self, ranks: &[u128], layout: Layout, out: &mut [u8]) {
        let ((seen, tables), points) = (&*self.shuffles, 2 * self.pairs);
        let has_tables = (2..=shuffles::MOST_POINTS).contains(&points)
            && layout != Layout::Word
            && (tables.get().is_some()
                || seen.fetch_add(ranks.len(), Relaxed) + ranks.len() >= RANKS_FOR_TABLES);
        match has_tables {
            true => tables
                .get_or_init(|| Shuffles::new(self.pairs, self.order))
                .unrank(ranks, layout, out),
            false => self.unrank_in_lanes(ranks, layout, out),
        }
    }

    fn unrank_in_lanes(&self, ranks: &[u128], layout: Layout, out: &mut [u8]) {
        let (points, mut staged): (_, Staged) = (2 * self.pairs, [0; _]);
        let mut digits = [[0; LANES]; MOST_POINTS / 2];
        let mut reciprocals = [0; 3];
        reciprocals
            .iter_mut()
            .zip(&self.words)
            .for_each(|(reciprocal, word)| *reciprocal = u128::MAX / u128::from(word.base));
        for (group, ranks) in ranks.chunks(LANES).enumerate() {
            dispatch!(Level::new(), _simd => self.spell(ranks, &reciprocals, &mut digits[..self.pairs]));
            let rest = &mut out[group * LANES * points..];
            match rest.len() >= LANES * points + SLACK {
                true => lanes::decode(&digits[..self.pairs], layout, rest),
                false => {
                    lanes::decode(&digits[..self.pairs], layout, &mut staged);
                    rest[..ranks.len() * points].copy_from_slice(&staged[..ranks.len() * points]);
                }
            }
        }
    }

    #[inline(always)]
    fn spell(&self, ranks: &[u128], reciprocals: &[u128; 3], digits: &mut [Lanes]) {
        let mut high = [0; LANES];
        for (place, word) in self.words.iter().enumerate().rev() {
            let mut fractions = [0; LANES];
            for (lane, &rank) in ranks.iter().enumerate() {
                let mut value = if place + 1 == self.words.len() { rank } else { high[lane] };
                if place > 0 {
                    (high[lane], value) = divided(value, word.base.into());
                }
                fractions[lane] = words::fraction(value as u64, reciprocals[place]);
            }
            for piece in &word.parts {
                // A piece's value becomes a fraction of 24 bits, a little above value / base.
                let (mut values, unit) =
                    ([0_u32; LANES], (u32::MAX / piece.base as u32).saturating_add(1));
                for lane in 0..LANES {
                    let scaled = u128::from(fractions[lane]) * u128::from(piece.base);
                    (values[lane], fractions[lane]) = ((scaled >> 64) as u32, scaled as u64);
                }
                let mut short = [0_u32; LANES];
                for lane in 0..LANES {
                    short[lane] = (values[lane].wrapping_mul(unit) >> 8) + 1;
                }
                for &index in &piece.parts {
                    let radix = radix(self.pairs, index);
                    for lane in 0..LANES {
                        let scaled = short[lane] * radix;
                        (digits[index][lane], short[lane]) =
                            ((scaled >> 24) as u8, scaled & 0xff_ffff);
                    }
                }
            }
        }
        self.reflect(digits);
    }

    /// As `digits::reflect`, in the Gray order.
    #[inline(always)]
    fn reflect(&self, digits: &mut [Lanes]) {
        let mut odd = [0; LANES];
        for (from_end, digit) in digits
            .iter_mut()
            .rev()
            .enumerate()
            .take(if self.order == Order::Gray { self.pairs } else { 0 })
        {
            for lane in 0..LANES {
                let own = digit[lane];
                digit[lane] =
                    if odd[lane] & 1 == 1 { (2 * from_end as u8).wrapping_sub(own) } else { own };
                odd[lane] ^= own;
            }
        }
    }

    /// Returns false if a row is not a perfect matching.
    pub(crate) fn rank(&self, rows: &[u8], ranks: &mut [u128]) -> bool {
        let (points, mut staged): (_, Staged) = (2 * self.pairs, [0; _]);
        let digits = &mut [[0; LANES]; MOST_POINTS / 2][..self.pairs];
        ranks.chunks_mut(LANES).enumerate().all(|(group, ranks)| {
            let mut rest = &rows[group * LANES * points..];
            if rest.len() < LANES * points + SLACK {
                staged.iter_mut().zip(rest.iter().cycle()).for_each(|(byte, &image)| *byte = image);
                rest = &staged;
            }
            let is_sound = lanes::encode(rest, digits);
            if is_sound {
                dispatch!(Level::new(), _simd => self.join(digits, ranks));
            }
            is_sound
        })
    }

    #[inline(always)]
    fn join(&self, digits: &mut [Lanes], ranks: &mut [u128]) {
        self.reflect(digits);
        for (place, word) in self.words.iter().enumerate() {
            let mut values = [0_u64; LANES];
            for piece in &word.parts {
                let mut short = [0_u16; LANES];
                for &index in &piece.parts {
                    let radix = radix(self.pairs, index) as u16;
                    for lane in 0..LANES {
                        short[lane] = short[lane] * radix + u16::from(digits[index][lane]);
                    }
                }
                for lane in 0..LANES {
                    values[lane] =
                        values[lane] * u64::from(piece.base as u16) + u64::from(short[lane]);
                }
            }
            for (rank, value) in ranks.iter_mut().zip(values) {
                *rank =
                    u128::from(value) + if place == 0 { 0 } else { *rank * u128::from(word.base) };
            }
        }
    }
}
