//! Elimination of a dense skew matrix, two rows at a time. An entry is brought up to date only when it is
//! asked for, by one long sum of products.

use super::field::Field;

/// A pivot is at least this share of the largest entry in its two columns, which bounds their growth.
const LEAST_PIVOT: f64 = 0.1;

/// The entries below the diagonal, row by row.
#[derive(Clone, Debug, Default)]
pub(super) struct Skew<N> {
    below: Vec<N>,
}

impl<N: Copy + Default> Skew<N> {
    /// Becomes a matrix of zeros, in the same memory.
    fn clear(&mut self, size: usize) {
        self.below.clear();
        self.below.resize(size * size.saturating_sub(1) / 2, N::default());
    }

    /// The entries of a row that lie before the diagonal.
    fn row(&self, row: usize) -> &[N] {
        &self.below[row * row.saturating_sub(1) / 2..][..row]
    }

    pub(super) fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> N) -> Self {
        let mut below = Vec::with_capacity(size * size / 2);
        for row in 0..size {
            below.extend((0..row).map(|column| entry(row, column)));
        }
        Self { below }
    }

    /// For two different indices.
    #[inline]
    pub(super) fn get(&self, field: impl Field<Number = N>, row: usize, column: usize) -> N {
        if row > column {
            self.below[row * (row - 1) / 2 + column]
        } else {
            field.negated(self.below[column * (column - 1) / 2 + row])
        }
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        field: impl Field<Number = N>,
        row: usize,
        column: usize,
        term: N,
    ) {
        let (at, term) = if row > column {
            (row * (row - 1) / 2 + column, term)
        } else {
            (column * (column - 1) / 2 + row, field.negated(term))
        };
        self.below[at] = field.sum(self.below[at], term);
    }

    /// Adds a matrix whose row i is this one's row `places[i]`.
    pub(super) fn add_all(
        &mut self,
        field: impl Field<Number = N>,
        other: &Self,
        places: &[usize],
    ) {
        let mut terms = other.below.iter();
        for (index, &row) in places.iter().enumerate() {
            for (&column, &term) in places[..index].iter().zip(&mut terms) {
                self.add(field, row, column, term);
            }
        }
    }
}

pub(super) struct Elimination<F: Field> {
    field: F,
    /// The matrix as it was before any pivot.
    pub(super) matrix: Skew<F::Number>,
    /// For each row, its entries in the pivots' columns; and the same divided by the pivots.
    columns: Vec<F::Number>,
    multipliers: Vec<F::Number>,
    stride: usize,
    /// For each row, whether it has had an entry in the first column of any pivot, and in the second. In a graph
    /// of two sides a row has only one of those, which spares three products in four.
    touched: Vec<[bool; 2]>,
    /// The rows that have been pivots, in order, and those that have not.
    pub(super) done: Vec<usize>,
    pub(super) rest: Vec<usize>,
    /// For each two rows that are done, their entry and its inverse.
    pub(super) pivots: Vec<[F::Number; 2]>,
    /// The columns of the two rows that may be the next pivot, among the rest.
    tried: [Vec<F::Number>; 2],
}

impl<F: Field> Elimination<F> {
    /// At most `most_done` rows will be pivots.
    pub(super) fn new(field: F, matrix: Skew<F::Number>, size: usize, most_done: usize) -> Self {
        let mut elimination = Self::empty(field);
        elimination.restart(size, most_done);
        elimination.matrix = matrix;
        elimination
    }

    pub(super) fn empty(field: F) -> Self {
        Self {
            field,
            matrix: Skew::default(),
            columns: Vec::new(),
            multipliers: Vec::new(),
            stride: 0,
            touched: Vec::new(),
            done: Vec::new(),
            rest: Vec::new(),
            pivots: Vec::new(),
            tried: Default::default(),
        }
    }

    /// Starts on a matrix of zeros in the same memory, since most fronts take less time than to allocate them.
    pub(super) fn restart(&mut self, size: usize, most_done: usize) {
        self.matrix.clear(size);
        // These are written before they are read, so what they still hold does no harm.
        self.columns.resize(size * most_done, F::Number::default());
        self.multipliers.resize(size * most_done, F::Number::default());
        self.stride = most_done;
        self.touched.clear();
        self.touched.resize(size, [false; 2]);
        self.done.clear();
        self.rest.clear();
        self.rest.extend(0..size);
        self.pivots.clear();
    }

    /// An entry among the rest, as the pivots so far have left it.
    #[inline(always)]
    pub(super) fn entry(&self, row: usize, column: usize) -> F::Number {
        if row == column {
            return F::Number::default();
        }
        self.updated(self.matrix.get(self.field, row, column), row, column)
    }

