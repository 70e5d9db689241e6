//! Sparse elimination of a Kasteleyn matrix in blocks of two by two.
//!
//! The pivots are the pairs of one perfect matching, in the order of least degree. What is eliminated
//! and what is left then both have perfect matchings, so each pivot is a ratio of two sums over
//! matchings, and one pattern of entries serves every prime.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fpfi_core::PartialMatching;

use crate::methods::Problem;
use crate::modular::{Modulus, Prime};

type Block<T> = [[T; 2]; 2];

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    /// Twice a point's pivot, plus 1 for the head of that pair.
    pub(super) place: Vec<u32>,
    /// For each pivot, the arcs that it is the first of.
    arcs: Vec<Vec<[u32; 2]>>,
    /// The later pivots in each column, ascending, one column after another.
    starts: Vec<usize>,
    rows: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Factors {
    pub(super) field: Modulus,
    pub(super) pfaffian: u64,
    blocks: Vec<Block<u64>>,
    inverse_pivots: Vec<u64>,
}

impl Pattern {
    pub(super) fn new(arcs: &[[u32; 2]], matching: &PartialMatching) -> Self {
        let pivots: Vec<[u32; 2]> =
            arcs.iter().copied().filter(|&[a, b]| matching.images()[a as usize] == b).collect();
        let mut pivot_of = vec![0; matching.points()];
        (0..).zip(&pivots).for_each(|(pivot, pair)| {
            pair.iter().for_each(|&point| pivot_of[point as usize] = pivot)
        });
        let mut lists = vec![Vec::<u32>::new(); pivots.len()];
        for [a, b] in
            arcs.iter().map(|arc| arc.map(|point| pivot_of[point as usize])).filter(|[a, b]| a != b)
        {
            lists[a as usize].push(b);
            lists[b as usize].push(a);
        }
        let order = by_least_degree(&mut lists);
        let mut place = vec![0; matching.points()];
        for (at, &pivot) in (0..).zip(&order) {
            (0..2).for_each(|end| {
                place[pivots[pivot as usize][end as usize] as usize] = 2 * at + end
            });
        }
        let mut pattern =
            Self { place, arcs: vec![Vec::new(); pivots.len()], starts: vec![0], rows: Vec::new() };
        for &pivot in &order {
            let column = &mut lists[pivot as usize];
            column
                .iter_mut()
                .for_each(|other| *other = pattern.place[pivots[*other as usize][0] as usize] / 2);
            column.sort_unstable();
            pattern.rows.append(column);
            pattern.starts.push(pattern.rows.len());
        }
        arcs.iter().for_each(|&[a, b]| {
            pattern.arcs[pattern.place[a as usize].min(pattern.place[b as usize]) as usize / 2]
                .push([a, b])
        });
        pattern
    }

    /// Primes so wide let a product for each point add up in two words.
    pub(super) fn prime_bits(&self) -> u32 {
        ((127 - (self.place.len() + 2).ilog2()) / 2).min(60)
    }

    /// In products of two blocks.
    pub(super) fn work(&self) -> f64 {
        self.starts
            .windows(2)
            .map(|ends| (ends[1] - ends[0]) as f64)
            .map(|len| len * len / 2.0 + 6.0 * len + 80.0)
            .sum()
    }

    pub(super) fn bytes(&self) -> f64 {
        48.0 * self.rows.len() as f64
    }

    pub(super) fn arcs(&self) -> impl Iterator<Item = [u32; 2]> {
        self.arcs.iter().flatten().copied()
    }

