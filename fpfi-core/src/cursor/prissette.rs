use super::run::Run;
use crate::Involution;

#[inline(always)]
pub(super) fn step(run: &mut Run, current: &mut Involution) -> bool {
    run.step(current).is_some() || next_run(run, current)
}

/// O(n), once in n - 1 steps.
#[inline(never)]
fn next_run(run: &mut Run, current: &mut Involution) -> bool {
    match *run.start() {
        // The usual case: the second digit goes up by one.
        [1, _, partner, ..] if partner as usize + 1 < current.points() => {
            current.images.copy_from_slice(run.start());
            current.exchange(2, partner, partner + 1);
        }
        _ if carry(current) => {}
        _ => return false,
    }
    run.restart(current, true);
    true
}

fn carry(current: &mut Involution) -> bool {
    let points = current.points();
    let images = current.images.as_mut_slice();
    // Digits at their maximum are arcs nested around all the rest. They become adjacent pairs on
    // the left, and the rest slides right to make room.
    let Some(full) = (0..points / 2).find(|&p| images[p] as usize != points - 1 - p) else {
        return false;
    };
    for point in (full..points - full).rev() {
        images[point + full] = images[point] + full as u32;
    }
    for (point, image) in (0..).zip(&mut images[..2 * full]) {
        *image = point ^ 1;
    }
    let partner = images[2 * full];
    current.exchange(2 * full as u32, partner, partner + 1);
    true
}
