//! Searches a range of the 7,905,853,580,625 Enigma reflectors for those that fit known letters.

use std::ops::Range;

use fpfi_rank::{AllMatchings, Error, Family, Order, View};

/// The wirings, among `ranks`, that turn `plain` into `cipher`.
fn search(ranks: Range<u64>, plain: &str, cipher: &str) -> Result<Vec<String>, Error> {
    let keep = |mut found: Vec<String>, reflector: View<'_>| {
        let reflect = |letter: u8| b'A' + reflector.images()[usize::from(letter - b'A')] as u8;
        if plain.bytes().map(reflect).eq(cipher.bytes()) {
            found.push((b'A'..=b'Z').map(reflect).map(char::from).collect());
        }
        found
    };
    AllMatchings::new(26, Order::Lex)?.par_fold(ranks, Vec::new, keep, |a, b| [a, b].concat())
}

const RANKS: Range<u64> = 7_490_225_000_000..7_490_226_000_000;

fn main() -> Result<(), Error> {
    for wiring in search(RANKS, "WETTERVORHERSAGEBISKAYAXCD", "VQZZQBWMBDQBFYLQRPFNYAYJUH")? {
        println!("{wiring}");
    }
    Ok(())
}

#[test]
fn it_finds_reflector_b() {
    let found = search(RANKS, "WETTERVORHERSAGEBISKAYAXCD", "VQZZQBWMBDQBFYLQRPFNYAYJUH");
    assert_eq!(found.unwrap(), ["YRUHQSLDPXNGOKMIEBFZCWVJAT"]);
}
