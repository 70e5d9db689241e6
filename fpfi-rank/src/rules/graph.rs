//! The graph of allowed pairs.

use std::sync::OnceLock;

use super::Rules;
use super::groups::Groups;
use crate::Error;

/// Up to here a matrix of bits, at most 2 MB, answers `allows`.
const MATRIX_POINTS: usize = 4096;

/// The allowed pairs. It lists them or the forbidden ones, whichever are fewer, so equal sets of
/// pairs give equal lists. Rules by group apply on top of the lists.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    lists_allowed: bool,
    points: usize,
    /// `listed[starts[p]..starts[p + 1]]` are the points listed with `p`, ascending. It ends with the last
    /// point that has a list.
    starts: Vec<usize>,
    listed: Vec<u32>,
    matrix: Vec<u64>,
    groups: Groups,
    allowed_pairs: OnceLock<u64>,
}

impl Graph {
    pub(crate) fn new(points: usize, rules: &Rules) -> Result<Self, Error> {
        let groups = Groups::new(points, &rules.groupings)?;
        Ok(Self { groups, allowed_pairs: OnceLock::new(), ..Self::of_lists(points, rules)? })
    }

    /// The graph of these pairs, which are in range.
    pub(crate) fn of_pairs(points: usize, pairs: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut arcs: Vec<_> = pairs.flat_map(|(a, b)| [(a, b), (b, a)]).collect();
        arcs.sort_unstable();
        Self::listing(points, true, arcs)
    }

    /// The graph of all pairs but these.
    pub(crate) fn without_pairs(points: usize, pairs: impl Iterator<Item = (u32, u32)>) -> Self {
        Self { lists_allowed: false, ..Self::of_pairs(points, pairs) }
    }

