//! One round, by the order of precedence. People get random seats first, so whatever depends on
//! the order of the seats treats them alike.

use std::ops::ControlFlow;

use rand_core::Rng;

use super::board::{Board, Seating};
use super::fewest::with_few_repeats;
use super::{Odd, Round, Season, Time};
use crate::random::shuffled;
use crate::rules::Graph;
use crate::{Error, Rules};

/// Divided by the cube of the number of people, this is how many byes or trios are compared.
const COMPARISONS: usize = 1 << 19;

pub(super) struct Choice<'a> {
    season: &'a Season,
    odd: Odd,
    people: Vec<u32>,
    seats: Vec<u32>,
    rules: Rules,
    /// The seats, from the one whose turn it is to be the odd one out.
    in_turn: Vec<u32>,
}

impl<'a> Choice<'a> {
    pub(super) fn new(season: &'a Season, rules: &Rules, odd: Odd, rng: &mut impl Rng) -> Self {
        let mut people = shuffled(season.people(), rng);
        let mut in_turn: Vec<u32> = (0..people.len() as u32).collect();
        // A trio forms among the first seats that fit, so those go to whoever has been in the fewest.
        if odd == Odd::Trio && people.len() % 2 == 1 {
            people.sort_by_key(|&person| season.trios[person as usize]);
            in_turn = shuffled(people.len(), rng);
        }
        let mut seats = people.clone();
        (0..).zip(&people).for_each(|(seat, &person)| seats[person as usize] = seat);
        in_turn.sort_by_key(|&seat| season.turn(people[seat as usize], odd));
        Self { season, odd, rules: rules.moved(&seats), people, seats, in_turn }
    }

    /// What the rules allow, if meetings may be repeated only up to the round `latest`.
    pub(super) fn board(&self, latest: Option<Time>) -> Result<Board, Error> {
        let later = self.season.met.iter().filter(|(_, round)| Some(**round) > latest);
        let later = later.map(|(&(a, b), _)| (self.seats[a as usize], self.seats[b as usize]));
        Board::new(Graph::new(self.people.len(), &self.rules.clone().forbid(later))?)
    }

    pub(super) fn without_repeats(&self, fresh: &Board) -> Option<Round> {
        fresh.first(&self.in_turn, self.odd == Odd::Trio).map(|seating| self.round(&seating))
    }

    pub(super) fn with_repeats(&self, fresh: &Board) -> Result<Round, Error> {
        let (mut board, is_trio) = (self.board(Some(Time::MAX))?, self.odd == Odd::Trio);
        let any = board.first(&self.in_turn, is_trio).ok_or_else(|| self.refusal(&board))?;
        let turn = |seat: &u32| self.season.turn(self.people[*seat as usize], self.odd);
        let is_as_due = |seat: &u32| any.apart.first().is_some_and(|due| turn(due) == turn(seat));
        let due: Vec<u32> = self.in_turn.iter().copied().filter(is_as_due).collect();

        let mut rounds: Vec<Time> = self.season.met.values().copied().collect();
        rounds.sort_unstable();
        rounds.dedup();
        let (mut low, mut high) = (0, rounds.len().saturating_sub(1));
        while low < high {
            let middle = low.midpoint(high);
            let older = self.board(Some(rounds[middle]))?;
            match older.first(&due, is_trio) {
                Some(_) => (board, high) = (older, middle),
                None => low = middle + 1,
            }
        }

        let mut best: Option<((usize, usize), Round)> = None;
        // The third of a trio goes first to two whom they have not met.
        for hosts in [&fresh.graph, &board.graph] {
            let mut left = COMPARISONS / self.people.len().saturating_pow(3).max(1);
            board.each(&due, is_trio.then_some(hosts), |seating| {
                let round = self.round(&with_few_repeats(&seating, &fresh.graph, &board.graph));
                let third = seating.apart.first().map(|&seat| self.people[seat as usize]);
                let of_third =
                    round.repeats.iter().filter(|&&(a, b)| [Some(a), Some(b)].contains(&third));
                let cost = (of_third.count(), round.repeats.len());
                if best.as_ref().is_none_or(|best| cost < best.0) {
                    best = Some((cost, round));
                }
                left.checked_sub(1).map_or(ControlFlow::Break(()), |fewer| {
                    left = fewer;
                    ControlFlow::Continue(())
                })
            });
            if best.is_some() {
                break;
            }
        }
        Ok(best.map_or_else(|| self.round(&any), |best| best.1))
    }

    fn refusal(&self, board: &Board) -> Error {
        let person = |seat: u32| self.people[seat as usize];
        if let Some(seating) = board.first(&self.in_turn, false) {
            return Error::NoTrio { unplaced: person(seating.apart[0]) };
        }
        let mut seats: Vec<u32> = board.largest.pairs.view().unpaired().collect();
        seats.sort_by_cached_key(|&seat| {
            (board.graph.partners(seat, 0).next().is_some(), person(seat))
        });
        Error::NoRound { unplaced: seats.into_iter().map(person).collect() }
    }

    fn round(&self, seating: &Seating) -> Round {
        let person = |seat: u32| self.people[seat as usize];
        let pairs = seating.pairs.view().pairs().map(|(a, b)| vec![person(a), person(b)]);
        let apart: Vec<u32> = seating.apart.iter().rev().copied().map(person).collect();
        self.season.round_of(pairs.chain((!apart.is_empty()).then_some(apart)).collect())
    }
}
