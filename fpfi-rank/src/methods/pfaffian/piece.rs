//! A part of a planar graph that is still to be paired, and where to cut it.

/// A piece of so few points is settled whole.
const SMALL_PIECE: usize = 24;

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) point: u32,
    pub(super) arc: usize,
}

/// Its points and arcs have numbers of their own.
#[derive(Clone, Debug, Default)]
pub(super) struct Piece {
    /// The numbers in the whole graph, of the points and of the arcs.
    pub(super) points: Vec<u32>,
    pub(super) numbers: Vec<usize>,
    pub(super) arcs: Vec<[u32; 2]>,
    pub(super) neighbours: Vec<Vec<Link>>,
    /// What is left of one perfect matching, which guides the elimination.
    pub(super) mates: Vec<u32>,
}

pub(super) struct Separator {
    pub(super) points: Vec<u32>,
    /// For each point of the piece, whether it is in the separator or next to it.
    pub(super) near: Vec<bool>,
}

impl Piece {
    pub(super) fn whole(arcs: Vec<[u32; 2]>, mates: &[u32]) -> Self {
        let mut piece = Self {
            points: (0..mates.len() as u32).collect(),
            neighbours: vec![Vec::new(); mates.len()],
            mates: mates.to_vec(),
            ..Self::default()
        };
        arcs.into_iter().enumerate().for_each(|(number, arc)| piece.push(arc, number));
        piece
    }

    fn push(&mut self, [tail, head]: [u32; 2], number: usize) {
        let arc = self.arcs.len();
        self.neighbours[tail as usize].push(Link { point: head, arc });
        self.neighbours[head as usize].push(Link { point: tail, arc });
        self.arcs.push([tail, head]);
        self.numbers.push(number);
    }

    /// The open points that `start` reaches, by their distance from it. Closes them.
    fn levels(&self, start: u32, is_open: &mut [bool]) -> Vec<Vec<u32>> {
        is_open[start as usize] = false;
        let mut levels = vec![vec![start]];
        loop {
            let links =
                levels[levels.len() - 1].iter().flat_map(|&point| &self.neighbours[point as usize]);
            let next: Vec<u32> = links
                .map(|link| link.point)
                .filter(|&other| std::mem::take(&mut is_open[other as usize]))
                .collect();
            if next.is_empty() {
                return levels;
            }
            levels.push(next);
        }
    }

    /// The components that are left without the points of these pairs.
    pub(super) fn split(&self, settled: &[(u32, u32)]) -> Vec<Self> {
        let mut is_open = vec![true; self.points.len()];
        settled
            .iter()
            .for_each(|&(a, b)| (is_open[a as usize], is_open[b as usize]) = (false, false));
        let (mut homes, mut pieces) = (vec![None; self.points.len()], Vec::new());
        for start in 0..self.points.len() {
            if !is_open[start] {
                continue;
            }
            let members = self.levels(start as u32, &mut is_open).concat();
            (0..)
                .zip(&members)
                .for_each(|(place, &point)| homes[point as usize] = Some((pieces.len(), place)));
            let mate = |(place, &point): (u32, &u32)| {
                homes[self.mates[point as usize] as usize].map_or(place, |(_, mate)| mate)
            };
            pieces.push(Self {
                points: members.iter().map(|&point| self.points[point as usize]).collect(),
                neighbours: vec![Vec::new(); members.len()],
                mates: (0..).zip(&members).map(mate).collect(),
                ..Self::default()
            });
        }
        for (arc, &number) in self.arcs.iter().zip(&self.numbers) {
            if let [Some((piece, tail)), Some((_, head))] = arc.map(|point| homes[point as usize]) {
                pieces[piece].push([tail, head], number);
            }
        }
        pieces
    }

    /// The shortest level in the middle of a search from a far point. Of a long one it is only a part,
    /// since the inverse near it is dense.
    pub(super) fn separator(&self) -> Separator {
        let size = self.points.len();
        if size <= SMALL_PIECE {
            return Separator { points: (0..size as u32).collect(), near: vec![true; size] };
        }
        let far = self.levels(0, &mut vec![true; size]).pop().map_or(0, |last| last[0]);
        let (mut passed, mut middle) = (0, Vec::new());
        for level in self.levels(far, &mut vec![true; size]) {
            let is_central = 3 * (passed + level.len()) > size && 3 * passed < 2 * size;
            passed += level.len();
            if is_central && (middle.is_empty() || level.len() < middle.len()) {
                middle = level;
            }
        }
        let degree = |point: u32| self.neighbours[point as usize].len();
        let mut room = 6 * size.isqrt() + SMALL_PIECE;
        middle.retain(|&point| degree(point) < room);
        if middle.is_empty() {
            middle.extend((0..size as u32).min_by_key(|&point| degree(point)));
        }
        let mut separator = Separator { points: Vec::new(), near: vec![false; size] };
        for point in middle {
            let around = || {
                self.neighbours[point as usize]
                    .iter()
                    .map(|link| link.point as usize)
                    .chain([point as usize])
            };
            let Some(left) =
                room.checked_sub(around().filter(|&other| !separator.near[other]).count())
            else {
                break;
            };
            room = left;
            around().for_each(|other| separator.near[other] = true);
            separator.points.push(point);
        }
        separator
    }
}
