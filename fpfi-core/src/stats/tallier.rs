use std::collections::HashMap;

use super::{Quantity, growth};
use crate::error::{Error, check_same_size, check_size};
use crate::involution::exchange;
use crate::{Condition, Cursor, Involution, Order, Statistic, Tally, View};

/// Siblings often share a key. Spreading them over lanes keeps their increments independent.
const LANES: usize = 4;
const MAX_DENSE_KEYS: u64 = 1 << 18;

/// Counts matchings of one size by their statistics.
///
/// ```
/// use fpfi_core::{Involution, Order, Statistic, Tallier};
///
/// let mut tallier = Tallier::new(8, &[Statistic::Genus], &[])?;
/// assert_eq!(tallier.add_run(&Involution::first(8)?, Order::Prissette, u64::MAX)?, 105);
/// assert_eq!(tallier.finish()?.to_string(), "genus,count\n0,14\n1,70\n2,21\n");
/// # Ok::<(), fpfi_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tallier {
    points: usize,
    tally: Tally,
    conditions: Vec<Condition>,
    /// A key packs every quantity that a column or a condition needs. Conditions are applied to
    /// the few keys at the end, not to each matching.
    fields: Vec<Field>,
    bins: Bins,
}

#[derive(Clone, Debug)]
struct Field {
    quantity: &'static Quantity,
    weight: u64,
    values: u64,
}

#[derive(Clone, Debug)]
enum Bins {
    Dense(Vec<[u64; LANES]>),
    Sparse(HashMap<u64, u64>),
    /// Keys would not fit a word, so matchings go straight into the tally.
    Unpacked,
}

impl Bins {
    #[inline]
    fn count(&mut self, keys: &[u64]) {
        match self {
            Self::Dense(bins) => {
                for (index, &key) in keys.iter().enumerate() {
                    bins[key as usize][index % LANES] += 1;
                }
            }
            Self::Sparse(bins) => keys.iter().for_each(|&key| *bins.entry(key).or_default() += 1),
            Self::Unpacked => {}
        }
    }
}

impl Tallier {
    /// A tallier by the statistics `by` of the matchings that meet all `conditions`.
    ///
    /// # Errors
    /// If there are too many points, or `by` is empty or repeats a statistic.
    pub fn new(points: usize, by: &[Statistic], conditions: &[Condition]) -> Result<Self, Error> {
        check_size(points)?;
        let mut fields: Vec<Field> = Vec::new();
        let mut keys = 1_u64;
        for statistic in by.iter().copied().chain(conditions.iter().map(Condition::statistic)) {
            let quantity = statistic.definition().quantity;
            if !fields.iter().any(|field| std::ptr::eq(field.quantity, quantity)) {
                let values = (quantity.most)(points as u64 / 2) + 1;
                fields.push(Field { quantity, weight: keys, values });
                keys = keys.saturating_mul(values);
            }
        }
        let bins = match keys {
            ..=MAX_DENSE_KEYS => Bins::Dense(vec![[0; LANES]; keys as usize]),
            u64::MAX => Bins::Unpacked,
            _ => Bins::Sparse(HashMap::new()),
        };
        Ok(Self { points, tally: Tally::new(by)?, conditions: conditions.to_vec(), fields, bins })
    }

    /// Checks that every statistic in use is defined on matchings with `pairs` pairs.
    ///
    /// # Errors
    /// If one is not.
    pub fn check_defined(&self, pairs: usize) -> Result<(), Error> {
        let tested = self.conditions.iter().map(Condition::statistic);
        let mut used = self.tally.by().iter().copied().chain(tested);
        used.try_for_each(|statistic| statistic.check_defined(self.points, pairs))
    }

