//! The hafnian's derivative by every entry, from one pass down the recursion and back up.
//!
//! The derivatives by a polynomial's coefficients are kept from the highest degree down. Passing them back
//! through a product is then a product too.

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};

use super::{
    BLOCK, CLOSED, Job, PAD, Polynomials, Ring, Value, choices_of, fixed_levels, place,
    takes_in_lanes,
};

impl Job<1> {
    /// This task's part of the derivative by each entry. The size is even.
    pub(crate) fn derivatives(&self, level: Level, task: u64) -> Vec<f64> {
        match self.modulus {
            Some(modulus) => {
                dispatch!(level, simd => Ring::<_, 1, true>::new(simd, modulus).derivatives(self, task))
            }
            None => {
                dispatch!(level, simd => Ring::<_, 1, false>::new(simd, 1.0).derivatives(self, task))
            }
        }
    }
}

type Table<S> = Polynomials<Value<S, 1>>;

#[allow(clippy::needless_range_loop, reason = "adapters would not inherit the CPU's features")]
impl<S: Simd, const IS_MODULAR: bool> Ring<S, 1, IS_MODULAR> {
    #[inline(always)]
    fn derivatives(self, job: &Job<1>, task: u64) -> Vec<f64> {
        let (size, fixed, last) = (job.size, fixed_levels(job.size), job.size / 2 - 2);
        let (stride, zero) = (PAD + (last + 1).next_multiple_of(BLOCK), self.zero());
        let room = |count: usize| Polynomials { values: vec![zero; count * stride], stride };
        let levels =
            || (0..=last).map(|level| room(place(size - 2 * level, 0))).collect::<Vec<_>>();
        let (mut tables, mut slopes, mut scratch) = (levels(), levels(), room(3 + size));
        let mut found = vec![0.0; job.entries.len()];
        for choice in choices_of(size, task) {
            self.load(job, choice, &mut tables[0]);
            let takes =
                |level| if level < fixed { takes_in_lanes(choice, level) } else { [1.0; 8] };
            let mut holders: Vec<usize> = (0..=last).map(|level| level.min(fixed)).collect();
            for branch in 0..1_u32 << (last - fixed) {
                let newest = last.wrapping_sub(1 + branch.trailing_zeros() as usize);
                for level in if branch == 0 { 0..fixed } else { newest..newest + 1 } {
                    let (earlier, later) = tables.split_at_mut(level + 1);
                    let takes = f64x8::from_slice(self.simd, &takes(level));
                    self.remove_two(
                        &earlier[holders[level]],
                        &mut later[0],
                        &mut scratch,
                        (size - 2 * level, level + 1),
                        takes,
                    );
                    holders[level + 1..].fill(level + 1);
                }
                let sign = 1.0 - 2.0 * f64::from(((last - fixed) as u32 - branch.count_ones()) % 2);
                self.start_back(
                    &tables[holders[last]],
                    &mut slopes[last],
                    &mut scratch,
                    sign,
                    last + 1,
                );
                // A level is finished, and passed up, once its branch with the walks is done.
                for level in (0..last).rev() {
                    let has_walks = level < fixed || branch >> (last - 1 - level) & 1 == 1;
                    let (upper, lower) = slopes.split_at_mut(level + 1);
                    let (upper, lower, shape) =
                        (&mut upper[level], &lower[0], (size - 2 * level, level + 1));
                    if level < fixed || !has_walks {
                        upper.values.fill(zero);
                    }
                    self.pass_up(lower, upper, shape);
                    if !has_walks {
                        break;
                    }
                    let takes = f64x8::from_slice(self.simd, &takes(level));
                    self.pass_up_walks(
                        &tables[holders[level]],
                        lower,
                        upper,
                        &mut scratch,
                        shape,
                        takes,
                    );
                }
            }
            for (index, sum) in found.iter_mut().enumerate() {
                *sum += self.across_lanes(slopes[0].get(1 + index)[PAD])[0];
            }
        }
        found
    }

    /// out += factor·(the first `len` coefficients of a·b)
    #[inline(always)]
    fn add_scaled_product(
        self,
        out: &mut [Value<S, 1>],
        factor: f64x8<S>,
        factors: [&[Value<S, 1>]; 2],
        product: &mut [Value<S, 1>],
        len: usize,
    ) {
        self.multiply(product, [factors], len);
        let (out, product) = (&mut out[PAD..][..len], &product[PAD..][..len]);
        for degree in 0..len {
            out[degree] = self.reduced(self.add(out[degree], factor, product[degree]));
        }
    }

    /// The derivatives of one term by the entries of the last four points.
    #[inline(always)]
    fn start_back(
        self,
        four: &Table<S>,
        slopes: &mut Table<S>,
        scratch: &mut Table<S>,
        sign: f64,
        len: usize,
    ) {
        let sign = f64x8::splat(self.simd, sign);
        slopes.values.fill(self.zero());
        for (own, other) in
            [(place(1, 0), place(3, 2)), (place(2, 0), place(3, 1)), (place(3, 0), place(2, 1))]
        {
            for (target, a, b) in [(own, CLOSED, other), (other, CLOSED, own), (CLOSED, own, other)]
            {
                self.add_scaled_product(
                    slopes.get_mut(target),
                    sign,
                    [four.get(a), four.get(b)],
                    scratch.get_mut(0),
                    len,
                );
            }
        }
    }

    /// Each entry that stays is a part of the same entry one level down.
    #[inline(always)]
    fn pass_up(self, lower: &Table<S>, upper: &mut Table<S>, (size, len): (usize, usize)) {
        let one = f64x8::splat(self.simd, 1.0);
        for index in 0..place(size - 2, 0) {
            let (out, from) =
                (&mut upper.get_mut(index)[PAD..][..len], &lower.get(index)[PAD + 1..][..len]);
            for degree in 0..len {
                out[degree] = self.reduced(self.add(out[degree], one, from[degree]));
            }
        }
    }

    /// The other parts are the walks through the two points that were removed.
    #[inline(always)]
    fn pass_up_walks(
        self,
        table: &Table<S>,
        lower: &Table<S>,
        upper: &mut Table<S>,
        scratch: &mut Table<S>,
        (size, len): (usize, usize),
        takes: f64x8<S>,
    ) {
        let (rest, product) = (size - 2, scratch.get_mut(0));
        let between = place(rest + 1, rest);
        for (own, other) in [(CLOSED, between), (between, CLOSED)] {
            self.add_scaled_product(
                upper.get_mut(own),
                takes,
                [lower.get(CLOSED), table.get(other)],
                product,
                len,
            );
        }
        for a in 0..rest {
            for b in (0..rest).filter(|&b| b != a) {
                let walks = lower.get(place(a.max(b), a.min(b)));
                for (own, other) in [(rest, rest + 1), (rest + 1, rest)] {
                    self.add_scaled_product(
                        upper.get_mut(place(own, a)),
                        takes,
                        [walks, table.get(place(other, b))],
                        product,
                        len,
                    );
                }
            }
        }
    }
}