    /// `None` if a pivot vanishes modulo this prime.
    pub(super) fn factor(&self, problem: &Problem, prime: Prime) -> Option<Factors> {
        let (field, size) = (Modulus::new(prime), self.arcs.len());
        let mut factors = Factors {
            field,
            pfaffian: 1,
            blocks: Vec::with_capacity(self.rows.len()),
            inverse_pivots: Vec::new(),
        };
        let mut sums: Vec<Block<u128>> = vec![[[0; 2]; 2]; size];
        // For each pivot, the earlier columns whose next entry is in its row, and that entry.
        let mut waiting = vec![Vec::<(usize, usize)>::new(); size];
        for column in 0..size {
            for &[tail, head] in &self.arcs[column] {
                let weight = problem
                    .weights
                    .as_ref()
                    .map_or(1, |_| prime.of_signed(problem.weight(tail, head)));
                let [tail, head] = [tail, head].map(|point| self.place[point as usize] as usize);
                let (row, own, entry) = if head / 2 == column {
                    (tail, head, weight)
                } else {
                    (head, tail, field.negated(weight))
                };
                sums[row / 2][row % 2][own % 2] += u128::from(entry);
            }
            for (earlier, at) in std::mem::take(&mut waiting[column]) {
                let ([top, bottom], scale) = (factors.blocks[at], factors.inverse_pivots[earlier]);
                let by = [[top[1], bottom[1]].map(|x| field.negated(x)), [top[0], bottom[0]]]
                    .map(|row| row.map(|x| u128::from(field.product(x, scale))));
                let span = at..self.starts[earlier + 1];
                for (&row, block) in
                    self.rows[span.clone()].iter().zip(&factors.blocks[span.clone()])
                {
                    let sum = &mut sums[row as usize];
                    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                        sum[i][j] +=
                            u128::from(block[i][0]) * by[0][j] + u128::from(block[i][1]) * by[1][j];
                    }
                }
                if span.len() > 1 {
                    waiting[self.rows[at + 1] as usize].push((earlier, at + 1));
                }
            }
            let pivot = Some(field.reduced(sums[column][0][1])).filter(|&pivot| pivot != 0)?;
            factors.pfaffian = field.product(factors.pfaffian, pivot);
            factors.inverse_pivots.push(field.inverse(pivot));
            let rows = &self.rows[self.starts[column]..self.starts[column + 1]];
            factors.blocks.extend(rows.iter().map(|&row| {
                std::mem::take(&mut sums[row as usize]).map(|row| row.map(|sum| field.reduced(sum)))
            }));
            rows.first()
                .into_iter()
                .for_each(|&row| waiting[row as usize].push((column, self.starts[column])));
        }
        Some(factors)
    }

    /// The inverse's column for `point`, by places.
    pub(super) fn solve(&self, factors: &Factors, point: u32) -> Vec<u64> {
        let field = factors.field;
        let column = |at: usize| {
            let span = self.starts[at]..self.starts[at + 1];
            self.rows[span.clone()].iter().map(|&row| 2 * row as usize).zip(&factors.blocks[span])
        };
        let divided = |at: usize, [a, b]: [u64; 2]| {
            [field.negated(b), a].map(|x| field.product(x, factors.inverse_pivots[at]))
        };
        let mut sums = vec![0_u128; self.place.len()];
        sums[self.place[point as usize] as usize] = 1;
        for at in 0..self.arcs.len() {
            if sums[2 * at] | sums[2 * at + 1] != 0 {
                let by = divided(at, [0, 1].map(|i| field.reduced(sums[2 * at + i])))
                    .map(|x| u128::from(field.negated(x)));
                for (row, block) in column(at) {
                    (0..2).for_each(|i| {
                        sums[row + i] +=
                            u128::from(block[i][0]) * by[0] + u128::from(block[i][1]) * by[1]
                    });
                }
            }
        }
        let mut solution = vec![0_u64; self.place.len()];
        for at in (0..self.arcs.len()).rev() {
            let mut sum = [0, 1].map(|i| u128::from(field.reduced(sums[2 * at + i])));
            for (row, block) in column(at) {
                let known = [solution[row], solution[row + 1]].map(u128::from);
                (0..2).for_each(|j| {
                    sum[j] +=
                        u128::from(block[0][j]) * known[0] + u128::from(block[1][j]) * known[1]
                });
            }
            solution[2 * at..][..2]
                .copy_from_slice(&divided(at, sum.map(|sum| field.reduced(sum))));
        }
        solution
    }
}

/// Eliminates the nodes, and leaves each its neighbours at that time.
fn by_least_degree(lists: &mut [Vec<u32>]) -> Vec<u32> {
    for list in lists.iter_mut() {
        list.sort_unstable();
        list.dedup();
    }
    let mut waiting: BinaryHeap<_> =
        (0..).zip(&*lists).map(|(node, list)| Reverse((list.len(), node))).collect();
    let (mut order, mut is_done, mut marks) =
        (Vec::new(), vec![false; lists.len()], vec![false; lists.len()]);
    while let Some(Reverse((degree, node))) = waiting.pop() {
        if degree != lists[node as usize].len()
            || std::mem::replace(&mut is_done[node as usize], true)
        {
            continue;
        }
        let clique = lists[node as usize].clone();
        clique.iter().for_each(|&other| marks[other as usize] = true);
        for &other in &clique {
            let list = &mut lists[other as usize];
            list.retain(|&known| known != node && !marks[known as usize]);
            list.extend(clique.iter().filter(|&&new| new != other));
            waiting.push(Reverse((list.len(), other)));
        }
        clique.iter().for_each(|&other| marks[other as usize] = false);
        order.push(node);
    }
    order
}
