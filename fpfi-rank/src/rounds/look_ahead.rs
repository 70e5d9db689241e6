//! Near the end of a season a careless round can leave pairs that no later round can hold, such as
//! two triangles. So several seasons are played out, and the first round of the longest is taken.

use rand_core::Rng;

use super::choice::Choice;
use super::{Odd, Round, Season};
use crate::rules::Graph;
use crate::{Error, Rules};

/// With more rounds to go, any round is nearly sure to do.
const HORIZON: usize = 8;
const MOST_TRIES: usize = 200;
/// Divided by the square of the number of people, this bounds the tries too.
const EFFORT: usize = 1 << 18;

/// A round of people who cannot be split into parts.
pub(super) fn far_sighted_round(
    season: &Season,
    rules: &Rules,
    odd: Odd,
    rng: &mut dyn Rng,
) -> Result<Round, Error> {
    let choice = Choice::new(season, rules, odd, rng);
    let fresh = choice.board(None)?;
    let Some(mut best) = choice.without_repeats(&fresh) else { return choice.with_repeats(&fresh) };
    let tries = (EFFORT / season.people().saturating_pow(2).max(1)).min(MOST_TRIES);
    let most = if tries > 1 { most_rounds(&fresh.graph, odd) } else { 0 };
    let mut longest = 1;
    for _ in 0..tries {
        if longest >= most || most > HORIZON {
            break;
        }
        let (mut future, mut rounds) = (season.clone(), Vec::new());
        while rounds.len() < most {
            let choice = Choice::new(&future, rules, odd, rng);
            let Some(round) = choice.without_repeats(&choice.board(None)?) else { break };
            future.record(&round)?;
            rounds.push(round);
        }
        if rounds.len() > longest {
            (longest, best) = (rounds.len(), rounds.swap_remove(0));
        }
    }
    Ok(best)
}

/// An upper bound on the rounds without repeats.
fn most_rounds(fresh: &Graph, odd: Odd) -> usize {
    let (people, pairs) = (fresh.points(), fresh.pairs(true) as usize);
    match (people % 2, odd) {
        (0, _) => {
            (0..people as u32).map(|point| fresh.partners(point, 0).count()).min().unwrap_or(0)
        }
        (_, Odd::Bye) => pairs / (people / 2).max(1),
        (_, Odd::Trio) => pairs / (people / 2 + 2),
    }
}