    /// Counts one matching.
    ///
    /// # Errors
    /// If it has another size, or a statistic is undefined on it.
    pub fn add<'a>(&mut self, matching: impl Into<View<'a>>) -> Result<(), Error> {
        let view = matching.into();
        check_same_size(self.points, view.points())?;
        self.check_defined(view.pair_count())?;
        if let Bins::Unpacked = self.bins {
            return record(&mut self.tally, &self.conditions, 1, |quantity| {
                (quantity.measure)(view)
            });
        }
        self.bins.count(&[key(&self.fields, view)]);
        Ok(())
    }

    /// Counts `start` and the involutions after it, `len` in all, and returns how many there were.
    ///
    /// Through 64 points, and in the two orders that follow the paper's tree, each matching costs
    /// a few instructions: its values follow from its parent's.
    ///
    /// # Errors
    /// If `start` has another size.
    pub fn add_run(&mut self, start: &Involution, order: Order, len: u64) -> Result<u64, Error> {
        check_same_size(self.points, start.points())?;
        let mut cursor = Cursor::starting_at(start.clone(), order);
        let mut done = 0;
        if order != Order::Lex && (4..=growth::MAX_POINTS).contains(&self.points) {
            let (children, parents) = (self.points as u64 - 1, self.points as u64 - 3);
            let clan = children * parents;
            let digits = cursor.rank_digits();
            let offset = u64::from(digits[0]) + children * u64::from(digits[1]);
            let lead = ((clan - offset) % clan).min(len);
            if !self.add_each(&mut cursor, lead, &mut done)? {
                return Ok(done);
            }
            let elder = Involution::from_digits(&cursor.current().to_digits()[2..])?;
            let clans = self.add_clans(Cursor::starting_at(elder, order), (len - done) / clan);
            done += clans * clan;
            if !cursor.advance_by(clans * clan) {
                return Ok(done);
            }
        }
        self.add_each(&mut cursor, len - done, &mut done)?;
        Ok(done)
    }

    /// Counts up to `len` involutions one by one. Returns whether any remain.
    fn add_each(&mut self, cursor: &mut Cursor, len: u64, done: &mut u64) -> Result<bool, Error> {
        for _ in 0..len {
            self.add(cursor.current())?;
            *done += 1;
            if !cursor.advance() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Counts all the grandchildren of up to `len` elders. Returns how many elders there were.
    fn add_clans(&mut self, mut elders: Cursor, len: u64) -> u64 {
        let mut parent = Involution { images: vec![0; self.points - 2] };
        let (mut parent_keys, mut keys) = (vec![0; self.points - 3], vec![0; self.points - 1]);
        let grow = |view: View<'_>, key: u64, keys: &mut [u64]| {
            keys.fill(key);
            self.fields.iter().for_each(|field| (field.quantity.grow)(view, field.weight, keys));
        };
        for done in 1..=len {
            let elder = elders.current().view();
            grow(elder, key(&self.fields, elder), &mut parent_keys);
            parent.join(0, 1);
            for (shifted, image) in parent.images[2..].iter_mut().zip(elder.images) {
                *shifted = image + 2;
            }
            for (partner, &key) in (1..).zip(&parent_keys) {
                if partner > 1 {
                    exchange(&mut parent.images, 0, partner - 1, partner);
                }
                grow(parent.view(), key, &mut keys);
                self.bins.count(&keys);
            }
            if !elders.advance() {
                return done;
            }
        }
        len
    }

    /// The distribution of everything that was counted.
    ///
    /// # Errors
    /// If the total does not fit 64 bits.
    pub fn finish(self) -> Result<Tally, Error> {
        let Self { mut tally, conditions, fields, bins, .. } = self;
        let counts: Vec<(u64, u64)> = match bins {
            Bins::Dense(bins) => (0..).zip(bins.iter().map(|lanes| lanes.iter().sum())).collect(),
            Bins::Sparse(bins) => bins.into_iter().collect(),
            Bins::Unpacked => Vec::new(),
        };
        for (key, count) in counts.into_iter().filter(|&(_, count)| count > 0) {
            record(&mut tally, &conditions, count, |quantity| {
                let field = fields.iter().find(|field| std::ptr::eq(field.quantity, quantity));
                field.map_or(0, |field| key / field.weight % field.values)
            })?;
        }
        Ok(tally)
    }
}

fn key(fields: &[Field], view: View<'_>) -> u64 {
    fields.iter().map(|field| field.weight * (field.quantity.measure)(view)).sum()
}

fn record(
    tally: &mut Tally,
    conditions: &[Condition],
    count: u64,
    measure: impl Fn(&'static Quantity) -> u64,
) -> Result<(), Error> {
    let value = |statistic: Statistic| {
        let definition = statistic.definition();
        (definition.value)(measure(definition.quantity))
    };
    if conditions.iter().all(|condition| condition.values().contains(&value(condition.statistic())))
    {
        let values: Vec<i64> = tally.by().iter().copied().map(value).collect();
        tally.add(&values, count)?;
    }
    Ok(())
}
