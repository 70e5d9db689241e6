//! Blocks on AVX2, whose byte shuffle reaches 16 bytes: a row is looked up piece by piece.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{Rule, Shuffle};

const BYTES: usize = 32;
const PIECE: usize = 16;

/// Proof that the CPU has AVX2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub(super) fn shuffle(self, job: &Shuffle<'_>, out: &mut [u8]) {
        // SAFETY: `self` proves AVX2.
        unsafe {
            match job.width.div_ceil(PIECE) {
                1 => shuffle::<1, 1>(job, out),
                2 => shuffle::<2, 1>(job, out),
                3 => shuffle::<3, 2>(job, out),
                _ => shuffle::<4, 2>(job, out),
            }
        }
    }
}

/// A row is `P` pieces as data, and `V` vectors as indices or as a result.
#[target_feature(enable = "avx2")]
fn shuffle<const P: usize, const V: usize>(job: &Shuffle<'_>, out: &mut [u8]) {
    let Shuffle { width, fixed, table, rule } = *job;
    let values = pieces::<P>(fixed, 0);
    match rule {
        Rule::FixedAfterRow => {
            write::<V>(out, V * BYTES, |at| look_up(values, vectors(table, at)));
        }
        Rule::RowAfterFixed => {
            let indices = vectors::<V>(fixed, 0);
            write(out, width, |at| look_up(pieces::<P>(table, at), indices));
        }
        Rule::ConjugateByFixed(inverse) => {
            let indices = vectors::<V>(inverse, 0);
            write(out, width, |at| look_up(values, look_up(pieces::<P>(table, at), indices)));
        }
        Rule::ConjugateByRow(inverses) => write::<V>(out, width, |at| {
            look_up(pieces::<P>(table, at), look_up(values, vectors(inverses, at)))
        }),
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn pieces<const P: usize>(bytes: &[u8], at: usize) -> [__m256i; P] {
    let start = bytes[at..at + P * PIECE].as_ptr().cast::<__m128i>();
    let mut pieces = [_mm256_setzero_si256(); P];
    for (index, piece) in pieces.iter_mut().enumerate() {
        // SAFETY: `start` is followed by `P` pieces.
        *piece = _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(start.add(index)) });
    }
    pieces
}

#[inline]
fn vectors<const V: usize>(bytes: &[u8], at: usize) -> [__m256i; V] {
    let bytes = &bytes[at..at + V * BYTES];
    // SAFETY: `bytes` is `V` vectors long, and any bits are a valid vector.
    unsafe { bytes.as_ptr().cast::<[__m256i; V]>().read_unaligned() }
}

#[inline]
#[target_feature(enable = "avx2")]
fn look_up<const P: usize, const V: usize>(
    data: [__m256i; P],
    mut indices: [__m256i; V],
) -> [__m256i; V] {
    for vector in &mut indices {
        let mut found = _mm256_shuffle_epi8(data[0], *vector);
        for (index, &piece) in data.iter().enumerate().skip(1) {
            let reaches = _mm256_cmpgt_epi8(*vector, _mm256_set1_epi8((index * PIECE - 1) as i8));
            found = _mm256_blendv_epi8(found, _mm256_shuffle_epi8(piece, *vector), reaches);
        }
        *vector = found;
    }
    indices
}

/// Stores `row(at)` every `step` bytes, each store overwriting the excess of the one before.
#[inline]
#[target_feature(enable = "avx2")]
fn write<const V: usize>(out: &mut [u8], step: usize, row: impl Fn(usize) -> [__m256i; V]) {
    let mut at = 0;
    while at + V * BYTES <= out.len() {
        // SAFETY: the loop's condition leaves room for `V` vectors.
        unsafe { out.as_mut_ptr().add(at).cast::<[__m256i; V]>().write_unaligned(row(at)) };
        at += step;
    }
    while at < out.len() {
        let (row, rest) = (row(at), &mut out[at..]);
        // SAFETY: `rest` is shorter than `row`, and they do not overlap.
        unsafe { rest.as_mut_ptr().copy_from_nonoverlapping(row.as_ptr().cast(), rest.len()) };
        at += step;
    }
}
