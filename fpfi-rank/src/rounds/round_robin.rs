//! The circle method: rounds in which everyone meets everyone else exactly once.

use super::Odd;

pub(super) struct RoundRobin {
    seats: Vec<u32>,
    /// The seats that turn, which is also the number of rounds.
    circle: usize,
    has_trios: bool,
}

impl RoundRobin {
    /// Trios in a round robin repeat pairs early, which is worth it only for the whole.
    pub(super) fn new(seats: Vec<u32>, odd: Odd, rounds: usize) -> Option<Self> {
        let circle = seats.len().saturating_sub(1) | 1;
        let has_trios = odd == Odd::Trio && seats.len() % 2 == 1;
        (seats.len() > 1 && (!has_trios || rounds >= circle)).then_some(Self {
            seats,
            circle,
            has_trios,
        })
    }

    /// The groups of round `turn`, or `None` after the last.
    pub(super) fn groups(&self, turn: usize) -> Option<Vec<Vec<u32>>> {
        if turn >= self.circle {
            return None;
        }
        let at = |place: usize| self.seats[place % self.circle];
        let across =
            (1..=self.circle / 2).map(|step| vec![at(turn + step), at(turn + self.circle - step)]);
        let mut groups: Vec<Vec<u32>> = across.collect();
        match self.seats.get(self.circle) {
            Some(&centre) => groups.push(vec![at(turn), centre]),
            None if self.has_trios => groups[0].push(at(turn)),
            None => groups.push(vec![at(turn)]),
        }
        Some(groups)
    }
}
