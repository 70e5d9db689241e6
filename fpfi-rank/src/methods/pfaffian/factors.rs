//! The factors of a sparse skew matrix, and from them its Pfaffian and entries of its inverse.

use super::dense::{Elimination, Skew};
use super::field::Field;
use super::fronts::Fronts;

#[derive(Clone, Debug)]
struct Factored<N> {
    /// Those that were pivots here, in order, and then those that were passed on.
    points: Vec<u32>,
    /// Each pivot and its inverse.
    pivots: Vec<[N; 2]>,
    /// For each point that was a pivot, one after another, its multipliers in the rows after that pivot.
    multipliers: Vec<N>,
}

impl<N: Copy> Factored<N> {
    /// Row i of the elimination is `points[i]`.
    fn new<F: Field<Number = N>>(work: &Elimination<F>, points: &[u32]) -> Self {
        let order = [&work.done[..], &work.rest[..]].concat();
        let mut multipliers = Vec::with_capacity(work.done.len() * order.len());
        for at in 0..work.done.len() {
            let later = order[at / 2 * 2 + 2..].iter();
            multipliers.extend(later.map(|&row| work.multipliers_of(row)[at]));
        }
        let points = order.iter().map(|&row| points[row]).collect();
        Self { points, pivots: work.pivots.clone(), multipliers }
    }

    /// How many points were pivots.
    fn done(&self) -> usize {
        2 * self.pivots.len()
    }

    fn passed_on(&self) -> &[u32] {
        &self.points[self.done()..]
    }

    fn multipliers_of(&self, at: usize) -> &[N] {
        let (pivot, size) = (at / 2, self.points.len());
        // Each pivot has two columns, which are two rows shorter than those before.
        let (earlier, length) = (2 * pivot * (size - pivot - 1), size - 2 * pivot - 2);
        &self.multipliers[earlier + at % 2 * length..][..length]
    }
}

#[derive(Clone, Debug)]
pub(super) struct Factors<F: Field> {
    pub(super) field: F,
    fronts: Vec<Factored<F::Number>>,
}

/// Whether an order of the points `0..n` is an odd permutation.
pub(super) fn is_odd(mut order: Vec<u32>) -> bool {
    let mut is_odd = false;
    for place in 0..order.len() {
        while order[place] as usize != place {
            let home = order[place] as usize;
            order.swap(place, home);
            is_odd = !is_odd;
        }
    }
    is_odd
}

fn note_places(places: &mut [usize], points: &[u32]) {
    points.iter().enumerate().for_each(|(place, &point)| places[point as usize] = place);
}

impl<F: Field> Factors<F> {
    /// Each arc has its weight in its tail's row. `None` if the matrix is singular.
    pub(super) fn new(field: F, tree: &Fronts, weights: &[F::Number]) -> Option<Self> {
        let (mut fronts, mut passed_on) =
            (Vec::<Factored<F::Number>>::new(), Vec::<Skew<F::Number>>::new());
        let (mut places, mut work) = (vec![0; tree.points], Elimination::empty(field));
        let (mut points, mut rows) = (Vec::new(), Vec::new());
        for front in &tree.fronts {
            // Points that have waited come last, since this front's own pairs are the likelier pivots.
            points.clone_from(&front.own);
            for &child in &front.children {
                let rest = fronts[child].passed_on();
                points.extend(&rest[..rest.len() - tree.fronts[child].boundary.len()]);
            }
            let candidates = points.len();
            points.extend(&front.boundary);
            note_places(&mut places, &points);
            work.restart(points.len(), candidates);
            for &arc in &front.arcs {
                let [tail, head] = tree.arcs[arc].map(|point| places[point as usize]);
                work.matrix.add(field, tail, head, weights[arc]);
            }
            for &child in &front.children {
                rows.clear();
                rows.extend(fronts[child].passed_on().iter().map(|&point| places[point as usize]));
                work.matrix.add_all(field, &std::mem::take(&mut passed_on[child]), &rows);
            }
            work.take_all(candidates);
            if front.boundary.is_empty() && !work.rest.is_empty() {
                return None;
            }
            passed_on.push(work.remainder());
            fronts.push(Factored::new(&work, &points));
        }
        Some(Self { field, fronts })
    }

    /// The Pfaffian is their product, with the sign of [`is_negated`](Self::is_negated).
    pub(super) fn pivots(&self) -> impl Iterator<Item = F::Number> {
        self.fronts.iter().flat_map(|front| front.pivots.iter().map(|pivot| pivot[0]))
    }

