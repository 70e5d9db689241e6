/// Moves the partner of point 0 one place at a time: the first digit's run.
///
/// Going from B_i to B_(i+1) only swaps the points i and i+1, which is four writes. The one read
/// is from the run's base, so that a step never waits for the writes of the last.
#[derive(Clone, Debug)]
pub(super) struct Run {
    /// The images as they are when the first digit is 0.
    pub(super) base: Box<[u32]>,
    partner: u32,
    last: u32,
    /// 1, or -1 as it wraps.
    direction: u32,
}

impl Run {
    pub(super) fn at(images: &[u32], is_rising: bool) -> Self {
        let partner = images.first().copied().unwrap_or(1);
        let moved = |point: u32| match point {
            _ if point == partner => 1,
            _ => point + u32::from((1..partner).contains(&point)),
        };
        let mut base = Box::<[u32]>::from(images);
        (0..).zip(images).for_each(|(point, &image)| base[moved(point) as usize] = moved(image));
        let (last, direction) =
            if is_rising { (images.len().max(2) as u32 - 1, 1) } else { (1, u32::MAX) };
        Self { base, partner, last, direction }
    }

    /// Starts again from 1, after a rising run.
    #[inline(always)]
    pub(super) fn rewind(&mut self) {
        self.partner = 1;
    }

    /// Goes back the way it came.
    #[inline(always)]
    pub(super) fn turn(&mut self) {
        self.last = self.base.len() as u32 - self.last;
        self.direction = self.direction.wrapping_neg();
    }

    /// The old and the new partner, and the point that gets the old in exchange for the new.
    #[inline(always)]
    pub(super) fn step(&mut self, images: &mut [u32]) -> Option<[u32; 3]> {
        if self.partner == self.last {
            return None;
        }
        let (old, new) = (self.partner, self.partner.wrapping_add(self.direction));
        let higher = old.max(new);
        // The points below the partner are each one place lower than in the base.
        let in_base = self.base[higher as usize];
        let other = in_base - u32::from(in_base < higher);
        self.partner = new;
        (images[new as usize], images[old as usize], images[other as usize], images[0]) =
            (0, other, old, new);
        Some([old, new, other])
    }
}
