//! Flat storage for millions of states and their counts, with no allocation for each.

use std::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use num_bigint::BigUint;

/// A set of keys of one width, numbered in the order in which they came.
#[derive(Clone, Debug)]
pub(super) struct States {
    width: usize,
    keys: Vec<u64>,
    index: HashTable<u32>,
}

#[inline]
fn hash(key: &[u64]) -> u64 {
    let mut hasher = foldhash::quality::FixedState::default().build_hasher();
    key.iter().for_each(|&word| hasher.write_u64(word));
    hasher.finish()
}

#[inline]
fn same(a: &[u64], b: &[u64]) -> bool {
    // Keys are too short to be worth a call to memcmp.
    a.iter().zip(b).all(|(a, b)| a == b)
}

impl States {
    /// The most states that the index can number.
    pub(super) const MAX: usize = u32::MAX as usize;
    /// What the index can take for each state, just as it grows.
    pub(super) const INDEX_BYTES: usize = 18;

    pub(super) fn new(width: usize) -> Self {
        Self { width, keys: Vec::new(), index: HashTable::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.index.len()
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.keys.len() + self.index.allocation_size() + size_of::<Self>()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u64]> {
        self.keys.chunks_exact(self.width)
    }

    #[inline]
    pub(super) fn find(&self, key: &[u64]) -> Option<usize> {
        let is_key = |&at: &u32| same(&self.keys[at as usize * self.width..], key);
        self.index.find(hash(key), is_key).map(|&at| at as usize)
    }

    #[inline]
    pub(super) fn insert(&mut self, key: &[u64]) -> usize {
        let stored = |at: u32| &self.keys[at as usize * self.width..][..self.width];
        let next = self.index.len();
        match self.index.entry(hash(key), |&at| same(stored(at), key), |&at| hash(stored(at))) {
            Entry::Occupied(entry) => *entry.get() as usize,
            Entry::Vacant(entry) => {
                entry.insert(next as u32);
                self.keys.extend_from_slice(key);
                next
            }
        }
    }
}

/// One number for each state, all with the same number of limbs.
#[derive(Clone, Debug)]
pub(super) struct Counts {
    limbs: usize,
    data: Vec<u64>,
}

impl Counts {
    pub(super) fn of_bits(bits: impl IntoIterator<Item = bool>) -> Self {
        Self { limbs: 1, data: bits.into_iter().map(u64::from).collect() }
    }

    /// Empty, and wide enough for any sum of `terms` of these numbers.
    pub(super) fn for_sums(&self, terms: usize) -> Self {
        let bits = |number: &[u64]| {
            let top = number.iter().rposition(|&limb| limb != 0);
            top.map_or(0, |top| 64 * top + number[top].ilog2() as usize + 1)
        };
        let widest = self.data.chunks_exact(self.limbs).map(bits).max().unwrap_or(0);
        Self { limbs: (widest + terms.ilog2() as usize + 1).div_ceil(64), data: Vec::new() }
    }

    pub(super) fn bytes_each(&self) -> usize {
        8 * self.limbs
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.data.len()
    }

    /// Adds number `from` of `source` to number `to`.
    #[inline]
    pub(super) fn add(&mut self, to: usize, source: &Self, from: usize) {
        if self.data.len() < (to + 1) * self.limbs {
            self.data.resize((to + 1) * self.limbs, 0);
        }
        let mut terms = source.data.iter().skip(from * source.limbs).take(source.limbs);
        let mut carry = 0_u128;
        for limb in &mut self.data[to * self.limbs..][..self.limbs] {
            carry += u128::from(*limb) + u128::from(terms.next().copied().unwrap_or(0));
            (*limb, carry) = (carry as u64, carry >> 64);
        }
    }

    /// Zero if nothing was added to it.
    pub(super) fn get(&self, at: usize) -> BigUint {
        match self.data.get(at * self.limbs..(at + 1) * self.limbs).unwrap_or_default() {
            &[limb] => limb.into(),
            limbs => {
                BigUint::new(limbs.iter().flat_map(|&l| [l as u32, (l >> 32) as u32]).collect())
            }
        }
    }
}
