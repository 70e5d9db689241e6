//! Flat storage for millions of states and their counts, with no allocation for each.

use std::hint::black_box;

use num_bigint::BigUint;

/// A set of keys of one width, numbered in the order in which they came.
///
/// Nearly every look-up misses the cache. A library's table would wait for each in turn; this one
/// takes keys in batches, so that their misses overlap.
#[derive(Clone, Debug)]
pub(crate) struct States {
    width: usize,
    keys: Vec<u64>,
    /// Open addressing. A slot is 0, or a key's hash above its number plus 1.
    slots: Vec<u64>,
}

#[inline]
fn hash(key: &[u64]) -> u32 {
    let mix = |hash: u64, &word: &u64| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        ((product >> 64) as u64 ^ product as u64).wrapping_mul(0xd6e8_feb8_6659_fd93)
    };
    (key.iter().fold(1 << 63, mix) >> 32) as u32
}

impl States {
    /// The most states that the slots can number.
    pub(crate) const MAX: usize = 1 << 31;
    /// What the slots can take for each state, just as they grow.
    pub(crate) const INDEX_BYTES: usize = 32;

    pub(crate) fn new(width: usize) -> Self {
        Self { width, keys: Vec::new(), slots: vec![0; 2] }
    }

    pub(crate) fn len(&self) -> usize {
        self.keys.len() / self.width
    }

    pub(crate) fn bytes(&self) -> usize {
        8 * (self.keys.len() + self.slots.len()) + size_of::<Self>()
    }

