//! Pairs of which few are repeats: the fewest in small parts of the graph, and elsewhere what is
//! left of a largest set of new pairs.

use foldhash::HashMap;

use super::board::Seating;
use crate::rules::Graph;
use crate::walk::bits;

const MOST_STATES: usize = 1 << 17;

/// Keeps the odd one out of `seating`, and seats the others anew. `fresh` is a part of `allowed`.
pub(super) fn with_few_repeats(seating: &Seating, fresh: &Graph, allowed: &Graph) -> Seating {
    let mut best = seating.clone();
    repeats(seating, fresh).into_iter().for_each(|point| _ = best.pairs.unpair(point));
    best.fill(fresh);
    let unavoidable = (best.pairs.view().unpaired().count() - best.apart.len()) / 2;
    best.fill(allowed);
    let starts = repeats(&best, fresh);
    if starts.len() == unavoidable {
        return best;
    }
    let mut is_settled = vec![false; allowed.points()];
    best.apart.iter().for_each(|&point| is_settled[point as usize] = true);
    for start in starts {
        let Some(part) = small_part(allowed, start, &best.apart, &mut is_settled) else { continue };
        if let Some(pairs) = Part::new(&part, fresh, allowed).best_pairs() {
            part.iter().for_each(|&point| _ = best.pairs.unpair(point));
            pairs.into_iter().for_each(|(a, b)| _ = best.pairs.pair(part[a], part[b]));
        }
    }
    best
}

/// One point of each repeated pair.
fn repeats(seating: &Seating, fresh: &Graph) -> Vec<u32> {
    seating.pairs.view().pairs().filter(|&(a, b)| !fresh.allows(a, b)).map(|pair| pair.0).collect()
}

/// The component of `start`, breadth first, if it is new and has at most 64 points.
fn small_part(
    graph: &Graph,
    start: u32,
    apart: &[u32],
    is_settled: &mut [bool],
) -> Option<Vec<u32>> {
    let (mut part, mut next) = ((!is_settled[start as usize]).then(|| vec![start])?, 0);
    while let Some(&point) = part.get(next) {
        is_settled[point as usize] = true;
        for other in graph.partners(point, 0).filter(|other| !apart.contains(other)) {
            if !part.contains(&other) {
                (part.len() < 64).then(|| part.push(other))?;
            }
        }
        next += 1;
    }
    Some(part)
}

struct Part {
    /// The partners of each point as bits: those that it has not met, and all.
    partners: Vec<[u64; 2]>,
    /// For a set of free points, the fewest repeats and a partner of the first that gives them.
    known: HashMap<u64, (u8, u32)>,
}

impl Part {
    const IMPOSSIBLE: u8 = u8::MAX;

    fn new(points: &[u32], fresh: &Graph, allowed: &Graph) -> Self {
        let mask = |graph: &Graph, a| {
            (0..).zip(points).map(|(bit, &b)| u64::from(graph.allows(a, b)) << bit).sum()
        };
        let partners = points.iter().map(|&a| [mask(fresh, a), mask(allowed, a)]).collect();
        Self { partners, known: HashMap::default() }
    }

    fn best_pairs(mut self) -> Option<Vec<(usize, usize)>> {
        let (mut free, mut pairs) = (u64::MAX >> (64 - self.partners.len()), Vec::new());
        self.fewest(free)?;
        while let Some(&(_, partner)) = self.known.get(&free) {
            pairs.push((free.trailing_zeros() as usize, partner as usize));
            free &= (free - 1) & !(1 << partner);
        }
        Some(pairs)
    }

    /// `None` if that takes too many states.
    fn fewest(&mut self, free: u64) -> Option<u8> {
        if let Some(known) = self.known.get(&free).map(|known| known.0).or((free == 0).then_some(0))
        {
            return Some(known);
        }
        let ([fresh, allowed], rest) =
            (self.partners[free.trailing_zeros() as usize], free & (free - 1));
        let mut best = (Self::IMPOSSIBLE, 0);
        for (cost, partners) in [(0, fresh), (1, allowed & !fresh)] {
            for partner in bits(partners & rest) {
                if best.0 > cost {
                    best =
                        best.min((self.fewest(rest ^ 1 << partner)?.saturating_add(cost), partner));
                }
            }
        }
        self.known.insert(free, best);
        (self.known.len() <= MOST_STATES).then_some(best.0)
    }
}
