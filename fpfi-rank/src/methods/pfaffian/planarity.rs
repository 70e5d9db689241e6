//! The left-right planarity test, as Ulrik Brandes describes it in "The Left-Right Planarity Test"
//! (2009). The crates that have it give only the verdict, and not the embedding. O(n log n).

const NONE: usize = usize::MAX;

/// Back edges that lie on one side, from the lowest return point to the highest.
#[derive(Clone, Copy)]
struct Interval {
    low: usize,
    high: usize,
}

const EMPTY: Interval = Interval { low: NONE, high: NONE };

impl Interval {
    fn is_empty(self) -> bool {
        self.high == NONE
    }
}

/// An edge, directed as the depth-first search met it.
#[derive(Clone)]
struct Edge {
    half: usize,
    from: usize,
    to: usize,
    lowest: usize,
    second: usize,
    lowest_edge: usize,
    /// Its side is that of `reference`, or the other if it `is_flipped`.
    reference: usize,
    is_flipped: bool,
    stack_bottom: usize,
}

struct Test {
    edges: Vec<Edge>,
    height: Vec<usize>,
    parent: Vec<usize>,
    outgoing: Vec<Vec<usize>>,
    /// Left and right intervals that must lie on different sides.
    conflicts: Vec<[Interval; 2]>,
}

/// For half-edge 2e + s, which leaves end s of edge e, the next one round that end in a plane
/// embedding. `None` if there is none.
pub(super) fn rotation(points: usize, edges: &[[u32; 2]]) -> Option<Vec<usize>> {
    let mut test = Test::oriented(points, edges);
    test.sort(|_| 1);
    let roots: Vec<usize> = (0..points).filter(|&point| test.height[point] == 0).collect();
    roots.iter().try_for_each(|&root| test.constrain(root))?;
    test.settle_sides();
    test.sort(|edge| if edge.is_flipped { -1 } else { 1 });
    Some(test.embed(&roots))
}

pub(in crate::methods) fn is_planar(points: usize, edges: &[[u32; 2]]) -> bool {
    rotation(points, edges).is_some()
}

impl Test {
    fn oriented(points: usize, ends: &[[u32; 2]]) -> Self {
        let mut halves = vec![Vec::new(); points];
        (0..2 * ends.len()).for_each(|half| halves[ends[half / 2][half % 2] as usize].push(half));
        let (height, parent, outgoing) =
            (vec![NONE; points], vec![NONE; points], vec![Vec::new(); points]);
        let mut test = Self { edges: Vec::new(), height, parent, outgoing, conflicts: Vec::new() };
        let mut is_met = vec![false; ends.len()];
        for root in 0..points {
            let mut path = Vec::from_iter((test.height[root] == NONE).then_some(root));
            path.iter().for_each(|&root| test.height[root] = 0);
            while let Some(&from) = path.last() {
                let Some(half) = halves[from].pop() else {
                    path.pop();
                    test.pass_up(test.parent[from]);
                    continue;
                };
                if std::mem::replace(&mut is_met[half / 2], true) {
                    continue;
                }
                let (to, edge, own) =
                    (ends[half / 2][1 - half % 2] as usize, test.edges.len(), test.height[from]);
                let (lowest, second) = (own.min(test.height[to]), own);
                test.edges.push(Edge {
                    half,
                    from,
                    to,
                    lowest,
                    second,
                    lowest_edge: edge,
                    reference: NONE,
                    is_flipped: false,
                    stack_bottom: 0,
                });
                test.outgoing[from].push(edge);
                if test.height[to] == NONE {
                    (test.height[to], test.parent[to]) = (own + 1, edge);
                    path.push(to);
                } else {
                    test.pass_up(edge);
                }
            }
        }
        test
    }

    /// Gives a finished edge's two lowest return points to the edge above it.
    fn pass_up(&mut self, edge: usize) {
        let Some(&Edge { from, lowest, second, .. }) = self.edges.get(edge) else { return };
        if let Some(above) = self.edges.get_mut(self.parent[from]) {
            let least = above.lowest.min(lowest);
            let others = [above.lowest, above.second, lowest, second]
                .into_iter()
                .filter(|&height| height > least);
            (above.lowest, above.second) =
                (least, others.min().unwrap_or(least).min(above.second.max(least)));
        }
    }

    /// By nesting depth.
    fn sort(&mut self, sign: fn(&Edge) -> isize) {
        let depth = |edge: &Edge| {
            sign(edge)
                * (1 + 2 * edge.lowest + usize::from(edge.second < self.height[edge.from])) as isize
        };
        self.outgoing
            .iter_mut()
            .for_each(|list| list.sort_by_key(|&edge| depth(&self.edges[edge])));
    }

    fn constrain(&mut self, root: usize) -> Option<()> {
        let mut path = vec![(root, 0)];
        while let Some((point, next)) = path.pop() {
            let finished = match self.outgoing[point].get(next) {
                Some(&edge) => {
                    path.push((point, next + 1));
                    self.edges[edge].stack_bottom = self.conflicts.len();
                    if self.parent[self.edges[edge].to] == edge {
                        path.push((self.edges[edge].to, 0));
                        continue;
                    }
                    self.conflicts.push([EMPTY, Interval { low: edge, high: edge }]);
                    edge
                }
                None if point == root => continue,
                None => {
                    self.trim(self.parent[point]);
                    self.parent[point]
                }
            };
            let Edge { from, lowest, lowest_edge, .. } = self.edges[finished];
            match (lowest < self.height[from], self.outgoing[from][0] == finished) {
                (true, true) => self.edges[self.parent[from]].lowest_edge = lowest_edge,
                (true, false) => self.merge(finished, self.parent[from])?,
                _ => {}
            }
        }
        Some(())
    }