    pub(crate) fn key(&self, number: u32) -> &[u64] {
        &self.keys[number as usize * self.width..][..self.width]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u64]> {
        self.keys.chunks_exact(self.width)
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// The key's number, or else the empty slot where it belongs.
    #[inline]
    fn probe(&self, key: &[u64], hash: u32) -> Result<usize, usize> {
        let mut at = self.home(hash);
        while let Some(number) = (self.slots[at] as u32 as usize).checked_sub(1) {
            let stored = || &self.keys[number * self.width..];
            if (self.slots[at] >> 32) as u32 == hash
                && key.iter().zip(stored()).all(|(a, b)| a == b)
            {
                return Ok(number);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        Err(at)
    }

    pub(crate) fn find(&self, key: &[u64]) -> Option<usize> {
        self.probe(key, hash(key)).ok()
    }

    /// Replaces `hashes` by those of `keys`, and draws what they lead to into the cache.
    fn warm(&self, keys: &[u64], hashes: &mut Vec<u32>) {
        hashes.clear();
        hashes.extend(keys.chunks_exact(self.width).map(hash));
        let slots = hashes.iter().map(|&hash| self.slots[self.home(hash)]);
        black_box(slots.clone().fold(0, |sum, slot| sum ^ slot));
        let first_word =
            |slot: u64| self.keys.get((slot as u32).saturating_sub(1) as usize * self.width);
        black_box(slots.filter_map(first_word).fold(0, |sum, word| sum ^ word));
    }

    /// Replaces `numbers` by those of `keys`, which are all present.
    pub(crate) fn find_all(&self, keys: &[u64], numbers: &mut Vec<u32>) {
        self.warm(keys, numbers);
        for (key, number) in keys.chunks_exact(self.width).zip(numbers) {
            *number = self.probe(key, *number).unwrap_or_default() as u32;
        }
    }

    /// Adds those of `keys` that are new, and replaces `numbers` by the numbers of all.
    pub(crate) fn insert_all(&mut self, keys: &[u64], numbers: &mut Vec<u32>) {
        let mut len = self.len();
        while 4 * (len + keys.len() / self.width) > 3 * self.slots.len() {
            self.grow();
        }
        self.warm(keys, numbers);
        for (key, number) in keys.chunks_exact(self.width).zip(numbers) {
            let hash = *number;
            *number = self.probe(key, hash).unwrap_or_else(|at| {
                key.iter().for_each(|&word| self.keys.push(word));
                len += 1;
                self.slots[at] = u64::from(hash) << 32 | len as u64;
                len - 1
            }) as u32;
        }
    }

    fn grow(&mut self) {
        let larger = vec![0; 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|&slot| slot != 0)
        {
            let mut at = self.home((slot >> 32) as u32);
            while self.slots[at] != 0 {
                at = (at + 1) & (self.slots.len() - 1);
            }
            self.slots[at] = slot;
        }
    }
}

/// One number for each state, all with the same number of limbs.
#[derive(Clone, Debug)]
pub(crate) struct Counts {
    limbs: usize,
    data: Vec<u64>,
}

impl Counts {
    pub(crate) fn of_bits(bits: impl IntoIterator<Item = bool>) -> Self {
        Self { limbs: 1, data: bits.into_iter().map(u64::from).collect() }
    }

    /// Empty, and wide enough for any sum of `terms` of these numbers.
    pub(crate) fn for_sums(&self, terms: usize) -> Self {
        let bits = |number: &[u64]| {
            let top = number.iter().rposition(|&limb| limb != 0);
            top.map_or(0, |top| 64 * top + number[top].ilog2() as usize + 1)
        };
        let widest = self.data.chunks_exact(self.limbs).map(bits).max().unwrap_or(0);
        Self { limbs: (widest + terms.ilog2() as usize + 1).div_ceil(64), data: Vec::new() }
    }

    pub(crate) fn bytes_each(&self) -> usize {
        8 * self.limbs
    }

    pub(crate) fn bytes(&self) -> usize {
        8 * self.data.len()
    }

    /// Adds each number `from` of `source` to the number `to`.
    pub(crate) fn add_all(&mut self, to: &[u32], source: &Self, from: &[u32]) {
        let len = to.iter().max().map_or(0, |&last| (last as usize + 1) * self.limbs);
        self.data.resize(len.max(self.data.len()), 0);
        for (&to, &from) in to.iter().zip(from) {
            let (to, from) = (to as usize * self.limbs, from as usize * source.limbs);
            if self.limbs == 1 {
                self.data[to] += source.data.get(from).unwrap_or(&0);
                continue;
            }
            let mut terms = source.data.iter().skip(from).take(source.limbs);
            let mut carry = 0_u128;
            for limb in &mut self.data[to..to + self.limbs] {
                carry += u128::from(*limb) + u128::from(terms.next().copied().unwrap_or(0));
                (*limb, carry) = (carry as u64, carry >> 64);
            }
        }
    }

    fn limbs_of(&self, at: usize) -> &[u64] {
        self.data.get(at * self.limbs..(at + 1) * self.limbs).unwrap_or_default()
    }

    /// So many zeros, each wide enough for any sum of products of numbers of `a` and `b`.
    pub(crate) fn for_products(len: usize, a: &Self, b: &Self) -> Self {
        let limbs = a.limbs + b.limbs + 1;
        Self { limbs, data: vec![0; len * limbs] }
    }

    /// Adds the product of two numbers to the number `to`.
    #[inline]
    pub(crate) fn add_product(
        &mut self,
        to: usize,
        (a, a_at): (&Self, u32),
        (b, b_at): (&Self, u32),
    ) {
        let (sum, b) = (&mut self.data[to * self.limbs..][..self.limbs], b.limbs_of(b_at as usize));
        for (shift, &factor) in a.limbs_of(a_at as usize).iter().enumerate() {
            let (low, high) = sum[shift..].split_at_mut(b.len());
            let mut carry = 0_u128;
            for (limb, &other) in low.iter_mut().zip(b) {
                carry += u128::from(*limb) + u128::from(factor) * u128::from(other);
                (*limb, carry) = (carry as u64, carry >> 64);
            }
            for limb in high {
                if carry == 0 {
                    break;
                }
                carry += u128::from(*limb);
                (*limb, carry) = (carry as u64, carry >> 64);
            }
        }
    }

    /// Zero if nothing was added to it.
    pub(crate) fn get(&self, at: usize) -> BigUint {
        match self.limbs_of(at) {
            &[limb] => limb.into(),
            limbs => {
                BigUint::new(limbs.iter().flat_map(|&l| [l as u32, (l >> 32) as u32]).collect())
            }
        }
    }
}
