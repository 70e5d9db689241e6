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
}

impl Groups {
    pub(super) fn new(points: usize, groupings: &[Grouping]) -> Result<Self, Error> {
        if let Some(found) = groupings.iter().map(|g| g.groups.len()).find(|&len| len != points) {
            return Err(fpfi_core::Error::SizeMismatch { expected: points, found }.into());
        }
        let mut this = Self { groupings: groupings.to_vec(), circles: HashMap::new() };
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

    #[cfg(feature = "rand")]
    pub(super) fn of(&self, point: u32) -> Vec<Option<u32>> {
        self.groupings.iter().map(|grouping| grouping.groups[point as usize]).collect()
    }
}
