use num_bigint::BigUint;

use super::Completions;
use super::states::{Counts, States};
use super::sweep::{Sweep, toggle};
use crate::{Budget, Error};

/// Every state of a sweep in the order of the points, with the number of its completions.
#[derive(Clone, Debug)]
pub(super) struct Table {
    sweep: Sweep,
    /// Before each step, and after the last.
    states: Vec<States>,
    counts: Vec<Counts>,
}

impl Table {
    pub(super) fn new(sweep: Sweep, budget: Budget) -> Result<Self, Error> {
        let steps = sweep.steps.len();
        let mut states = vec![sweep.start()];
        let (mut used, mut least_counts, mut numbers) = (0, 0, Vec::new());
        for index in 0..steps {
            let mut next = States::new(sweep.width);
            let room = sweep.room(budget, used + least_counts, 8);
            let fits = sweep.for_each_batch(index, &states[index], |_, targets| {
                next.insert_all(targets, &mut numbers);
                next.len() <= room
            });
            if !fits || sweep.is_hopeless(index, next.len(), room / 4) {
                return Err(Error::OverBudget { budget });
            }
            used += next.bytes();
            least_counts += 8 * next.len();
            states.push(next);
        }

        let is_whole = |state| sweep.pairs_in(state) == sweep.most_pairs;
        let mut counts = vec![Counts::of_bits(states[steps].iter().map(is_whole))];
        for index in (0..steps).rev() {
            let after = &counts[counts.len() - 1];
            let mut sums = after.for_sums(sweep.steps[index].later.len() + 1);
            used += sums.bytes_each() * states[index].len();
            budget.check(used as f64)?;
            sweep.for_each_batch(index, &states[index], |sources, targets| {
                states[index + 1].find_all(targets, &mut numbers);
                sums.add_all(sources, after, &numbers);
                true
            });
            counts.push(sums);
        }
        counts.reverse();
        Ok(Self { sweep, states, counts })
    }

    pub(super) fn descent(&self) -> Descent<'_> {
        let state = vec![0; self.sweep.width];
        Descent { table: self, next: state.clone(), state, step: 0 }
    }
}

pub(super) struct Descent<'a> {
    table: &'a Table,
    state: Vec<u64>,
    next: Vec<u64>,
    step: usize,
}

impl Completions for Descent<'_> {
    fn open(&mut self, opener: u32) -> Result<(), Error> {
        let taken = &self.table.sweep.steps[self.step..opener as usize];
        taken.iter().filter_map(|step| step.bit).for_each(|bit| toggle(&mut self.state, bit));
        self.step = opener as usize + 1;
        Ok(())
    }

    fn count(&mut self, partner: Option<u32>) -> Result<BigUint, Error> {
        self.next.copy_from_slice(&self.state);
        let later = &self.table.sweep.steps[self.step - 1].later;
        if let Some(at) = partner.and_then(|p| later.binary_search_by_key(&p, |l| l.0).ok()) {
            toggle(&mut self.next, later[at].1);
            self.next[0] += 1;
        }
        let found = self.table.states[self.step].find(&self.next);
        Ok(found.map_or(BigUint::ZERO, |at| self.table.counts[self.step].get(at)))
    }

    fn choose(&mut self, _: Option<u32>) -> Result<(), Error> {
        std::mem::swap(&mut self.state, &mut self.next);
        Ok(())
    }
}
