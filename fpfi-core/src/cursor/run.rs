use crate::Involution;

/// Moves the partner of point 0 one place at a time, in one direction: the first digit's run.
///
/// Going from B_i to B_(i+1) only swaps the points i and i+1, which is four writes. The one read
/// is from a copy made at the start, so that a step never waits for the writes of the last.
#[derive(Clone, Debug)]
pub(super) struct Run {
    start: Vec<u32>,
    partner: u32,
    /// 1, or -1 as it wraps.
    direction: u32,
    taken: u32,
    len: u32,
}

impl Run {
    pub(super) fn at(start: &Involution, is_rising: bool) -> Self {
        let mut run =
            Self { start: start.images.clone(), partner: 0, direction: 0, taken: 0, len: 0 };
        run.restart(start, is_rising);
        run
    }

    #[inline]
    pub(super) fn restart(&mut self, start: &Involution, is_rising: bool) {
        self.start.copy_from_slice(&start.images);
        if let Some(&partner) = start.images.first() {
            let room_above = start.points() as u32 - 1 - partner;
            (self.direction, self.len) =
                if is_rising { (1, room_above) } else { (u32::MAX, partner - 1) };
            (self.partner, self.taken) = (partner, 0);
        }
    }

    pub(super) fn start(&self) -> &[u32] {
        &self.start
    }

    /// The old and the new partner, and the point that gets the old in exchange for the new.
    #[inline(always)]
    pub(super) fn step(&mut self, current: &mut Involution) -> Option<[u32; 3]> {
        if self.taken == self.len {
            return None;
        }
        let (old, new) = (self.partner, self.partner.wrapping_add(self.direction));
        // The points that the partner has passed have each moved one place back.
        let was = self.start[new as usize];
        let is_passed = old.wrapping_sub(was).wrapping_mul(self.direction) < self.taken;
        let other =
            std::hint::select_unpredictable(is_passed, was.wrapping_sub(self.direction), was);
        (self.partner, self.taken) = (new, self.taken + 1);
        let images = current.images.as_mut_slice();
        (images[new as usize], images[old as usize], images[other as usize], images[0]) =
            (0, other, old, new);
        Some([old, new, other])
    }
}
