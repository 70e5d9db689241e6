//! Serde forms that every release must read and write.
#![cfg(feature = "serde")]

use fpfi_rank::BigUint;

#[test]
fn a_rank_is_its_32_bit_digits_from_the_least_significant() {
    for (rank, json) in [(0_u128, "[]"), (1 << 32, "[0,1]"), ((3 << 64) + 7, "[7,0,3]")] {
        assert_eq!(serde_json::to_string(&BigUint::from(rank)).unwrap(), json);
        assert_eq!(serde_json::from_str::<BigUint>(json).unwrap(), rank.into());
    }
}
