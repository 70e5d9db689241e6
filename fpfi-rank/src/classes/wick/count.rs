//! The number of terms depends only on how many labels have each power, and many rows leave the same.

use std::collections::{BTreeMap, HashMap};

use num_bigint::BigUint;
use num_traits::One;

use super::Wick;
use crate::families::k_pairs::falling;
use crate::{Budget, Error};

const STATE_BYTES: f64 = 400.0;

/// For each positive power, how many labels have it.
type Powers = BTreeMap<u32, usize>;

fn with(mut powers: Powers, power: u32, labels: usize) -> Powers {
    if power > 0 && labels > 0 {
        *powers.entry(power).or_default() += labels;
    }
    powers
}

/// Takes out one label of the least power, and returns that.
fn pop(powers: &mut Powers) -> Option<u32> {
    let (power, labels) = powers.pop_first()?;
    *powers = with(std::mem::take(powers), power, labels - 1);
    Some(power)
}

fn total(powers: &Powers) -> u64 {
    powers.iter().map(|(&power, &labels)| u64::from(power) * labels as u64).sum()
}

fn choose(from: usize, len: usize) -> BigUint {
    falling(from, len) / falling(len, len)
}

pub(super) fn count(wick: &Wick) -> Result<BigUint, Error> {
    let powers = wick.powers.iter().fold(Powers::new(), |powers, &power| with(powers, power, 1));
    let mut counter = Counter { has_loops: !wick.is_normal_ordered, all: HashMap::new() };
    if total(&powers) % 2 == 1 {
        return Ok(BigUint::ZERO);
    }
    if wick.is_connected { counter.connected(&powers) } else { counter.all(&powers) }
}

struct Counter {
    has_loops: bool,
    all: HashMap<Powers, BigUint>,
}

impl Counter {
    fn all(&mut self, powers: &Powers) -> Result<BigUint, Error> {
        if let Some(known) = self.all.get(powers) {
            return Ok(known.clone());
        }
        let (mut layer, mut count) =
            (HashMap::from([(powers.clone(), BigUint::one())]), BigUint::ZERO);
        while !layer.is_empty() {
            for (mut state, ways) in std::mem::take(&mut layer) {
                match (self.all.get(&state), pop(&mut state)) {
                    (Some(known), _) => count += ways * known,
                    (None, None) => count += ways,
                    (None, Some(own)) => self.add_rows(own, &state, ways, &mut layer)?,
                }
            }
        }
        self.all.insert(powers.clone(), count.clone());
        Ok(count)
    }

    /// Adds what is left of `others` after each way to pair one label of power `own`.
    fn add_rows(
        &self,
        own: u32,
        others: &Powers,
        ways: BigUint,
        layer: &mut HashMap<Powers, BigUint>,
    ) -> Result<(), Error> {
        let loops = if self.has_loops { 0..=own / 2 } else { 0..=0 };
        // What has been decided, what the label has left, and how many labels of the power at hand are undecided.
        let mut rows: HashMap<(Powers, u32, usize), BigUint> =
            loops.map(|loops| ((Powers::new(), own - 2 * loops, 0), ways.clone())).collect();
        for (&power, &labels) in others {
            rows = rows
                .into_iter()
                .map(|((state, left, _), ways)| ((state, left, labels), ways))
                .collect();
            for taken in (1..=power.min(own)).rev() {
                for ((state, left, undecided), ways) in std::mem::take(&mut rows) {
                    for chosen in 0..=undecided.min((left / taken) as usize) {
                        let key = (
                            with(state.clone(), power - taken, chosen),
                            left - taken * chosen as u32,
                            undecided - chosen,
                        );
                        *rows.entry(key).or_default() += &ways * choose(undecided, chosen);
                    }
                    Budget::default().check(STATE_BYTES * (rows.len() + layer.len()) as f64)?;
                }
            }
            for ((state, left, undecided), ways) in std::mem::take(&mut rows) {
                *rows.entry((with(state, power, undecided), left, 0)).or_default() += ways;
            }
        }
        rows.into_iter()
            .filter(|row| row.0.1 == 0)
            .for_each(|((state, ..), ways)| *layer.entry(state).or_default() += ways);
        Ok(())
    }

    /// All terms, less those in which the component of one label is only a part.
    fn connected(&mut self, whole: &Powers) -> Result<BigUint, Error> {
        Budget::default().check(
            STATE_BYTES * whole.values().map(|&labels| labels as f64 + 1.0).product::<f64>(),
        )?;
        let mut connected: HashMap<Powers, BigUint> = HashMap::new();
        // Each part comes after all that it holds.
        for (powers, ..) in splits(whole).into_iter().filter(|split| total(&split.0) % 2 == 0) {
            let (mut count, mut others) = (self.all(&powers)?, powers.clone());
            let own = pop(&mut others).unwrap_or(0);
            for (part, rest, ways) in splits(&others) {
                if let Some(inner) = connected.get(&with(part, own, 1)) {
                    count -= ways * inner * self.all(&rest)?;
                }
            }
            connected.insert(powers, count);
        }
        Ok(connected.remove(whole).unwrap_or_default())
    }
}

/// Each part, with the rest and the number of ways to choose it.
fn splits(whole: &Powers) -> Vec<(Powers, Powers, BigUint)> {
    let mut splits = vec![(Powers::new(), Powers::new(), BigUint::one())];
    for (&power, &labels) in whole {
        let extend = |(part, rest, ways): (Powers, Powers, BigUint)| {
            (0..=labels).map(move |chosen| {
                (
                    with(part.clone(), power, chosen),
                    with(rest.clone(), power, labels - chosen),
                    &ways * choose(labels, chosen),
                )
            })
        };
        splits = splits.into_iter().flat_map(extend).collect();
    }
    splits
}
