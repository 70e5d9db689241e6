//! The table that ranks by the frontier method.

use num_bigint::BigUint;

use super::program::{Program, toggle};
use super::states::{Counts, States};
use crate::methods::Completions;
use crate::{Budget, Error};

/// Every state of a program in the order of the points, with the number of its completions.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    program: Program,
    /// Before each step, and after the last.
    states: Vec<States>,
    counts: Vec<Counts>,
}

impl Table {
    pub(crate) fn new(program: Program, budget: Budget) -> Result<Self, Error> {
        let steps = program.steps.len();
        let mut states = vec![program.start()];
        let (mut used, mut least_counts, mut numbers) = (0, 0, Vec::new());
        for index in 0..steps {
            let mut next = States::new(program.width);
            let room = program.room(budget, used + least_counts, 8);
            let fits = program.for_each_batch(index, &states[index], |_, targets| {
                next.insert_all(targets, &mut numbers);
                next.len() <= room
            });
            if !fits || program.is_hopeless(index, next.len(), room / 4) {
                return Err(Error::OverBudget { budget });
            }
            used += next.bytes();
            least_counts += 8 * next.len();
            states.push(next);
        }

        let is_whole = |state| program.pairs_in(state) == program.most_pairs;
        let mut counts = vec![Counts::of_bits(states[steps].iter().map(is_whole))];
        for index in (0..steps).rev() {
            let after = &counts[counts.len() - 1];
            let mut sums = after.for_sums(program.steps[index].later.len() + 1);
            used += sums.bytes_each() * states[index].len();
            budget.check(used as f64)?;
            program.for_each_batch(index, &states[index], |sources, targets| {
                states[index + 1].find_all(targets, &mut numbers);
                sums.add_all(sources, after, &numbers);
                true
            });
            counts.push(sums);
        }
        counts.reverse();
        Ok(Self { program, states, counts })
    }

    pub(crate) fn descent(&self) -> Descent<'_> {
        let state = vec![0; self.program.width];
        Descent { table: self, next: state.clone(), state, step: 0 }
    }
}

pub(crate) struct Descent<'a> {
    table: &'a Table,
    state: Vec<u64>,
    next: Vec<u64>,
    step: usize,
}

impl Completions for Descent<'_> {
    fn open(&mut self, opener: u32) -> Result<(), Error> {
        let taken = &self.table.program.steps[self.step..opener as usize];
        taken.iter().filter_map(|step| step.bit).for_each(|bit| toggle(&mut self.state, bit));
        self.step = opener as usize + 1;
        Ok(())
    }

    fn count(&mut self, partner: Option<u32>) -> Result<BigUint, Error> {
        self.next.copy_from_slice(&self.state);
        let later = &self.table.program.steps[self.step - 1].later;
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
