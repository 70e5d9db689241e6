//! Ranks of perfect noncrossing matchings in two words, from a table of products of Catalan numbers.

use crate::batch::{Images, WordRanks, divided};

#[derive(Clone, Debug)]
pub(super) struct Catalan {
    /// For m pairs and each j, the matchings whose first pair has fewer than j inside. The last is all.
    before: Vec<Vec<u128>>,
}

impl Catalan {
    /// For a family whose count fits.
    pub(super) fn new(pairs: usize) -> Self {
        let mut this = Self { before: vec![vec![1]] };
        for m in 1..=pairs {
            let mut row = vec![0];
            (0..m).for_each(|j| row.push(row[j] + this.count(j) * this.count(m - 1 - j)));
            this.before.push(row);
        }
        this
    }

    #[inline]
    fn count(&self, pairs: usize) -> u128 {
        self.before[pairs][pairs]
    }

    fn fill(&self, mut rank: u128, mut opener: usize, mut pairs: usize, images: &mut Images) {
        while pairs > 0 {
            let before = &self.before[pairs];
            let inside = before[1..pairs].partition_point(|&before| before <= rank);
            let (partner, within) = (opener + 1 + 2 * inside, rank - before[inside]);
            (images[opener], images[partner], pairs, rank) =
                (partner as u8, opener as u8, pairs - 1 - inside, within);
            if inside > 0 {
                let inner;
                (inner, rank) = divided(within, self.count(pairs));
                self.fill(inner, opener + 1, inside, images);
            }
            opener = partner + 1;
        }
    }
}

impl WordRanks for Catalan {
    fn unrank(&self, rank: u128, images: &mut Images) {
        self.fill(rank, 0, self.before.len() - 1, images);
    }

    /// From the last opener back, each gets the rank of what stands from it to the end of its interval.
    fn rank(&self, images: &[u8]) -> Option<u128> {
        // For each such stretch that is still open: its first point, its pairs and its rank.
        let (mut stack, mut len) = ([(0_u8, 0_u8, 0_u128); 72], 0_usize);
        for (opener, &image) in
            images.iter().enumerate().rev().filter(|&(point, &image)| usize::from(image) >= point)
        {
            let mut take = |start: usize| match len.checked_sub(1).map(|top| stack[top]) {
                Some((first, pairs, rank)) if usize::from(first) == start => {
                    len -= 1;
                    (usize::from(pairs), rank)
                }
                _ => (0, 0),
            };
            let ((inside, inner), (outside, outer)) =
                (take(opener + 1), take(usize::from(image) + 1));
            (opener + 1 + 2 * inside == usize::from(image)).then_some(())?;
            let pairs = inside + outside + 1;
            stack[len] = (
                opener as u8,
                pairs as u8,
                self.before[pairs][inside] + inner * self.count(outside) + outer,
            );
            len += 1;
        }
        Some(stack[0].2)
    }
}
