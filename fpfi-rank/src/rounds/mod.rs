//! The next round of a season of meetings.

mod board;
mod choice;
mod fewest;
mod look_ahead;

use foldhash::HashMap;

use crate::error::check_size;
use crate::rules::Graph;
use crate::{Error, Rules, Seed};

/// What becomes of the odd one out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Odd {
    /// They sit out.
    #[default]
    Bye,
    /// They join a pair, which counts as three meetings.
    Trio,
}

/// Who has met whom and who has sat out, among the people `0..n` who take part in the next round.
///
/// ```
/// use fpfi_rank::{Odd, Rules, Season};
///
/// let mut season = Season::new(6)?;
/// for _ in 0..5 {
///     let round = season.next_round(&Rules::new(), Odd::Bye, 7)?;
///     assert!(round.repeats().is_empty());
///     season.record(&round)?;
/// }
/// assert_eq!(season.next_round(&Rules::new(), Odd::Bye, 7)?.repeats().len(), 3);
/// # Ok::<(), fpfi_rank::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Season {
    last_round: u64,
    /// The last round in which two met, the smaller first.
    met: HashMap<(u32, u32), u64>,
    byes: Vec<Turns>,
    thirds: Vec<Turns>,
}

/// The least is the one whose turn it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Turns {
    times: u64,
    last: u64,
}

impl Turns {
    fn and(self, other: Self) -> Self {
        Self { times: self.times + other.times, last: self.last.max(other.last) }
    }
}

/// One round, from [`Season::next_round`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Round {
    number: u64,
    groups: Vec<Vec<u32>>,
    repeats: Vec<(u32, u32)>,
}

impl Round {
    /// Its number, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The pairs in ascending order, and last anyone who sits out, alone. In a trio the one who
    /// joined the pair comes third.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.groups.iter().map(Vec::as_slice)
    }

    /// Those who meet although they have met before, ascending.
    pub fn repeats(&self) -> &[(u32, u32)] {
        &self.repeats
    }
}

impl Season {
    /// A season without rounds.
    ///
    /// # Errors
    /// Above [`MAX_POINTS`](fpfi_core::MAX_POINTS).
    pub fn new(people: usize) -> Result<Self, Error> {
        check_size(people)?;
        let turns = vec![Turns::default(); people];
        Ok(Self { last_round: 0, met: HashMap::default(), byes: turns.clone(), thirds: turns })
    }

    fn people(&self) -> usize {
        self.byes.len()
    }

    /// Records a group of a past round, in any order of rounds: one who sat out, a pair, or a pair
    /// and who joined it. `None` is someone who takes no part now.
    ///
    /// # Errors
    /// If a person is out of range. Nothing changes then.
    pub fn add(&mut self, round: u64, group: &[Option<u32>]) -> Result<(), Error> {
        let (present, points) = (group.iter().flatten().copied(), self.people());
        if let Some(point) = present.clone().find(|&point| point as usize >= points) {
            return Err(fpfi_core::Error::PointOutOfRange { point, points }.into());
        }
        self.last_round = self.last_round.max(round);
        for (index, a) in present.clone().enumerate() {
            for b in present.clone().take(index).filter(|&b| b != a) {
                let last = self.met.entry((a.min(b), a.max(b))).or_default();
                *last = round.max(*last);
            }
        }
        let turns = match *group {
            [Some(alone)] => &mut self.byes[alone as usize],
            [_, _, Some(third)] => &mut self.thirds[third as usize],
            _ => return Ok(()),
        };
        *turns = turns.and(Turns { times: 1, last: round });
        Ok(())
    }

    /// [`add`](Self::add)s each group of `round`.
    ///
    /// # Errors
    /// If it is a round of more people.
    pub fn record(&mut self, round: &Round) -> Result<(), Error> {
        round.groups().try_for_each(|group| {
            self.add(round.number, &group.iter().copied().map(Some).collect::<Vec<_>>())
        })
    }

    /// The last round in which `a` and `b` met.
    pub fn last_meeting(&self, a: u32, b: u32) -> Option<u64> {
        self.met.get(&(a.min(b), a.max(b))).copied()
    }

    /// Draws the round after the last one recorded. In order of precedence:
    ///
    /// 1. It keeps `rules`.
    /// 2. It repeats no meeting, if some round repeats none.
    /// 3. The odd one out is whoever has been that least often, and longest ago.
    /// 4. The latest meeting that it repeats is as old as possible.
    /// 5. It repeats few meetings, or else leaves the most rounds without repeats that it can see.
    ///
    /// Rounds treat people alike, but are not exactly uniform, and what a seed gives may change
    /// between releases.
    ///
    /// # Errors
    /// If the rules do not fit the number of people, or leave no round.
    pub fn next_round(
        &self,
        rules: &Rules,
        odd: Odd,
        seed: impl Into<Seed>,
    ) -> Result<Round, Error> {
        Graph::new(self.people(), rules)?;
        let mut rng = seed.into().generator();
        rng.set_stream(self.last_round);
        look_ahead::best_round(self, rules, odd, &mut rng)
    }

    /// Whose turn it is to be the odd one out. Joining a pair does not excuse from sitting out.
    fn turn(&self, person: u32, odd: Odd) -> Turns {
        let (byes, thirds) = (self.byes[person as usize], self.thirds[person as usize]);
        if odd == Odd::Bye { byes } else { byes.and(thirds) }
    }

    fn round_of(&self, mut groups: Vec<Vec<u32>>) -> Round {
        groups.iter_mut().filter_map(|group| group.get_mut(..2)).for_each(<[u32]>::sort_unstable);
        groups.sort_unstable_by_key(|group| (group.len() == 1, group[0]));
        let meetings = groups.iter().flat_map(|group| {
            (0..group.len()).flat_map(move |index| {
                group[..index].iter().map(move |&a| (a.min(group[index]), a.max(group[index])))
            })
        });
        let mut repeats: Vec<_> = meetings.filter(|pair| self.met.contains_key(pair)).collect();
        repeats.sort_unstable();
        Round { number: self.last_round.saturating_add(1), groups, repeats }
    }
}
