use crate::Involution;

const TAIL: usize = 6;
const TAIL_STEPS: usize = 15;

/// The pair lists of six points, in order.
static TAILS: [[u8; TAIL]; TAIL_STEPS] = {
    let mut tails = [[0; TAIL]; TAIL_STEPS];
    let mut rank = 0;
    while rank < TAIL_STEPS {
        let mut list = [0, 1, 2, 3, 4, 5];
        let (mut first, mut second) = (rank / 3, rank % 3);
        while first > 0 {
            list.swap(first, first + 1);
            first -= 1;
        }
        while second > 0 {
            list.swap(second + 2, second + 3);
            second -= 1;
        }
        tails[rank] = list;
        rank += 1;
    }
    tails
};

#[derive(Clone, Debug)]
pub(super) struct Stepper {
    /// The pairs side by side, but with the points of the last three pairs sorted.
    list: Vec<u32>,
    /// A copy of those points that needs no bounds check.
    tail: [u32; 8],
    /// Which of `TAILS` pairs those points; the last if there are fewer than six.
    tail_rank: usize,
}

impl Stepper {
    pub(super) fn at(start: &Involution) -> Self {
        let mut list: Vec<u32> = start.pairs().flat_map(|(a, b)| [a, b]).collect();
        let mut tail_rank = TAIL_STEPS - 1;
        if let Some(tail) = list.last_chunk_mut::<TAIL>() {
            let below =
                |index: usize| tail[index + 1..].iter().filter(|&&p| p < tail[index]).count();
            tail_rank = 3 * below(1) + below(3);
            tail.sort_unstable();
        }
        let mut stepper = Self { list, tail: [0; 8], tail_rank };
        stepper.copy_tail();
        stepper
    }

    #[inline(always)]
    pub(super) fn step(&mut self, current: &mut Involution) -> bool {
        let Some(order) = TAILS.get(self.tail_rank + 1) else {
            return self.carry(current);
        };
        self.tail_rank += 1;
        let images = current.images.as_mut_slice();
        let mut join = |pair: usize| {
            let [a, b] = [pair, pair + 1].map(|place| self.tail[usize::from(order[place]) % 8]);
            (images[a as usize], images[b as usize]) = (b, a);
        };
        join(4);
        join(2);
        if self.tail_rank.is_multiple_of(3) {
            join(0);
        }
        true
    }

    fn copy_tail(&mut self) {
        if let Some(tail) = self.list.last_chunk::<TAIL>() {
            self.tail[..TAIL].copy_from_slice(tail);
        }
    }

    #[inline(never)]
    fn carry(&mut self, current: &mut Involution) -> bool {
        let list = self.list.as_mut_slice();
        let sorted = if list.len() >= TAIL { TAIL } else { list.len().min(2) };
        // A digit is at its maximum when its partner lies above all the later points.
        let mut rest = list.len() - sorted;
        while rest > 0 && list[rest - 1] > list[rest + 1].max(list[list.len() - 1]) {
            rest -= 2;
        }
        if rest == 0 {
            return false;
        }
        if list.len() - rest > sorted {
            list[rest..].sort_unstable();
        }
        let next = rest + list[rest..].iter().filter(|&&point| point < list[rest - 1]).count();
        list.swap(rest - 1, next);
        for pair in list[rest - 2..].chunks_exact(2) {
            current.join(pair[0], pair[1]);
        }
        if sorted == TAIL {
            self.tail_rank = 0;
            self.copy_tail();
        }
        true
    }
}
