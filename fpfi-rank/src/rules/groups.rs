//! Rules by group, in memory that follows the points and not the pairs.

use std::collections::HashMap;

use crate::Error;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Grouping {
    pub(super) is_together: bool,
    pub(super) groups: Vec<Option<u32>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Groups {
    groupings: Vec<Grouping>,
    /// For each group of the first rule that keeps groups together, all who may pair within it.
    circles: HashMap<u32, Vec<u32>>,
    /// The size of the largest group that is kept apart.
    pub(super) most_apart: usize,
}

/// For each point, whether it is in the largest group that is kept apart. Empty if there is none.
pub(super) fn largest_apart(groupings: &[Grouping]) -> Vec<bool> {
    let mut sizes = foldhash::HashMap::<(usize, u32), usize>::default();
    for (index, grouping) in groupings.iter().enumerate().filter(|grouping| !grouping.1.is_together)
    {
        grouping
            .groups
            .iter()
            .flatten()
            .for_each(|&group| *sizes.entry((index, group)).or_default() += 1);
    }
    let largest = sizes.into_iter().max_by_key(|&(group, size)| (size, group));
    largest.map_or(Vec::new(), |((index, group), _)| {
        groupings[index].groups.iter().map(|&own| own == Some(group)).collect()
    })
}

impl Groups {
    pub(super) fn new(points: usize, groupings: &[Grouping]) -> Result<Self, Error> {
        if let Some(found) = groupings.iter().map(|g| g.groups.len()).find(|&len| len != points) {
            return Err(fpfi_core::Error::SizeMismatch { expected: points, found }.into());
        }
        let most_apart = largest_apart(groupings).into_iter().filter(|&is_in| is_in).count();
        let mut this = Self { groupings: groupings.to_vec(), circles: HashMap::new(), most_apart };
        let (mut circles, mut unbound) = (HashMap::<u32, Vec<u32>>::new(), Vec::new());
        for (point, group) in (0..).zip(this.first_together().unwrap_or_default()) {
            group.map_or(&mut unbound, |group| circles.entry(group).or_default()).push(point);
        }
        if circles.len() * unbound.len() <= 16 * points {
            for circle in circles.values_mut() {
                circle.extend(&unbound);
                circle.sort_unstable();
            }
            this.circles = circles;
        }
        Ok(this)
    }

    pub(super) fn among(&self, points: &[u32]) -> Self {
        let part = |all: &Grouping| Grouping {
            groups: points.iter().map(|&point| all.groups[point as usize]).collect(),
            ..*all
        };
        Self::new(points.len(), &self.groupings.iter().map(part).collect::<Vec<_>>())
            .unwrap_or_default()
    }

    pub(super) fn are_alike(&self, a: u32, b: u32) -> bool {
        self.groupings
            .iter()
            .all(|grouping| grouping.groups[a as usize] == grouping.groups[b as usize])
    }

    /// The points by their groups in the first rule that keeps groups apart, if there is one.
    pub(super) fn sorted_apart(&self) -> Vec<u32> {
        let groups = self
            .groupings
            .iter()
            .find(|grouping| !grouping.is_together)
            .map_or(&[][..], |grouping| &grouping.groups);
        let mut order: Vec<u32> = (0..groups.len() as u32).collect();
        order.sort_by_key(|&point| groups[point as usize]);
        order
    }

    /// How many pairs the groups allow, from one point of each kind.
    pub(super) fn allowed_pairs(&self) -> u64 {
        let mut points: Vec<u32> =
            (0..self.groupings.first().map_or(0, |first| first.groups.len()) as u32).collect();
        let groups =
            |point: u32| self.groupings.iter().map(move |grouping| grouping.groups[point as usize]);
        points.sort_unstable_by(|&a, &b| groups(a).cmp(groups(b)));
        let kinds: Vec<(u32, u64)> = points
            .chunk_by(|&a, &b| self.are_alike(a, b))
            .map(|kind| (kind[0], kind.len() as u64))
            .collect();
        let with_earlier = |(index, &(a, size)): (usize, &(u32, u64))| {
            let earlier: u64 =
                kinds[..index].iter().filter(|kind| self.allow(a, kind.0)).map(|kind| kind.1).sum();
            size * earlier + u64::from(self.allow(a, a)) * size * (size - 1) / 2
        };
        kinds.iter().enumerate().map(with_earlier).sum()
    }

    fn first_together(&self) -> Option<&[Option<u32>]> {
        self.groupings
            .iter()
            .find(|grouping| grouping.is_together)
            .map(|grouping| &*grouping.groups)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.groupings.is_empty()
    }

    #[inline]
    pub(super) fn allow(&self, a: u32, b: u32) -> bool {
        self.groupings.iter().all(|Grouping { is_together, groups }| {
            groups[a as usize].zip(groups[b as usize]).is_none_or(|(a, b)| (a == b) == *is_together)
        })
    }

    /// An ascending list that holds every allowed partner of `point`, if one is known.
    pub(super) fn circle(&self, point: u32) -> Option<&[u32]> {
        self.circles.get(&self.first_together()?[point as usize]?).map(Vec::as_slice)
    }

    pub(super) fn of(&self, point: u32) -> Vec<Option<u32>> {
        self.groupings.iter().map(|grouping| grouping.groups[point as usize]).collect()
    }
}
