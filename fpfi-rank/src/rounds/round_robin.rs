//! The circle method: rounds in which everyone meets everyone else exactly once.

/// The groups of round `turn` among people in these seats. With an odd number, the last group is alone.
pub(super) fn groups(seats: &[u32], turn: usize) -> Vec<Vec<u32>> {
    let circle = seats.len() - (1 - seats.len() % 2);
    let at = |place: usize| seats[place % circle];
    let across = (1..=circle / 2).map(|step| vec![at(turn + step), at(turn + circle - step)]);
    across.chain([[at(turn)].into_iter().chain(seats.get(circle).copied()).collect()]).collect()
}
