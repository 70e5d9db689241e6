use num_bigint::BigUint;
use num_integer::Integer;

use super::words::Word;

/// Up to this many words, limb arithmetic on the stack beats halving.
const LEAF_WORDS: usize = 32;

/// The products of the words' bases over halves, quarters and so on.
#[derive(Clone, Debug)]
pub(super) struct ProductTree {
    product: BigUint,
    /// The less significant half first.
    halves: Option<Box<[ProductTree; 2]>>,
}

impl ProductTree {
    pub(super) fn new(words: &[Word]) -> Self {
        if words.len() <= LEAF_WORDS {
            return Self { product: words.iter().map(|word| word.base).product(), halves: None };
        }
        let (low, high) = words.split_at(words.len() / 2);
        let (low, high) = (Self::new(low), Self::new(high));
        Self { product: &low.product * &high.product, halves: Some(Box::new([low, high])) }
    }

    pub(super) fn product(&self) -> &BigUint {
        &self.product
    }

    /// The number that `digits` spell.
    pub(super) fn join(&self, words: &[Word], digits: &[u32]) -> BigUint {
        let Some([low, high]) = self.halves.as_deref() else {
            return join_leaf(words, digits);
        };
        let (low_words, high_words) = words.split_at(words.len() / 2);
        high.join(high_words, digits) * &low.product + low.join(low_words, digits)
    }

    /// Spells `number`, which is below the product.
    pub(super) fn split(&self, words: &[Word], number: &BigUint, digits: &mut [u32]) {
        let Some([low, high]) = self.halves.as_deref() else {
            return split_leaf(words, number, digits);
        };
        let (low_words, high_words) = words.split_at(words.len() / 2);
        let (quotient, remainder) = number.div_rem(&low.product);
        low.split(low_words, &remainder, digits);
        high.split(high_words, &quotient, digits);
    }
}

fn join_leaf(words: &[Word], digits: &[u32]) -> BigUint {
    let mut limbs = [0_u64; LEAF_WORDS];
    for (len, word) in words.iter().rev().enumerate() {
        let mut carry = word.pack(digits);
        for limb in &mut limbs[..len] {
            let sum = u128::from(*limb) * u128::from(word.base) + u128::from(carry);
            (*limb, carry) = (sum as u64, (sum >> 64) as u64);
        }
        limbs[len] = carry;
    }
    let mut halves = [0_u32; 2 * LEAF_WORDS];
    for (halves, limb) in halves.chunks_exact_mut(2).zip(limbs) {
        halves.copy_from_slice(&[limb as u32, (limb >> 32) as u32]);
    }
    BigUint::from_slice(&halves[..2 * words.len()])
}

fn split_leaf(words: &[Word], number: &BigUint, digits: &mut [u32]) {
    let mut limbs = [0_u64; LEAF_WORDS];
    limbs.iter_mut().zip(number.iter_u64_digits()).for_each(|(limb, value)| *limb = value);
    for (index, word) in words.iter().enumerate() {
        word.unpack(word.divide(&mut limbs[..words.len() - index]), digits);
    }
}
