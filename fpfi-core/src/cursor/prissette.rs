use crate::Involution;

/// Going from B_i to B_(i+1) only swaps the points i and i+1: four writes.
#[inline(always)]
pub(super) fn step(current: &mut Involution) -> bool {
    match current.images.first() {
        Some(&partner) if partner as usize + 1 < current.points() => {
            current.exchange(0, partner, partner + 1);
            true
        }
        _ => carry(current),
    }
}

/// O(n), once in n - 1 steps.
#[inline(never)]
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