    fn append(&mut self, upper: &mut Interval, lower: Interval) {
        match (upper.is_empty(), lower.is_empty()) {
            (_, true) => {}
            (true, _) => *upper = lower,
            _ => (self.edges[upper.low].reference, upper.low) = (lower.high, lower.low),
        }
    }

    /// Puts the back edges of `edge` on one side, and those of its elder siblings that they would cross
    /// on the other.
    fn merge(&mut self, edge: usize, above: usize) -> Option<()> {
        let [mut left, mut right] = [EMPTY; 2];
        while self.conflicts.len() > self.edges[edge].stack_bottom {
            let only = match self.conflicts.pop()? {
                [only, other] | [other, only] if other.is_empty() => only,
                _ => return None,
            };
            if self.edges[only.low].lowest > self.edges[above].lowest {
                self.append(&mut right, only)
            } else {
                self.edges[only.low].reference = self.edges[above].lowest_edge
            }
        }
        while let Some(&top) = self.conflicts.last() {
            let crosses = |side: Interval| {
                !side.is_empty() && self.edges[side.high].lowest > self.edges[edge].lowest
            };
            let (crossing, clear) = match top.map(crosses) {
                [false, false] => break,
                [true, true] => return None,
                [true, false] => (top[0], top[1]),
                [false, true] => (top[1], top[0]),
            };
            self.conflicts.pop();
            self.append(&mut right, clear);
            self.append(&mut left, crossing);
        }
        if !left.is_empty() || !right.is_empty() {
            self.conflicts.push([left, right]);
        }
        Some(())
    }

    /// Drops the back edges that end where the tree edge starts, and gives it a side.
    fn trim(&mut self, edge: usize) {
        let from = self.edges[edge].from;
        let lowest = |edges: &[Edge], pair: &[Interval; 2]| {
            pair.iter().filter(|side| !side.is_empty()).map(|side| edges[side.low].lowest).min()
        };
        while let Some([left, _]) = self
            .conflicts
            .pop_if(|top| lowest(&self.edges, top).is_none_or(|low| low == self.height[from]))
        {
            self.edges.get_mut(left.low).into_iter().for_each(|edge| edge.is_flipped = true);
        }
        let Some(top) = self.conflicts.last_mut() else { return };
        for side in 0..2 {
            while self.edges.get(top[side].high).is_some_and(|high| high.to == from) {
                top[side].high = self.edges[top[side].high].reference;
            }
            if let Some(low) = self.edges.get_mut(top[side].low).filter(|_| top[side].is_empty()) {
                (low.reference, low.is_flipped, top[side].low) = (top[1 - side].low, true, NONE);
            }
        }
        if self.edges[edge].lowest < self.height[from] {
            let [left, right] = top.map(|side| self.edges.get(side.high).map(|high| high.lowest));
            self.edges[edge].reference = top[usize::from(left <= right)].high;
        }
    }

    fn settle_sides(&mut self) {
        for edge in 0..self.edges.len() {
            let chain = std::iter::successors(Some(edge), |&at| {
                Some(self.edges[at].reference).filter(|&next| next != NONE)
            });
            for two in chain.collect::<Vec<_>>().windows(2).rev() {
                self.edges[two[0]].is_flipped ^= self.edges[two[1]].is_flipped;
                self.edges[two[0]].reference = NONE;
            }
        }
    }

    fn embed(&self, roots: &[usize]) -> Vec<usize> {
        let mut next: Vec<usize> = (0..2 * self.edges.len()).collect();
        let mut before = next.clone();
        let mut link = |half: usize, anchor: usize, is_before: bool| {
            let anchor = if is_before { before[anchor] } else { anchor };
            (next[half], before[half]) = (next[anchor], anchor);
            (before[next[half]], next[anchor]) = (half, half);
        };
        for (point, list) in self.outgoing.iter().enumerate() {
            let up = self.edges.get(self.parent[point]).map(|edge| edge.half ^ 1);
            let halves: Vec<usize> =
                up.into_iter().chain(list.iter().map(|&edge| self.edges[edge].half)).collect();
            halves.windows(2).for_each(|two| link(two[1], two[0], false));
        }
        // For each point on the path, the half-edges beside which left and right back edges arrive.
        let mut beside = vec![[NONE; 2]; self.height.len()];
        let mut path: Vec<_> = roots.iter().map(|&root| self.outgoing[root].iter()).collect();
        while let Some(list) = path.last_mut() {
            match list.next().map(|&edge| (edge, &self.edges[edge])) {
                None => drop(path.pop()),
                Some((index, edge)) if self.parent[edge.to] == index => {
                    beside[edge.from] = [edge.half; 2];
                    path.push(self.outgoing[edge.to].iter());
                }
                Some((_, edge)) if edge.is_flipped => link(
                    edge.half ^ 1,
                    std::mem::replace(&mut beside[edge.to][0], edge.half ^ 1),
                    true,
                ),
                Some((_, edge)) => link(edge.half ^ 1, beside[edge.to][1], false),
            }
        }
        next
    }
}
