//! Byte shuffles of 16, from which longer look-ups are built.

use fearless_simd::{Simd, prelude::*, u8x16};

/// So many bytes are one vector on every CPU.
pub const HALF: usize = 16;
/// The bytes of one.
pub type Half = [u8; HALF];

/// The bytes as a vector.
#[inline(always)]
pub fn load_half<S: Simd>(simd: S, bytes: &Half) -> u8x16<S> {
    u8x16::from_slice(simd, bytes)
}

/// For each place, 0 if its top bit is set, and otherwise the byte at its low four bits.
#[inline(always)]
pub fn shuffled<S: Simd>(bytes: u8x16<S>, places: u8x16<S>) -> u8x16<S> {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = bytes.simd.level().as_sse4_2() {
        use std::arch::x86_64::{__m128i, _mm_shuffle_epi8};
        fearless_simd::kernel!(
            #[inline(always)]
            fn pshufb(_cpu: Sse4_2, bytes: __m128i, places: __m128i) -> __m128i {
                _mm_shuffle_epi8(bytes, places)
            }
        );
        return pshufb(cpu, bytes.into(), places.into()).simd_into(bytes.simd);
    }
    bytes.swizzle_dyn_precise(places & 0x8f)
}
