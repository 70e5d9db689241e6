use crate::Involution;

const TAIL: usize = 8;
const TAIL_STEPS: usize = 7 * 5 * 3;

/// A pair list of eight points.
#[derive(Clone, Copy)]
struct Tail {
    list: [u8; TAIL],
    /// How many of its pairs differ from those of the one before.
    changed: u8,
}

/// All of them, in order.
static TAILS: [Tail; TAIL_STEPS] = {
    let mut tails = [Tail { list: [0, 1, 2, 3, 4, 5, 6, 7], changed: 2 }; TAIL_STEPS];
    let mut rank = 0;
    while rank < TAIL_STEPS {
        let (mut digits, mut pair) = ([rank / 15, rank / 3 % 5, rank % 3], 0);
        while pair < digits.len() {
            while digits[pair] > 0 {
                tails[rank].list.swap(2 * pair + digits[pair], 2 * pair + digits[pair] + 1);
                digits[pair] -= 1;
            }
            pair += 1;
        }
        tails[rank].changed += (rank % 3 == 0) as u8 + (rank % 15 == 0) as u8;
        rank += 1;
    }
    tails
};

#[derive(Clone, Debug)]
pub(super) struct Stepper {
    /// The pairs side by side, but with the points of the last four pairs sorted.
    list: Box<[u32]>,
    /// Which of `TAILS` comes next on those points; none if there are fewer than eight.
    next: usize,
}

impl Stepper {
    pub(super) fn at(start: &Involution) -> Self {
        let mut list: Box<[u32]> = start.pairs().flat_map(|(a, b)| [a, b]).collect();
        let mut next = TAIL_STEPS;
        if let Some(tail) = list.last_chunk_mut::<TAIL>() {
            let below =
                |index: usize| tail[index + 1..].iter().filter(|&&p| p < tail[index]).count();
            next = 15 * below(1) + 3 * below(3) + below(5) + 1;
            tail.sort_unstable();
        }
        Self { list, next }
    }

    #[inline(always)]
    pub(super) fn step(&mut self, images: &mut [u32]) -> bool {
        let (Some(tail), Some(points)) = (TAILS.get(self.next), self.list.last_chunk::<TAIL>())
        else {
            let moved = carry(images, &mut self.list);
            self.next = if moved { 1 } else { TAIL_STEPS };
            return moved;
        };
        self.next += 1;
        let mut join = |at: usize| {
            let [a, b] = [at, at + 1].map(|place| points[usize::from(tail.list[place]) % TAIL]);
            (images[a as usize], images[b as usize]) = (b, a);
        };
        join(6);
        join(4);
        if tail.changed > 2 {
            join(2);
            if tail.changed > 3 {
                join(0);
            }
        }
        true
    }
}

#[inline(never)]
fn carry(images: &mut [u32], list: &mut [u32]) -> bool {
    let sorted = if list.len() >= TAIL { TAIL } else { list.len().min(2) };
    // A digit is at its maximum when its partner lies above all the later points.
    let mut rest = list.len() - sorted;
    while rest > 0 && list[rest - 1] > list[rest + 1].max(list[list.len() - 1]) {
        rest -= 2;
    }
    if rest == 0 {
        return false;
    }
    list[rest..].sort_unstable();
    let next = rest + list[rest..].iter().filter(|&&point| point < list[rest - 1]).count();
    list.swap(rest - 1, next);
    for &[a, b] in list[rest - 2..].as_chunks().0 {
        (images[a as usize], images[b as usize]) = (b, a);
    }
    true
}