    pub(super) fn is_negated(&self) -> bool {
        is_odd(
            self.fronts
                .iter()
                .flat_map(|front| front.points[..front.done()].iter().copied())
                .collect(),
        )
    }

    /// The inverse among one front's points, row by row, given that among those which it passed on.
    fn inverse_of(&self, front: &Factored<F::Number>, known: &Skew<F::Number>) -> Vec<F::Number> {
        let (field, size, done) = (self.field, front.points.len(), front.done());
        let mut inverse = vec![F::Number::default(); size * size];
        let set = |inverse: &mut [F::Number], row: usize, column: usize, entry| {
            (inverse[row * size + column], inverse[column * size + row]) =
                (entry, field.negated(entry));
        };
        for row in done..size {
            for column in done..row {
                set(&mut inverse, row, column, known.get(field, row - done, column - done));
            }
        }
        for first in (0..done).step_by(2).rev() {
            let later = |row: usize| row * size + first + 2..(row + 1) * size;
            for row in first + 2..size {
                for own in [first, first + 1] {
                    let entry = field.dot(
                        F::Number::default(),
                        &inverse[later(row)],
                        front.multipliers_of(own),
                    );
                    set(&mut inverse, row, own, entry);
                }
            }
            let entry = field.dot(
                front.pivots[first / 2][1],
                &inverse[later(first + 1)],
                front.multipliers_of(first),
            );
            set(&mut inverse, first + 1, first, entry);
        }
        inverse
    }

    /// The points of the last front, and the inverse among them.
    pub(super) fn last_inverse(&self) -> (&[u32], Skew<F::Number>) {
        let last = &self.fronts[self.fronts.len() - 1];
        let (size, inverse) = (last.points.len(), self.inverse_of(last, &Skew::default()));
        (&last.points, Skew::from_fn(size, |row, column| inverse[row * size + column]))
    }

    /// For each arc, the inverse's entry in its head's row. This takes about two eliminations, since the
    /// entries within the fronts depend on no others (Takahashi's recurrence).
    pub(super) fn inverse_on_arcs(&self, tree: &Fronts) -> Vec<F::Number> {
        let (mut found, mut places) =
            (vec![F::Number::default(); tree.arcs.len()], vec![0; tree.points]);
        let mut known = vec![Skew::default(); self.fronts.len()];
        for (index, (front, factored)) in tree.fronts.iter().zip(&self.fronts).enumerate().rev() {
            let inverse = self.inverse_of(factored, &std::mem::take(&mut known[index]));
            note_places(&mut places, &factored.points);
            let entry = |row: u32, column: u32| {
                inverse[places[row as usize] * factored.points.len() + places[column as usize]]
            };
            for &arc in &front.arcs {
                found[arc] = entry(tree.arcs[arc][1], tree.arcs[arc][0]);
            }
            for &child in &front.children {
                let rest = self.fronts[child].passed_on();
                known[child] =
                    Skew::from_fn(rest.len(), |row, column| entry(rest[row], rest[column]));
            }
        }
        found
    }

    /// Multiplies `vector` by the inverse.
    pub(super) fn solve(&self, vector: &mut [F::Number]) {
        let field = self.field;
        for front in &self.fronts {
            for at in 0..front.done() {
                let own = vector[front.points[at] as usize];
                if !field.is_zero(own) {
                    for (&row, &multiplier) in
                        front.points[at / 2 * 2 + 2..].iter().zip(front.multipliers_of(at))
                    {
                        vector[row as usize] =
                            field.sum(vector[row as usize], field.product(multiplier, own));
                    }
                }
            }
        }
        let mut local = Vec::new();
        for front in self.fronts.iter().rev() {
            local.clear();
            local.extend(front.points.iter().map(|&point| vector[point as usize]));
            for (pivot, &[_, inverse]) in front.pivots.iter().enumerate().rev() {
                let first = 2 * pivot;
                let divided = [
                    field.negated(field.product(local[first + 1], inverse)),
                    field.product(local[first], inverse),
                ];
                for (at, start) in (first..).zip(divided) {
                    local[at] = field.dot(start, front.multipliers_of(at), &local[first + 2..]);
                    vector[front.points[at] as usize] = local[at];
                }
            }
        }
    }
}