    /// Each allowed pair once, ascending.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.points as u32).flat_map(|a| self.partners(a, a + 1).map(move |b| (a, b)))
    }

    fn of_lists(points: usize, rules: &Rules) -> Result<Self, Error> {
        let forbidden = Self::listing(points, false, arcs(points, &rules.forbidden)?);
        let graph = match &rules.allowed {
            None => forbidden,
            Some(allowed) => {
                let mut arcs = arcs(points, allowed)?;
                arcs.retain(|&(a, b)| forbidden.allows(a, b));
                Self::listing(points, true, arcs)
            }
        };
        if graph.lists_allowed == (graph.pairs(true) < graph.pairs(false)) {
            return Ok(graph);
        }
        let side = !graph.lists_allowed;
        let arcs = (0..points as u32).flat_map(|a| graph.side(side, a, 0).map(move |b| (a, b)));
        Ok(Self::listing(points, side, arcs.collect()))
    }

    fn listing(points: usize, lists_allowed: bool, arcs: Vec<(u32, u32)>) -> Self {
        let ends = arcs.last().map_or(0, |&(last, _)| last as usize + 1);
        let mut starts = vec![0; ends + 1];
        let mut matrix =
            vec![0; if points <= MATRIX_POINTS { points * points / 64 + 1 } else { 0 }];
        for &(a, b) in &arcs {
            starts[a as usize + 1] += 1;
            if points <= MATRIX_POINTS {
                let bit = a as usize * points + b as usize;
                matrix[bit / 64] |= 1 << (bit % 64);
            }
        }
        (0..ends).for_each(|point| starts[point + 1] += starts[point]);
        Self {
            lists_allowed,
            points,
            starts,
            listed: arcs.into_iter().map(|(_, b)| b).collect(),
            matrix,
            groups: Groups::default(),
            allowed_pairs: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn points(&self) -> usize {
        self.points
    }

    /// How many pairs are allowed, or how many are not.
    pub(crate) fn pairs(&self, allowed: bool) -> u64 {
        let (points, listed) = (self.points() as u64, self.listed.len() as u64 / 2);
        let all = points * points.saturating_sub(1) / 2;
        let count = *self.allowed_pairs.get_or_init(|| match self.has_groups() {
            true => {
                let later = |a: u32| {
                    self.list(a).iter().filter(move |&&b| a < b && self.groups.allow(a, b))
                };
                let listed = (0..points as u32).flat_map(later).count() as u64;
                if self.lists_allowed { listed } else { self.groups.allowed_pairs() - listed }
            }
            false if self.lists_allowed => listed,
            false => all - listed,
        });
        if allowed { count } else { all - count }
    }

    #[inline]
    pub(crate) fn has_groups(&self) -> bool {
        !self.groups.is_empty()
    }

    pub(super) fn groups(&self) -> &Groups {
        &self.groups
    }

    /// Points that agree in this have the same partners, but for each other.
    pub(crate) fn likeness(&self, point: u32) -> (Vec<Option<u32>>, &[u32]) {
        (self.groups.of(point), self.list(point))
    }

    #[inline]
    fn list(&self, point: u32) -> &[u32] {
        match self.starts.get(point as usize..point as usize + 2) {
            Some(ends) => &self.listed[ends[0]..ends[1]],
            None => &[],
        }
    }

    #[inline]
    pub(crate) fn allows(&self, a: u32, b: u32) -> bool {
        let is_listed = if self.matrix.is_empty() {
            self.list(a).binary_search(&b).is_ok()
        } else {
            let bit = a as usize * self.points() + b as usize;
            self.matrix[bit / 64] >> (bit % 64) & 1 == 1
        };
        is_listed == self.lists_allowed && a != b && self.groups.allow(a, b)
    }

    /// The allowed partners of `point`, from `least` up.
    #[inline]
    pub(crate) fn partners(&self, point: u32, least: u32) -> impl Iterator<Item = u32> {
        self.side(true, point, least)
    }

    /// The points from `least` up that `point` may pair with, or may not.
    #[inline]
    pub(crate) fn side(&self, allowed: bool, point: u32, least: u32) -> impl Iterator<Item = u32> {
        let list = if allowed {
            self.short_list(point)
        } else {
            (!self.lists_allowed && !self.has_groups()).then(|| self.list(point))
        };
        let scan = if list.is_some() { 0..0 } else { least..self.points() as u32 };
        let (is_exact, list) = (list.is_some() && !self.has_groups(), list.unwrap_or_default());
        let later = list[list.partition_point(|&other| other < least)..].iter().copied();
        later.chain(scan).filter(move |&other| {
            is_exact || other != point && self.allows(point, other) == allowed
        })
    }

    /// A list that holds every allowed partner of `point`, unless most pairs may be allowed.
    #[inline]
    pub(crate) fn short_list(&self, point: u32) -> Option<&[u32]> {
        if self.lists_allowed { Some(self.list(point)) } else { self.groups.circle(point) }
    }

    /// Allowed pairs that share no point, and that leave few over where large groups are kept apart.
    pub(crate) fn pairs_across_groups(&self) -> Vec<(u32, u32)> {
        let order = self.groups.sorted_apart();
        let across = order.iter().copied().zip(order[order.len().div_ceil(2)..].iter().copied());
        across.filter(|&(a, b)| self.allows(a, b)).collect()
    }

    /// A bound on the pairs of a matching, which spares a search that must fail.
    pub(crate) fn most_pairs(&self) -> usize {
        let by_groups = self.points() - self.groups.most_apart;
        if self.lists_allowed { by_groups.min(self.listed.len() / 2) } else { by_groups }
    }

    pub(crate) fn lists_allowed(&self) -> bool {
        self.lists_allowed
    }

    /// About how many pairs a pass over the graph looks at.
    pub(crate) fn listed_pairs(&self) -> f64 {
        if self.lists_allowed { self.listed.len() as f64 } else { (self.points() as f64).powi(2) }
    }

    /// A quick test that two points have the same partners, but for each other. It may miss some.
    pub(crate) fn are_alike(&self, a: u32, b: u32) -> bool {
        self.groups.are_alike(a, b)
            && self.list(a).iter().filter(|&&x| x != b).eq(self.list(b).iter().filter(|&&x| x != a))
    }

    /// The graph among some points alone, which are numbered in the order given.
    pub(crate) fn among(&self, points: &[u32]) -> Self {
        let places: &foldhash::HashMap<u32, u32> = &points.iter().copied().zip(0..).collect();
        let row = |(a, &point): (u32, &u32)| {
            self.list(point).iter().filter_map(move |other| Some((a, *places.get(other)?)))
        };
        let mut arcs: Vec<_> = (0..).zip(points).flat_map(row).collect();
        arcs.sort_unstable();
        Self {
            groups: self.groups.among(points),
            ..Self::listing(points.len(), self.lists_allowed, arcs)
        }
    }

    /// The component of `start` among the `open` points, breadth first, by the allowed pairs or by the
    /// others. Closes those points.
    pub(crate) fn component(&self, allowed: bool, start: u32, open: &mut [bool]) -> Vec<u32> {
        let mut found = vec![start];
        open[start as usize] = false;
        let mut next = 0;
        while let Some(&point) = found.get(next).filter(|_| found.len() < open.len()) {
            found.extend(
                self.side(allowed, point, 0)
                    .filter(|&other| std::mem::take(&mut open[other as usize])),
            );
            next += 1;
        }
        found
    }

    /// Every component, each breadth first from a far point, which keeps frontiers narrow.
    pub(crate) fn components(&self, allowed: bool) -> Vec<Vec<u32>> {
        let (mut open, mut all) = (vec![true; self.points()], Vec::new());
        for start in 0..open.len() {
            if open[start] {
                let points = self.component(allowed, start as u32, &mut open);
                points.iter().for_each(|&point| open[point as usize] = true);
                all.push(self.component(allowed, points[points.len() - 1], &mut open));
            }
        }
        all
    }

    /// Two sides that every allowed pair joins, the smaller first.
    pub(crate) fn sides(&self) -> Option<[Vec<u32>; 2]> {
        let (mut side_of, mut sides) = (vec![None; self.points()], [Vec::new(), Vec::new()]);
        for point in self.components(true).concat() {
            let side = *side_of[point as usize].get_or_insert(0);
            sides[side].push(point);
            if !self
                .partners(point, 0)
                .all(|other| *side_of[other as usize].get_or_insert(1 - side) != side)
            {
                return None;
            }
        }
        if sides[0].len() > sides[1].len() {
            sides.reverse();
        }
        Some(sides)
    }

    /// FNV-1a over the side that has fewer pairs, and those pairs. Tally files store this.
    pub(crate) fn digest(&self) -> u64 {
        let side = self.pairs(true) < self.pairs(false);
        let later = |a| self.side(side, a, a + 1).flat_map(move |b| [a, b]);
        let numbers = (0..self.points() as u32).flat_map(later);
        let bytes = std::iter::once(side.into()).chain(numbers.flat_map(u32::to_le_bytes));
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte: u8| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        })
    }
}

/// Both directions of each pair, sorted, once each.
fn arcs(points: usize, pairs: &[(u32, u32)]) -> Result<Vec<(u32, u32)>, Error> {
    if let Some(point) = pairs.iter().map(|&(a, b)| a.max(b)).find(|&p| p as usize >= points) {
        return Err(fpfi_core::Error::PointOutOfRange { point, points }.into());
    }
    let mut arcs: Vec<_> =
        pairs.iter().filter(|(a, b)| a != b).flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
    arcs.sort_unstable();
    arcs.dedup();
    Ok(arcs)
}