    /// What the pivots so far make of an entry that was `start`.
    #[inline(always)]
    fn updated(&self, start: F::Number, row: usize, column: usize) -> F::Number {
        let own = || &self.columns[row * self.stride..][..self.done.len()];
        // The multipliers of a row are its entries in the other column of each pivot.
        let (of_row, of_column) = (self.touched[row], self.touched[column]);
        match [of_row[0] && of_column[1], of_row[1] && of_column[0]] {
            [false, false] => start,
            [true, true] => self.field.dot(start, own(), self.multipliers_of(column)),
            [_, is_second] => {
                self.field.half_dot(start, own(), self.multipliers_of(column), is_second.into())
            }
        }
    }

    pub(super) fn multipliers_of(&self, row: usize) -> &[F::Number] {
        &self.multipliers[row * self.stride..][..self.done.len()]
    }

    /// The matrix among the rest.
    pub(super) fn remainder(&self) -> Skew<F::Number> {
        let mut below = Vec::with_capacity(self.rest.len().pow(2) / 2);
        for (place, &row) in self.rest.iter().enumerate() {
            let starts = self.matrix.row(row);
            let earlier = self.rest[..place].iter();
            below.extend(earlier.map(|&column| self.updated(starts[column], row, column)));
        }
        Skew { below }
    }

    /// Makes `column` the first or the second of those that are tried.
    fn try_column(&mut self, which: usize, column: usize) {
        let mut entries = std::mem::take(&mut self.tried[which]);
        entries.clear();
        entries.extend(self.rest.iter().map(|&row| self.entry(row, column)));
        self.tried[which] = entries;
    }

    /// Takes two rows as the next pivot. Their entry must not be zero.
    pub(super) fn take(&mut self, first: usize, second: usize) {
        self.try_column(0, first);
        self.try_column(1, second);
        self.take_tried([first, second], self.entry(first, second));
    }

    /// Of the two orders of a pivot's rows, takes the one that keeps more rows out of one of its columns.
    fn take_either_way(&mut self, [a, b]: [usize; 2], pivot: F::Number) {
        let [of_a, of_b] = &self.tried;
        let rows_in = |column: &[F::Number], earlier: usize| {
            let is_in_both = |&(&row, &entry): &(&usize, &F::Number)| {
                self.touched[row][earlier] & !self.field.is_zero(entry)
            };
            self.rest.iter().zip(column).filter(is_in_both).count()
        };
        if rows_in(of_a, 0) + rows_in(of_b, 1) >= rows_in(of_a, 1) + rows_in(of_b, 0) {
            self.take_tried([a, b], pivot);
        } else {
            self.tried.swap(0, 1);
            self.take_tried([b, a], self.field.negated(pivot));
        }
    }

    fn take_tried(&mut self, rows: [usize; 2], pivot: F::Number) {
        let [first, second] = &self.tried;
        let (field, inverse) = (self.field, self.field.inverse(pivot));
        for ((&row, &first), &second) in self.rest.iter().zip(first).zip(second) {
            let (at, touched) = (row * self.stride + self.done.len(), &mut self.touched[row]);
            touched[0] |= !field.is_zero(first);
            touched[1] |= !field.is_zero(second);
            self.columns[at..at + 2].copy_from_slice(&[first, second]);
            self.multipliers[at..at + 2].copy_from_slice(&[
                field.negated(field.product(second, inverse)),
                field.product(first, inverse),
            ]);
        }
        self.rest.retain(|row| !rows.contains(row));
        self.done.extend(rows);
        self.pivots.push([pivot, inverse]);
    }

    /// Takes all the good pivots that there are among the first `candidates` rows.
    pub(super) fn take_all(&mut self, candidates: usize) {
        let (mut next, mut failures) = (0, 0);
        while failures < candidates - self.done.len() {
            let left = candidates - self.done.len();
            next %= left;
            if self.try_row(self.rest[next], left) {
                failures = 0;
            } else {
                (next, failures) = (next + 1, failures + 1);
            }
        }
    }

    /// Takes `row` with the one of the first `left` other rows that has the largest entry, if that is good.
    fn try_row(&mut self, row: usize, left: usize) -> bool {
        let field = self.field;
        let largest = |column: &[F::Number]| {
            column.iter().map(|&entry| field.size(entry)).fold(0.0, f64::max)
        };
        self.try_column(0, row);
        let own = &self.tried[0];
        let size = largest(&own[..left]);
        if size == 0.0 || F::ROUNDS && size < LEAST_PIVOT * largest(own) {
            return false;
        }
        let Some(at) = own.iter().position(|&entry| field.size(entry) == size) else {
            return false;
        };
        let (partner, pivot) = (self.rest[at], field.negated(own[at]));
        self.try_column(1, partner);
        if F::ROUNDS && size < LEAST_PIVOT * largest(&self.tried[1]) {
            return false;
        }
        self.take_either_way([row, partner], pivot);
        true
    }
}
